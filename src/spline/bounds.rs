//! Tight bounding boxes.

use glam::{DVec3, DVec4};

use super::{Bezier, Curve};

/// Halving a span this often leaves its hull within 1e-14 of it, relative to its size.
const DEPTH: u32 = 24;

impl Curve {
    /// The lowest and the highest corner of the smallest box around the curve.
    pub fn bounds(&self) -> [DVec3; 2] {
        self.grow_bounds([DVec3::INFINITY, DVec3::NEG_INFINITY])
    }

    /// The smallest box around the curve and `bounds`. Spans that lie inside cost little.
    pub(crate) fn grow_bounds(&self, mut bounds: [DVec3; 2]) -> [DVec3; 2] {
        let net = self.net();
        if net.points.iter().all(|&point| contains(bounds, point)) {
            return bounds;
        }
        for span in net.spans() {
            let hull = &net.points[span.first..=span.first + net.degree];
            if net.degree == 1 {
                hull.iter().for_each(|&point| include(&mut bounds, point));
            } else if !hull.iter().all(|&point| contains(bounds, point)) {
                // Measured from a point of its own, a constant coordinate is exactly 0.
                let origin = hull[0];
                let bezier = net.bezier(span.first, origin);
                let mut local = [DVec3::INFINITY, DVec3::NEG_INFINITY];
                include(&mut local, project(bezier.points()[0]));
                include(&mut local, project(bezier.points()[net.degree]));
                if net.degree <= 3 && net.weights.is_none() {
                    include_turns(&mut local, bezier.points());
                } else {
                    local = [local[0].min(bounds[0] - origin), local[1].max(bounds[1] - origin)];
                    include_by_halving(&mut local, &bezier, DEPTH);
                }
                local.into_iter().for_each(|corner| include(&mut bounds, corner + origin));
            }
        }
        bounds
    }
}

/// The point that homogeneous coordinates stand for.
pub(super) fn project(point: DVec4) -> DVec3 {
    point.truncate() / point.w
}

fn contains([low, high]: [DVec3; 2], point: DVec3) -> bool {
    (point.cmpge(low) & point.cmple(high)).all()
}

fn include([low, high]: &mut [DVec3; 2], point: DVec3) {
    (*low, *high) = (low.min(point), high.max(point));
}

/// Includes the extremes of a polynomial quadratic or cubic, where its derivative vanishes.
fn include_turns([low, high]: &mut [DVec3; 2], points: &[DVec4]) {
    for axis in 0..3 {
        let x = |i: usize| points[i][axis];
        if (1..points.len() - 1).all(|i| (low[axis]..=high[axis]).contains(&x(i))) {
            continue;
        }
        // The coefficients of x(0) + c t + b t² + a t³.
        let (first, second) = (x(1) - x(0), x(2) - 2.0 * x(1) + x(0));
        let (a, b, c) = match points.len() {
            3 => (0.0, second, 2.0 * first),
            _ => (x(3) - x(0) - 3.0 * (x(2) - x(1)), 3.0 * second, 3.0 * first),
        };
        let q = -(b + (b * b - 3.0 * a * c).sqrt().copysign(b));
        for t in [q / (3.0 * a), c / q].into_iter().filter(|t| (0.0..1.0).contains(t)) {
            let value = x(0) + t * (c + t * (b + t * a));
            (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
        }
    }
}

/// Includes a span whose ends are inside already.
fn include_by_halving(bounds: &mut [DVec3; 2], bezier: &Bezier, depth: u32) {
    // Without the slack, rounding could keep every part of a flat span outside.
    let slack = (bounds[0].abs().max(bounds[1].abs())) * 1e-14;
    let loose = [bounds[0] - slack, bounds[1] + slack];
    if depth == 0 || bezier.points().iter().all(|&point| contains(loose, project(point))) {
        return;
    }
    let (before, after) = bezier.balanced().split(0.5);
    include(bounds, project(after.points()[0]));
    include_by_halving(bounds, &before, depth - 1);
    include_by_halving(bounds, &after, depth - 1);
}
