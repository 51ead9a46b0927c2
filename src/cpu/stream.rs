//! Exact polylines, streamed in bounded memory.

use rayon::prelude::*;

use super::piece::{self, SceneSpan};
use super::plan::{Output, Plan};
use crate::scene::tessellation::{
    check_vertices, hull_box, length, scene_rounding, visible_nets, weight_range,
};
use crate::scene::{Error, Polyline, Sampling, Scene, Summary, TessellateOptions};

// Larger tasks wake the threads less often, and hold more memory.
const SPANS_A_TASK: usize = 1024;
const VERTICES_A_TASK: u64 = 1 << 14;
const TASKS_A_THREAD: usize = 4;

/// Tessellates the visible curves in f64, and hands their polylines to `sink` in scene order.
///
/// Every span's end points are vertices, a closed curve ends on its first point, and a jump starts
/// a new polyline. A polyline may come in parts ([`Polyline::continues`]), so that memory does not
/// grow with the output. The output does not depend on the number of threads.
///
/// # Errors
/// Before any output, those of [`TessellateOptions::validate`], and [`Error::Invalid`] for a
/// tolerance that needs more than [`TessellateOptions::MAX_VERTICES`]. After that only the sink's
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
    options.validate(scene)?;
    let (sampling, rounding) = (options.sampling, scene_rounding(scene));
    let mut summary = Summary { curves: visible_nets(scene).count() as u64, ..Summary::default() };
    if let Sampling::Tolerance(tolerance) = sampling {
        summary.tolerance = tolerance;
        if most_vertices(scene, tolerance - rounding) > TessellateOptions::MAX_VERTICES as f64 {
            let plans = rounds(scene, sampling, rounding).flat_map(|(_, plans)| plans);
            check_vertices("tolerance", plans.map(|plan| plan.vertices).sum())?;
        }
    }

    let mut outputs: Vec<Output> = (0..tasks_a_round()).map(|_| Output::default()).collect();
    for (spans, plans) in rounds(scene, sampling, rounding) {
        summary.spans += spans as u64;
        for plan in &plans {
            summary.segments += plan.segments;
            summary.tolerance = summary.tolerance.max(plan.deviation + rounding);
        }
        let mut tasks = plans.iter().flat_map(|plan| {
            let firsts = (0..plan.vertices).step_by(VERTICES_A_TASK as usize);
            firsts.map(move |first| (plan, first..plan.vertices.min(first + VERTICES_A_TASK)))
        });
        while let Some(tasks) = next_group(&mut tasks, outputs.len()) {
            let outputs = &mut outputs[..tasks.len()];
            (tasks, &mut *outputs).into_par_iter().for_each(|((plan, vertices), output)| {
                plan.emit(vertices, options.parameters, output);
            });
            if outputs.iter().flat_map(Output::polylines).try_for_each(&mut *sink).is_none() {
                return Ok(summary);
            }
        }
    }
    Ok(summary)
}

/// The scene's plans, as many at a time as keep the threads busy, with the number of their spans.
fn rounds(
    scene: &Scene,
    sampling: Sampling,
    rounding: f64,
) -> impl Iterator<Item = (usize, Vec<Plan>)> {
    span_groups(scene, SPANS_A_TASK).map(move |spans| {
        let plans = spans.par_chunks(SPANS_A_TASK).map(|part| Plan::new(part, sampling, rounding));
        (spans.len(), plans.collect())
    })
}

/// The scene's spans, in groups that give every thread a few tasks of this size.
pub(super) fn span_groups(
    scene: &Scene,
    spans_a_task: usize,
) -> impl Iterator<Item = Vec<SceneSpan<'_>>> {
    let mut spans = piece::spans(scene);
    std::iter::from_fn(move || next_group(&mut spans, spans_a_task * tasks_a_round()))
}

fn tasks_a_round() -> usize {
    TASKS_A_THREAD * rayon::current_num_threads()
}

fn next_group<T>(items: &mut impl Iterator<Item = T>, size: usize) -> Option<Vec<T>> {
    Some(items.take(size).collect::<Vec<_>>()).filter(|group| !group.is_empty())
}

/// A quick upper bound on the output, which nearly always saves counting it twice.
fn most_vertices(scene: &Scene, budget: f64) -> f64 {
    let of_net = visible_nets(scene).map(|(_, net)| {
        // With weights within 2 : 1, a second difference is at most 8 diagonals; without, 2.
        let ([low, high], degree) = (hull_box(&net), net.degree as f64);
        let steps = 2.0 + (degree * (degree - 1.0) * length(high - low) / budget).sqrt();
        // Each halving towards either end leaves a part that needs about 2 × degree pieces.
        let halvings = weight_range(&net).map(|[least, most]| 2.0 + (most / least).log2());
        let pieces = halvings.map_or(1.0, |halvings| 4.0 * degree * halvings);
        (net.points.len() - net.degree) as f64 * pieces * steps
    });
    of_net.sum()
}
