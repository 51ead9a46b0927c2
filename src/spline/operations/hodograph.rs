//! The derivative as a curve.

use glam::DVec4;

use super::form::Form;
use crate::spline::space::Space;
use crate::spline::types::wrapped;
use crate::spline::{Curve, Error, bernstein, check};

impl Curve {
    /// The first derivative, as a curve over the same domain. Each segment loses a degree, but
    /// degree 0 is written as degree 1. That of a rational curve has twice its degree.
    ///
    /// # Errors
    /// [`Error::Degree`] for a rational curve above degree 7.
    pub fn hodograph(&self) -> Result<Self, Error> {
        let form = Form::new(self);
        if form.rational {
            return self.rational_hodograph(&form)?.to_bspline();
        }
        let slopes = form.slopes().into_iter().flatten().map(|slope| slope.with_w(1.0)).collect();
        let mut space = form.space.clone();
        space.degrees.iter_mut().for_each(|degree| *degree -= 1);
        space.shared.iter_mut().for_each(|shared| *shared = shared.saturating_sub(1));
        let mut written = space.clone();
        written.degrees.iter_mut().for_each(|degree| *degree = 1.max(*degree));
        form.with(space, slopes).refined(written).to_curve(self)
    }

    /// (A′w − A w′) / w², segment by segment.
    fn rational_hodograph(&self, form: &Form) -> Result<Form, Error> {
        let (net, old) = (self.net(), &form.space);
        check::degree("result", 2 * net.degree)?;
        let shared = old.shared.iter().map(|&shared| usize::from(shared > 1)).collect();
        let degrees = vec![2 * net.degree; old.degrees.len()];
        let space = Space { breaks: old.breaks.clone(), degrees, shared };
        let mut points = Vec::with_capacity(space.dimension());
        for (segment, span) in net.spans().enumerate() {
            let bezier = net.bezier(span.first, net.points[span.first]);
            let per_length = [(span.end - span.start).recip(); 2];
            let slopes = bernstein::slope_numerator(bezier.points());
            let slopes = bernstein::product(&slopes, &per_length, |slope, factor| slope * factor);
            let weights = bernstein::product(bezier.points(), bezier.points(), |a, b| a.w * b.w);
            let both = slopes.into_iter().zip(weights).map(|(slope, weight)| slope.extend(weight));
            points.extend(both.take(space.advance(segment)));
        }
        Ok(form.with(space, points))
    }
}

impl Form {
    /// For each leg of the polygon, its point of the hodograph; `None` across a jump.
    pub fn slopes(&self) -> Vec<Option<DVec4>> {
        let slope = |(i, integral): (isize, f64)| {
            let leg = wrapped(&self.points, i + 1) - wrapped(&self.points, i);
            (integral > 0.0).then(|| leg / integral)
        };
        (0..).zip(self.space.slope_integrals()).map(slope).collect()
    }
}
