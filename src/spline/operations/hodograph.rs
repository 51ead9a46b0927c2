//! The derivative as a curve.

use glam::{DVec3, DVec4};

use super::form::Form;
use crate::spline::space::Space;
use crate::spline::types::wrapped;
use crate::spline::{Curve, Error, Net, bernstein, check};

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
            let [own, slopes] =
                [0, 1].map(|order| net.derived_bezier(span.first, net.points[span.first], order));
            let slopes = bernstein::product(&slopes, &own, |slope, point| {
                slope.truncate() * point.w - point.truncate() * slope.w
            });
            let slopes = bernstein::product(&slopes, &[1.0; 2], |slope, one| slope * one);
            let weights = bernstein::product(&own, &own, |a, b| a.w * b.w);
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

impl Net<'_> {
    /// The Bézier points of a derivative of the homogeneous span that starts at control point
    /// `first`, measured from `origin`; none past the degree.
    ///
    /// The control points are differenced first. The Bézier points of a short span lie so close
    /// together that their own differences would be noise.
    pub(crate) fn derived_bezier(&self, first: usize, origin: DVec3, order: usize) -> Vec<DVec4> {
        let Some(degree) = self.degree.checked_sub(order) else { return Vec::new() };
        let (mut points, knots) = (self.local(first, origin), &self.knots[first + 1..]);
        for level in 0..order {
            let above = self.degree - level;
            for i in 0..above {
                let reach = knots[i + self.degree] - knots[i + level];
                points[i] = (points[i + 1] - points[i]) * (above as f64 / reach);
            }
        }
        if degree == 0 {
            return vec![points[0]];
        }
        Self { degree, knots: &self.knots[order..], ..*self }
            .bezier_of(first, points)
            .points()
            .into()
    }
}
