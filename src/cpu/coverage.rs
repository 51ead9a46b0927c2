//! How much of a pixel one segment of a stroke paints. shaders/coverage.wgsl does the same, and
//! says why.

use glam::Vec2;

use crate::scene::{Cap, Style, Unit};

/// The far end of a neighbouring segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Neighbour {
    pub end: Vec2,
    /// Whether it was drawn before, and so wins a tie.
    pub is_earlier: bool,
}

/// A segment in pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub ends: [Vec2; 2],
    pub neighbours: [Option<Neighbour>; 2],
    pub radii: [f32; 2],
    pub phases: [f32; 2],
    pub pixel_ratio: f32,
}

impl Segment {
    /// The covered part of the pixel whose centre is `p`, and the fraction along the segment.
    pub fn coverage(&self, p: Vec2, style: &Style) -> (f32, f32) {
        let [a, b] = self.ends;
        let lost = |joint, own, neighbour: Option<Neighbour>| {
            neighbour.is_some_and(|other| {
                let [own, theirs] = [own, other.end].map(|end| squared_distance(p, joint, end));
                let wins = |earlier: f32, later: f32| earlier <= 1.0001 * later + 1e-4;
                if other.is_earlier { wins(theirs, own) } else { !wins(own, theirs) }
            })
        };
        if lost(a, b, self.neighbours[0]) || lost(b, a, self.neighbours[1]) {
            return (0.0, 0.0);
        }
        let size = a.distance(b);
        let direction = (b - a).normalize_or(Vec2::X);
        let raw = (p - a).dot(direction);
        let nearest = raw.clamp(0.0, size);
        let t = nearest / size.max(f32::MIN_POSITIVE);
        let radius = mix(self.radii, t);

        let free = |end: usize, at: f32, beyond: f32| {
            if self.neighbours[end].is_some() { beyond } else { at }
        };
        let ends = Vec2::new(free(0, 0.0, f32::MIN), free(1, size, f32::MAX));
        let along = if raw < ends.x || raw > ends.y { raw } else { nearest };
        let across = (p - a - direction * along).length();
        let ink = |extent: Vec2| dash_coverage(extent - along, across, radius, style.cap);
        let Some(dash) = &style.dash else { return (ink(ends), t) };

        let scale = match dash.unit {
            Unit::Pixels => self.pixel_ratio,
            Unit::World => size.max(1e-30) / (self.phases[1] - self.phases[0]).max(1e-30),
        };
        let (phase, period) = (mix(self.phases, t) + dash.start(), dash.period());
        let (mut most, mut inked) = (0.0_f32, 0.0);
        for [start, end] in dash.extents() {
            let turns = ((phase - start.midpoint(end)) / period).round();
            let extent = (Vec2::new(start, end) + (turns * period - phase)) * scale + nearest;
            let clipped = Vec2::new(extent.x.max(ends.x), extent.y.min(ends.y));
            if clipped.x <= clipped.y {
                most = most.max(ink(clipped));
            }
            inked +=
                (end - start) * scale + if style.cap == Cap::Butt { 0.0 } else { 2.0 * radius };
        }
        let mean = ink(ends) * (inked / (period * scale)).min(1.0);
        (mix([mean, most], (period * scale - 1.0).clamp(0.0, 1.0)), t)
    }
}

fn mix([a, b]: [f32; 2], t: f32) -> f32 {
    a + (b - a) * t
}

fn squared_distance(p: Vec2, joint: Vec2, end: Vec2) -> f32 {
    let (offset, leg) = (p - joint, end - joint);
    let t = (offset.dot(leg) / leg.length_squared().max(1e-30)).clamp(0.0, 1.0);
    (offset - leg * t).length_squared()
}

fn covered(low: f32, high: f32) -> f32 {
    (high.min(0.5) - low.max(-0.5)).max(0.0)
}

fn dash_coverage(extent: Vec2, across: f32, radius: f32, cap: Cap) -> f32 {
    let extra = match cap {
        Cap::Round => {
            let distance = Vec2::new(extent.x.max(-extent.y).max(0.0), across).length();
            return covered(distance - radius, distance + radius);
        }
        Cap::Butt => 0.0,
        Cap::Square => radius,
    };
    covered(across - radius, across + radius) * covered(extent.x - extra, extent.y + extra)
}
