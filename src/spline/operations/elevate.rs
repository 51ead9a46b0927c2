//! Degree elevation.

use std::ops::Range;

use super::form::Form;
use crate::spline::{Curve, Error, check};

impl Curve {
    /// The curve with every segment raised by `by` degrees, and the same continuities.
    ///
    /// # Errors
    /// [`Error::Degree`] if a degree would pass [`MAX_DEGREE`](crate::spline::MAX_DEGREE).
    pub fn elevated(&self, by: usize) -> Result<Self, Error> {
        self.raised(0..self.span_count(), by)
    }

    /// The curve with one non-empty segment raised by `by` degrees. A curve with weights or a jump
    /// has one degree, so all of its segments are raised.
    ///
    /// # Errors
    /// [`Error::NoSuch`], or [`Error::Degree`] as for [`Curve::elevated`].
    pub fn elevated_segment(&self, segment: usize, by: usize) -> Result<Self, Error> {
        check::index("segment", segment, self.span_count())?;
        self.raised(segment..segment + 1, by)
    }

    /// Raises the listed segments by one degree each, in that order, and returns the
    /// `multidegree` curve after each step. Each polygon cuts the corners of the one before.
    ///
    /// # Errors
    /// As [`Curve::elevated_segment`].
    pub fn elevation_steps(&self, segments: &[usize]) -> Result<Vec<Self>, Error> {
        let mut curve = self.to_multidegree()?;
        let step = |&segment: &usize| {
            curve = curve.elevated_segment(segment, 1)?;
            Ok(curve.clone())
        };
        segments.iter().map(step).collect()
    }

    fn raised(&self, segments: Range<usize>, by: usize) -> Result<Self, Error> {
        if by == 0 {
            return Ok(self.clone());
        }
        let form = Form::new(self);
        let mut space = form.space.clone();
        for degree in &mut space.degrees[segments] {
            *degree = degree.saturating_add(by);
            check::degree("result", *degree)?;
        }
        form.refined(space).to_curve(self)
    }
}
