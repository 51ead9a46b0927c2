//! What tessellation is asked for, and what it gives.

use glam::DVec3;

/// How finely to tessellate, in the curves' own space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sampling {
    /// No point of a curve is farther than this from its polyline, nor the other way round.
    Tolerance(f64),
    /// This many equal parameter steps in every span.
    Segments(u32),
}

/// A polyline, or the next part of a long one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polyline<'a> {
    /// The position of its curve in the scene's order.
    pub curve: usize,
    /// The vertices.
    pub points: &'a [DVec3],
    /// The curve's parameter at each vertex, if that was asked for.
    pub parameters: Option<&'a [f64]>,
    /// Whether these vertices extend the polyline before, whose last one is not repeated.
    pub continues: bool,
}

impl<'a> Polyline<'a> {
    /// A whole polyline with no parameters.
    pub fn new(curve: usize, points: &'a [DVec3]) -> Self {
        Self { curve, points, parameters: None, continues: false }
    }
}
