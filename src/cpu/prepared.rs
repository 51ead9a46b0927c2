//! A scene as batches that follow its edits. Nothing here depends on the type of vertex, so it is
//! compiled once, with this crate.

use fearless_simd::Level;
use glam::DVec3;
use rayon::prelude::*;

use super::batch::Batch;
use super::builder::{self, SPANS_A_BATCH};
use super::kernels::{self, Counts};
use super::share::{self, Cursor, Share};
use crate::scene::journal::{Change, Revision};
use crate::scene::tessellation::{check_tolerance, check_vertices};
use crate::scene::{CurveId, Error, Scene, Summary};

/// With less work than this many cubics or their vertices, waking threads costs more than it saves.
const WORK_FOR_THREADS: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct Prepared {
    origin: DVec3,
    lanes: usize,
    /// Never empty. Each ends where the next starts.
    batches: Vec<Batch>,
    revision: Revision,
    newest: Option<CurveId>,
}

/// Where some batches write.
pub(super) struct Room<'a> {
    pub counts: &'a mut [Counts],
    pub floats: &'a mut [f32],
    pub ends: &'a mut [u32],
    pub curves: &'a mut [usize],
}

impl Prepared {
    pub fn new(scene: &Scene, origin: DVec3, lanes: usize) -> Self {
        let (revision, newest) = (scene.journal.now(), newest(scene));
        let mut prepared = Self { origin, lanes, batches: Vec::new(), revision, newest };
        prepared.batches = prepared.build(scene, &[Cursor::START..Cursor::END]);
        prepared
    }

    pub fn update(&mut self, scene: &Scene) {
        let stale = self.stale(scene).unwrap_or_else(|| vec![true; self.batches.len()]);
        (self.revision, self.newest) = (scene.journal.now(), newest(scene));
        // Each run of stale batches is divided anew, since it may have grown or shrunk.
        let mut wholes: Vec<Share> = Vec::new();
        for (batch, _) in self.batches.iter().zip(&stale).filter(|(_, stale)| **stale) {
            match wholes.last_mut() {
                Some(whole) if whole.end == batch.share.start => whole.end = batch.share.end,
                _ => wholes.push(batch.share.clone()),
            }
        }
        if !wholes.is_empty() {
            let mut stale = stale.into_iter();
            self.batches.retain(|_| stale.next() == Some(false));
            let mut built = self.build(scene, &wholes);
            self.batches.append(&mut built);
            self.batches.sort_by_key(|batch| batch.share.start);
        }
    }

    /// Which batches the scene's edits touch; `None` if it cannot tell.
    fn stale(&self, scene: &Scene) -> Option<Vec<bool>> {
        let mut stale = vec![false; self.batches.len()];
        let batch = |id, first| {
            self.batches.partition_point(|it| it.share.start <= Cursor { id, first }) - 1
        };
        for &(id, ref change) in scene.journal.since(self.revision)? {
            let (first, last) = (batch(id, 0), batch(id, usize::MAX));
            match (change, (first < last).then(|| scene.get(id))) {
                (Change::Points(ranges), Some(Ok(item))) => {
                    for points in ranges.iter().filter(|points| !points.is_empty()) {
                        let first = points.start.saturating_sub(item.curve.degree());
                        stale[batch(id, first)..=batch(id, points.end - 1)].fill(true);
                    }
                    // A closed curve ends on a copy of its first vertex.
                    if let Some(span) = item.curve.is_closed().then(|| last_span(item.curve.net()))
                    {
                        stale[batch(id, span)] = true;
                    }
                }
                _ => stale[first..=last].fill(true),
            }
        }
        stale[self.batches.len() - 1] |= scene.after(self.newest).next().is_some();
        Some(stale)
    }

    /// The batches of these parts of the scene, in order.
    fn build(&self, scene: &Scene, wholes: &[Share]) -> Vec<Batch> {
        let shares =
            wholes.iter().flat_map(|whole| share::divide(scene, whole.clone(), SPANS_A_BATCH));
        let build =
            |share: &Share| builder::build(Level::new(), scene, share, self.origin, self.lanes);
        share::map(shares, build).into_iter().map(|(_, batch)| batch).collect()
    }

    pub fn polylines(&self) -> usize {
        self.batches.iter().map(|batch| batch.ends.len()).sum()
    }

    pub fn count(&self, tolerance: f64, counts: &mut Vec<Counts>) -> Result<Summary, Error> {
        check_tolerance(tolerance)?;
        let mut summary = Summary { tolerance, ..Summary::default() };
        for batch in &self.batches {
            summary.curves += batch.census.curves;
            summary.spans += batch.census.spans;
            summary.tolerance = summary.tolerance.max(2.0 * batch.rounding);
        }
        let level = Level::new();
        counts.resize_with(self.batches.len(), Counts::default);
        let count = |(batch, counts)| kernels::count(level, batch, summary.tolerance, counts);
        if work(&self.batches) < WORK_FOR_THREADS {
            self.batches.iter().zip(counts.iter_mut()).for_each(count);
        } else {
            self.batches.par_iter().zip(counts.par_iter_mut()).for_each(count);
        }
        let vertices = counts.iter().map(|counts| counts.vertices).sum();
        check_vertices("tolerance", vertices)?;
        Ok(Summary { segments: vertices - self.polylines() as u64, ..summary })
    }

    /// Writes what was counted.
    pub fn emit(&self, room: Room<'_>) {
        emit(&self.batches, room, 0, 0);
    }
}

/// The first control point of the last span that is not empty.
fn last_span(net: crate::spline::Net<'_>) -> usize {
    net.locate(net.domain()[1]).unwrap_or(0)
}

fn newest(scene: &Scene) -> Option<CurveId> {
    scene.iter().next_back().map(|item| item.id)
}

/// The cost of the curved pieces, in cubics.
fn work(batches: &[Batch]) -> usize {
    batches.iter().map(|batch| batch.total.cubics as usize + 4 * batch.coefficients.len()).sum()
}

/// Writes batches that come after `base` vertices and `passed` curves, halving them between threads.
fn emit(batches: &[Batch], room: Room<'_>, base: u32, passed: usize) {
    let Room { counts, floats, ends, curves } = room;
    if let [batch] = batches {
        kernels::emit(Level::new(), batch, &mut counts[0], floats);
        ends.iter_mut()
            .zip(kernels::ends(batch, &counts[0]))
            .for_each(|(to, end)| *to = base + end);
        curves.iter_mut().zip(&batch.ends).for_each(|(to, end)| *to = passed + end.curve as usize);
        return;
    }
    let ((before, after), lanes) = (batches.split_at(batches.len() / 2), batches[0].lanes);
    let threads = floats.len() / lanes + work(batches) >= WORK_FOR_THREADS;
    let counts = counts.split_at_mut(before.len());
    let vertices: u64 = counts.0.iter().map(|counts| counts.vertices).sum();
    let polylines = before.iter().map(|batch| batch.ends.len()).sum();
    let more: usize = before.iter().map(|batch| batch.census.passed).sum();
    let floats = floats.split_at_mut(vertices as usize * lanes);
    let (ends, curves) = (ends.split_at_mut(polylines), curves.split_at_mut(polylines));
    let first = Room { counts: counts.0, floats: floats.0, ends: ends.0, curves: curves.0 };
    let second = Room { counts: counts.1, floats: floats.1, ends: ends.1, curves: curves.1 };
    let first = || emit(before, first, base, passed);
    let second = || emit(after, second, base + vertices as u32, passed + more);
    if threads {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}
