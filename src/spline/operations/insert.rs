//! Knot insertion, and knots as intervals.

use glam::DVec4;

use super::boehm::with_knots;
use super::form::Form;
use crate::spline::bounds::project;
use crate::spline::{BSpline, Curve, Definition, Error, check};

impl Curve {
    /// The curve with one more knot, and one more point, for each parameter, in any order. A
    /// parameter that is given twice is inserted twice, and one that misses a knot only by
    /// rounding repeats that knot. Unclamped ends stay unclamped.
    ///
    /// An `md` curve becomes `multidegree` unless it can hold the result; then it may gain more
    /// points. An interpolant gains the point at that parameter.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] where the curve can take no further knot:
    /// at a joint that is only C⁰, at a clamped end, or at a break of a tensioned curve.
    pub fn with_knots_inserted(&self, parameters: &[f64]) -> Result<Self, Error> {
        let net = self.net();
        parameters.iter().try_for_each(|&parameter| net.locate(parameter).map(drop))?;
        let mut knots = parameters.to_vec();
        knots.sort_by(f64::total_cmp);
        net.snap_to_breaks(&mut knots);
        if net.closed {
            let [start, end] = net.domain();
            let at_seam = knots.partition_point(|&knot| knot == start);
            knots[..at_seam].fill(end);
            knots.rotate_left(at_seam);
        }
        let check_room = |room: &dyn Fn(f64) -> usize| match knots
            .chunk_by(|a, b| a == b)
            .find(|same| same.len() > room(same[0]))
        {
            None => Ok(()),
            Some(same) => {
                Err(Error::invalid("knot", format!("{:?} can take no further knot", same[0])))
            }
        };
        match self.source().map(|source| &source.definition) {
            _ if knots.is_empty() => Ok(self.clone()),
            None => {
                check_room(&|knot| net.degree.saturating_sub(multiplicity(net.knots, knot)))?;
                let (knots, points) = with_knots(&net, &knots);
                let weights = net.weights.map(|_| points.iter().map(|point| point.w).collect());
                let position = |p: DVec4| if weights.is_some() { project(p) } else { p.truncate() };
                let curve = BSpline::new(net.degree, points.into_iter().map(position));
                let weights = weights.unwrap_or_default();
                Self::new(BSpline { planar: self.is_planar(), knots, weights, ..curve })
            }
            Some(Definition::Tensioned(_) | Definition::Interpolated(_)) => {
                check_room(&|knot| usize::from(multiplicity(net.knots, knot) == 0))?;
                self.with_joints(&knots)
            }
            Some(_) => {
                let form = Form::new(self);
                let space = &form.space;
                check_room(&|knot| match space.breaks.partition_point(|&at| at < knot) {
                    0 => 0,
                    i if space.breaks[i] == knot => {
                        space.shared.get(i - 1).map_or(0, |shared| shared - 1)
                    }
                    i => space.degrees[i - 1],
                })?;
                form.broken_at(&knots, |shared| shared - 1).to_curve(self)
            }
        }
    }

    /// The curve with a new knot in the middle of every non-empty segment.
    ///
    /// # Errors
    /// As [`Curve::to_bspline`].
    pub fn halved(&self) -> Result<Self, Error> {
        let middles = self.net().spans().map(|span| (span, span.start.midpoint(span.end)));
        let inside = middles.filter(|&(span, middle)| span.start < middle && middle < span.end);
        self.with_knots_inserted(&inside.map(|(_, middle)| middle).collect::<Vec<_>>())
    }

    /// The expanded form of split-interval notation: one segment's interval is split in the ratio
    /// of the non-negative `parts`. `[1, 0, 2]` makes a double knot a third of the way along.
    ///
    /// # Errors
    /// [`Error::NoSuch`], [`Error::Invalid`] unless the parts have a positive sum, and as
    /// [`Curve::with_knots_inserted`].
    pub fn with_interval_split(&self, segment: usize, parts: &[f64]) -> Result<Self, Error> {
        let no_such = Error::NoSuch { what: "segment", index: segment, count: self.span_count() };
        let span = self.net().spans().nth(segment).ok_or(no_such)?;
        check::intervals("parts", parts.iter().copied())?;
        let sums = knots_from_intervals(0.0, parts);
        let knot = |sum: &f64| span.at(sum / sums[parts.len()]);
        self.with_knots_inserted(&sums[1..parts.len()].iter().map(knot).collect::<Vec<_>>())
    }

    /// The curve with the same points and one entry of its `knots` or `breaks` moved. This changes
    /// the shape.
    ///
    /// # Errors
    /// [`Error::NoSuch`], or [`Error::Invalid`] if the entry would pass a neighbour or the curve
    /// has intervals instead: change those in its [`Curve::definition`].
    pub fn with_knot_moved(&self, index: usize, value: f64) -> Result<Self, Error> {
        let mut definition = self.definition().into_owned();
        let knots = match &mut definition {
            Definition::BSpline(curve) if !curve.closed => &mut curve.knots,
            Definition::MultiDegree(curve) => &mut curve.breaks,
            Definition::Tensioned(curve) => &mut curve.breaks,
            Definition::Interpolated(curve) => &mut curve.breaks,
            _ => return Err(Error::invalid("knots", "this curve has intervals instead")),
        };
        check::index("knot", index, knots.len())?;
        knots[index] = value;
        Self::new(definition)
    }
}

/// The differences of consecutive knots. Those of a [`Net`](crate::spline::Net) without the
/// outermost two are the labels of its polygon in knot-interval notation, phantom ones included.
pub fn intervals_from_knots(knots: &[f64]) -> Vec<f64> {
    knots.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The knots that start at `origin` and have these differences.
pub fn knots_from_intervals(origin: f64, intervals: &[f64]) -> Vec<f64> {
    let sums = intervals.iter().scan(origin, |sum, interval| {
        *sum += interval;
        Some(*sum)
    });
    std::iter::once(origin).chain(sums).collect()
}

fn multiplicity(knots: &[f64], value: f64) -> usize {
    knots.partition_point(|&knot| knot <= value) - knots.partition_point(|&knot| knot < value)
}
