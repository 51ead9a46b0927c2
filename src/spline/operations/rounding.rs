//! Parameters as programs compute them: right but for their last bits.

use crate::spline::bounds::project;
use crate::spline::types::wrapped;
use crate::spline::{Curve, Definition, Net};

/// What adding up a million equal steps can lose, as a share of the domain.
const DRIFT: f64 = 1e-11;

/// However short a span is, a greater share of it than this is never taken for rounding.
const SLIVER: f64 = 1e-6;

impl Curve {
    /// The end of the domain if `parameter` lies outside it only by rounding, and otherwise
    /// `parameter` itself. The queries and operations refuse any parameter outside; this is for one
    /// that a person typed or a program added up.
    ///
    /// Rounding is about 1e-11 of the domain's length, and the last two bits of its ends.
    ///
    /// ```
    /// use deboor::spline::{BSpline, Curve};
    ///
    /// let curve = Curve::new(BSpline::new(1, [[0, 0]; 10]).with_intervals([0.1; 10]))?;
    /// assert!(curve.point(1.0).is_err() && curve.point(curve.snap_to_domain(1.0)).is_ok());
    /// assert_eq!(curve.snap_to_domain(1.000001), 1.000001);
    /// # Ok::<(), deboor::spline::Error>(())
    /// ```
    #[inline]
    pub fn snap_to_domain(&self, parameter: f64) -> f64 {
        let [start, end] = self.domain();
        let inside = parameter.clamp(start, end);
        if (parameter - inside).abs() <= self.net().rounding() { inside } else { parameter }
    }

    /// As [`snap_to_domain`](Self::snap_to_domain), and on a closed curve a finite parameter that
    /// is still outside goes round.
    pub fn wrap_to_domain(&self, parameter: f64) -> f64 {
        let ([start, end], snapped) = (self.domain(), self.snap_to_domain(parameter));
        if !self.is_closed() || !snapped.is_finite() || (start..=end).contains(&snapped) {
            return snapped;
        }
        (start + (parameter - start).rem_euclid(end - start)).min(end)
    }

    /// The curve with inner knots that differ only in their last bits made equal, or `None` if it
    /// is not a `bspline` with such knots. It moves by less than 1e-9 of its spans.
    ///
    /// The curve itself is sound either way. But an operation that gives the sliver between them
    /// points of its own, as [`Curve::to_bezier`] does, would leave it no tangent.
    pub fn with_near_knots_merged(&self) -> Option<Self> {
        let (net, [start, end]) = (self.net(), self.domain());
        let noise = 16.0 * f64::EPSILON * start.abs().max(end.abs());
        if let Some(Definition::BSpline(closed)) = self.source().map(|source| &source.definition) {
            let intervals = without_slivers(&closed.intervals, noise)?;
            return Self::new(closed.clone().with_intervals(intervals)).ok();
        }
        let (mut knots, mut next) = (None, 0);
        for group in net.knots.chunk_by(|a, b| b - a <= noise).filter(|_| self.source().is_none()) {
            let places = next..next + group.len();
            let (first, last) = (group[0], group[group.len() - 1]);
            next = places.end;
            // More knots than the degree would make a jump of what is drawn between them.
            if start < first && first < last && last < end && group.len() <= net.degree {
                let room = (first - net.knots[places.start - 1]).min(net.knots[next] - last);
                if last - first <= 1e-11 * room {
                    knots.get_or_insert_with(|| net.knots.to_vec())[places].fill(first);
                }
            }
        }
        let (knots, mut definition) = (knots?, self.definition().into_owned());
        if let Definition::BSpline(curve) = &mut definition {
            curve.knots = knots;
        }
        Self::new(definition).ok()
    }
}

/// A closed curve's intervals with 0 for each that is noise beside its neighbours, if any is.
fn without_slivers(intervals: &[f64], noise: f64) -> Option<Vec<f64>> {
    let spans: Vec<_> = (0..intervals.len()).filter(|i| intervals[*i] > 0.0).collect();
    let mut mended = None;
    for (place, &index) in (0..).zip(&spans) {
        let [before, after] = [place - 1, place + 1].map(|i| intervals[wrapped(&spans, i)]);
        if intervals[index] <= noise.min(1e-11 * before.min(after)) {
            mended.get_or_insert_with(|| intervals.to_vec())[index] = 0.0;
        }
    }
    mended
}

impl Net<'_> {
    /// Whether the weights differ by no more than rounding, so that they change nothing.
    pub(crate) fn are_equal(weights: &[f64]) -> bool {
        weights.iter().all(|weight| (weight - weights[0]).abs() <= 4.0 * f64::EPSILON * weights[0])
    }

    /// How far apart two computations of one parameter may come out.
    #[inline]
    fn rounding(&self) -> f64 {
        let [start, end] = self.domain();
        let sums = DRIFT + self.points.len() as f64 * f64::EPSILON;
        sums * (end - start) + 4.0 * f64::EPSILON * start.abs().max(end.abs())
    }

    /// The ends of the span that starts at control point `first`.
    fn ends(&self, first: usize) -> [f64; 2] {
        [self.knots[first + self.degree], self.knots[first + self.degree + 1]]
    }

    /// Moves each of the sorted parameters of the domain onto the break, or the parameter before
    /// it, from which it differs only by rounding. They stay sorted.
    pub(super) fn snap_to_breaks(&self, parameters: &mut [f64]) {
        let (rounding, mut before, mut first) = (self.rounding(), f64::NEG_INFINITY, None);
        for parameter in parameters {
            first = first.filter(|first| *parameter < self.ends(*first)[1]);
            first = first.or_else(|| self.locate(*parameter).ok());
            let Some([start, end]) = first.map(|first| self.ends(first)) else { continue };
            let is_near = |t: &f64| (*parameter - t).abs() <= rounding.min(SLIVER * (end - start));
            *parameter = [start, end, before].into_iter().find(is_near).unwrap_or(*parameter);
            before = *parameter;
        }
    }

    /// The range without a sliver at either end: a part of a span so short that its points cannot
    /// be told apart, which would leave it no tangent.
    pub(super) fn without_slivers(&self, [start, end]: [f64; 2]) -> [f64; 2] {
        let spans = self.spans().filter(|span| start < span.end && span.start < end);
        let parts: Vec<_> =
            spans.map(|span| (span.first, [span.start.max(start), span.end.min(end)])).collect();
        let inner = |parts: &mut dyn Iterator<Item = &(usize, [f64; 2])>, side: usize| {
            let outer = [start, end][side];
            for &(first, ends) in parts {
                let passed = (ends[side] - outer).abs();
                if passed > self.rounding() {
                    break;
                }
                if ends[1] - ends[0] > self.rounding() || !self.stands_still(first, ends) {
                    return if passed <= SLIVER * (ends[1] - ends[0]) { ends[side] } else { outer };
                }
            }
            outer
        };
        [inner(&mut parts.iter(), 0), inner(&mut parts.iter().rev(), 1)]
    }

    /// Whether a span's curve moves by only a sliver of its polygon between these parameters.
    fn stands_still(&self, first: usize, ends: [f64; 2]) -> bool {
        let polygon = &self.points[first..=first + self.degree];
        let size =
            polygon.iter().fold(0.0, |size: f64, point| size.max(point.distance(polygon[0])));
        let [a, b] = ends.map(|t| project(self.blossom(first, polygon[0], |_| t)));
        a.distance(b) <= SLIVER * size
    }
}
