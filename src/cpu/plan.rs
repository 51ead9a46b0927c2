//! The counted pieces of a run of spans, and any range of their vertices, in f64.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*};
use glam::{DVec3, DVec4};

use super::piece::{Piece, SceneSpan};
use super::{bernstein, bound};
use crate::scene::{Polyline, Sampling};

/// Equal steps along a piece, from its start to just before its end. The last vertex of a polyline
/// is one step of its own.
#[derive(Debug)]
struct Stretch {
    curve: usize,
    starts_run: bool,
    start: DVec3,
    range: [f64; 2],
    rational: bool,
    /// Its part of `Plan::coefficients`; empty if it has only one step.
    coefficients: Range<usize>,
    /// Its part of the plan's vertices.
    vertices: Range<u64>,
}

/// Everything that is needed to make the vertices of some spans, in any order.
#[derive(Debug, Default)]
pub(super) struct Plan {
    stretches: Vec<Stretch>,
    coefficients: Vec<DVec4>,
    pub vertices: u64,
    pub segments: u64,
    /// With a fixed number of steps, how far they can be from the curves, apart from rounding.
    pub deviation: f64,
}

impl Plan {
    /// `rounding` is the part of a tolerance to leave unused.
    pub fn new(spans: &[SceneSpan<'_>], sampling: Sampling, rounding: f64) -> Self {
        let mut plan = Self::default();
        for span in spans {
            let mut piece = span.piece();
            let mut starts_run = span.span.starts_run;
            match sampling {
                Sampling::Tolerance(tolerance) => {
                    let budget = tolerance - rounding;
                    piece.split(budget, None, |part, straight| {
                        let steps = if straight { 1 } else { bound::steps(part.bend(budget)) };
                        plan.push(span.curve, std::mem::take(&mut starts_run), part, steps);
                    });
                }
                Sampling::Segments(steps) => {
                    let deviation = piece.bend(rounding) * rounding / f64::from(steps).powi(2);
                    plan.deviation = plan.deviation.max(deviation.min(2.0 * piece.radius()));
                    plan.push(span.curve, starts_run, &piece, steps);
                }
            }
            if span.ends_run {
                plan.stretches.push(Stretch {
                    curve: span.curve,
                    starts_run: false,
                    start: span.last_vertex(),
                    range: [span.span.end; 2],
                    rational: false,
                    coefficients: 0..0,
                    vertices: plan.vertices..plan.vertices + 1,
                });
                plan.vertices += 1;
            }
        }
        plan
    }

    fn push(&mut self, curve: usize, starts_run: bool, piece: &Piece, steps: u32) {
        let (first_coefficient, first_vertex) = (self.coefficients.len(), self.vertices);
        if steps > 1 {
            self.coefficients.extend(piece.coefficients());
        }
        self.vertices += u64::from(steps);
        self.segments += u64::from(steps);
        self.stretches.push(Stretch {
            curve,
            starts_run,
            start: piece.start,
            range: piece.range,
            rational: piece.rational,
            coefficients: first_coefficient..self.coefficients.len(),
            vertices: first_vertex..self.vertices,
        });
    }

    /// Replaces `output` by these of the plan's vertices.
    pub fn emit(&self, vertices: Range<u64>, parameters: bool, output: &mut Output) {
        output.points.clear();
        output.parameters.clear();
        output.lines.clear();
        let level = Level::new();
        let first = self.stretches.partition_point(|it| it.vertices.end <= vertices.start);
        let wanted = |stretch: &&Stretch| stretch.vertices.start < vertices.end;
        for stretch in self.stretches[first..].iter().take_while(wanted) {
            let Range { start, end } = stretch.vertices;
            let steps = vertices.start.max(start) - start..vertices.end.min(end) - start;
            let step = ((end - start) as f64).recip();
            let starts_run = stretch.starts_run && steps.start == 0;
            if starts_run || output.lines.is_empty() {
                let first = output.points.len();
                output.lines.push(Line { curve: stretch.curve, first, continues: !starts_run });
            }
            if parameters {
                let [low, high] = stretch.range;
                let at = |index: u64| (low + (high - low) * (index as f64 * step)).min(high);
                output.parameters.extend(steps.clone().map(at));
            }
            if steps.start == 0 {
                output.points.push(stretch.start);
            }
            let inner = steps.start.max(1)..steps.end;
            let coefficients = &self.coefficients[stretch.coefficients.clone()];
            let points = &mut output.points;
            dispatch!(level, simd => sample(simd, stretch, coefficients, inner, step, points));
        }
    }
}

/// Appends the points of a stretch at these multiples of `step`.
#[inline(always)]
fn sample<S: Simd>(
    simd: S,
    stretch: &Stretch,
    coefficients: &[DVec4],
    steps: Range<u64>,
    step: f64,
    points: &mut Vec<DVec3>,
) {
    let splat = |value| S::f64s::splat(simd, value);
    let lanes = S::f64s::from_fn(simd, |lane| lane as f64);
    for first in steps.clone().step_by(S::f64s::LEN) {
        let [mut x, mut y, mut z, w] = bernstein::evaluate(
            (lanes + first as f64) * step,
            splat(1.0),
            coefficients.len() - 1,
            #[inline(always)]
            |index| {
                let DVec4 { x, y, z, w } = coefficients[index];
                [splat(x), splat(y), splat(z), splat(w)]
            },
        );
        if stretch.rational {
            (x, y, z) = (x / w, y / w, z / w);
        }
        let count = S::f64s::LEN.min((steps.end - first) as usize);
        points.extend((0..count).map(|lane| stretch.start + DVec3::new(x[lane], y[lane], z[lane])));
    }
}

/// Where a polyline, or the next part of one, starts in an [`Output`].
#[derive(Debug)]
struct Line {
    curve: usize,
    first: usize,
    continues: bool,
}

/// A range of a plan's vertices.
#[derive(Debug, Default)]
pub(super) struct Output {
    points: Vec<DVec3>,
    /// Empty unless they were asked for.
    parameters: Vec<f64>,
    lines: Vec<Line>,
}

impl Output {
    pub fn polylines(&self) -> impl Iterator<Item = Polyline<'_>> {
        let ends = self.lines.iter().skip(1).map(|line| line.first).chain([self.points.len()]);
        self.lines.iter().zip(ends).map(|(line, end)| Polyline {
            curve: line.curve,
            points: &self.points[line.first..end],
            parameters: self.parameters.get(line.first..end),
            continues: line.continues,
        })
    }
}
