//! Real-time tessellation into a reused f32 buffer.

use std::fmt::Debug;
use std::marker::PhantomData;

use glam::{DVec3, Vec2, Vec3A};

use super::kernels::Counts;
use super::prepared::{Prepared, Room};
use crate::scene::{Error, Scene, Summary};
use crate::spline::Point;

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
/// It does not borrow the scene. After edits, [`update`](Self::update) catches up.
///
/// ```
/// use deboor::cpu::{Polylines, Tessellator};
/// use deboor::{Curve, Scene, Style, glam::Vec2};
///
/// let mut scene = Scene::new();
/// let id = scene.add(Curve::bspline(2, [[0, 0], [1, 2], [2, 0]])?, Style::default())?;
/// let (mut tessellator, mut lines) = (Tessellator::<Vec2>::new(&scene), Polylines::new());
/// scene.set_point(id, 2, [5, 0])?;
/// tessellator.update(&scene);
/// tessellator.tessellate(0.01, &mut lines)?;
/// assert_eq!(lines.vertices().last(), Some(&Vec2::new(5.0, 0.0)));
/// # Ok::<(), deboor::Error>(())
/// ```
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
    /// The curve of each polyline.
    curves: Vec<usize>,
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

    /// Follows the edits that the scene has had since it was last seen, at a cost in proportion to
    /// them: only the few thousand spans around each are prepared again. Another scene, or one with
    /// more edits than it remembers, is prepared whole.
    pub fn update(&mut self, scene: &Scene) {
        self.prepared.update(scene);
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
        let polylines = prepared.polylines();
        let vertices = summary.segments as usize + polylines;
        if let Some(more) = vertices.checked_sub(output.vertices.len()) {
            output.vertices.try_reserve(more).map_err(|_| {
                Error::invalid("tolerance", format!("{vertices} vertices do not fit in memory"))
            })?;
            output.vertices.resize(vertices, V::zeroed());
        }
        output.ends.resize(polylines, 0);
        output.curves.resize(polylines, 0);
        let floats = bytemuck::cast_slice_mut(&mut output.vertices[..vertices]);
        let Polylines { ends, curves, counts, .. } = output;
        prepared.emit(Room { counts, floats, ends, curves });
        Ok(summary)
    }
}

impl<V: Vertex> Polylines<V> {
    /// No polylines.
    pub fn new() -> Self {
        Self { vertices: Vec::new(), ends: Vec::new(), curves: Vec::new(), counts: Vec::new() }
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
