//! The two passes over a [`Batch`]: count the steps, then write the vertices.
//!
//! A vector holds whole vertices of `L` floats, as they lie in the output, so nothing is shuffled.
//! A piece stores whole vectors and the next one overwrites the excess, so no loop has a remainder.

use fearless_simd::{Level, dispatch, f32x4, prelude::*};

use super::batch::{Batch, Other};
use super::bernstein;

/// What the count leaves for the emit pass.
#[derive(Clone, Debug, Default)]
pub(super) struct Counts {
    /// The steps of each cubic, and their inverses.
    cubics: Vec<u32>,
    inverses: Vec<f32>,
    others: Vec<u32>,
    /// The vertices that curved pieces give before each run.
    shifts: Vec<u32>,
    pub vertices: u64,
}

/// Counts the steps that keep each piece within `tolerance`, which is at least twice the rounding.
pub(super) fn count(level: Level, batch: &Batch, tolerance: f64, counts: &mut Counts) {
    let scale = (tolerance - batch.rounding).recip();
    let cubics = match batch.lanes {
        2 => dispatch!(level, simd => count_cubics::<_, 2>(simd, batch, scale, counts)),
        _ => dispatch!(level, simd => count_cubics::<_, 4>(simd, batch, scale, counts)),
    };
    let others = dispatch!(level, _ => count_others(batch, scale, &mut counts.others));
    counts.vertices = u64::from(batch.total.fixed) + cubics + others;
}

/// Writes the counted vertices.
pub(super) fn emit(level: Level, batch: &Batch, counts: &mut Counts, vertices: &mut [f32]) {
    match batch.lanes {
        2 => dispatch!(level, simd => emit_runs::<_, 2>(simd, batch, counts, vertices)),
        _ => dispatch!(level, simd => emit_runs::<_, 4>(simd, batch, counts, vertices)),
    }
}

/// After [`emit`], the number of the batch's vertices up to the end of each polyline.
pub(super) fn ends(batch: &Batch, counts: &Counts) -> impl Iterator<Item = u32> {
    batch.ends.iter().map(|end| end.fixed + counts.shifts[end.run as usize])
}

/// Wang's bound: the second derivative is largest at an end, where it is 2 c₂ or 2 c₂ + 6 c₃.
#[inline(always)]
fn count_cubics<S: Simd, const L: usize>(
    simd: S,
    batch: &Batch,
    scale: f64,
    counts: &mut Counts,
) -> u64 {
    let width = S::f32s::LEN;
    // The margin covers the rounding here, and of the parameters of up to 2000 steps. A budget is
    // never below the batch's rounding, which keeps them under 1400.
    let scale = (0.25 * scale * (1.0 + 1e-3)) as f32;
    let [_, _, squares, cubes] = &batch.cubics;
    let padded = squares.len() / L;
    counts.cubics.resize(padded, 0);
    counts.inverses.resize(padded, 0.0);
    let inputs = squares.chunks_exact(width * L).zip(cubes.chunks_exact(width * L));
    let outputs =
        counts.cubics.chunks_exact_mut(width).zip(counts.inverses.chunks_exact_mut(width));
    let mut sum = S::u32s::splat(simd, 0);
    for ((squares, cubes), (counts, inverses)) in inputs.zip(outputs) {
        let (mut starts, mut ends) =
            ([S::f32s::splat(simd, 0.0); L], [S::f32s::splat(simd, 0.0); L]);
        for part in 0..L {
            let floats = part * width..(part + 1) * width;
            starts[part] = S::f32s::from_slice(simd, &squares[floats.clone()]) * scale;
            ends[part] =
                S::f32s::from_slice(simd, &cubes[floats]).mul_add(3.0 * scale, starts[part]);
        }
        let bend = squared_lengths::<S, L>(starts).max(squared_lengths::<S, L>(ends)).sqrt();
        let steps = bend.sqrt().ceil().max(1.0);
        let whole: S::u32s = steps.to_int::<S::i32s>().bitcast();
        whole.store_slice(counts);
        steps.recip().store_slice(inverses);
        sum += whole;
    }
    // Each piece of padding has counted one step.
    u64::from(sum.reduce_sum()) - (padded as u64 - u64::from(batch.total.cubics))
}

/// One lane for each vertex of `L` vectors.
#[inline(always)]
fn squared_lengths<S: Simd, const L: usize>(mut vectors: [S::f32s; L]) -> S::f32s {
    for vector in &mut vectors {
        *vector *= *vector;
    }
    let mut count = L;
    while count > 1 {
        count /= 2;
        for index in 0..count {
            let (even, odd) = vectors[2 * index].deinterleave(vectors[2 * index + 1]);
            vectors[index] = even + odd;
        }
    }
    vectors[0]
}

#[inline(always)]
fn count_others(batch: &Batch, scale: f64, counts: &mut Vec<u32>) -> u64 {
    counts.clear();
    let steps = |piece: &Other| ((f64::from(piece.bend) * scale).sqrt().ceil() as u32).max(1);
    counts.extend(batch.others.iter().map(steps));
    counts.iter().map(|&steps| u64::from(steps)).sum()
}

#[inline(always)]
fn emit_runs<S: Simd, const L: usize>(
    simd: S,
    batch: &Batch,
    counts: &mut Counts,
    output: &mut [f32],
) {
    let width = S::f32s::LEN;
    let lanes = S::f32s::from_fn(simd, |lane| (lane / L) as f32);
    // With equal lengths, one check covers all six.
    let count = batch.total.cubics as usize;
    let cubics = |power: usize| &batch.cubics[power].as_chunks::<L>().0[..count];
    let (c0, c1, c2, c3) = (cubics(0), cubics(1), cubics(2), cubics(3));
    let (steps, inverses) = (&counts.cubics[..count], &counts.inverses[..count]);
    counts.shifts.resize(batch.runs.len(), 0);
    // `at` and `fixed` count floats, the others pieces.
    let (mut at, mut fixed, mut cubic, mut other) = (0, 0, 0, 0);
    for (run, shift) in batch.runs.iter().zip(&mut counts.shifts) {
        *shift = ((at - fixed) / L) as u32;
        let floats = run.fixed as usize * L;
        let mut done = 0;
        while done < floats {
            let vector = S::f32s::from_slice(simd, &batch.fixed[fixed + done..][..width]);
            store::<S>(vector, output, at + done);
            done += width;
        }
        (at, fixed) = (at + floats, fixed + floats);

        let first = cubic;
        cubic = count.min(cubic + run.cubics as usize);
        for index in first..cubic {
            let (c0, c1) = (repeat(simd, c0[index]), repeat(simd, c1[index]));
            let (c2, c3) = (repeat(simd, c2[index]), repeat(simd, c3[index]));
            let (end, step) = (at + steps[index] as usize * L, inverses[index]);
            let mut lanes = lanes;
            loop {
                let t = lanes * step;
                store::<S>(c3.mul_add(t, c2).mul_add(t, c1).mul_add(t, c0), output, at);
                at += width;
                if at >= end {
                    break;
                }
                lanes += (width / L) as f32;
            }
            at = end;
        }

        for _ in 0..run.others {
            let (piece, steps) = (&batch.others[other], counts.others[other] as usize);
            emit_other::<S, L>(lanes, batch, piece, steps, &mut output[at..]);
            (at, other) = (at + steps * L, other + 1);
        }
    }
}

#[inline(always)]
fn emit_other<S: Simd, const L: usize>(
    mut lanes: S::f32s,
    batch: &Batch,
    piece: &Other,
    steps: usize,
    output: &mut [f32],
) {
    let (simd, width, degree) = (lanes.token(), S::f32s::LEN, usize::from(piece.degree));
    let coefficients = &batch.coefficients[piece.first as usize..][..=degree];
    let vertex = |floats: [f32; 4]| -> [f32; L] { std::array::from_fn(|lane| floats[lane]) };
    let [x, y, z] = piece.start;
    let (start, step) = (repeat(simd, vertex([x, y, z, 0.0])), (steps as f32).recip());
    // The fourth float of a vertex is zero.
    let axes = repeat(simd, vertex([1.0, 1.0, 1.0, 0.0]));
    for at in (0..steps * L).step_by(width) {
        let [sum, weight] = bernstein::evaluate(
            lanes * step,
            S::f32s::splat(simd, 1.0),
            degree,
            #[inline(always)]
            |index| {
                let floats = coefficients[index].to_array();
                [repeat(simd, vertex(floats)), S::f32s::splat(simd, floats[3])]
            },
        );
        store::<S>(sum.mul_add(axes / weight, start), output, at);
        lanes += (width / L) as f32;
    }
}

/// A vertex in every place of a vector.
#[inline(always)]
fn repeat<S: Simd, const L: usize>(simd: S, vertex: [f32; L]) -> S::f32s {
    if L == 2 {
        S::u64s::splat(simd, bytemuck::pod_read_unaligned(bytemuck::cast_slice(&vertex))).bitcast()
    } else {
        S::f32s::block_splat(f32x4::from_slice(simd, &vertex))
    }
}

/// Stores as much of a vector as fits: what follows `output` belongs to another thread.
#[inline(always)]
fn store<S: Simd>(vector: S::f32s, output: &mut [f32], at: usize) {
    match output.get_mut(at..).and_then(|rest| rest.get_mut(..S::f32s::LEN)) {
        Some(room) => vector.store_slice(room),
        None => store_part(vector.to_array().as_ref(), output, at),
    }
}

#[cold]
#[inline(never)]
fn store_part(floats: &[f32], output: &mut [f32], at: usize) {
    for (float, &value) in output.iter_mut().skip(at).zip(floats) {
        *float = value;
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::cpu::builder;
    use crate::cpu::share::Cursor;
    use crate::spline::BSpline;
    use crate::{Curve, Scene, Style};

    /// The other tests run only the widest instructions that the machine has.
    #[test]
    fn narrower_instruction_sets_give_the_same_polylines() {
        let mut scene = Scene::new();
        let point = |i: i32| [i * i % 17, i * 5 % 13, i % 7].map(f64::from);
        for (degree, rational) in [(3, false), (1, false), (2, false), (2, true), (9, false)] {
            let mut curve = BSpline::new(degree, (0..40).map(point));
            curve.weights.extend((0..40).map(|i| f64::from(1 + i % 3)).filter(|_| rational));
            scene.add(Curve::new(curve).unwrap(), Style::default()).unwrap();
        }
        let mut levels = vec![Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(Level::new().as_avx2().map(Level::Avx2));
        for lanes in [2, 4] {
            let run = |level| {
                let batch = builder::build(
                    level,
                    &scene,
                    &(Cursor::START..Cursor::END),
                    DVec3::ZERO,
                    lanes,
                );
                let mut counts = Counts::default();
                count(level, &batch, 0.01, &mut counts);
                let mut floats = vec![f32::NAN; counts.vertices as usize * lanes];
                emit(level, &batch, &mut counts, &mut floats);
                (floats, ends(&batch, &counts).collect::<Vec<_>>())
            };
            let (expected, expected_ends) = run(Level::new());
            for (floats, ends) in levels.iter().copied().map(run) {
                assert_eq!(ends, expected_ends);
                assert!(floats.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-4));
            }
        }
    }
}
