//! Real-time tessellation into a reused f32 buffer.

use std::fmt::Debug;
use std::marker::PhantomData;
use std::sync::Arc;

use fearless_simd::Level;
use glam::{DVec3, Vec2, Vec3A};
use rayon::prelude::*;

use super::batch::{self, Batch};
use super::kernels::{self, Counts};
use super::stream::span_groups;
use crate::scene::tessellation::{check_tolerance, check_vertices, scene_rounding, visible_nets};
use crate::scene::{Error, Scene, Summary};
use crate::spline::Point;

/// One thread's task. Smaller batches share work more evenly; larger ones cost less to hand out.
const SPANS_A_BATCH: usize = 4096;

/// With less work than this many cubics or their vertices, waking threads costs more than it saves.
const WORK_FOR_THREADS: usize = 1 << 16;

/// A vertex that a [`Tessellator`] can write: [`Vec2`], which leaves z out, or [`Vec3A`].
pub trait Vertex: bytemuck::Pod + Debug + Send + Sync + sealed::Sealed {}

impl Vertex for Vec2 {}
impl Vertex for Vec3A {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for glam::Vec2 {}
    impl Sealed for glam::Vec3A {}
}

/// The visible curves of a scene, prepared for being tessellated again and again in f32.
///
/// It is a snapshot: later edits of the scene need a new one.
#[derive(Clone, Debug)]
pub struct Tessellator<V> {
    prepared: Prepared,
    vertex: PhantomData<V>,
}

/// The output of a [`Tessellator`]. Reuse it, and it allocates only to grow.
#[derive(Clone, Debug)]
pub struct Polylines<V> {
    /// Never shortened, so that it need not be cleared again.
    vertices: Vec<V>,
    ends: Vec<u32>,
    curves: Arc<[usize]>,
    counts: Vec<Counts>,
}

impl<V: Vertex> Tessellator<V> {
    /// Prepares a scene, for vertices in its own coordinates.
    pub fn new(scene: &Scene) -> Self {
        Self {
            prepared: Prepared::new(scene, DVec3::ZERO, size_of::<V>() / 4),
            vertex: PhantomData,
        }
    }

    /// Prepares a scene, for vertices measured from `origin`. A scene far from zero keeps its
    /// detail in f32 with an origin inside it.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the origin is not finite, or is past [`Scene::MAX_COORDINATE`].
    pub fn with_origin(scene: &Scene, origin: impl Point) -> Result<Self, Error> {
        let (origin, limit) = (origin.to_dvec3(), Scene::MAX_COORDINATE);
        if !origin.abs().cmple(DVec3::splat(limit)).all() {
            return Err(Error::invalid("origin", format!("must be within {limit:e} of zero")));
        }
        Ok(Self { prepared: Prepared::new(scene, origin, size_of::<V>() / 4), vertex: PhantomData })
    }

    /// Replaces `output` by polylines within `tolerance` of the curves. Where f32 cannot resolve
    /// that, [`Summary::tolerance`] is the larger one that was met.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a tolerance that is not positive, or that needs more vertices than
    /// memory or [`MAX_VERTICES`](crate::scene::TessellateOptions::MAX_VERTICES) allows. The
    /// output then keeps its polylines.
    pub fn tessellate(&self, tolerance: f64, output: &mut Polylines<V>) -> Result<Summary, Error> {
        let prepared = &self.prepared;
        let summary = prepared.count(tolerance, &mut output.counts)?;
        let vertices = summary.segments as usize + prepared.curves.len();
        if let Some(more) = vertices.checked_sub(output.vertices.len()) {
            output.vertices.try_reserve(more).map_err(|_| {
                Error::invalid("tolerance", format!("{vertices} vertices do not fit in memory"))
            })?;
            output.vertices.resize(vertices, V::zeroed());
        }
        output.ends.resize(prepared.curves.len(), 0);
        output.curves.clone_from(&prepared.curves);
        let floats = bytemuck::cast_slice_mut(&mut output.vertices[..vertices]);
        emit(&prepared.batches, &mut output.counts, 0, floats, &mut output.ends);
        Ok(summary)
    }
}

impl<V: Vertex> Polylines<V> {
    /// No polylines.
    pub fn new() -> Self {
        Self { vertices: Vec::new(), ends: Vec::new(), curves: Arc::default(), counts: Vec::new() }
    }

    /// The vertices of all polylines, one after the other.
    pub fn vertices(&self) -> &[V] {
        &self.vertices[..self.ends.last().map_or(0, |&end| end as usize)]
    }

    /// For each polyline, the index after its last vertex.
    pub fn ends(&self) -> &[u32] {
        &self.ends
    }

    /// Each polyline in scene order: the position of its curve in the scene, and its vertices.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &[V])> {
        self.ends.iter().enumerate().map(|(index, &end)| {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            (self.curves[index], &self.vertices[start as usize..end as usize])
        })
    }
}

impl<V: Vertex> Default for Polylines<V> {
    fn default() -> Self {
        Self::new()
    }
}

/// All that does not depend on the type of vertex, so that it is compiled once, with this crate.
#[derive(Clone, Debug)]
struct Prepared {
    batches: Vec<Batch>,
    /// The curve of each polyline.
    curves: Arc<[usize]>,
    /// With the finest tolerance that can be met.
    summary: Summary,
}

impl Prepared {
    fn new(scene: &Scene, origin: DVec3, lanes: usize) -> Self {
        let longest = batch::longest_piece(scene, origin);
        let rounding = scene_rounding(scene);
        let (mut batches, mut curves) = (Vec::<Batch>::new(), Vec::new());
        let mut summary =
            Summary { curves: visible_nets(scene).count() as u64, ..Summary::default() };
        for spans in span_groups(scene, SPANS_A_BATCH) {
            summary.spans += spans.len() as u64;
            curves.extend(spans.iter().filter(|span| span.ends_run).map(|span| span.curve));
            let parts = spans.par_chunks(SPANS_A_BATCH);
            batches.par_extend(parts.map(|part| Batch::new(part, origin, lanes, longest)));
        }
        for batch in &mut batches {
            batch.rounding += rounding;
            summary.tolerance = summary.tolerance.max(2.0 * batch.rounding);
        }
        Self { batches, curves: curves.into(), summary }
    }

    fn count(&self, tolerance: f64, counts: &mut Vec<Counts>) -> Result<Summary, Error> {
        check_tolerance(tolerance)?;
        let tolerance = tolerance.max(self.summary.tolerance);
        let level = Level::new();
        counts.resize_with(self.batches.len(), Counts::default);
        let count = |(batch, counts)| kernels::count(level, batch, tolerance, counts);
        if work(&self.batches) < WORK_FOR_THREADS {
            self.batches.iter().zip(counts.iter_mut()).for_each(count);
        } else {
            self.batches.par_iter().zip(counts.par_iter_mut()).for_each(count);
        }
        let vertices = counts.iter().map(|counts| counts.vertices).sum();
        check_vertices("tolerance", vertices)?;
        Ok(Summary { segments: vertices - self.curves.len() as u64, tolerance, ..self.summary })
    }
}

/// The cost of the curved pieces, in cubics.
fn work(batches: &[Batch]) -> usize {
    batches.iter().map(|batch| batch.total.cubics as usize + 4 * batch.coefficients.len()).sum()
}

/// Writes batches whose first vertex has index `base`, halving them between threads.
fn emit(batches: &[Batch], counts: &mut [Counts], base: u32, floats: &mut [f32], ends: &mut [u32]) {
    let (before, after) = match batches {
        [] => return,
        [batch] => return kernels::emit(Level::new(), batch, &mut counts[0], base, floats, ends),
        _ => batches.split_at(batches.len() / 2),
    };
    let lanes = batches[0].lanes;
    let threads = floats.len() / lanes + work(batches) >= WORK_FOR_THREADS;
    let counts = counts.split_at_mut(before.len());
    let vertices: u64 = counts.0.iter().map(|counts| counts.vertices).sum();
    let floats = floats.split_at_mut(vertices as usize * lanes);
    let ends = ends.split_at_mut(before.iter().map(|batch| batch.ends.len()).sum());
    let mut first = || emit(before, counts.0, base, floats.0, ends.0);
    let mut second = || emit(after, counts.1, base + vertices as u32, floats.1, ends.1);
    if threads {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}
