//! Parts of a curve.

use super::form::Form;
use crate::spline::space::Space;
use crate::spline::{Curve, Error};

impl Curve {
    /// The open, clamped part from `start` to `end`, with the same parameters. A part of an
    /// interpolant is `tensioned`. An end that misses a knot only by rounding takes that knot's
    /// place, and leaves no sliver of a span beside it.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] unless `start` is less than `end`.
    pub fn trimmed(&self, start: f64, end: f64) -> Result<Self, Error> {
        let net = self.net();
        net.locate(start).and(net.locate(end))?;
        if start >= end {
            return Err(Error::invalid("range", format!("{start:?} to {end:?} is empty")));
        }
        let cuts = net.without_slivers([start, end]);
        if self.has_tensions() {
            let inner = net.spans().map(|span| span.start).filter(|&t| cuts[0] < t && t < cuts[1]);
            let breaks: Vec<_> = [cuts[0]].into_iter().chain(inner).chain([cuts[1]]).collect();
            let part = self.designed(&breaks, true)?;
            if cuts == [start, end] {
                return Ok(part);
            }
            return part.with_knot_moved(0, start)?.with_knot_moved(breaks.len() - 1, end);
        }
        let form = Form::new(self).opened().broken_at(&cuts, |_| 0);
        let whole = &form.space;
        let [from, to] = cuts.map(|t| whole.breaks.partition_point(|&at| at < t));
        let part = Space {
            breaks: [&[start], &whole.breaks[from + 1..to], &[end]].concat(),
            degrees: whole.degrees[from..to].into(),
            shared: whole.shared[from..to - 1].into(),
        };
        let points = form.points[whole.first(from)..][..part.dimension()].into();
        form.with(part, points).to_curve(self)
    }

    /// The parts before and after a parameter, as [`Curve::trimmed`] gives them.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] at an end of the domain.
    pub fn split(&self, parameter: f64) -> Result<(Self, Self), Error> {
        let [start, end] = self.domain();
        Ok((self.trimmed(start, parameter)?, self.trimmed(parameter, end)?))
    }

    pub(super) fn has_tensions(&self) -> bool {
        matches!(self.type_name(), "tensioned" | "interpolated")
    }
}
