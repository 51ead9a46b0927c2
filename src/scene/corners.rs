//! Where a curve has true corners, which alone show a stroke's join.

use glam::{DVec3, Vec4Swizzles};

use crate::spline::Net;

/// The cosine of 2°. Drawings round their smooth joints to about that, and no join shows so little.
const SMOOTH: f64 = 0.9994;
/// A Bézier point this near an end, as a share of the span's size, gives no tangent.
const COINCIDENT: f64 = 1e-9;

/// For the start of each span and the end of the last, whether the tangent jumps there. Spans with
/// no length are looked past. The ends of an open curve are no corners.
pub(crate) fn corners(net: &Net) -> Vec<bool> {
    let spans: Vec<_> = net.spans().map(|span| tangents(net, span.first)).collect();
    let around = |tangent: Option<DVec3>| tangent.filter(|_| net.closed);
    let mut leaving = around(spans.iter().flatten().next().map(|ends| ends[0]));
    let mut leavings = vec![leaving; spans.len() + 1];
    for (slot, ends) in leavings.iter_mut().zip(&spans).rev() {
        leaving = ends.map(|ends| ends[0]).or(leaving);
        *slot = leaving;
    }
    let mut arriving = around(spans.iter().flatten().next_back().map(|ends| ends[1]));
    let befores = [None].into_iter().chain(spans);
    (befores.zip(leavings))
        .map(|(before, leaving)| {
            arriving = before.map(|ends| ends[1]).or(arriving);
            arriving.zip(leaving).is_some_and(|(a, b)| a.dot(b) < SMOOTH)
        })
        .collect()
}

/// The unit tangents at the start and the end of a span, unless it has no length.
fn tangents(net: &Net, first: usize) -> Option<[DVec3; 2]> {
    let bezier = net.bezier(first, net.points[first]);
    let points = bezier.points().iter().map(|point| point.xyz() / point.w);
    let least = COINCIDENT * points.clone().fold(0.0, |size, p| p.abs().max_element().max(size));
    let away = |points: &mut dyn Iterator<Item = DVec3>| {
        let end = points.next()?;
        let leg = points.map(|point| point - end).find(|leg| leg.abs().max_element() > least)?;
        Some((leg / leg.abs().max_element()).normalize())
    };
    Some([away(&mut points.clone())?, -away(&mut points.rev())?])
}
