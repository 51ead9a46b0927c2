//! Short ways to make common curves.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};

use glam::{DVec2, DVec3};

use super::types::{bezier_knots, chord_breaks, noise, wrapped};
use super::{BSpline, Curve, Error, MultiDegree, Point, check, point};

impl Curve {
    /// The clamped B-spline with breaks 0, 1, 2, …
    ///
    /// # Errors
    /// As [`Curve::new`].
    pub fn bspline(
        degree: usize,
        points: impl IntoIterator<Item = impl Point>,
    ) -> Result<Self, Error> {
        Self::new(BSpline::new(degree, points))
    }

    /// Lines through the points; point `i` is at parameter `i`.
    ///
    /// # Errors
    /// As [`Curve::new`].
    pub fn polyline(points: impl IntoIterator<Item = impl Point>) -> Result<Self, Error> {
        Self::bspline(1, points)
    }

    /// Lines through the points and back to the first.
    ///
    /// # Errors
    /// As [`Curve::new`].
    pub fn polygon(points: impl IntoIterator<Item = impl Point>) -> Result<Self, Error> {
        Self::new(BSpline::new(1, points).with_closed(true))
    }

    /// Bézier segments of length 1, each of which starts at the last point of the one before.
    ///
    /// # Errors
    /// As [`Curve::new`]. There must be one point more than a multiple of `degree`.
    pub fn bezier_chain(
        degree: usize,
        points: impl IntoIterator<Item = impl Point>,
    ) -> Result<Self, Error> {
        let curve = BSpline::new(degree, points);
        let segments = bezier_count(&curve, 1)?;
        let breaks: Vec<f64> = (0..=segments).map(|i| i as f64).collect();
        Self::new(curve.with_knots(bezier_knots(degree, &breaks)))
    }

    /// A closed Bézier chain: the last segment ends at the first point, which is not repeated.
    ///
    /// # Errors
    /// As [`Curve::new`]. The number of points must be a multiple of `degree`.
    pub fn bezier_loop(
        degree: usize,
        points: impl IntoIterator<Item = impl Point>,
    ) -> Result<Self, Error> {
        let curve = BSpline::new(degree, points);
        bezier_count(&curve, 0)?;
        let intervals = loop_intervals(degree, curve.points.len());
        Self::new(curve.with_intervals(intervals))
    }

    /// The Catmull-Rom spline through all of the points, as a C¹ `multidegree` cubic.
    ///
    /// Each interval is its chord's length to the power `alpha`: 0 is uniform, 0.5 centripetal and
    /// 1 chordal. Unless `alpha` is 0, repeated points are dropped. The curve leaves each end along
    /// its chord.
    ///
    /// # Errors
    /// As [`Curve::new`], and if `alpha` is outside [0, 1].
    pub fn catmull_rom_chain(
        points: impl IntoIterator<Item = impl Point>,
        alpha: f64,
    ) -> Result<Self, Error> {
        Self::catmull_rom(points, alpha, false)
    }

    /// The closed Catmull-Rom spline through all of the points and back to the first.
    ///
    /// # Errors
    /// As [`Curve::catmull_rom_chain`].
    pub fn catmull_rom_loop(
        points: impl IntoIterator<Item = impl Point>,
        alpha: f64,
    ) -> Result<Self, Error> {
        Self::catmull_rom(points, alpha, true)
    }

    pub(crate) fn catmull_rom<P: Point>(
        points: impl IntoIterator<Item = P>,
        alpha: f64,
        closed: bool,
    ) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&alpha) {
            return Err(Error::invalid("alpha", format!("{alpha:?} is not between 0 and 1")));
        }
        let mut points = point::collect(points);
        check::points(&points)?;
        let noise = noise(&points);
        let breaks = chord_breaks(&mut points, closed, noise, |chord| chord.powf(alpha))?;
        let lengths: Vec<f64> = super::intervals_from_knots(&breaks);
        let count = lengths.len() as isize;
        let chord = |j: isize| {
            let j = if closed { j } else { j.clamp(0, count - 1) };
            let length = wrapped(&lengths, j);
            (length, (wrapped(&points, j + 1) - wrapped(&points, j)) / length)
        };
        // The inner Bézier points on both sides of point j; the point itself is implied.
        let handles = |j: isize| {
            let ((a, before), (b, after)) = (chord(j - 1), chord(j));
            let (point, slope) = (wrapped(&points, j), before.lerp(after, a / (a + b)));
            [point - slope * (a / 3.0), point + slope * (b / 3.0)]
        };
        let mut polygon: Vec<DVec3> = (0..points.len() as isize).flat_map(handles).collect();
        if !closed {
            polygon[0] = points[0];
            polygon[2 * count as usize + 1] = points[count as usize];
        }
        let continuity = vec![1; lengths.len() - usize::from(!closed)];
        let curve = MultiDegree::new(polygon, vec![3; lengths.len()], continuity);
        Self::new(MultiDegree { planar: P::PLANAR, breaks, closed, ..curve })
    }

    /// The exact circle parallel to the xy plane, closed, anticlockwise from +x over [0, 4].
    /// [`Curve::transformed`] turns it into any ellipse.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the radius is negative or a number is not finite.
    pub fn circle<P: Point>(center: P, radius: f64) -> Result<Self, Error> {
        let sides = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];
        let square = sides.into_iter().flat_map(|side| [side, side + side.perp()]);
        let curve = around(center, radius, square)?.with_weights([1.0, FRAC_1_SQRT_2].repeat(4));
        Self::new(curve.with_intervals(loop_intervals(2, 8)))
    }

    /// An exact circular arc parallel to the xy plane, from the angle `start` through `sweep`, in
    /// radians anticlockwise from +x. It has equal segments of length 1 and at most a quarter turn.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the radius is negative, a number is not finite, or the sweep is more
    /// than a million turns.
    pub fn arc<P: Point>(center: P, radius: f64, start: f64, sweep: f64) -> Result<Self, Error> {
        if !start.is_finite() {
            return Err(Error::invalid("start", "the angle must be finite"));
        }
        if sweep.is_nan() || sweep.abs() > 1e6 * TAU {
            return Err(Error::invalid(
                "sweep",
                format!("{sweep:?} is not within a million turns"),
            ));
        }
        // The slack keeps a rounded quarter turn in one segment.
        let segments = (sweep.abs() / FRAC_PI_2 - 1e-9).ceil().max(1.0) as usize;
        let half = sweep / (2 * segments) as f64;
        let weights: Vec<f64> = (0..=2 * segments).map(|i| [1.0, half.cos()][i % 2]).collect();
        let corner = |(i, weight)| DVec2::from_angle(start + half * i as f64) / weight;
        let curve = around(center, radius, weights.iter().copied().enumerate().map(corner))?;
        let breaks: Vec<f64> = (0..=segments).map(|i| i as f64).collect();
        Self::new(curve.with_weights(weights).with_knots(bezier_knots(2, &breaks)))
    }
}

/// The number of Bézier segments in a polygon that has `extra` points besides theirs.
fn bezier_count(curve: &BSpline, extra: usize) -> Result<usize, Error> {
    let (degree, count) = (curve.degree, curve.points.len());
    check::degree("degree", degree)?;
    check::at_least("points", count, degree + extra)?;
    if !(count - extra).is_multiple_of(degree) {
        let reason = format!("{count} do not make whole Bézier segments of degree {degree}");
        return Err(Error::invalid("points", reason));
    }
    Ok((count - extra) / degree)
}

fn loop_intervals(degree: usize, count: usize) -> Vec<f64> {
    (0..count).map(|i| f64::from(i % degree == degree / 2)).collect()
}

/// A quadratic whose points are `offsets`, in radii, from the centre.
fn around<P: Point>(
    center: P,
    radius: f64,
    offsets: impl Iterator<Item = DVec2>,
) -> Result<BSpline, Error> {
    if !(0.0..=check::LIMIT).contains(&radius) {
        return Err(Error::invalid("radius", format!("{radius:?} is negative or not finite")));
    }
    let points = offsets.map(|offset| center.to_dvec3() + (offset * radius).extend(0.0));
    Ok(BSpline { planar: P::PLANAR, ..BSpline::new(2, points) })
}
