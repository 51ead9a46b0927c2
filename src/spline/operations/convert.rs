//! The same curve in another type.

use super::form::Form;
use crate::spline::{Curve, Error};

impl Curve {
    /// The expanded form: a `bspline` of the top degree. It is closed if this curve is closed and
    /// starts at 0.
    ///
    /// # Errors
    /// Like every operation, [`Error::Invalid`] if the result is beyond what f64 can describe.
    pub fn to_bspline(&self) -> Result<Self, Error> {
        if self.is_bspline() { Ok(self.clone()) } else { Form::of_net(self).to_bspline() }
    }

    /// An open `bspline` that starts and ends on its polygon's ends; a closed curve is cut at its
    /// seam.
    ///
    /// # Errors
    /// As [`Curve::to_bspline`].
    pub fn to_clamped(&self) -> Result<Self, Error> {
        Form::of_net(self).opened().to_bspline()
    }

    /// A `bspline` whose points are the segments' Bézier points: each inner knot is repeated
    /// `degree` times, or once more at a jump.
    ///
    /// # Errors
    /// As [`Curve::to_bspline`].
    pub fn to_bezier(&self) -> Result<Self, Error> {
        let form = Form::of_net(self);
        let mut space = form.space.clone();
        space.shared.iter_mut().for_each(|shared| *shared = 1.min(*shared));
        form.refined(space).to_bspline()
    }

    /// A `multidegree` curve with the degrees and continuities that this curve's knots, labels or
    /// tensions promise; [`Curve::minimal`] then finds those that are only in the numbers. A curve
    /// with unequal weights or a jump stays a `bspline`.
    ///
    /// # Errors
    /// As [`Curve::to_bspline`].
    pub fn to_multidegree(&self) -> Result<Self, Error> {
        let form = Form::new(self);
        if form.rational || form.has_jump() { Ok(self.clone()) } else { form.to_multidegree() }
    }

    pub(super) fn is_bspline(&self) -> bool {
        self.type_name() == "bspline"
    }
}
