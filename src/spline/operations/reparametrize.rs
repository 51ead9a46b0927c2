//! Intervals that make tangent-continuous joints C¹, so that each of them can give up a point.

use glam::DVec3;

use super::form::Form;
use super::minimal::Compactor;
use crate::spline::{Curve, Error, check, knots_from_intervals};

/// No segment is stretched beyond this factor or its inverse: their breaks would lose digits.
const MOST_STRETCH: f64 = 1e4;

impl Curve {
    /// Like [`Curve::minimal`], but free to change the parameters: each joint whose tangents agree
    /// becomes C¹ and gives up a point. The domain then starts at 0. On a closed curve with no
    /// corner, the seam usually stays C⁰.
    ///
    /// With a positive `tolerance`, joints that are nearly smooth are taken too, as long as no
    /// point of the curve moves further than that.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the tolerance is negative or not finite.
    pub fn reparametrized(&self, tolerance: f64) -> Result<Self, Error> {
        self.reparametrized_with_map(tolerance).map(|(curve, _)| curve)
    }

    /// [`Curve::reparametrized`], with pairs of an old parameter and its new one. Between the
    /// pairs the parameters change linearly.
    ///
    /// # Errors
    /// As [`Curve::reparametrized`].
    pub fn reparametrized_with_map(&self, tolerance: f64) -> Result<(Self, Vec<[f64; 2]>), Error> {
        if !(0.0..=check::LIMIT).contains(&tolerance) {
            return Err(Error::invalid(
                "tolerance",
                format!("{tolerance:?} is negative or not finite"),
            ));
        }
        let least = self.minimal()?;
        let same = self.domain().map(|end| [end; 2]).to_vec();
        let mut compactor = Compactor::new(&least);
        let tolerance = tolerance.max(compactor.lossless);
        let Some(breaks) = smooth_breaks(&compactor.form, self.is_closed(), tolerance) else {
            return Ok((least, same));
        };
        let map = compactor.form.space.breaks.iter().zip(&breaks).map(|(a, b)| [*a, *b]).collect();
        compactor.form.space.breaks = breaks;
        (compactor.keeps_parameters, compactor.seam_tolerance) = (false, tolerance);
        compactor.remove_all();
        compactor.smooth(tolerance, &|_| 2);
        Ok(compactor.finish()?.map_or((least, same), |curve| (curve, map)))
    }
}

/// The breaks that equalise the speeds at each smooth joint of an open form, which was `closed`.
///
/// Stretching everything between two C⁰ joints by one factor leaves the polygon as it is.
fn smooth_breaks(form: &Form, closed: bool, tolerance: f64) -> Option<Vec<f64>> {
    let (space, slopes) = (&form.space, form.slopes());
    let (mut lengths, count) = (space.lengths(), space.degrees.len());
    // By what factor the segment after each joint must be stretched more than the one before.
    let mut next = 0;
    let ratio = |joint: usize| {
        next += space.advance(joint);
        let (before, after) = match space.shared.get(joint) {
            Some(0) => return None,
            Some(1) => (next - 1, next),
            Some(_) => return Some(1.0),
            None if closed => (form.points.len() - 2, 0),
            None => return None,
        };
        let leg = |i: usize| (form.points[i + 1] - form.points[i]).truncate();
        let speed = |i: usize| Some(slopes[i]?.truncate().length());
        is_smooth(leg(before), leg(after), tolerance).then_some(speed(after)? / speed(before)?)
    };
    let ratios: Vec<Option<f64>> = (0..count).map(ratio).collect();
    // Starting after a corner leaves it, and not a smooth joint, to take up the mismatch.
    let start = ratios.iter().rposition(Option::is_none).map_or(0, |corner| corner + 1);
    let (mut stretch, mut ratio, mut is_rigid) = (1.0, None::<f64>, false);
    for segment in (start..start + count).map(|j| j % count) {
        let continued = ratio.map(|ratio| stretch * ratio);
        let is_moderate =
            |stretch: &f64| (stretch * lengths[segment]).ln().abs() <= MOST_STRETCH.ln();
        stretch =
            continued.filter(|s| is_rigid || is_moderate(s)).unwrap_or(lengths[segment].recip());
        lengths[segment] *= stretch;
        (ratio, is_rigid) =
            (ratios[segment], space.shared.get(segment).is_some_and(|&shared| shared > 1));
    }
    // The polygon fits the new breaks only if rounding has kept the ratios across smoother joints.
    let breaks = knots_from_intervals(0.0, &lengths);
    let is_kept = |j: usize| {
        let drift = ((breaks[j + 1] - breaks[j]) / lengths[j] - 1.0).abs();
        let sides = &space.shared[j.saturating_sub(1)..(j + 1).min(count - 1)];
        drift <= if sides.iter().any(|&shared| shared > 1) { 1e-10 } else { 0.5 }
    };
    (0..count).all(is_kept).then_some(breaks)
}

/// Whether the joint between two legs is within the tolerance of the line across them.
fn is_smooth(before: DVec3, after: DVec3, tolerance: f64) -> bool {
    before.dot(after) > 0.0 && before.cross(after).length() <= tolerance * (before + after).length()
}
