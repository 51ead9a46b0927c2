//! The options and the result that every world-space tessellator shares.

use glam::DVec3;

use super::flatten::Real;
use super::{Error, Sampling, Scene};
use crate::spline::Net;

/// What to make of a scene's curves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TessellateOptions {
    /// How finely to tessellate.
    pub sampling: Sampling,
    /// Whether polylines carry the parameter of each vertex. The default is `false`.
    pub parameters: bool,
}

/// What a tessellation gave.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The visible curves.
    pub curves: u64,
    /// Their non-empty spans.
    pub spans: u64,
    /// The straight segments of all polylines.
    pub segments: u64,
    /// The distance between curves and polylines that is guaranteed, rounding included.
    pub tolerance: f64,
}

impl TessellateOptions {
    /// The most vertices that one tessellation gives.
    pub const MAX_VERTICES: u64 = u32::MAX as u64;

    /// The options for this sampling, without parameters.
    pub fn new(sampling: Sampling) -> Self {
        Self { sampling, parameters: false }
    }

    /// A tolerance that suits the scene: 1e-4 of the diagonal of its bounds, or the finest that
    /// f64 can resolve there if that is larger.
    pub fn for_scene(scene: &Scene) -> Self {
        let diagonal = scene.bounds().map_or(0.0, |[low, high]| length(high - low));
        Self::new(Sampling::Tolerance((1e-4 * diagonal).max(2.0 * scene_rounding(scene))))
    }

    /// Sets [`parameters`](Self::parameters).
    #[must_use]
    pub fn with_parameters(self, parameters: bool) -> Self {
        Self { parameters, ..self }
    }

    /// Checks the options against a scene. Every tessellator does this before any output.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a tolerance that is not positive or is finer than f64 can resolve in
    /// this scene, and for a number of segments that is zero or gives more than
    /// [`MAX_VERTICES`](Self::MAX_VERTICES).
    pub fn validate(&self, scene: &Scene) -> Result<(), Error> {
        self.validate_with(scene, || scene_rounding(scene))
    }

    /// The same for a caller that knows the scene's rounding.
    pub(crate) fn validate_with(
        &self,
        scene: &Scene,
        rounding: impl Fn() -> f64,
    ) -> Result<(), Error> {
        match self.sampling {
            Sampling::Tolerance(tolerance) => {
                check_tolerance(tolerance)?;
                let finest = 2.0 * rounding();
                if tolerance < finest {
                    // 1.1 keeps the printed figure from being rounded down to one that fails.
                    let reason = format!(
                        "{tolerance:e} is finer than f64 can resolve here; use {:.1e} or more",
                        1.1 * finest
                    );
                    return Err(Error::invalid("tolerance", reason));
                }
                Ok(())
            }
            Sampling::Segments(0) => Err(Error::invalid("segments", "must be at least 1")),
            Sampling::Segments(steps) => {
                let spans = visible_nets(scene).flat_map(|(_, net)| net.spans());
                let vertices = spans.map(|span| u64::from(steps) + u64::from(span.starts_run));
                check_vertices("segments", vertices.fold(0, u64::saturating_add))
            }
        }
    }
}

/// Refuses a tolerance that is not a positive number.
pub(crate) fn check_tolerance(tolerance: f64) -> Result<(), Error> {
    if tolerance > 0.0 && tolerance.is_finite() {
        return Ok(());
    }
    Err(Error::invalid("tolerance", format!("must be a positive number, not {tolerance}")))
}

/// Refuses an output past the limit, and blames `option` for it.
pub(crate) fn check_vertices(option: &'static str, vertices: u64) -> Result<(), Error> {
    let limit = TessellateOptions::MAX_VERTICES;
    if vertices <= limit {
        return Ok(());
    }
    Err(Error::invalid(option, format!("asks for {vertices} vertices; the limit is {limit}")))
}

/// The nets of the visible curves, each with its curve's position in the scene.
pub(crate) fn visible_nets(scene: &Scene) -> impl Iterator<Item = (usize, Net<'_>)> {
    let visible = scene.iter().enumerate().filter(|(_, item)| item.visible);
    visible.map(|(index, item)| (index, item.curve.net()))
}

/// A box around the visible curves' control points, which is quicker to find than their own.
pub(crate) fn hull_bounds(scene: &Scene) -> Option<[DVec3; 2]> {
    visible_nets(scene).map(|(_, net)| hull_box(&net)).reduce(union)
}

pub(crate) fn union(a: [DVec3; 2], b: [DVec3; 2]) -> [DVec3; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// How far f64 rounding can move any vertex of the scene off its curve.
pub(crate) fn scene_rounding(scene: &Scene) -> f64 {
    Survey::of(visible_nets(scene).map(|(_, net)| net)).rounding
}

/// The extremes of some nets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Survey {
    /// The sum of their points.
    pub points: usize,
    pub degree: usize,
    /// The longest diagonal of a net's box.
    pub size: f64,
    /// How often a span may be halved to level its weights; 0 without weights.
    pub halvings: f64,
    /// How far f64 rounding can move a vertex off its curve.
    pub rounding: f64,
}

impl Survey {
    /// Distances below its rounding would be computed from subnormal numbers.
    pub const EMPTY: Self =
        Self { points: 0, degree: 1, size: 0.0, halvings: 0.0, rounding: 1e-290 };

    pub fn of<'a>(nets: impl Iterator<Item = Net<'a>>) -> Self {
        let mut survey = Self::EMPTY;
        for net in nets {
            survey.include(net.degree, hull_box(&net), weight_range(&net));
            survey.points += net.points.len();
        }
        survey
    }

    /// Includes nets that lie in this box, with their least and largest weight.
    ///
    /// Expansion rounds at the size of the coordinates. Everything after it is measured from a
    /// control point, and takes convex combinations: `degree` in a row for each cut or evaluation.
    #[inline(always)]
    pub fn include(&mut self, degree: usize, [low, high]: [DVec3; 2], weights: Option<[f64; 2]>) {
        let (halvings, underflow) = weights.map_or((0.0, 0.0), |[least, most]| {
            // A coordinate times a small weight may be subnormal.
            (8.0 + (most / least).log2(), f64::MIN_POSITIVE * most.max(1.0) / least)
        });
        let (reach, size) = (length(low.abs().max(high.abs())), length(high - low) + underflow);
        let levels = degree as f64;
        let rounding = (levels + 2.0) * reach + levels * (16.0 + 2.0 * halvings) * size;
        *self = self.join(&Self {
            points: 0,
            degree,
            size,
            halvings,
            rounding: f64::EPSILON * rounding,
        });
    }

    #[inline(always)]
    pub fn join(&self, other: &Self) -> Self {
        Self {
            points: self.points + other.points,
            degree: self.degree.max(other.degree),
            size: Real::max(self.size, other.size),
            halvings: Real::max(self.halvings, other.halvings),
            rounding: Real::max(self.rounding, other.rounding),
        }
    }
}

/// The least and the largest weight of a rational net.
pub(crate) fn weight_range(net: &Net<'_>) -> Option<[f64; 2]> {
    let widen = |[least, most]: [f64; 2], &weight| [least.min(weight), most.max(weight)];
    Some(net.weights?.iter().fold([f64::INFINITY, 0.0], widen))
}

/// The lowest and highest corner of the box around a net's points.
#[inline]
pub(crate) fn hull_box(net: &Net<'_>) -> [DVec3; 2] {
    let empty = [DVec3::INFINITY, DVec3::NEG_INFINITY];
    net.points.iter().fold(empty, |[low, high], &point| [low.min(point), high.max(point)])
}

/// A length that is right where the squares would underflow.
#[inline]
pub(crate) fn length(vector: DVec3) -> f64 {
    let square = vector.length_squared();
    if (1e-280..1e280).contains(&square) {
        return square.sqrt();
    }
    let scale = vector.abs().max_element();
    if scale > 0.0 { scale * (vector / scale).length() } else { 0.0 }
}
