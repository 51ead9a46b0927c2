//! Parts of a curve.

use super::form::Form;
use crate::spline::space::Space;
use crate::spline::{Curve, Error};

impl Curve {
    /// The open, clamped part from `start` to `end`, with the same parameters. A part of an
    /// interpolant is `tensioned`.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] unless `start` is less than `end`.
    pub fn trimmed(&self, start: f64, end: f64) -> Result<Self, Error> {
        let net = self.net();
        net.locate(start).and(net.locate(end))?;
        if start >= end {
            return Err(Error::invalid("range", format!("{start:?} to {end:?} is empty")));
        }
        if self.has_tensions() {
            let inner = net.spans().map(|span| span.start).filter(|&at| start < at && at < end);
            return self.designed(
                &[start].into_iter().chain(inner).chain([end]).collect::<Vec<_>>(),
                true,
            );
        }
        let form = Form::new(self).opened().broken_at(&[start, end], |_| 0);
        let whole = &form.space;
        let [from, to] = [start, end].map(|t| whole.breaks.partition_point(|&at| at < t));
        let part = Space {
            breaks: whole.breaks[from..=to].into(),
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
