//! Cuts a net into chunks, and writes a chunk's points and intervals as f32.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::records::{Chunk, DISTORTED, KIND_SHIFT, Kind};
use crate::spline::Net;

/// Larger chunks repeat fewer points; smaller ones cull better and keep more digits.
pub(crate) const CHUNK_SPANS: u32 = 32;
/// A piece has seven bits for its step.
const CHUNK_STEPS: u32 = 128;
/// Set in a shape whose weights vary so much that equal steps would be wasteful. Only the CPU reads it.
const UNEVEN: u32 = 1 << 17;
pub(crate) const UNEVEN_WEIGHTS: f64 = 1000.0;
/// The least ratio of two weights or intervals whose sums and products f32 still holds.
pub(crate) const LEAST_RATIO: f64 = 1e-25;

/// The spans of one chunk.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub kind: Kind,
    pub first_point: u32,
    pub first_span: u32,
    /// Knot spans from the first to the last non-empty one.
    pub steps: u32,
    pub spans: u32,
    /// Whether it starts where the one before ends.
    pub joined: bool,
}

/// Replaces the contents of `stretches` by those of `net`.
pub(crate) fn divide(net: &Net, stretches: &mut Vec<Stretch>) {
    let kind = Kind::new(net.degree, net.weights.is_some());
    stretches.clear();
    for (place, span) in (0..).zip(net.spans()) {
        let first = span.first as u32;
        match stretches.last_mut() {
            Some(last)
                if !span.starts_run
                    && last.spans < CHUNK_SPANS
                    && first - last.first_point < CHUNK_STEPS =>
            {
                last.steps = first - last.first_point + 1;
                last.spans += 1;
            }
            _ => {
                let joined = !span.starts_run;
                stretches.push(Stretch {
                    kind,
                    first_point: first,
                    first_span: place,
                    steps: 1,
                    spans: 1,
                    joined,
                });
            }
        }
    }
}

impl Stretch {
    pub fn of(chunk: &Chunk) -> Self {
        let kind = Kind(chunk.shape >> KIND_SHIFT);
        let (steps, spans) = (chunk.shape & 0xff, (chunk.shape >> 8) & 0xff);
        Self {
            kind,
            first_point: chunk.first_point,
            first_span: chunk.first_span,
            steps,
            spans,
            joined: false,
        }
    }

    /// The net's points that control it.
    pub fn points(&self) -> Range<usize> {
        self.first_point as usize..(self.first_point + self.steps) as usize + self.kind.degree()
    }

    /// The places in the curve of the spans from its first to the last of `last`.
    pub fn spans_to(&self, last: &Self) -> Range<usize> {
        self.first_span as usize..(last.first_span + last.spans) as usize
    }

    /// The part of `net` that is this stretch.
    pub fn net<'a>(&self, net: &Net<'a>) -> Net<'a> {
        let points = self.points();
        Net {
            knots: &net.knots[points.start..=points.end + net.degree],
            weights: net.weights.map(|weights| &weights[points.clone()]),
            points: &net.points[points],
            ..*net
        }
    }

    /// Slots before the first point, which hold only the intervals that its span needs.
    fn lead_in(&self) -> usize {
        self.kind.degree().saturating_sub(2)
    }

    pub fn slot_count(&self) -> usize {
        let slots = self.lead_in() + self.points().len();
        slots + if self.kind.is_rational() { slots.div_ceil(4) } else { 0 }
    }

    /// Fills the stretch's slots, and everything in `chunk` but its place in the page.
    pub fn pack(&self, net: &Net, chunk: &mut Chunk, slots: &mut [[f32; 4]]) {
        let net = self.net(net);
        let [low, high] = crate::scene::tessellation::hull_box(&net);
        let origin = low.midpoint(high).as_vec3();
        let exact_origin = origin.as_dvec3();
        let extent: DVec3 = (high - exact_origin).max(exact_origin - low);

        let (slots, weight_slots) = slots.split_at_mut(self.lead_in() + net.points.len());
        for (slot, point) in slots[self.lead_in()..].iter_mut().zip(net.points) {
            *slot = (*point - exact_origin).as_vec3().extend(0.0).to_array();
        }
        // The last slot brings the last interval that any span needs; a line needs none before.
        let knots = &net.knots[net.knots.len() - 2 - slots.len()..net.knots.len() - 1];
        let intervals = knots.windows(2).map(|pair| pair[1] - pair[0]);
        let mut least = normalize(intervals, slots.iter_mut().map(|slot| &mut slot[3]));
        let mut flags = 0;
        if let Some(weights) = net.weights {
            let targets = weight_slots.as_flattened_mut()[self.lead_in()..].iter_mut();
            let least_weight = normalize(weights.iter().copied(), targets);
            flags |= if least_weight < UNEVEN_WEIGHTS.recip() { UNEVEN } else { 0 };
            least = least.min(least_weight);
        }
        flags |= if least < LEAST_RATIO { DISTORTED } else { 0 };

        *chunk = Chunk {
            origin: origin.to_array(),
            // Rounded up, and clear of the numbers that a device may flush to zero.
            extent: (extent.as_vec3() * (1.0 + f32::EPSILON)).max(Vec3::splat(1e-37)).to_array(),
            shape: self.steps | self.spans << 8 | flags | self.kind.0 << KIND_SHIFT,
            first_span: self.first_span,
            first_point: self.first_point,
            ..*chunk
        };
    }
}

/// Whether the CPU should cut this chunk whenever it is in view.
pub(crate) fn is_unruly(chunk: &Chunk) -> bool {
    chunk.shape & (UNEVEN | DISTORTED) != 0
}

/// Writes `values` over the largest of them, and returns the least such ratio that is not zero.
fn normalize<'a>(
    values: impl Iterator<Item = f64> + Clone,
    targets: impl Iterator<Item = &'a mut f32>,
) -> f64 {
    let largest = values.clone().fold(0.0, f64::max);
    let mut least = 1.0_f64;
    for (target, value) in targets.zip(values) {
        let ratio = value / largest;
        *target = if value > 0.0 { ratio.max(LEAST_RATIO) as f32 } else { 0.0 };
        least = if value > 0.0 && ratio < least { ratio } else { least };
    }
    least
}
