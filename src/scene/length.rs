//! Lengths along a span, for dashes.

use glam::Vec4Swizzles;

use super::Unit;
use super::projection::Projection;
use crate::spline::Bezier;

/// The length up to `t` of a span that is measured from the projection's origin: on screen, without
/// what is behind the near plane, or in the world.
///
/// It takes three Gauss points in each eighth, exactly as shaders/dash.wgsl does, so that dashes
/// stay in place when a span passes from one to the other.
pub(super) fn length_to(span: &Bezier, t: f64, unit: Unit, projection: &Projection) -> f64 {
    let degree = span.points().len() - 1;
    let speed = |at: f64| {
        let (before, after) = span.split(at);
        let mut point = after.points()[0];
        let mut slope = (after.points()[1] - before.points()[degree - 1]) * degree as f64;
        if unit == Unit::Pixels {
            let near = projection.near * point.w;
            for value in [&mut point, &mut slope] {
                let position = projection.linear * value.xyz();
                *value = (position.with_z(0.0) / projection.pixel_ratio)
                    .extend(if projection.perspective { position.z } else { value.w });
            }
            if point.w < near {
                return 0.0;
            }
        }
        ((slope.xyz() - point.xyz() / point.w * slope.w) / point.w).length()
    };
    let offset = 0.15_f64.sqrt();
    let eighths = (0..8).map(|i| f64::from(i) / 8.0).take_while(|start| *start < t);
    eighths
        .map(|start| {
            let size = (t - start).min(0.125);
            let at = |fraction: f64| speed(start + size * fraction);
            size * (5.0 * at(0.5 - offset) + 8.0 * at(0.5) + 5.0 * at(0.5 + offset)) / 18.0
        })
        .sum()
}
