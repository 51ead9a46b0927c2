//! How much of a pixel one segment of a stroke paints. shaders/draw/coverage.wgsl does the same, and
//! says why.

use glam::{Vec2, Vec4, Vec4Swizzles};

use crate::scene::{Cap, Dash, Join, Style, Unit};

const HUGE: f32 = 1e30;
const TINY: f32 = 1e-30;
/// A dash that ends this near a corner, in pixels, ends on it.
const ON_CORNER: f32 = 0.03;
/// Keeps the border between a join and the next segment off the pixel centres.
const JOIN_OVERLAP: f32 = 1e-3;

/// The view, as far as a pixel's coverage depends on it.
pub(super) struct Lens {
    pub perspective: bool,
    pub pixel_ratio: f32,
    pub half_size: Vec2,
    /// The clip planes, for a pixel from the middle, a segment's depth there, and 1.
    pub planes: Vec<Vec4>,
}

/// The far end of a neighbouring segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Neighbour {
    pub end: Vec2,
    /// Whether it was drawn before, and so wins a tie.
    pub is_earlier: bool,
    /// Whether the joint is a true corner that the stroke shows.
    pub is_corner: bool,
}

/// A segment in pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub ends: [Vec2; 2],
    pub size: f32,
    pub direction: Vec2,
    pub neighbours: [Option<Neighbour>; 2],
    pub radii: [f32; 2],
    pub phases: [f32; 2],
    /// What is linear on screen: 1 / w in perspective, and z otherwise.
    pub depths: [f32; 2],
}

/// A pixel, seen from a segment.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    /// Along the segment's line, and the fraction of the segment at the nearest point.
    raw: f32,
    pub t: f32,
    /// Past a free end or a corner, `along` goes on; at a smooth joint it stops.
    along: f32,
    pub across: f32,
    pub radius: f32,
    /// Where along the line the stroke or a dash must end.
    ends: Vec2,
    /// The coverage of the join, for a pixel past the end.
    join: f32,
}

impl Segment {
    /// The covered part of the pixel whose centre is `p`, unless it is a neighbour's to paint.
    #[inline]
    pub fn coverage(&self, p: Vec2, style: &Style, lens: &Lens) -> Option<(f32, Foot)> {
        let [a, b] = self.ends;
        let smooth = self.neighbours.map(|other| other.filter(|other| !other.is_corner));
        let is_lost = |joint, own, neighbour: Option<Neighbour>| {
            neighbour.is_some_and(|other| {
                let [own, theirs] = [own, other.end].map(|end| squared_distance(p, joint, end));
                let wins = |earlier: f32, later: f32| earlier <= 1.0001 * later + 1e-4;
                if other.is_earlier { wins(theirs, own) } else { !wins(own, theirs) }
            })
        };
        if is_lost(a, b, smooth[0]) || is_lost(b, a, smooth[1]) {
            return None;
        }
        let raw = (p - a).dot(self.direction);
        let nearest = raw.max(0.0).min(self.size);
        let t = nearest / self.size.max(TINY);
        let ends =
            Vec2::new(smooth[0].map_or(0.0, |_| -HUGE), smooth[1].map_or(self.size, |_| HUGE));
        let along = if raw < ends.x || raw > ends.y { raw } else { nearest };
        let across = (p - a - self.direction * along).length();
        let join =
            self.turn().filter(|_| raw > self.size).map_or(0.0, |next| self.join(p, next, style));
        let foot = Foot { raw, t, along, across, radius: mix(self.radii, t), ends, join };

        let solid = self.dash(Vec2::new(-HUGE, HUGE) / 2.0, &foot, style.cap);
        let dashed = |dash| self.pattern(dash, &foot, solid, style.cap, lens);
        Some((style.dash.as_ref().map_or(solid, dashed) * self.kept(p, t, lens), foot))
    }

    /// How far from the segment its ink can lie.
    pub fn reach(&self, style: &Style) -> f32 {
        let corner = if style.cap == Cap::Round { 1.0 } else { std::f32::consts::SQRT_2 };
        let tip = self.turn().and_then(|next| self.mitre(next, style)).unwrap_or(1.0);
        (self.radii[0].max(self.radii[1]) + 0.5) * corner.max(tip)
    }

    /// The fraction of the segment in space that is seen at the fraction `t` on screen, and its rate.
    pub fn in_space(&self, t: f32, lens: &Lens) -> [f32; 2] {
        let [first, last] = self.depths.map(|depth| depth / mix(self.depths, t));
        if lens.perspective { [t * last, first * last] } else { [t, 1.0] }
    }

    /// The next segment's direction, if there is a corner before it.
    fn turn(&self) -> Option<Vec2> {
        let next = self.neighbours[1].filter(|next| next.is_corner)?;
        Some((next.end - self.ends[1]).normalize_or(Vec2::X))
    }

    /// The length of the mitre in half widths, if the corner has one.
    fn mitre(&self, next: Vec2, style: &Style) -> Option<f32> {
        let length = (0.5 + 0.5 * self.direction.dot(next)).max(TINY).sqrt().recip();
        (style.join == Join::Miter && length <= style.miter_limit).then_some(length)
    }

    fn join(&self, p: Vec2, next: Vec2, style: &Style) -> f32 {
        let (point, radius, own) = (p - self.ends[1], self.radii[1], self.direction);
        if point.dot(next) >= JOIN_OVERLAP {
            return 0.0;
        }
        if style.join == Join::Round {
            return across_stroke(point.length(), radius);
        }
        let ink = across_stroke(point.perp_dot(own).abs().max(point.perp_dot(next).abs()), radius);
        if self.mitre(next, style).is_some() {
            return ink;
        }
        let outward = point.dot((own - next).normalize_or(Vec2::X));
        ink.min(covered(outward - 0.5 * radius * (own + next).length(), outward + radius))
    }

    /// One dash, or the whole stroke, from `extent.x` to `extent.y` along the segment's line.
    #[inline]
    fn dash(&self, extent: Vec2, foot: &Foot, cap: Cap) -> f32 {
        let corners = self.neighbours.map(|other| other.is_some_and(|other| other.is_corner));
        let turns =
            [corners[0] && -extent.x > ON_CORNER, corners[1] && extent.y - self.size > ON_CORNER];
        let is_elsewhere = (turns[0] && (extent.y < ON_CORNER || foot.raw < JOIN_OVERLAP))
            || (corners[1] && extent.x > self.size - ON_CORNER && extent.x > -ON_CORNER);
        let kept = Vec2::new(extent.x.max(foot.ends.x), extent.y.min(foot.ends.y));
        if is_elsewhere || kept.x > kept.y + if corners[0] { ON_CORNER } else { 0.0 } {
            return 0.0;
        }
        if turns[1] && foot.raw > self.size {
            return foot.join;
        }
        let ends = Vec2::select(turns.into(), Vec2::new(-HUGE, HUGE), kept - foot.along);
        let extra = match cap {
            Cap::Round => {
                let away = Vec2::new(ends.x.max(-ends.y).max(0.0), foot.across);
                return across_stroke(away.length(), foot.radius);
            }
            Cap::Butt => 0.0,
            Cap::Square => foot.radius,
        };
        across_stroke(foot.across, foot.radius) * covered(ends.x - extra, ends.y + extra)
    }

    fn pattern(&self, dash: &Dash, foot: &Foot, solid: f32, cap: Cap, lens: &Lens) -> f32 {
        let (t, scale) = match dash.unit {
            Unit::Pixels => (foot.t, lens.pixel_ratio),
            Unit::World => {
                let [t, rate] = self.in_space(foot.t, lens);
                (t, self.size.max(TINY) / ((self.phases[1] - self.phases[0]) * rate).max(TINY))
            }
        };
        let (phase, period) = (mix(self.phases, t) + dash.start(), dash.period());
        let (mut most, mut inked) = (0.0_f32, 0.0);
        for [start, end] in dash.extents() {
            let shift = ((phase - start.midpoint(end)) / period).round() * period - phase;
            let extent = (Vec2::new(start, end) + shift) * scale + foot.t * self.size;
            most = most.max(self.dash(extent, foot, cap));
            inked += (end - start) * scale + if cap == Cap::Butt { 0.0 } else { 2.0 * foot.radius };
        }
        let mean = solid * (inked / (period * scale)).min(1.0);
        mix([mean, most], (period * scale - 1.0).clamp(0.0, 1.0))
    }

    /// The part of the pixel that the clip planes keep, taking it to lie at the depth of its foot.
    #[inline]
    fn kept(&self, p: Vec2, t: f32, lens: &Lens) -> f32 {
        let kept = |plane: &Vec4| {
            let place = (p - lens.half_size).extend(mix(self.depths, t)).extend(1.0);
            let slope = self.direction * (self.depths[1] - self.depths[0]) / self.size.max(1.0);
            let side = plane.dot(place) + 1e-6 * plane.abs().dot(place.abs()) + 1e-20;
            (0.5 + side / (plane.xy() + plane.z * slope).length().max(TINY)).clamp(0.0, 1.0)
        };
        lens.planes.iter().map(kept).product()
    }
}

pub(super) fn mix([a, b]: [f32; 2], t: f32) -> f32 {
    a + (b - a) * t
}

pub(super) fn squared_distance(p: Vec2, joint: Vec2, end: Vec2) -> f32 {
    let (offset, leg) = (p - joint, end - joint);
    let t = (offset.dot(leg) / leg.length_squared().max(TINY)).clamp(0.0, 1.0);
    (offset - leg * t).length_squared()
}

/// The coverage of a pixel at `distance` from the middle of a stroke.
#[inline]
pub(super) fn across_stroke(distance: f32, radius: f32) -> f32 {
    covered(distance - radius, distance + radius)
}

#[inline]
fn covered(low: f32, high: f32) -> f32 {
    (high.min(0.5) - low.max(-0.5)).max(0.0)
}
