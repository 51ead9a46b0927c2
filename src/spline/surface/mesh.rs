//! Triangle meshes of surfaces.
//!
//! Each span of a direction gets one number of equal steps for its whole strip, so the vertices
//! form one grid and there is no T-junction to crack. With n by m steps, a patch is within
//! (|S_uu|/n² + 2|S_uv|/(n m) + |S_vv|/m²)/8 of its triangles (Filip, Magedson and Markot, 1986),
//! and differences of its Bézier points bound those derivatives.

use glam::{DVec2, DVec3, DVec4};

use super::{Surface, combine};
use crate::spline::bounds::project;
use crate::spline::{Error, Net, Span, check};

/// Triangles that share their vertices, across a closed direction's seam too.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The vertices; they lie on the surface.
    pub positions: Vec<DVec3>,
    /// One unit vector a vertex, along ∂u × ∂v; on a crease, the mean of its sides.
    pub normals: Vec<DVec3>,
    /// The (u, v) of each vertex. A seam has those of the domain's start.
    pub parameters: Vec<DVec2>,
    /// Indices of vertices, anticlockwise around the normal.
    pub triangles: Vec<[u32; 3]>,
    /// The distance between the surface and the triangles that is guaranteed, rounding included.
    pub tolerance: f64,
}

impl Mesh {
    /// The most vertices of a mesh.
    pub const MAX_VERTICES: usize = 1 << 25;
}

impl Surface {
    /// A mesh with no cracks, every point of which is within `tolerance` of the surface, and the
    /// other way round.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless the tolerance is positive and coarser than f64 can resolve, and
    /// [`Error::Limit`] past [`Mesh::MAX_VERTICES`].
    pub fn mesh(&self, tolerance: f64) -> Result<Mesh, Error> {
        let rounding = self.rounding();
        if !(tolerance.is_finite() && tolerance > 2.0 * rounding) {
            let reason = format!("{tolerance:?} must be finite and above {:e}", 2.0 * rounding);
            return Err(Error::invalid("tolerance", reason));
        }
        let mut steps = self.directions.each_ref().map(|curve| vec![1.0_f64; curve.span_count()]);
        for ([i, j], first) in self.patches() {
            let [uu, vv, uv] = self.bends(first);
            // For any k, 2/(n m) ≤ k/n² + 1/(k m²); each direction then takes half of the tolerance.
            let k = if uv > 0.0 { ((uu + uv) / (vv + uv)).sqrt() } else { 1.0 };
            let count = |bound: f64| (bound / (4.0 * (tolerance - rounding))).sqrt().ceil();
            steps[0][i] = steps[0][i].max(count(uu + k * uv));
            steps[1][j] = steps[1][j].max(count(vv + uv / k));
        }
        let mesh = self.mesh_grid(steps, "the number of mesh vertices at this tolerance")?;
        Ok(Mesh { tolerance, ..mesh })
    }

    /// A mesh with no cracks and this many equal steps a span in each direction.
    ///
    /// # Errors
    /// [`Error::Invalid`] for 0, and [`Error::Limit`] past [`Mesh::MAX_VERTICES`].
    pub fn mesh_with_segments(&self, segments: usize) -> Result<Mesh, Error> {
        if segments == 0 {
            return Err(Error::invalid("segments", "must be at least 1"));
        }
        let steps =
            self.directions.each_ref().map(|curve| vec![segments as f64; curve.span_count()]);
        let mesh = self.mesh_grid(steps, "the number of mesh vertices with these segments")?;
        let bends = self.patches().map(|(_, first)| self.bends(first));
        let most = bends.fold(0.0, |most, [uu, vv, uv]| (uu + 2.0 * uv + vv).max(most));
        Ok(Mesh { tolerance: most / (8.0 * (segments as f64).powi(2)) + self.rounding(), ..mesh })
    }

    /// How far f64 rounding can move a vertex.
    fn rounding(&self) -> f64 {
        let size = self.net.iter().flatten().fold(0.0, |size, p| p.abs().max_element().max(size));
        64.0 * f64::EPSILON * size
    }

    /// Bounds on |S_uu|, |S_vv| and |S_uv| of one patch over the unit square.
    fn bends(&self, first: [usize; 2]) -> [f64; 3] {
        let (patch, [p, q]) = (self.patch(first), self.nets().map(|net| net.degree));
        let center = patch.iter().map(|&point| project(point)).sum::<DVec3>() / patch.len() as f64;
        let radius = patch.iter().fold(0.0, |r, &point| project(point).distance(center).max(r));
        let lightest = patch.iter().fold(f64::INFINITY, |w, point| point.w.min(w));
        let at = |i: usize, j: usize| patch[i * (q + 1) + j] / lightest;
        // What a change of homogeneous coordinates can do to a point of the patch.
        let size = |d: DVec4| (d.truncate() - center * d.w).length() + radius * d.w.abs();
        let most = |rows: usize, columns: usize, difference: &dyn Fn(usize, usize) -> DVec4| {
            let places = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j)));
            places.fold(0.0, |most, (i, j)| size(difference(i, j)).max(most))
        };
        let uu = most(p - 1, q + 1, &|i, j| at(i, j) - 2.0 * at(i + 1, j) + at(i + 2, j));
        let vv = most(p + 1, q - 1, &|i, j| at(i, j) - 2.0 * at(i, j + 1) + at(i, j + 2));
        let uv = most(p, q, &|i, j| at(i, j) - at(i + 1, j) - at(i, j + 1) + at(i + 1, j + 1));
        [uu * (p * (p - 1)) as f64, vv * (q * (q - 1)) as f64, uv * (p * q) as f64]
    }

    fn mesh_grid(&self, mut steps: [Vec<f64>; 2], what: &'static str) -> Result<Mesh, Error> {
        let nets = self.nets();
        let mut vertices = 1.0;
        for (net, steps) in nets.iter().zip(&mut steps) {
            // A loop of fewer than three vertices would fold onto itself.
            if net.closed && steps.iter().sum::<f64>() < 3.0 {
                steps.fill(3.0);
            }
            let ends = net.spans().filter(|span| span.starts_run && !net.closed).count();
            vertices *= steps.iter().sum::<f64>() + ends as f64;
        }
        check::limit(what, vertices, Mesh::MAX_VERTICES)?;
        let [rows, columns] = [0, 1].map(|direction| Axis::new(nets[direction], &steps[direction]));
        let vertex = |row: &Sample, column: &Sample| row.vertex * columns.vertices + column.vertex;
        let mut mesh = Mesh {
            positions: vec![DVec3::ZERO; vertices as usize],
            normals: vec![DVec3::ZERO; vertices as usize],
            parameters: vec![DVec2::ZERO; vertices as usize],
            triangles: Vec::with_capacity(2 * vertices as usize),
            tolerance: f64::INFINITY,
        };
        // Backwards, so that a vertex keeps the position and parameters of its first sample.
        for row in rows.samples.iter().rev() {
            let across = |terms: &[(usize, f64)], affine| -> Vec<DVec3> {
                (0..self.net[0].len()).map(|j| combine(terms, affine, |i| self.net[i][j])).collect()
            };
            let (points, slopes) = (across(&row.values, true), across(&row.slopes, false));
            for column in columns.samples.iter().rev() {
                let along_u = combine(&column.values, true, |j| slopes[j]);
                let along_v = combine(&column.slopes, false, |j| points[j]);
                let index = vertex(row, column);
                mesh.positions[index] = combine(&column.values, true, |j| points[j]);
                mesh.parameters[index] = DVec2::new(row.parameter, column.parameter);
                mesh.normals[index] += normal(along_u, along_v)
                    .or_else(|| self.normal_near([row, column]))
                    .unwrap_or_default();
            }
        }
        mesh.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(DVec3::Z));
        for [top, bottom] in rows.steps() {
            for [left, right] in columns.steps() {
                let corners = [(top, left), (bottom, left), (bottom, right), (top, right)];
                let [a, b, c, d] = corners.map(|(row, column)| vertex(row, column) as u32);
                mesh.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
        Ok(mesh)
    }

    /// At a pole or a cusp, the normal a little way into the patch.
    fn normal_near(&self, samples: [&Sample; 2]) -> Option<DVec3> {
        [1e-6, 1e-3, 0.3].into_iter().find_map(|share| {
            let [u, v] = samples.map(|Sample { span, parameter, .. }| {
                parameter + share * (span.start.midpoint(span.end) - parameter)
            });
            let [u_length, v_length] = samples.map(|sample| sample.span.end - sample.span.start);
            let slope = |orders| self.derivative(u, v, orders).ok();
            normal(slope([1, 0])? * u_length, slope([0, 1])? * v_length)
        })
    }
}

/// The unit normal, unless the tangents are parallel or one vanishes, up to rounding.
fn normal(along_u: DVec3, along_v: DVec3) -> Option<DVec3> {
    let scale = along_u.abs().max(along_v.abs()).max_element();
    let cross = (along_u / scale).cross(along_v / scale);
    (cross.length() > 1e-10).then(|| cross.normalize())
}

/// A parameter of one span, with the basis functions there and their derivatives over the span.
struct Sample {
    span: Span,
    parameter: f64,
    /// Spans that meet each have a sample at the joint, and those share a vertex.
    vertex: usize,
    values: Vec<(usize, f64)>,
    slopes: Vec<(usize, f64)>,
}

/// The samples of one direction.
struct Axis {
    samples: Vec<Sample>,
    vertices: usize,
}

impl Axis {
    fn new(net: Net, steps: &[f64]) -> Self {
        let (mut samples, mut vertices) = (Vec::new(), 0);
        for (span, &steps) in net.spans().zip(steps) {
            vertices -= usize::from(!span.starts_run);
            // Knots from the span's start keep the steps equal when they are far from 0.
            let (length, count) = (span.end - span.start, net.degree + 1);
            let knots = &net.knots[span.first..span.first + 2 * count];
            let knots: Vec<f64> = knots.iter().map(|knot| (knot - span.start) / length).collect();
            let weights = net.weights.map(|weights| &weights[span.first..]);
            let local = Net { knots: &knots, weights, ..net };
            for step in 0..=steps as usize {
                let share = step as f64 / steps;
                let parameter = span.at(share);
                let [values, slopes] =
                    [0, 1].map(|order| (span.first..).zip(local.basis(0, share, order)).collect());
                samples.push(Sample { span, parameter, vertex: vertices, values, slopes });
                vertices += 1;
            }
        }
        if let Some(last) = samples.last_mut().filter(|_| net.closed) {
            (last.vertex, vertices) = (0, vertices - 1);
        }
        Self { samples, vertices }
    }

    /// The two ends of each step.
    fn steps(&self) -> impl Iterator<Item = [&Sample; 2]> {
        let pairs = self.samples.windows(2).map(|pair| [&pair[0], &pair[1]]);
        pairs.filter(|[a, b]| a.span.first == b.span.first)
    }
}
