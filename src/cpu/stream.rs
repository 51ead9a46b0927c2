//! Exact polylines, streamed in bounded memory.

use rayon::prelude::*;

use super::output::Output;
use super::plan::{Plan, WEIGHT_RATIO};
use super::share::{self, Cursor, Share};
use crate::scene::tessellation::{Survey, check_vertices};
use crate::scene::{Error, Polyline, Sampling, Scene, Summary, TessellateOptions};

// Larger tasks wake the threads less often, and hold more memory.
const SPANS_A_TASK: usize = 1024;
const STEPS_A_TASK: u64 = 1 << 14;
const TASKS_A_THREAD: usize = 4;

/// Tessellates the visible curves in f64, and hands their polylines to `sink` in scene order.
///
/// Vertices are placed by curvature, so that there are few. Every span's end points are vertices, a closed curve ends on its first point, and a jump starts
/// a new polyline. A polyline may come in parts ([`Polyline::continues`]), so that memory does not
/// grow with the output. The output does not depend on the number of threads.
///
/// # Errors
/// Before any output, those of [`TessellateOptions::validate`], and [`Error::Invalid`] for a
/// tolerance that may need more than [`TessellateOptions::MAX_VERTICES`]. After that only the sink's
/// first error, which ends the work.
pub fn tessellate<E: From<Error>>(
    scene: &Scene,
    options: &TessellateOptions,
    mut sink: impl FnMut(Polyline<'_>) -> Result<(), E>,
) -> Result<Summary, E> {
    let mut failure = None;
    let mut keep_error = |line: Polyline<'_>| sink(line).map_err(|e| failure = Some(e)).ok();
    let summary = stream(scene, options, &mut keep_error)?;
    failure.map_or(Ok(summary), Err)
}

/// Stops when the sink gives `None`. It is not generic, so it is compiled once, with this crate.
fn stream(
    scene: &Scene,
    options: &TessellateOptions,
    sink: &mut dyn FnMut(Polyline<'_>) -> Option<()>,
) -> Result<Summary, Error> {
    let (shares, survey) = survey(scene);
    options.validate_with(scene, || survey.rounding)?;
    let rounding = survey.rounding;
    let tasks_a_round = TASKS_A_THREAD * rayon::current_num_threads();
    let mut plans: Vec<_> =
        (0..tasks_a_round).map(|_| Plan::new(options.sampling, rounding)).collect();
    let mut summary = Summary::default();
    if let Sampling::Tolerance(tolerance) = options.sampling {
        summary.tolerance = tolerance;
        if may_overflow(&survey, tolerance - rounding) {
            let mut steps = 0;
            for_rounds(scene, &shares, &mut plans, |plans| {
                steps += plans.iter().map(|plan| plan.steps).sum::<u64>();
                Some(())
            });
            check_vertices("tolerance", steps)?;
        }
    }

    let mut outputs: Vec<Output> = (0..tasks_a_round).map(|_| Output::default()).collect();
    let (mut passed, mut continues) = (0, false);
    for_rounds(scene, &shares, &mut plans, |plans| {
        let mut tasks = plans.iter().flat_map(|plan| {
            let before = passed;
            passed += plan.census.passed;
            let firsts = (0..plan.steps).step_by(STEPS_A_TASK as usize);
            firsts.map(move |first| (plan, first..plan.steps.min(first + STEPS_A_TASK), before))
        });
        while let Some(tasks) = next_group(&mut tasks, outputs.len()) {
            (&tasks, &mut outputs[..tasks.len()]).into_par_iter().for_each(
                |((plan, steps, _), output)| {
                    output.fill(plan, steps.clone(), options.parameters);
                },
            );
            for ((_, _, before), output) in tasks.iter().zip(&outputs) {
                summary.segments += output.vertices();
                for (line, ends) in output.polylines() {
                    sink(Polyline { curve: before + line.curve, continues, ..line })?;
                    continues = !ends;
                }
            }
        }
        for plan in plans {
            summary.curves += plan.census.curves;
            summary.spans += plan.census.spans;
            summary.segments -= plan.polylines;
            if plan.census.spans > 0 {
                summary.tolerance = summary.tolerance.max(plan.deviation + rounding);
            }
        }
        Some(())
    });
    Ok(summary)
}

/// The scene's shares, and its extremes.
fn survey(scene: &Scene) -> (Vec<Share>, Survey) {
    let shares = share::divide(scene, Cursor::START..Cursor::END, SPANS_A_TASK);
    let surveys = share::map(shares, |share| {
        let starting =
            share::parts(scene, share).filter(|(item, spans)| item.visible && spans.start == 0);
        Survey::of(starting.map(|(item, _)| item.curve.net()))
    });
    let whole = surveys.iter().fold(Survey::EMPTY, |whole, (_, part)| whole.join(part));
    (surveys.into_iter().map(|(share, _)| share).collect(), whole)
}

/// Visits the scene's plans, as many at a time as there are in `plans`, until that gives `None`.
fn for_rounds(
    scene: &Scene,
    shares: &[Share],
    plans: &mut [Plan],
    mut visit: impl FnMut(&[Plan]) -> Option<()>,
) {
    for shares in shares.chunks(plans.len()) {
        let plans = &mut plans[..shares.len()];
        (shares, &mut *plans).into_par_iter().for_each(|(share, plan)| plan.fill(scene, share));
        if visit(plans).is_none() {
            return;
        }
    }
}

fn next_group<T>(items: &mut impl Iterator<Item = T>, size: usize) -> Option<Vec<T>> {
    Some(items.take(size).collect::<Vec<_>>()).filter(|group| !group.is_empty())
}

/// Whether a quick upper bound on the steps is past the limit. That is rare, so they are seldom
/// counted twice.
fn may_overflow(survey: &Survey, budget: f64) -> bool {
    // A second difference is at most 4 diagonals times the ratio of the weights.
    let degree = survey.degree as f64;
    let steps = 2.0 + (0.51 * WEIGHT_RATIO * degree * (degree - 1.0) * survey.size / budget).sqrt();
    // Each halving towards either end leaves a part that needs about 2 × degree pieces.
    let pieces = if survey.halvings > 0.0 { 4.0 * degree * survey.halvings } else { 1.0 };
    survey.points as f64 * pieces * steps > TessellateOptions::MAX_VERTICES as f64
}
