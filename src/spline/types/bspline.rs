//! B-splines and NURBS, open and closed.

use glam::DVec3;

use super::{Expansion, wrapped};
use crate::spline::stencil::{Row, Stencil};
use crate::spline::{Error, Point, check, point};

/// A B-spline, or with weights a NURBS. An empty list stands for its default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BSpline {
    /// From 1 to [`MAX_DEGREE`](crate::spline::MAX_DEGREE).
    pub degree: usize,
    /// The control points: more than `degree` of them, or at least two on a closed curve.
    pub points: Vec<DVec3>,
    /// Whether the points were given as x and y alone.
    pub planar: bool,
    /// One positive weight a point. Default: none.
    pub weights: Vec<f64>,
    /// For an open curve, `points.len() + degree + 1` non-decreasing knots. Default: clamped, with
    /// breaks 0, 1, 2, … Points that too many equal knots leave without influence are dropped.
    pub knots: Vec<f64>,
    /// Whether the polygon wraps around.
    pub closed: bool,
    /// For a closed curve, one non-negative knot interval a point. Interval `i` is controlled by
    /// the points from `i - degree / 2` on. Default: 1.
    pub intervals: Vec<f64>,
}

impl BSpline {
    /// An open, clamped, uniform B-spline.
    pub fn new<P: Point>(degree: usize, points: impl IntoIterator<Item = P>) -> Self {
        Self {
            degree,
            points: point::collect(points),
            planar: P::PLANAR,
            weights: Vec::new(),
            knots: Vec::new(),
            closed: false,
            intervals: Vec::new(),
        }
    }

    /// Sets the knots of an open curve.
    #[must_use]
    pub fn with_knots(self, knots: impl Into<Vec<f64>>) -> Self {
        Self { knots: knots.into(), ..self }
    }

    /// Sets the weights.
    #[must_use]
    pub fn with_weights(self, weights: impl Into<Vec<f64>>) -> Self {
        Self { weights: weights.into(), ..self }
    }

    /// Closes or opens the polygon.
    #[must_use]
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Closes the polygon and sets its intervals.
    #[must_use]
    pub fn with_intervals(self, intervals: impl Into<Vec<f64>>) -> Self {
        Self { intervals: intervals.into(), closed: true, ..self }
    }

    fn check_weights(&self) -> Result<(), Error> {
        if self.weights.is_empty() {
            return Ok(());
        }
        check::count("weights", self.weights.len(), self.points.len())?;
        check::numbers("weights", &self.weights)?;
        let least = check::LIMIT.recip();
        match self.weights.iter().position(|&weight| weight < least) {
            None => Ok(()),
            Some(i) => Err(Error::invalid(
                "weights",
                format!("entry {i} is {:?}; it must be positive, at least 1e-150", self.weights[i]),
            )),
        }
    }

    /// Validates an open curve, and makes it its own net.
    pub(in crate::spline) fn prepare_open(&mut self) -> Result<(), Error> {
        let (degree, count) = (self.degree, self.points.len());
        check::degree("degree", degree)?;
        check::at_least("points", count, degree + 1)?;
        self.check_weights()?;
        if !self.intervals.is_empty() {
            return Err(Error::invalid("intervals", "only a closed curve has them; give knots"));
        }
        if self.knots.is_empty() {
            let knot = |i: usize| (i.clamp(degree, count) - degree) as f64;
            self.knots = (0..=count + degree).map(knot).collect();
            return Ok(());
        }
        let knots = &self.knots;
        check::count("knots", knots.len(), count + degree + 1)?;
        check::numbers("knots", knots)?;
        if let Some(i) = knots.windows(2).position(|pair| pair[0] > pair[1]) {
            let (before, knot) = (knots[i], knots[i + 1]);
            let reason =
                format!("must not decrease, but entry {} is {knot:?} after {before:?}", i + 1);
            return Err(Error::invalid("knots", reason));
        }
        if knots[degree] == knots[count] {
            let reason = format!("the domain is empty: entries {degree} and {count} are equal");
            return Err(Error::invalid("knots", reason));
        }
        let is_idle = |i: usize| i < count && knots[i] == knots[i + degree + 1];
        if (0..count).any(is_idle) {
            let idle: Vec<bool> = (0..knots.len()).map(is_idle).collect();
            remove_marked(&mut self.points, &idle);
            remove_marked(&mut self.weights, &idle);
            remove_marked(&mut self.knots, &idle);
        }
        Ok(())
    }

    pub(in crate::spline) fn expand_closed(&mut self) -> Result<Expansion, Error> {
        let count = self.points.len();
        check::degree("degree", self.degree)?;
        check::at_least("points", count, 2)?;
        self.check_weights()?;
        if !self.knots.is_empty() {
            return Err(Error::invalid("knots", "a closed curve has intervals instead"));
        }
        if self.intervals.is_empty() {
            self.intervals = vec![1.0; count];
        }
        check::count("intervals", self.intervals.len(), count)?;
        check::intervals("intervals", self.intervals.iter().copied())?;
        let mut zeros = 0;
        for (i, &interval) in self.intervals.iter().enumerate().cycle().take(count + self.degree) {
            zeros = if interval == 0.0 { zeros + 1 } else { 0 };
            if zeros == self.degree {
                let reason = format!("{zeros} zeros in a row, up to entry {i}, leave a gap");
                return Err(Error::invalid("intervals", reason));
            }
        }
        Ok(periodic(self.degree, &self.intervals, Row::point))
    }
}

fn remove_marked<T>(values: &mut Vec<T>, marks: &[bool]) {
    let mut marks = marks.iter();
    values.retain(|_| marks.next() == Some(&false));
}

/// Writes out the closed B-spline with the points `row(i)`, from its first non-empty span to its
/// last.
pub(super) fn periodic(
    degree: usize,
    intervals: &[f64],
    row: impl Fn(isize) -> Row<2>,
) -> Expansion {
    let is_span = |interval: &f64| *interval > 0.0;
    let first = intervals.iter().position(is_span).unwrap_or(0) as isize;
    let last = intervals.iter().rposition(is_span).unwrap_or(0) as isize;
    let reach = degree as isize;
    let mut knots = vec![0.0; (last - first) as usize + 2 * degree + 2];
    for i in (0..degree).rev() {
        knots[i] = knots[i + 1] - wrapped(intervals, first - reach + i as isize);
    }
    for i in degree + 1..knots.len() {
        knots[i] = knots[i - 1] + wrapped(intervals, first - reach + i as isize - 1);
    }
    let rows: Vec<_> = (first..last + reach + 1).map(|i| row(i - reach / 2)).collect();
    let stencil = Stencil::of(&rows);
    Expansion { degree, knots, closed: true, stencil }
}
