//! Boehm's rule, on a bare net.

use glam::{DVec3, DVec4};

use crate::spline::Net;
use crate::spline::net::cut;

/// The knots and homogeneous points of a net after inserting sorted knots of its domain, by
/// Boehm's rule. Only what lies before the current knot has been copied, so each step is local.
pub(super) fn with_knots(net: &Net, inserted: &[f64]) -> (Vec<f64>, Vec<DVec4>) {
    let (degree, end) = (net.degree, net.domain()[1]);
    let mut knots = Vec::with_capacity(net.knots.len() + inserted.len());
    let mut points = Vec::with_capacity(net.points.len() + inserted.len());
    let point = |i: usize| net.homogeneous(i, DVec3::ZERO);
    let mut copied = 0;
    for &t in inserted {
        // Points and knots up to the span of t; at the domain's end that is the span before it.
        while knots.len() <= degree || (net.knots[copied] <= t && net.knots[copied] < end) {
            knots.push(net.knots[copied]);
            points.push(point(copied));
            copied += 1;
        }
        let last = points.len() - 1;
        points.push(points[last]);
        for i in (last + 1 - degree..=last).rev() {
            let (low, high) = (knots[i], net.knots[copied + i + degree - last - 1]);
            points[i] = if low < t {
                cut(points[i - 1], points[i], t - low, high - t)
            } else {
                points[i - 1]
            };
        }
        knots.push(t);
    }
    knots.extend(&net.knots[copied..]);
    points.extend((copied..net.points.len()).map(point));
    (knots, points)
}
