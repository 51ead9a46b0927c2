//! The vertices of any range of a plan's steps, in f64.

use std::ops::Range;

use fearless_simd::{Level, Simd};
use glam::DVec3;

use super::bernstein::BINOMIALS;
use super::place::{self, Leg};
use super::plan::{Plan, Stretch};
use super::wide::{LANES, Wide, dispatch_wide, wide, with_capacity};
use crate::scene::flatten::{Kind, Real, WEIGHT};
use crate::scene::{Polyline, Sampling};

/// A stretch with more equal steps than this is searched in several legs, so that one long curve
/// fills the lanes. Each leg costs about half a segment.
const STEPS_A_LEG: u32 = 256;

/// A polyline, or a part of one, in an [`Output`].
#[derive(Debug)]
struct Line {
    /// Counted from the share's start.
    curve: usize,
    /// The index after its last vertex.
    end: usize,
    ends_run: bool,
}

/// Some of a plan's vertices.
#[derive(Debug, Default)]
pub(super) struct Output {
    points: Vec<DVec3>,
    /// Empty unless they were asked for.
    parameters: Vec<f64>,
    lines: Vec<Line>,
    legs: Vec<Leg>,
    /// What [`place::place`] found, or the equal steps in the same form.
    results: Vec<f64>,
}

impl Output {
    /// Replaces the vertices by those of the legs that start in these of the plan's steps.
    pub fn fill(&mut self, plan: &Plan, steps: Range<u64>, parameters: bool) {
        let first =
            plan.stretches.partition_point(|it| it.before + u64::from(it.steps) <= steps.start);
        let last = plan.stretches.partition_point(|it| it.before < steps.end);
        let stretches = &plan.stretches[first..last];
        self.points.clear();
        self.parameters.clear();
        self.lines.clear();
        self.legs.clear();
        let mut room = 0;
        for stretch in stretches.iter().filter(|stretch| stretch.steps > 1) {
            for range in legs(stretch, &steps) {
                let Stretch { kind, values, steps, .. } = *stretch;
                self.legs.push(Leg { kind, values, steps, range, results: room });
                room += range[1] - range[0] + 1;
            }
        }
        // Whole vectors are read.
        self.results.resize(self.results.len().max(room as usize + LANES), 0.0);
        let level = Level::new();
        match plan.sampling {
            Sampling::Tolerance(budget) => {
                place::place(level, &mut self.legs, &plan.values, budget, &mut self.results);
            }
            Sampling::Segments(_) => {
                self.legs.iter().for_each(|leg| space_evenly(leg, &mut self.results))
            }
        }
        let mut results = 0;
        for alike in stretches.chunk_by(|a, b| a.kind == b.kind) {
            let task = Task { plan, steps: &steps, stretches: alike, parameters };
            with_capacity!(alike[0].kind.degree, write_alike(level, &task, &mut results, self));
        }
        if self.lines.last().map_or(0, |line| line.end) < self.points.len() {
            let curve = plan.stretches[last..].iter().find_map(|stretch| stretch.ends);
            let curve = curve.map_or(plan.census.passed, |curve| curve as usize);
            self.lines.push(Line { curve, end: self.points.len(), ends_run: false });
        }
    }

    pub fn vertices(&self) -> u64 {
        self.points.len() as u64
    }

    /// Each polyline, or part of one, and whether it ends here.
    pub fn polylines(&self) -> impl Iterator<Item = (Polyline<'_>, bool)> {
        let mut start = 0;
        self.lines.iter().map(move |line| {
            let range = std::mem::replace(&mut start, line.end)..line.end;
            let whole = Polyline::new(line.curve, &self.points[range.clone()]);
            (Polyline { parameters: self.parameters.get(range), ..whole }, line.ends_run)
        })
    }
}

/// The first and last step of each leg of a stretch that starts in these of the plan's steps.
#[inline(always)]
fn legs(stretch: &Stretch, steps: &Range<u64>) -> impl Iterator<Item = [u32; 2]> + use<> {
    let count = u64::from(stretch.steps);
    let leg =
        |step: u64| step.saturating_sub(stretch.before).min(count).div_ceil(STEPS_A_LEG.into());
    let step = move |leg: u64| count.min(leg * u64::from(STEPS_A_LEG)) as u32;
    // The usual stretch is one leg.
    let legs = match stretch.steps <= STEPS_A_LEG {
        true => 0..u64::from(stretch.before >= steps.start),
        false => leg(steps.start)..leg(steps.end),
    };
    legs.map(move |leg| [step(leg), step(leg + 1)])
}

fn space_evenly(leg: &Leg, results: &mut [f64]) {
    let ([first, last], step) = (leg.range, f64::from(leg.steps).recip());
    let results = &mut results[leg.results as usize..];
    results[0] = f64::from(last - first);
    for (result, index) in results[1..].iter_mut().zip(first..last) {
        *result = f64::from(index + 1) * step;
    }
}

/// Stretches of one degree to write.
struct Task<'a> {
    plan: &'a Plan,
    steps: &'a Range<u64>,
    stretches: &'a [Stretch],
    parameters: bool,
}

fn write_alike<const N: usize>(
    level: Level,
    task: &Task<'_>,
    results: &mut usize,
    output: &mut Output,
) {
    dispatch_wide!(level, simd => match task.stretches[0].kind {
        Kind::PLANE_CUBIC if N == 4 => write::<_, N>(simd, Kind::PLANE_CUBIC, task, results, output),
        kind => write::<_, N>(simd, kind, task, results, output),
    });
}

/// `results` is where those of the next leg start.
#[inline(always)]
fn write<S: Simd, const N: usize>(
    simd: S,
    kind: Kind,
    task: &Task<'_>,
    results: &mut usize,
    output: &mut Output,
) {
    for stretch in task.stretches {
        let [low, high] = stretch.range;
        if stretch.steps == 1 {
            output.points.push(stretch.start);
            output.parameters.extend(task.parameters.then_some(low));
            if let Some(curve) = stretch.ends {
                output.lines.push(Line {
                    curve: curve as usize,
                    end: output.points.len(),
                    ends_run: true,
                });
            }
            continue;
        }
        let values = &task.plan.values[stretch.values as usize..];
        for [first, last] in legs(stretch, task.steps) {
            // The leg's start takes the place of its count, and its end is left to the next.
            let start = if first == 0 { 0.0 } else { f64::from(first) / f64::from(stretch.steps) };
            let count = output.results[*results] as u32 as usize;
            let found = &output.results[*results..];
            let end = output.points.len() + count;
            for index in (0..count).step_by(LANES) {
                let near = &found[index..][..LANES];
                let t = wide!(simd, |lane| if lane + index == 0 { start } else { near[lane] });
                let [x, y, z] = evaluate::<S, N>(kind, stretch.start, values, t);
                let point =
                    |lane: usize| DVec3::new(x.lanes()[lane], y.lanes()[lane], z.lanes()[lane]);
                output.points.extend_from_slice(&[point(0), point(1), point(2), point(3)]);
            }
            output.points.truncate(end);
            if task.parameters {
                let shares = [start].into_iter().chain(found[1..count].iter().copied());
                output.parameters.extend(shares.map(|t| (low + (high - low) * t).min(high)));
            }
            *results += (last - first + 1) as usize;
        }
    }
}

/// The points of a stretch at four parameters. Bernstein's polynomials are positive, so this is as
/// accurate as de Casteljau's algorithm.
#[inline(always)]
fn evaluate<S: Simd, const N: usize>(
    kind: Kind,
    start: DVec3,
    values: &[f64],
    t: Wide<S>,
) -> [Wide<S>; 3] {
    let one = t.constant(1.0);
    let degree = kind.points::<N>() - 1;
    let mut basis = [one; N];
    let (mut rising, mut falling) = (one, one);
    for i in 1..degree + 1 {
        (rising, falling) = (rising * t, falling * (one - t));
        basis[i] = basis[i] * rising * BINOMIALS[degree][i];
        basis[degree - i] = basis[degree - i] * falling;
    }
    let (mut sums, mut first) = ([t.constant(0.0); 4], 0);
    for (row, sum) in sums.iter_mut().enumerate() {
        if kind.has(row) {
            let own = &values[first..][..LANES * degree + 1];
            first += LANES * (degree + 1);
            // The first point is zero, but for its weight.
            for i in usize::from(row != WEIGHT)..degree + 1 {
                *sum = basis[i].times_plus(t.constant(own[LANES * i]), *sum);
            }
        }
    }
    let [mut x, mut y, mut z, _] = sums;
    if kind.rational {
        (x, y, z) = (x / sums[WEIGHT], y / sums[WEIGHT], z / sums[WEIGHT]);
    }
    [x + start.x, y + start.y, z + start.z]
}
