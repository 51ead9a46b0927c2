//! Lengths along a span, for dashes.

use glam::{DVec4, Vec4Swizzles};

use super::Unit;
use super::projection::Projection;
use crate::spline::Bezier;

/// A part is halved while what its points are divided by varies more than this.
const UNEVEN: f64 = 1.5;
/// Parameters resolve no more.
const MAX_HALVINGS: u32 = 50;

/// Measures a span on screen, without what is behind the near plane, or in the world.
///
/// It takes three Gauss points in each eighth, as shaders/compute/dash.wgsl does, so that dashes stay in
/// place when a span passes from one to the other. Where perspective or weights make the speed
/// uneven, it takes smaller parts.
#[derive(Debug)]
pub(super) struct Ruler {
    /// In the space that is measured, and its derivative.
    span: Bezier,
    slope: Bezier,
    /// Where each part starts, the length before it, and whether it counts.
    marks: Vec<(f64, f64, bool)>,
    pub total: f64,
}

impl Ruler {
    /// `span` is measured from the projection's origin.
    pub fn new(span: &Bezier, unit: Unit, projection: &Projection) -> Self {
        let on_screen = |point: DVec4| {
            let position = projection.linear * point.xyz();
            let w = if projection.perspective { position.z } else { point.w };
            // z says how far in front of the near plane a point is.
            (position / projection.pixel_ratio).with_z(w - projection.near * point.w).extend(w)
        };
        let (whole, measured) = match unit {
            Unit::Pixels => {
                let whole = span.map(on_screen);
                (whole, whole.map(|point| point.with_z(0.0)))
            }
            Unit::World => (span.map(|point| point.with_z(point.w)), *span),
        };
        let slope = measured.derivative();
        let mut ruler = Self { span: measured, slope, marks: Vec::with_capacity(8), total: 0.0 };
        ruler.mark(&whole, [0.0, 1.0], 0);
        ruler
    }

    fn mark(&mut self, part: &Bezier, [from, to]: [f64; 2], halvings: u32) {
        let widen = |[low, high]: [DVec4; 2], &point| [low.min(point), high.max(point)];
        let [low, high] = part.points().iter().fold([DVec4::INFINITY, DVec4::NEG_INFINITY], widen);
        // A part that lies in the near plane, but for rounding, needs no halving.
        let in_front = low.z >= -1e-6 * low.w;
        if high.z < 0.0 || halvings == MAX_HALVINGS {
            self.marks.push((from, self.total, false));
        } else if in_front && high.w <= UNEVEN * low.w {
            let count = (8 >> halvings.min(3)) as u32;
            let at = |index: u32| from + (to - from) * f64::from(index) / f64::from(count);
            for index in 0..count {
                self.marks.push((at(index), self.total, true));
                self.total += self.between(at(index), at(index + 1));
            }
        } else {
            let ((before, after), middle) = (part.split(0.5), from.midpoint(to));
            self.mark(&before, [from, middle], halvings + 1);
            self.mark(&after, [middle, to], halvings + 1);
        }
    }

    /// The length up to `t`.
    pub fn to(&self, t: f64) -> f64 {
        let (from, before, counts) =
            self.marks[self.marks.partition_point(|mark| mark.0 <= t).max(1) - 1];
        if counts { before + self.between(from, t) } else { before }
    }

    fn between(&self, from: f64, to: f64) -> f64 {
        let speed = |fraction: f64| {
            let t = from + (to - from) * fraction;
            let (point, slope) = (self.span.point(t), self.slope.point(t));
            ((slope.xyz() - point.xyz() / point.w * slope.w) / point.w).length()
        };
        let offset = 0.15_f64.sqrt();
        (to - from) * (5.0 * speed(0.5 - offset) + 8.0 * speed(0.5) + 5.0 * speed(0.5 + offset))
            / 18.0
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::{Camera, Curve, View};

    #[test]
    fn a_line_that_passes_the_eye_and_runs_far_away_has_its_length_on_screen() {
        let camera = Camera::perspective([0.0, 0.0, 0.0], [0.0, 0.0, -1.0]);
        let projection = View::new(camera, [800, 600]).projection().unwrap();
        let ends = [DVec3::new(1.0, -0.5, 30.0), DVec3::new(1.0, -0.5, -1e5)];
        let line = Curve::polyline(ends).unwrap();
        let ruler = Ruler::new(&line.net().bezier(0, projection.origin), Unit::Pixels, &projection);
        let pixel = |t: f64| projection.pixel(projection.to_view(ends[0].lerp(ends[1], t)));
        for [a, b] in [[3.1e-4, 3.2e-4], [3.2e-4, 1e-3], [1e-3, 1.0]] {
            let ratio = (ruler.to(b) - ruler.to(a)) / pixel(a).distance(pixel(b));
            assert!((ratio - 1.0).abs() < 1e-4, "{a} to {b}: {ratio}");
        }
        assert_eq!(ruler.to(2e-4), 0.0);
    }
}
