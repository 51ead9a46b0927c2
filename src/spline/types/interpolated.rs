//! The tensioned spline through given points.

use glam::DVec3;

use super::tensioned::check_tensions;
use super::tridiagonal::{self, Equation};
use super::wrapped;
use crate::spline::{Error, Point, check, point};

/// A [`Tensioned`](super::Tensioned) cubic that passes through its points. With μ = 1 it is
/// Nielson's ν-spline, and with no tensions the usual C² cubic spline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interpolated {
    /// The points to pass through.
    pub points: Vec<DVec3>,
    /// Whether the points were given as x and y alone.
    pub planar: bool,
    /// The increasing parameter of each point, and for a closed curve that of the return to the
    /// first. Empty: chord lengths from 0, after dropping each point that repeats the one before.
    pub breaks: Vec<f64>,
    /// The positive bias at each inner break, and last at a closed curve's seam. Empty: 1.
    pub mu: Vec<f64>,
    /// The tension at each joint: it pulls the curve towards its chords. Empty: 0.
    pub nu: Vec<f64>,
    /// Whether the curve returns to its first point.
    pub closed: bool,
    /// The derivative at the start of an open curve. Without it the second derivative is 0 there.
    pub start_tangent: Option<DVec3>,
    /// The same at the end.
    pub end_tangent: Option<DVec3>,
}

impl Interpolated {
    /// The natural cubic spline by chord length.
    pub fn new<P: Point>(points: impl IntoIterator<Item = P>) -> Self {
        Self {
            points: point::collect(points),
            planar: P::PLANAR,
            breaks: Vec::new(),
            mu: Vec::new(),
            nu: Vec::new(),
            closed: false,
            start_tangent: None,
            end_tangent: None,
        }
    }

    /// Sets the breaks.
    #[must_use]
    pub fn with_breaks(self, breaks: impl Into<Vec<f64>>) -> Self {
        Self { breaks: breaks.into(), ..self }
    }

    /// Sets μ for each joint.
    #[must_use]
    pub fn with_mu(self, mu: impl Into<Vec<f64>>) -> Self {
        Self { mu: mu.into(), ..self }
    }

    /// Sets ν for each joint.
    #[must_use]
    pub fn with_nu(self, nu: impl Into<Vec<f64>>) -> Self {
        Self { nu: nu.into(), ..self }
    }

    /// Closes or opens the curve.
    #[must_use]
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Sets the derivative at the start.
    #[must_use]
    pub fn with_start_tangent(self, tangent: impl Point) -> Self {
        Self { start_tangent: Some(tangent.to_dvec3()), ..self }
    }

    /// Sets the derivative at the end.
    #[must_use]
    pub fn with_end_tangent(self, tangent: impl Point) -> Self {
        Self { end_tangent: Some(tangent.to_dvec3()), ..self }
    }

    /// Validates the curve and fills in its defaults.
    pub(in crate::spline) fn prepare(&mut self) -> Result<(), Error> {
        check::at_least("points", self.points.len(), 2)?;
        if self.breaks.is_empty() {
            // Tensions count the points that only exact repeats leave.
            let is_free = self.mu.is_empty() && self.nu.is_empty();
            let noise = if is_free { noise(&self.points) } else { 0.0 };
            self.breaks = chord_breaks(&mut self.points, self.closed, noise, |chord| chord)?;
        }
        check::count("breaks", self.breaks.len(), self.points.len() + usize::from(self.closed))?;
        for (field, tangent) in
            [("start_tangent", self.start_tangent), ("end_tangent", self.end_tangent)]
        {
            match tangent {
                Some(_) if self.closed => {
                    return Err(Error::invalid(field, "a closed curve has none"));
                }
                Some(tangent) if !check::is_usable(tangent) => {
                    return Err(Error::invalid(field, "must be finite"));
                }
                _ => {}
            }
        }
        check_tensions(&self.breaks, self.closed, [&mut self.mu, &mut self.nu], drop)
    }

    fn length(&self, segment: usize) -> f64 {
        self.breaks[segment + 1] - self.breaks[segment]
    }

    #[inline(always)]
    fn slope(&self, segment: usize) -> DVec3 {
        let next = wrapped(&self.points, segment as isize + 1);
        (next - self.points[segment]) / self.length(segment)
    }

    /// μ at point `index`, where a segment starts.
    fn bias(&self, index: usize) -> f64 {
        match index {
            0 if self.closed => self.mu[self.mu.len() - 1],
            0 => 1.0,
            _ => self.mu[index - 1],
        }
    }

    /// The condition on the derivatives from the left around point `j`.
    #[inline(always)]
    fn equation(&self, j: usize) -> Equation {
        let count = self.points.len();
        let given = |value| Equation { factors: [0.0, 1.0, 0.0], value };
        if !self.closed && j == 0 {
            let free = Equation { factors: [0.0, 1.0, 0.5], value: 1.5 * self.slope(0) };
            return self.start_tangent.map_or(free, given);
        }
        let before = j.checked_sub(1).unwrap_or(count - 1);
        if !self.closed && j == count - 1 {
            let factors = [self.bias(before) / 2.0, 1.0, 0.0];
            let free = Equation { factors, value: 1.5 * self.slope(before) };
            return self.end_tangent.map_or(free, given);
        }
        let (mu, nu) = (self.mu[before], self.nu[before]);
        let (left, right) = (mu * mu / self.length(before), 1.0 / self.length(j));
        let plain = 2.0 * (left + mu * right);
        let factors = [left * self.bias(before), plain + nu / 2.0, right];
        let scale = factors.into_iter().fold(plain, |most, x| if x > most { x } else { most });
        Equation {
            factors: factors.map(|factor| factor / scale),
            value: 3.0 * (left / scale * self.slope(before) + right / scale * self.slope(j)),
        }
    }

    /// The Bézier points of a prepared curve.
    pub(in crate::spline) fn solve(&self) -> Result<Vec<DVec3>, Error> {
        let count = self.points.len();
        let slopes = tridiagonal::solve(count, |j| self.equation(j)).ok_or(Error::Singular)?;
        let mut net = Vec::with_capacity(3 * self.breaks.len() - 2);
        net.push(self.points[0]);
        for j in 0..self.breaks.len() - 1 {
            let (next, third) = (if j + 1 == count { 0 } else { j + 1 }, self.length(j) / 3.0);
            net.push(self.points[j] + self.bias(j) * third * slopes[j]);
            net.extend([self.points[next] - third * slopes[next], self.points[next]]);
        }
        if !check::all_within(bytemuck::cast_slice(&net), check::LIMIT) {
            return Err(Error::invalid("points", "the curve through them overflows f64"));
        }
        Ok(net)
    }
}

/// How far apart rounding may put the coordinates of two points that are meant to be one.
pub(in crate::spline) fn noise(points: &[DVec3]) -> f64 {
    let widen = |[low, high]: [DVec3; 2], &point| [low.min(point), high.max(point)];
    let [low, high] = points.iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], widen);
    // A tiny curve far from zero keeps its points.
    (16.0 * f64::EPSILON * high.max(-low).max_element()).min(1e-6 * (high - low).max_element())
}

/// Drops points that repeat to within `noise`, and returns breaks from 0 whose intervals are `interval(chord length)`.
pub(in crate::spline) fn chord_breaks(
    points: &mut Vec<DVec3>,
    closed: bool,
    noise: f64,
    interval: impl Fn(f64) -> f64,
) -> Result<Vec<f64>, Error> {
    let length = |a: DVec3, b: DVec3| {
        let (chord, square) = (a - b, a.distance_squared(b));
        if chord.abs().max_element() <= noise {
            return 0.0;
        }
        // `hypot` is slow, and only needed where squares underflow.
        interval(if square > 1e-280 {
            square.sqrt()
        } else {
            chord.x.hypot(chord.y).hypot(chord.z)
        })
    };
    let mut breaks = Vec::with_capacity(points.len() + usize::from(closed));
    breaks.push(0.0);
    // A chord too short to advance the parameter repeats its point, as far as f64 can tell.
    points.dedup_by(|point, kept| {
        let last = breaks[breaks.len() - 1];
        let next = last + length(*point, *kept);
        breaks.extend((next > last).then_some(next));
        next <= last
    });
    while closed && points.len() > 1 {
        let last = breaks[breaks.len() - 1];
        let next = last + length(points[0], points[points.len() - 1]);
        if next > last {
            breaks.push(next);
            break;
        }
        points.pop();
        breaks.pop();
    }
    if points.len() < 2 {
        return Err(Error::invalid("points", "expected at least two different points"));
    }
    Ok(breaks)
}
