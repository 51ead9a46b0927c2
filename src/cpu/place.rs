//! Vertices placed by curvature, on many curves side by side.
//!
//! One try is a long chain of dependent steps, and curves need different numbers of them. So a few
//! vectors take turns, and a lane that has finished takes the next curve.

use fearless_simd::{Level, Simd};

use super::wide::{LANES, Wide, dispatch_wide, with_capacity};
use crate::scene::flatten::{Hull, Kind, March, Real, WEIGHT};

const VECTORS: usize = 8;

/// A curve, or a part of one, to place vertices on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub kind: Kind,
    /// Where the curve's rows start in the plan's values.
    pub values: u32,
    /// The curve's equal steps, and which of them bound the leg.
    pub steps: u32,
    pub range: [u32; 2],
    /// Where its results start: the number of its segments, then the parameters between them.
    /// There is room for one more than its equal steps.
    pub results: u32,
}

/// Places vertices so that chords stay within `budget`.
pub(super) fn place(
    level: Level,
    legs: &mut [Leg],
    values: &[f64],
    budget: f64,
    results: &mut [f64],
) {
    legs.sort_by_key(|leg| leg.kind);
    for alike in legs.chunk_by(|a, b| a.kind == b.kind) {
        with_capacity!(
            alike[0].kind.degree,
            place_alike(level, alike, values, budget.recip(), results)
        );
    }
}

fn place_alike<const N: usize>(
    level: Level,
    legs: &[Leg],
    values: &[f64],
    scale: f64,
    results: &mut [f64],
) {
    // A line is one step.
    if N > 2 {
        dispatch_wide!(level, simd => match legs[0].kind {
            Kind::PLANE_CUBIC if N == 4 => place_lanes::<_, N>(simd, Kind::PLANE_CUBIC, legs, values, scale, results),
            kind => place_lanes::<_, N>(simd, kind, legs, values, scale, results),
        });
    }
}

#[derive(Clone, Copy)]
struct Vector<S: Simd, const N: usize> {
    rows: [[Wide<S>; N]; 4],
    /// The part that is being tried, and its squared deviation.
    part: [[Wide<S>; N]; 4],
    deviation: Wide<S>,
    march: March<Wide<S>>,
    /// The place of each lane's results, and the inner vertices that it has so far.
    results: [usize; LANES],
    vertices: [usize; LANES],
}

#[inline(always)]
fn place_lanes<S: Simd, const N: usize>(
    simd: S,
    kind: Kind,
    legs: &[Leg],
    values: &[f64],
    scale: f64,
    results: &mut [f64],
) {
    let one = Wide::splat(simd, 1.0);
    let march = March { at: one, end: one, next: one, safe: one, failed: one, caution: one };
    let (mut rows, zeros) = ([[one; N]; 4], [0; LANES]);
    rows[..WEIGHT].fill([one.constant(0.0); N]);
    let idle = Vector { rows, part: rows, deviation: one, march, results: zeros, vertices: zeros };
    let mut vectors = vec![idle; legs.len().div_ceil(LANES).min(VECTORS)];
    let mut waiting = legs.iter();
    // One bit a lane.
    let (mut busy, mut free) = (0_u32, u32::MAX >> (32 - LANES * vectors.len()));
    loop {
        while free != 0 {
            let place = free.trailing_zeros() as usize;
            let (vector, lane) = (&mut vectors[place / LANES], place % LANES);
            if busy >> place & 1 == 1 {
                results[vector.results[lane]] = (vector.vertices[lane] + 1) as i32 as f64;
            }
            match waiting.next() {
                Some(leg) => {
                    vector.start(lane, kind, leg, values, scale);
                    busy |= 1 << place;
                }
                None => busy &= !(1 << place),
            }
            free &= free - 1;
        }
        if busy == 0 {
            return;
        }
        // Short loops let the processor work on several vectors at once.
        let used =
            &mut vectors[..(u32::BITS - busy.leading_zeros()).div_ceil(LANES as u32) as usize];
        for vector in &mut *used {
            let part = Hull { kind, rows: vector.rows }.part(vector.march.at, vector.march.next);
            for row in 0..4 {
                if kind.has(row) {
                    vector.part[row] = part.rows[row];
                }
            }
        }
        for vector in &mut *used {
            vector.deviation = Hull { kind, rows: vector.part }.squared_deviation();
        }
        for (index, vector) in used.iter_mut().enumerate() {
            let lanes = busy >> (LANES * index) & ((1 << LANES) - 1);
            let tried = vector.march.next;
            let kept = Wide::bits(vector.march.advance(vector.deviation)) & lanes;
            for lane in 0..LANES {
                // A try that is not kept is overwritten.
                if lanes >> lane & 1 == 1 {
                    results[vector.results[lane] + 1 + vector.vertices[lane]] = tried.lanes()[lane];
                }
                vector.vertices[lane] += (kept >> lane & 1) as usize;
            }
            free |= (Wide::bits(vector.march.is_done()) & lanes) << (LANES * index);
        }
    }
}

impl<S: Simd, const N: usize> Vector<S, N> {
    #[inline(always)]
    fn start(&mut self, lane: usize, kind: Kind, leg: &Leg, values: &[f64], scale: f64) {
        let (count, mut first) = (kind.points::<N>(), leg.values as usize);
        for (row, factor) in [scale, scale, scale, 1.0].into_iter().enumerate() {
            if kind.has(row) {
                let values = &values[first..][..LANES * (count - 1) + 1];
                // The first point is zero, but for its weight.
                for i in usize::from(row != WEIGHT)..count {
                    self.rows[row][i].lanes_mut()[lane] = values[LANES * i] * factor;
                }
                first += LANES * count;
            }
        }
        let (march, to) = (March::new(leg.range, leg.steps), &mut self.march);
        for (to, value) in [
            (&mut to.at, march.at),
            (&mut to.end, march.end),
            (&mut to.next, march.next),
            (&mut to.safe, march.safe),
            (&mut to.failed, march.failed),
            (&mut to.caution, march.caution),
        ] {
            to.lanes_mut()[lane] = value;
        }
        (self.results[lane], self.vertices[lane]) = (leg.results as usize, 0);
    }
}
