//! From a share of a scene to a [`Batch`].

use fearless_simd::{Level, Simd};
use glam::{DVec3, dvec4};

use super::batch::{Batch, End, Other, Run, WIDEST};
use super::bernstein::BINOMIALS;
use super::convert::{Consumer, Converted, Extremes, convert};
use super::piece::{Piece, Rules, in_lane, last_vertex};
use super::share::Share;
use super::spans::Group;
use super::wide::{LANES, Wide};
use crate::scene::Scene;
use crate::scene::flatten::{Real, WEIGHT};
use crate::scene::tessellation::Survey;

/// One thread's task, and what an edit prepares again. Larger batches cost less to hand out.
pub(super) const SPANS_A_BATCH: usize = 2048;

const EPSILON: f64 = f32::EPSILON as f64;

/// Shorter distances would be computed from subnormal numbers.
const TINY: f64 = 1e-36;

/// Equal steps along a piece whose weights differ by more than this would be too uneven.
const WEIGHT_RATIO: f64 = 2.0;

/// The batch of a share, with `lanes` floats a vertex.
pub(super) fn build(
    level: Level,
    scene: &Scene,
    share: &Share,
    origin: DVec3,
    lanes: usize,
) -> Batch {
    let (spatial, origin) = (lanes > 2, if lanes > 2 { origin } else { origin.with_z(0.0) });
    // A part that bends by less than the rounding of its start is taken as straight.
    let (slack, grain) = (TINY, 0.5 * EPSILON);
    let rules =
        Rules { origin, spatial, weight_ratio: WEIGHT_RATIO, longest: f64::INFINITY, slack, grain };
    let mut batch = match fill(level, scene, share, rules, lanes) {
        (batch, None) => batch,
        (_, Some(longest)) => fill(level, scene, share, Rules { longest, ..rules }, lanes).0,
    };
    batch.fixed.extend([0.0; WIDEST]);
    for array in &mut batch.cubics {
        array.resize(array.len().next_multiple_of(WIDEST * lanes), 0.0);
        array.shrink_to_fit();
    }
    batch.runs.shrink_to_fit();
    batch.fixed.shrink_to_fit();
    batch.others.shrink_to_fit();
    batch.coefficients.shrink_to_fit();
    batch.ends.shrink_to_fit();
    batch
}

/// With the batch comes a lower limit on its pieces, if a few long ones would otherwise set the
/// finest tolerance of a whole scene. With it their rounding is near that of the coordinates
/// themselves, and as they are well above the mean, halving them adds few pieces.
fn fill(
    level: Level,
    scene: &Scene,
    share: &Share,
    rules: Rules,
    lanes: usize,
) -> (Batch, Option<f64>) {
    // Room for curves of two spans saves most regrowth. What is not used is given back.
    let (runs, ends) =
        (Vec::with_capacity(SPANS_A_BATCH / 2 + 1), Vec::with_capacity(SPANS_A_BATCH / 2));
    let fixed = Vec::with_capacity(SPANS_A_BATCH / 2 * lanes + WIDEST);
    let batch = Batch { lanes, share: share.clone(), runs, ends, fixed, ..Batch::default() };
    let [errors, sizes, largest] = [[0.0; LANES]; 3];
    let mut filler =
        Filler { batch, rules, run: Run::default(), errors, sizes, largest, groups: 0 };
    let Converted { census, degree, extremes } = convert(level, scene, share, &rules, &mut filler);
    filler.close_run();
    let [error, largest] =
        [filler.errors, filler.largest].map(|all| all.into_iter().fold(0.0, f64::max));
    let mean = filler.sizes.iter().sum::<f64>() / (LANES * filler.groups) as f64;

    let (Extremes { reach, size, weights }, mut survey) = (extremes, Survey::EMPTY);
    let bounds = [rules.origin - (reach + size), rules.origin + (reach + size)];
    survey.include(degree.into(), bounds, Some(weights).filter(|[_, most]| *most > 0.0));
    let rounding = EPSILON * error.sqrt() + 2.0 * TINY + survey.rounding;
    let longest = Some((reach / 16.0).max(4.0 * mean)).filter(|limit| largest > 2.0 * limit);
    (Batch { census, rounding, ..filler.batch }, longest)
}

struct Filler {
    batch: Batch,
    rules: Rules,
    /// The run that is not in the batch yet.
    run: Run,
    /// The largest squares of how far f32 moves a polyline, over its epsilon.
    errors: [f64; LANES],
    /// The sums of the pieces' sizes, and the largest of a curved one.
    sizes: [f64; LANES],
    largest: [f64; LANES],
    groups: usize,
}

/// The coefficients of the powers of t, for each axis.
type Powers<S> = [[Wide<S>; 3]; 4];

impl Consumer for Filler {
    #[inline(always)]
    fn take<S: Simd, const N: usize>(&mut self, piece: &Piece<Wide<S>, N>, group: &Group<'_>) {
        let (hull, extent) = (&piece.hull, piece.extent());
        let allowance = piece.allowance(&self.rules);
        let straight = hull.squared_thickness().at_most(allowance * allowance);
        let (zero, is_cubic) = (hull.constant(0.0), (N == 3 || N == 4) && !hull.kind.rational);

        let (mut powers, mut error) = ([piece.start, [zero; 3], [zero; 3], [zero; 3]], zero);
        for axis in 0..3 {
            let row = &hull.rows[axis][..];
            let curved = if !hull.kind.has(axis) {
                zero
            } else if is_cubic {
                let (a, b) = (row[1], row[2] - row[1] * 2.0);
                let (first, second, third) = match N {
                    3 => (a * 2.0, b, zero),
                    _ => (a * 3.0, b * 3.0, row[3] + (a - row[2]) * 3.0),
                };
                (powers[1][axis], powers[2][axis], powers[3][axis]) = (first, second, third);
                // The coefficients are rounded, and so is each step of Horner's rule.
                first.abs() * 2.0 + second.abs() * 3.0 + third.abs() * 3.5
            } else {
                // Three roundings a degree in each of two sums, and two in the parameter of a
                // curve whose speed is at most 8 × degree × extent.
                extent[axis] * (12.0 * hull.degree() as f64 + 8.0)
            };
            // The start is rounded once when it is stored, and again in each sum.
            let start = piece.start[axis].abs();
            let own = start + Wide::pick(straight, (start + extent[axis]) * 0.51, curved);
            error = own.times_plus(own, error);
        }
        let (simd, size) = (zero.simd(), extent[0].max(extent[1]).max(extent[2]));
        self.errors = *error.max(Wide::new(simd, self.errors)).lanes();
        self.sizes = *(size + Wide::new(simd, self.sizes)).lanes();
        self.largest = *Wide::pick(straight, zero, size).max(Wide::new(simd, self.largest)).lanes();

        self.groups += 1;

        if is_cubic && self.batch.cubics[0].capacity() == 0 {
            self.batch.cubics =
                std::array::from_fn(|_| Vec::with_capacity(SPANS_A_BATCH * self.batch.lanes));
        }
        let (straight, seams) = (Wide::bits(straight), group.seams);
        let stored = is_cubic && straight | seams == 0;
        if stored {
            self.store_cubics(&powers, group.count);
        }
        let bends = if is_cubic { zero } else { hull.bend() * (1.0 + 1e-6) };
        let (mut done, ends) = (0, piece.end());
        while done < group.count {
            let last = (done + (group.ends >> done).trailing_zeros() as usize).min(group.count - 1);
            let lanes = std::mem::replace(&mut done, last + 1)..last + 1;
            if stored {
                self.count_cubics(lanes.len() as u32);
            } else {
                for lane in lanes.filter(|lane| seams >> lane & 1 == 0) {
                    if straight >> lane & 1 == 1 {
                        self.push_fixed(in_lane(&piece.start, lane));
                    } else if is_cubic {
                        self.push_cubic(&powers, lane);
                    } else {
                        self.push_other(piece, lane, bends.lanes()[lane]);
                    }
                }
            }
            if let Some(ending) = group.ending(last) {
                let origin = self.rules.origin;
                self.push_fixed(last_vertex(
                    [&piece.start, &ends],
                    last % LANES,
                    ending.vertex,
                    origin,
                ));
                let (fixed, run) =
                    (self.batch.total.fixed + self.run.fixed, self.batch.runs.len() as u32);
                self.batch.ends.push(End { fixed, run, curve: ending.curve });
            }
        }
    }
}

impl Filler {
    #[inline(always)]
    fn close_run(&mut self) {
        let (run, total) = (std::mem::take(&mut self.run), &mut self.batch.total);
        total.fixed += run.fixed;
        total.cubics += run.cubics;
        total.others += run.others;
        self.batch.runs.push(run);
    }

    #[inline(always)]
    fn push_fixed(&mut self, point: DVec3) {
        if self.run.cubics + self.run.others > 0 {
            self.close_run();
        }
        self.run.fixed += 1;
        push_vertex(&mut self.batch.fixed, self.batch.lanes, point);
    }

    #[inline(always)]
    fn count_cubics(&mut self, count: u32) {
        if self.run.others > 0 {
            self.close_run();
        }
        self.run.cubics += count;
    }

    /// Stores the first `count` lanes, and leaves them to be counted.
    #[inline(always)]
    fn store_cubics<S: Simd>(&mut self, powers: &Powers<S>, count: usize) {
        let lanes = self.batch.lanes;
        for (array, [x, y, z]) in self.batch.cubics.iter_mut().zip(powers) {
            let (vertices, length) = (Wide::interleave(*x, *y), array.len());
            if lanes == 2 {
                array.extend_from_slice(vertices.as_flattened());
            } else {
                let rest = Wide::interleave(*z, z.constant(0.0));
                let whole: [_; LANES] = std::array::from_fn(|lane| [vertices[lane], rest[lane]]);
                array.extend_from_slice(whole.as_flattened().as_flattened());
            }
            if count < LANES {
                array.truncate(length + count * lanes);
            }
        }
    }

    #[inline(always)]
    fn push_cubic<S: Simd>(&mut self, powers: &Powers<S>, lane: usize) {
        for (array, power) in self.batch.cubics.iter_mut().zip(powers) {
            push_vertex(array, self.batch.lanes, in_lane(power, lane));
        }
        self.count_cubics(1);
    }

    #[inline(always)]
    fn push_other<S: Simd, const N: usize>(
        &mut self,
        piece: &Piece<Wide<S>, N>,
        lane: usize,
        bend: f64,
    ) {
        let (hull, degree) = (&piece.hull, piece.hull.degree());
        self.batch.others.push(Other {
            start: (in_lane(&piece.start, lane).as_vec3() + 0.0).to_array(),
            bend: bend as f32,
            first: self.batch.coefficients.len() as u32,
            degree: degree as u8,
        });
        let coefficient = |i: usize| {
            let at = |row: usize| hull.rows[row][i].lanes()[lane];
            let weight = if hull.kind.rational { at(WEIGHT) } else { 1.0 };
            (dvec4(at(0), at(1), at(2), weight) * BINOMIALS[degree][i]).as_vec4()
        };
        self.batch.coefficients.extend((0..degree + 1).map(coefficient));
        self.run.others += 1;
    }
}

/// Adding zero turns -0 into 0, as evaluating a piece at its start may.
#[inline(always)]
fn push_vertex(floats: &mut Vec<f32>, lanes: usize, point: DVec3) {
    let [x, y, z] = (point.as_vec3() + 0.0).to_array();
    if lanes == 2 {
        floats.extend_from_slice(&[x, y])
    } else {
        floats.extend_from_slice(&[x, y, z, 0.0])
    }
}
