//! How far a Bézier curve can be from its chords.
//!
//! Points are homogeneous, (w x, w y, w z, w). Distances are multiplied by `scale` before they are
//! squared, so with the inverse of a tolerance there, nothing that matters underflows.

use glam::{DVec3, DVec4};

/// A number B such that N equal steps stay within B / N² of a polynomial curve, and the curve
/// within that of them (Wang's bound). The weights are ignored.
#[inline(always)]
pub(super) fn polynomial_bend(points: &[DVec4], scale: f64) -> f64 {
    wang(points, |second| second.truncate() * scale)
}

/// The same for a rational curve P / w.
///
/// For the point L of a chord, P - L w is a polynomial whose own chord passes through zero at that
/// parameter. So Wang's bound on it, over w, bounds the distance from L to the curve. L lies in the
/// box of the control points.
#[inline(always)]
pub(super) fn rational_bend(points: &[DVec4], scale: f64) -> f64 {
    let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
    let mut least_weight = f64::INFINITY;
    for &point in points {
        let position = project(point);
        (low, high) = (low.min(position), high.max(position));
        least_weight = least_weight.min(point.w);
    }
    let (centre, half) = (0.5 * (low + high), 0.5 * (high - low));
    let farthest = |second: DVec4| {
        ((second.truncate() - centre * second.w).abs() + half * second.w.abs()) * scale
    };
    wang(points, farthest) / least_weight
}

#[inline(always)]
fn wang(points: &[DVec4], measure: impl Fn(DVec4) -> DVec3) -> f64 {
    let degree = (points.len() - 1) as f64;
    let mut largest = 0.0;
    for [a, b, c] in points.array_windows() {
        let squared = measure((*c - *b) - (*b - *a)).length_squared();
        largest = if squared > largest { squared } else { largest };
    }
    degree * (degree - 1.0) / 8.0 * f64::sqrt(largest)
}

/// The fewest equal steps that bring a bend down to 1.
#[inline(always)]
pub(super) fn steps(bend: f64) -> u32 {
    (bend.sqrt().ceil() as u32).max(1)
}

/// Whether the control points of a curve that starts at zero are within 1 of its chord.
///
/// Then so is the curve, which lies in their hull, and so is the chord of the curve, which passes
/// abreast of each of its points.
pub(super) fn is_straight(points: &[DVec4], scale: f64) -> bool {
    let chord = project(points[points.len() - 1]) * scale;
    let inverse = chord.length_squared().max(f64::MIN_POSITIVE).recip();
    points[1..points.len() - 1].iter().all(|&point| {
        let point = project(point) * scale;
        point.distance_squared(chord * (point.dot(chord) * inverse).clamp(0.0, 1.0)) <= 1.0
    })
}

/// The position of a homogeneous point.
#[inline(always)]
pub(super) fn project(point: DVec4) -> DVec3 {
    point.truncate() * point.w.recip()
}
