//! Locally tensioned splines, after Cohen, "A new local basis for designing with tensioned
//! splines".

use std::ops::Range;

use glam::DVec3;

use super::{Expansion, bezier_knots};
use crate::spline::stencil::{Row, Stencil, two_ranges};
use crate::spline::{Error, Point, check, point};

/// How a [`Tensioned`] curve with q segments ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ends {
    /// At the first and last of q + 3 points.
    #[default]
    Clamped,
    /// Inside the polygon of q − 3 points; three segments at each end are outside the domain.
    Floating,
    /// Where it starts, with q points.
    Closed,
}

/// A piecewise cubic with two tensions at each joint, where C′(+) = μ C′(−) and
/// C″(+) = μ² C″(−) + ν C′(−). An empty list stands for its default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tensioned {
    /// The control points.
    pub points: Vec<DVec3>,
    /// Whether the points were given as x and y alone.
    pub planar: bool,
    /// The increasing parameters of the segments' ends. Default: 0, 1, 2, …
    pub breaks: Vec<f64>,
    /// The positive bias at each inner break, and last at a closed curve's seam. Default: 1.
    pub mu: Vec<f64>,
    /// The tension at each joint: it pulls the curve towards the polygon. Default: 0.
    pub nu: Vec<f64>,
    /// How the curve ends.
    pub ends: Ends,
}

/// What the tensions of one joint do to the polygon.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::spline) struct Joint {
    /// The joint cuts the way between its neighbouring Bézier points as 1 : λ.
    pub lambda: f64,
    /// The margin at the start of the next leg, against 1 for the leg's own segment.
    pub after: f64,
    /// The margin at the end of the previous leg.
    pub before: f64,
}

impl Joint {
    /// The joint of entry `index` of the tensions; it lies at `breaks[index + 1]`.
    #[inline(always)]
    pub fn new(breaks: &[f64], index: usize, mu: f64, nu: f64) -> Result<Self, Error> {
        let next = if index + 2 == breaks.len() { 0 } else { index + 1 };
        let (a, b) = (breaks[index + 1] - breaks[index], breaks[next + 1] - breaks[next]);
        let lambda = mu * (b / a);
        if !(mu > 0.0 && lambda > 0.0 && lambda < check::LIMIT) {
            let rule = "positive, and finite when multiplied by its breaks' ratio";
            return Err(refusal("mu", index, mu, rule));
        }
        let total = lambda * lambda + lambda + nu * b * (b / a) / 2.0;
        let after = (1.0 + lambda) / total;
        let before = lambda * lambda * after;
        if !(total > 0.0 && total.is_finite() && (after + before).is_finite()) {
            let least = -2.0 * mu * (mu / a + 1.0 / b);
            return Err(refusal("nu", index, nu, &format!("finite and above {least:?}")));
        }
        Ok(Self { lambda, after, before })
    }
}

#[cold]
fn refusal(field: &'static str, index: usize, value: f64, rule: &str) -> Error {
    Error::invalid(field, format!("entry {index} is {value:?}; it must be {rule}"))
}

/// The inner Bézier points of a segment, which lies between these joints.
#[inline(always)]
fn leg(segment: isize, start: Joint, end: Joint) -> [Row<3>; 2] {
    let (left, right) = (start.after, end.before);
    [Row::on_edge(segment + 1, left, 1.0 + right), Row::on_edge(segment + 1, left + 1.0, right)]
}

/// Validates breaks and tensions, fills in the default tensions, and visits each joint.
pub(super) fn check_tensions(
    breaks: &[f64],
    closed: bool,
    [mu, nu]: [&mut Vec<f64>; 2],
    mut visit: impl FnMut(Joint),
) -> Result<(), Error> {
    check::breaks(breaks)?;
    let count = breaks.len() - 2 + usize::from(closed);
    for (field, values, default) in [("mu", &mut *mu, 1.0), ("nu", &mut *nu, 0.0)] {
        if values.is_empty() {
            values.resize(count, default);
        }
        check::count(field, values.len(), count)?;
    }
    (0..count).try_for_each(|i| Joint::new(breaks, i, mu[i], nu[i]).map(&mut visit))
}

impl Tensioned {
    /// A clamped curve with no tension: the uniform cubic B-spline.
    pub fn new<P: Point>(points: impl IntoIterator<Item = P>) -> Self {
        Self {
            points: point::collect(points),
            planar: P::PLANAR,
            breaks: Vec::new(),
            mu: Vec::new(),
            nu: Vec::new(),
            ends: Ends::Clamped,
        }
    }

    /// Barsky's β-spline: unit breaks, with the same bias β₁ and tension β₂ at every joint.
    pub fn beta<P: Point>(
        points: impl IntoIterator<Item = P>,
        ends: Ends,
        beta1: f64,
        beta2: f64,
    ) -> Self {
        let plain = Self::new(points).with_ends(ends);
        let joints = plain.segment_count().saturating_sub(usize::from(ends != Ends::Closed));
        plain.with_mu(vec![beta1; joints]).with_nu(vec![beta2; joints])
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

    /// Sets how the curve ends.
    #[must_use]
    pub fn with_ends(self, ends: Ends) -> Self {
        Self { ends, ..self }
    }

    /// The number of segments that the points call for.
    fn segment_count(&self) -> usize {
        match self.ends {
            Ends::Clamped => self.points.len().saturating_sub(3),
            Ends::Floating => self.points.len() + 3,
            Ends::Closed => self.points.len(),
        }
    }

    /// The number of segments before the domain.
    pub(in crate::spline) fn lead(&self) -> usize {
        if self.ends == Ends::Floating { 3 } else { 0 }
    }

    /// The joint at `breaks[at]`, of a valid curve. Clamped ends have no margins.
    pub(in crate::spline) fn joint(&self, at: isize) -> Joint {
        let count = self.mu.len() as isize;
        let index = if self.ends == Ends::Closed { (at - 1).rem_euclid(count) } else { at - 1 };
        if !(0..count).contains(&index) {
            return Joint::default();
        }
        let index = index as usize;
        Joint::new(&self.breaks, index, self.mu[index], self.nu[index]).unwrap_or_default()
    }

    /// Visits the Bézier points of these segments, from the start of the first to the end of the
    /// last. Segments and joints are counted from the start of the domain.
    #[inline(always)]
    fn rows(
        &self,
        segments: Range<isize>,
        joint: impl Fn(isize) -> Joint,
        mut visit: impl FnMut(Row<3>),
    ) {
        let ends = [0, self.segment_count() as isize];
        let mut here = joint(segments.start);
        let [_, mut before] = leg(segments.start - 1, joint(segments.start - 1), here);
        for segment in segments.start..segments.end + 1 {
            let next = joint(segment + 1);
            let [x, y] = leg(segment, here, next);
            visit(match self.ends == Ends::Clamped && ends.contains(&segment) {
                true => Row::point(if segment == 0 { 0 } else { segment + 2 }),
                false => before.cut(x, 1.0, here.lambda),
            });
            if segment < segments.end {
                visit(x);
                visit(y);
            }
            (here, before) = (next, y);
        }
    }

    pub(in crate::spline) fn expand(&mut self) -> Result<Expansion, Error> {
        let closed = self.ends == Ends::Closed;
        check::at_least("points", self.points.len(), if closed { 2 } else { 4 })?;
        let count = self.segment_count();
        if self.breaks.is_empty() {
            self.breaks = (0..=count).map(|i| i as f64).collect();
        }
        if self.breaks.len() != count + 1 {
            let (points, found) = (self.points.len(), self.breaks.len());
            let reason =
                format!("{points} points with these ends need {}, found {found}", count + 1);
            return Err(Error::invalid("breaks", reason));
        }
        // From the joint before the first break to that after the last.
        let mut joints = Vec::with_capacity(count + 3);
        joints.extend([Joint::default(); 2]);
        let tensions = [&mut self.mu, &mut self.nu];
        check_tensions(&self.breaks, closed, tensions, |joint| joints.push(joint))?;
        joints.resize(count + 3, Joint::default());
        if closed {
            (joints[0], joints[1], joints[count + 2]) =
                (joints[count], joints[count + 1], joints[2]);
        }
        let lead = self.lead();
        let domain = &self.breaks[lead..=count - lead];
        let mut stencil = Stencil::with_capacity(3 * domain.len() - 2, 3);
        let joint = |at: isize| joints[(at + 1) as usize + lead];
        self.rows(
            0..domain.len() as isize - 1,
            joint,
            #[inline(always)]
            |row| stencil.push(row),
        );
        Ok(Expansion { degree: 3, knots: bezier_knots(3, domain), closed, stencil })
    }

    /// Sets one joint's tensions in a valid curve and its stencil, and returns the changed rows.
    pub(in crate::spline) fn set_tension(
        &mut self,
        stencil: &mut Stencil,
        index: usize,
        [mu, nu]: [f64; 2],
    ) -> Result<[Range<usize>; 2], Error> {
        check::index("joint", index, self.mu.len())?;
        Joint::new(&self.breaks, index, mu, nu)?;
        (self.mu[index], self.nu[index]) = (mu, nu);
        let lead = self.lead() as isize;
        let period = if self.ends == Ends::Closed { self.mu.len() as isize } else { 0 };
        let changed = two_ranges([-period, 0, period].into_iter().map(|lap| {
            let middle = 3 * (index as isize + 1 - lead + lap);
            let clamp = |row: isize| row.clamp(0, stencil.len() as isize) as usize;
            clamp(middle - 3)..clamp(middle + 4)
        }));
        for rows in changed.iter().filter(|rows| !rows.is_empty()) {
            let segments = (rows.start / 3) as isize..(rows.end / 3) as isize;
            let mut place = rows.start;
            self.rows(
                segments,
                |at| self.joint(at + lead),
                |row| {
                    stencil.set(place, row);
                    place += 1;
                },
            );
        }
        Ok(changed)
    }
}
