//! What a frame costs after a small edit, after the camera moved, and after nothing changed.
//!
//! `cargo bench --bench edits [-- --scale FACTOR]`

mod common;

use common::{Figures, Result, cubics};
use deboor::Scene;
use deboor::bench::rig::{Job, Rig};
use deboor::bench::table::figure;
use deboor::bench::timing::{median, timed};
use deboor::bench::workloads::{expand, span_count, view, walk};
use deboor::glam::DVec3;
use deboor::spline::BSpline;
use fastrand::Rng;

const ROUNDS: usize = 5;
const EDITS_A_ROUND: usize = 5;

fn main() -> Result {
    let (spans, mut figures) = (1e6 * common::scale()?, Figures::default());
    let mut rig = common::open()?;
    let long = BSpline::new(3, walk(&mut Rng::with_seed(1), spans as usize + 3, 2.0, false));
    measure(&mut rig, "many curves", expand(cubics(spans, 2.0))?, &mut figures)?;
    measure(&mut rig, "one curve", expand(vec![long.into()])?, &mut figures)?;
    figures.print();
    Ok(())
}

fn measure(rig: &mut Rig, name: &str, mut scene: Scene, figures: &mut Figures) -> Result {
    let (job, mut rng) = (Job::Prepare(view(1.0)), Rng::with_seed(2));
    let ids: Vec<_> = scene.iter().map(|item| item.id).collect();
    let (mut uploads, mut edits, mut most_bytes) = (Vec::new(), Vec::new(), 0);
    for _ in 0..ROUNDS {
        uploads.push(rig.load(&scene, job)?.prepare_ms);
        for _ in 0..EDITS_A_ROUND {
            let id = ids[rng.usize(..ids.len())];
            let points = scene.get(id)?.curve.points();
            let index = rng.usize(..points.len());
            let moved = points[index] + DVec3::X;
            let (edited, edit_ms) = timed(|| scene.set_point(id, index, moved));
            edited?;
            let lap = rig.lap(&scene, job)?;
            if lap.stats.uploaded_bytes == 0 {
                return Err("a moved point was not uploaded".into());
            }
            edits.push(edit_ms + lap.prepare_ms);
            most_bytes = lap.stats.uploaded_bytes.max(most_bytes);
        }
    }
    let mut row = |what, detail, value| figures.add(&format!("{name}: {what}"), detail, value);
    let detail = format!("the most of {} edits; {} spans", edits.len(), span_count(&scene));
    row("KiB uploaded for a moved point", detail, most_bytes as f64 / 1024.0);
    let (edit, upload) = (median(edits), median(uploads));
    let detail = format!("{} of {} ms", figure(edit), figure(upload));
    row("its CPU time over a full upload's, %", detail, 100.0 * edit / upload);

    let job = Job::Prepare(view(0.9));
    let moved = rig.lap(&scene, job)?.stats;
    let detail = format!("{} dispatches", moved.dispatches);
    row("bytes uploaded when the camera moves", detail, moved.uploaded_bytes as f64);
    let still = rig.lap(&scene, job)?;
    let detail = format!("{} ms of CPU time", figure(still.prepare_ms));
    row("dispatches when nothing changes", detail, still.stats.dispatches.into());
    Ok(())
}
