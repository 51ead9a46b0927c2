//! Tensor-product surfaces.

mod bounds;
mod mesh;

use std::ops::Range;

use glam::{DVec3, DVec4};

pub use mesh::Mesh;

use super::{Curve, Definition, Error, MAX_DEGREE, Net, Point, check, point};

/// The description of a surface, not yet validated. [`Surface::new`] takes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceDefinition {
    /// The grid of control points; `u` runs along the outer list.
    pub points: Vec<Vec<DVec3>>,
    /// A curve of any type but `interpolated`, with no points of its own.
    pub u: Definition,
    /// The same for the inner lists.
    pub v: Definition,
    /// How many curves of constant u, and of constant v, stand for the surface in a picture. At
    /// most [`Surface::MAX_ISOLINES`] each. Default: 16 and 16.
    pub isolines: [usize; 2],
}

impl SurfaceDefinition {
    /// The empty list of points for the descriptions of the two directions.
    pub const NO_POINTS: [DVec3; 0] = [];

    /// A grid with a curve description for each direction.
    pub fn new(
        points: impl IntoIterator<Item = impl IntoIterator<Item = impl Point>>,
        u: impl Into<Definition>,
        v: impl Into<Definition>,
    ) -> Self {
        let points = points.into_iter().map(point::collect).collect();
        Self { points, u: u.into(), v: v.into(), isolines: [16, 16] }
    }

    /// Sets the numbers of isolines.
    #[must_use]
    pub fn with_isolines(self, isolines: [usize; 2]) -> Self {
        Self { isolines, ..self }
    }
}

/// One of a surface's two parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Along the outer list of points.
    U,
    /// Along the inner lists.
    V,
}

/// A valid tensor-product surface, together with its expanded B-spline net.
///
/// ```
/// use deboor::spline::{BSpline, Surface, SurfaceDefinition};
///
/// let grid = [[[0.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[1.0, 0.0, 0.0], [1.0, 1.0, 1.0]]];
/// let line = BSpline::new(1, SurfaceDefinition::NO_POINTS);
/// let saddle = Surface::new(SurfaceDefinition::new(grid, line.clone(), line))?;
/// assert_eq!(saddle.point(0.5, 0.5)?.z, 0.25);
/// assert!(saddle.mesh(0.001)?.triangles.len() > 100);
/// # Ok::<(), deboor::spline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    points: Vec<Vec<DVec3>>,
    /// A curve of each direction. Only its knots and its expansion matter, not its points.
    directions: [Curve; 2],
    net: Vec<Vec<DVec3>>,
    isolines: [usize; 2],
}

/// The most points of a surface's net, and of all its isolines together.
const MAX_POINTS: usize = 1 << 26;

impl Surface {
    /// The most isolines of one direction.
    pub const MAX_ISOLINES: usize = 10_000;

    /// Validates a definition and expands it, in time linear in its size.
    ///
    /// # Errors
    /// An [`Error`] that names the first invalid field. The net, and the isolines together, may
    /// have 2²⁶ points.
    pub fn new(definition: SurfaceDefinition) -> Result<Self, Error> {
        let SurfaceDefinition { mut points, u, v, isolines } = definition;
        check::at_least("points", points.len(), 2)?;
        let columns = points[0].len();
        for (i, row) in points.iter().enumerate() {
            if row.len() != columns {
                let reason =
                    format!("the grid is ragged: row {i} has {}, row 0 has {columns}", row.len());
                return Err(Error::invalid("points", reason));
            }
            check::points(row)
                .map_err(|error| Error::invalid("points", format!("row {i}: {error}")))?;
        }
        let directions = [direction("u", u, points.len())?, direction("v", v, columns)?];
        // Too many equal knots drop whole rows and columns.
        let [rows, columns] =
            directions.each_ref().map(|curve| curve.points().iter().map(|p| p.x as usize));
        if (rows.len(), columns.len()) != (points.len(), points[0].len()) {
            points = rows.map(|i| columns.clone().map(|j| points[i][j]).collect()).collect();
        }
        let [rows, columns] = directions.each_ref().map(|curve| curve.net().points.len());
        check::limit("the number of points in the net", rows as f64 * columns as f64, MAX_POINTS)?;
        check::limit(
            "the number of isolines",
            isolines[0].max(isolines[1]) as f64,
            Self::MAX_ISOLINES,
        )?;
        let drawn = isolines[0] as f64 * columns as f64 + isolines[1] as f64 * rows as f64;
        check::limit("the number of points in the isolines", drawn, MAX_POINTS)?;
        let net = vec![vec![DVec3::ZERO; columns]; rows];
        let mut surface = Self { points, directions, net, isolines };
        surface.refresh(0..rows, 0..columns);
        Ok(surface)
    }

    /// The description of the surface, with every default filled in.
    pub fn definition(&self) -> SurfaceDefinition {
        let [u, v] = self.directions.each_ref().map(without_points);
        SurfaceDefinition { points: self.points.clone(), u, v, isolines: self.isolines }
    }

    /// The grid of control points.
    pub fn points(&self) -> &[Vec<DVec3>] {
        &self.points
    }

    /// The first and the last value of a parameter.
    pub fn domain(&self, direction: Direction) -> [f64; 2] {
        self.directions[direction as usize].domain()
    }

    /// The expanded form: the same surface with a `bspline` in each direction, as
    /// [`Curve::to_bspline`] gives it.
    ///
    /// # Errors
    /// As [`Curve::to_bspline`].
    pub fn to_bspline(&self) -> Result<Self, Error> {
        let (columns, v) = expand_rows(&self.points, &self.directions[1])?;
        let (points, u) = expand_rows(&columns, &self.directions[0])?;
        Self::new(SurfaceDefinition { points, u, v, isolines: self.isolines })
    }

    /// The point at two parameters.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`].
    pub fn point(&self, u: f64, v: f64) -> Result<DVec3, Error> {
        self.derivative(u, v, [0, 0])
    }

    /// The partial derivative of the given orders in u and in v.
    ///
    /// # Errors
    /// As [`Curve::derivative`].
    pub fn derivative(&self, u: f64, v: f64, orders: [usize; 2]) -> Result<DVec3, Error> {
        let rows = self.directions[0].basis(u, orders[0])?;
        let columns = self.directions[1].basis(v, orders[1])?;
        let row = |i: usize| combine(&columns, orders[1] == 0, |j| self.points[i][j]);
        Ok(combine(&rows, orders[0] == 0, row))
    }

    /// The curve along which the parameter `direction` is constant. It has the type, domain and
    /// knots of the other direction.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`].
    pub fn isoline(&self, direction: Direction, parameter: f64) -> Result<Curve, Error> {
        let terms = self.directions[direction as usize].basis(parameter, 0)?;
        let mut curve = self.directions[1 - direction as usize].clone();
        let point = |along: usize| match direction {
            Direction::U => combine(&terms, true, |i| self.points[i][along]),
            Direction::V => combine(&terms, true, |j| self.points[along][j]),
        };
        curve.set_points(&(0..curve.points().len()).map(point).collect::<Vec<_>>())?;
        Ok(curve)
    }

    /// The curves that stand for the surface in a picture: those of constant u, then those of
    /// constant v, evenly spaced from edge to edge, or around a closed direction.
    pub fn isolines(&self) -> Vec<Curve> {
        let lines = |direction: Direction| {
            let (count, [start, end]) = (self.isolines[direction as usize], self.domain(direction));
            let closed = self.directions[direction as usize].is_closed();
            (0..count).filter_map(move |i| {
                let gaps = count - usize::from(!closed);
                let share = if gaps == 0 { 0.5 } else { i as f64 / gaps as f64 };
                self.isoline(direction, (start * (1.0 - share) + end * share).clamp(start, end))
                    .ok()
            })
        };
        lines(Direction::U).chain(lines(Direction::V)).collect()
    }

    /// Moves one control point, and computes again only the part of the net that depends on it.
    ///
    /// # Errors
    /// [`Error::NoSuch`], or [`Error::Invalid`] if the point is not finite. The surface stays as it
    /// was.
    pub fn set_point(&mut self, [row, column]: [usize; 2], point: impl Point) -> Result<(), Error> {
        check::index("row", row, self.points.len())?;
        check::index("column", column, self.points[0].len())?;
        check::point("points", column, point.to_dvec3())?;
        self.points[row][column] = point.to_dvec3();
        for rows in self.directions[0].rows_of(row) {
            for columns in self.directions[1].rows_of(column) {
                self.refresh(rows.clone(), columns);
            }
        }
        Ok(())
    }

    /// Sets the tensions of one joint of a tensioned direction. Only the strip of seven rows or
    /// columns of the net that depends on them is computed again, and their ranges are returned.
    ///
    /// # Errors
    /// As [`Curve::set_tension`]. The surface stays as it was.
    pub fn set_tension(
        &mut self,
        direction: Direction,
        joint: usize,
        mu: f64,
        nu: f64,
    ) -> Result<[Range<usize>; 2], Error> {
        let strips = self.directions[direction as usize].set_tension(joint, mu, nu)?;
        for strip in strips.clone() {
            match direction {
                Direction::U => self.refresh(strip, 0..self.net[0].len()),
                Direction::V => self.refresh(0..self.net.len(), strip),
            }
        }
        Ok(strips)
    }

    /// The degree, knots and weights of each direction.
    fn nets(&self) -> [Net<'_>; 2] {
        self.directions.each_ref().map(Curve::net)
    }

    /// The numbers of each patch's two spans, and its first point in the net.
    fn patches(&self) -> impl Iterator<Item = ([usize; 2], [usize; 2])> {
        let [u, v] = self.nets();
        u.spans().enumerate().flat_map(move |(i, row)| {
            v.spans().enumerate().map(move |(j, column)| ([i, j], [row.first, column.first]))
        })
    }

    /// The homogeneous Bézier points of the patch that starts at a point of the net, row by row,
    /// measured from that point.
    fn patch(&self, first: [usize; 2]) -> Vec<DVec4> {
        let [u, v] = self.nets();
        let (origin, width) = (self.net[first[0]][first[1]], v.degree + 1);
        let mut patch = Vec::with_capacity((u.degree + 1) * width);
        for i in first[0]..=first[0] + u.degree {
            let row = Net { points: &self.net[i], ..v }.bezier(first[1], origin);
            let weight = u.weights.map_or(1.0, |weights| weights[i]);
            patch.extend(row.points().iter().map(|&point| point * weight));
        }
        for j in 0..width {
            let mut column = [DVec4::ZERO; MAX_DEGREE + 1];
            column
                .iter_mut()
                .zip(patch[j..].iter().step_by(width))
                .for_each(|(to, from)| *to = *from);
            let column = u.bezier_of(first[0], column);
            patch[j..]
                .iter_mut()
                .step_by(width)
                .zip(column.points())
                .for_each(|(to, from)| *to = *from);
        }
        patch
    }

    fn refresh(&mut self, rows: Range<usize>, columns: Range<usize>) {
        let [u, v] = &self.directions;
        for row in rows {
            for column in columns.clone() {
                self.net[row][column] =
                    u.net_point(row, |i| v.net_point(column, |j| self.points[i][j]));
            }
        }
    }
}

/// A curve of this description whose point i is (i, 0, 0).
fn direction(
    field: &'static str,
    mut definition: Definition,
    count: usize,
) -> Result<Curve, Error> {
    if matches!(definition, Definition::Interpolated(_)) {
        return Err(Error::invalid(
            field,
            "the type must be bspline, md, multidegree or tensioned",
        ));
    }
    if !definition.points().is_empty() {
        return Err(Error::invalid(field, "must have no points: those of the grid serve"));
    }
    *definition.points_mut() = (0..count).map(|i| DVec3::X * i as f64).collect();
    *definition.planar_mut() = false;
    Curve::new(definition).map_err(|error| Error::invalid(field, error.to_string()))
}

fn without_points(curve: &Curve) -> Definition {
    let mut definition = curve.definition().into_owned();
    *definition.points_mut() = Vec::new();
    definition
}

/// The columns of the grid whose rows are these as B-splines, and the description of those rows.
fn expand_rows(rows: &[Vec<DVec3>], like: &Curve) -> Result<(Vec<Vec<DVec3>>, Definition), Error> {
    let (mut curve, expanded) = (like.clone(), like.to_bspline()?);
    let mut columns = vec![Vec::new(); expanded.points().len()];
    for row in rows {
        curve.set_points(row)?;
        for (column, &point) in columns.iter_mut().zip(curve.to_bspline()?.points()) {
            column.push(point);
        }
    }
    Ok((columns, without_points(&expanded)))
}

/// The sum of points by factors that add up to 1 if `affine`, and to 0 if not.
fn combine(terms: &[(usize, f64)], affine: bool, point: impl Fn(usize) -> DVec3) -> DVec3 {
    let base = point(terms[0].0);
    let offset: DVec3 = terms[1..].iter().map(|&(i, factor)| (point(i) - base) * factor).sum();
    if affine { base + offset } else { offset }
}
