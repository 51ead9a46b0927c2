//! What one run of the stages is asked for, and that as the shaders' parameters.

use glam::{DAffine3, DMat3, DVec3, DVec4};

use crate::gpu::resident::records::*;
use crate::scene::cut::Cutter;
use crate::scene::projection::Projection;
use crate::scene::tessellation::check_tolerance;
use crate::scene::{Error, Sampling, Scene, Shading, View};

/// What the target of the draw means for tessellation.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Surface {
    pub has_depth: bool,
    pub reversed_depth: bool,
    pub samples: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "there is one for each frame")]
pub(crate) enum Frame {
    Camera {
        projection: Projection,
        tolerance: f64,
        budget: u64,
        surface: Surface,
        /// Whether depth shows in the picture, so that the polylines must keep to it.
        shows_depth: bool,
        parametric: bool,
    },
    World {
        sampling: Sampling,
        origin: DVec3,
    },
}

/// How the depths of a scene lie in a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relief {
    /// All are the same.
    Level,
    /// They lie in one plane, so nothing hides anything else.
    Plane,
    Deep,
}

impl Frame {
    pub fn camera(scene: &Scene, view: &View, surface: Surface) -> Result<Self, Error> {
        let mut projection = view.projection()?;
        if projection.own_depth && surface.reversed_depth {
            projection.depth_row =
                if projection.perspective { DVec4::Z } else { DVec4::W } - projection.depth_row;
        }
        let parametric = scene.coloring().is_some();
        let shows_depth = surface.has_depth || parametric || view.shading != Shading::Flat;
        let (tolerance, budget) = (view.tolerance, view.budget());
        Ok(Self::Camera { projection, tolerance, budget, surface, shows_depth, parametric })
    }

    /// The relief of what lies in `bounds`, or anywhere, as the target's depth test sees it.
    pub fn relief(&self, bounds: Option<[DVec3; 2]>) -> Relief {
        let Self::Camera { projection, surface, .. } = self else { return Relief::Level };
        match bounds {
            _ if is_level(projection) || !surface.has_depth => Relief::Level,
            Some(bounds) if projection.sees_flat(bounds) => Relief::Plane,
            _ => Relief::Deep,
        }
    }

    pub fn world(sampling: Sampling, origin: DVec3) -> Result<Self, Error> {
        match sampling {
            Sampling::Tolerance(tolerance) => {
                check_tolerance(tolerance)?;
                if !(1e-30..=1e30).contains(&tolerance) {
                    return Err(Error::invalid(
                        "tolerance",
                        "must be from 1e-30 to 1e30 on the GPU",
                    ));
                }
            }
            Sampling::Segments(steps) => check_steps(steps)?,
        }
        if !origin.as_vec3().is_finite() {
            return Err(Error::invalid("origin", "must be finite"));
        }
        Ok(Self::World { sampling, origin })
    }

    pub fn budget(&self) -> u64 {
        match self {
            Self::Camera { budget, .. } => *budget,
            Self::World { .. } => View::MAX_SEGMENTS,
        }
    }

    pub fn cutter(&self) -> Option<Cutter> {
        let Self::Camera { projection, tolerance, shows_depth, parametric, .. } = *self else {
            return None;
        };
        Some(Cutter::new(projection, tolerance, shows_depth, parametric))
    }

    /// The tolerance, and the unit in which the shaders measure it. Steps have no tolerance.
    pub fn tolerance_and_unit(&self) -> (f64, f64) {
        match *self {
            Self::Camera { tolerance, .. } => (tolerance, 1.0),
            Self::World { sampling: Sampling::Tolerance(tolerance), .. } => (tolerance, tolerance),
            Self::World { .. } => (0.0, 1.0),
        }
    }

    /// A guess at the vertices of `spans` spans, before any count is known.
    pub fn first_capacity(&self, spans: u64) -> u64 {
        match *self {
            // So many spans cannot all be large on screen.
            Self::Camera { .. } => (16 * spans).min(1 << 18),
            Self::World { sampling: Sampling::Segments(steps), .. } => {
                (spans * u64::from(steps)).min(View::MAX_SEGMENTS)
            }
            Self::World { .. } => 4 * spans,
        }
    }

    pub fn to_world(self) -> DAffine3 {
        match self {
            Self::Camera { projection, .. } => projection.to_world(),
            Self::World { origin, .. } => DAffine3::from_translation(origin),
        }
    }

    /// The parameters that are the same for every page.
    pub fn params(&self) -> Params {
        let (tolerance, unit) = self.tolerance_and_unit();
        let common = |origin: DVec3, linear: DMat3| {
            let to_world = self.to_world().matrix3;
            let high = origin.as_vec3();
            Params {
                to_view: columns(linear),
                to_world: columns(
                    to_world / to_world.abs().to_cols_array().into_iter().fold(0.0, f64::max),
                ),
                eye_high: high.to_array(),
                eye_low: (origin - high.as_dvec3()).as_vec3().to_array(),
                tolerance: (tolerance / unit) as f32,
                ..Params::default()
            }
        };
        match *self {
            Self::Camera { projection, surface, shows_depth, parametric, .. } => {
                let (rounding, depth_gain) =
                    (projection.rounding(), projection.depth_gain(shows_depth) as f32);
                let mut planes = [[0.0, 0.0, 0.0, 1.0]; MAX_PLANES];
                for (slot, plane) in planes.iter_mut().zip(projection.clip.vectors()) {
                    *slot = plane.as_vec4().to_array();
                }
                Params {
                    flags: CAMERA
                        | flags_of([
                            (PERSPECTIVE, projection.perspective),
                            (CLIPPED, !projection.clip.planes().is_empty()),
                            (LEVEL, is_level(&projection)),
                        ]),
                    is_parametric: parametric.into(),
                    planes,
                    depth_row: projection.depth_row.as_vec4().to_array(),
                    near: if projection.perspective {
                        projection.near.max(1e-20) as f32
                    } else {
                        0.0
                    },
                    metric: [1.0, 1.0, depth_gain],
                    depth_gain,
                    half_size: projection.half_size.as_vec2().to_array(),
                    pixels_per_unit: projection.pixels_per_unit as f32,
                    pixel_ratio: projection.pixel_ratio as f32,
                    // A quad must hold every sample of each pixel that it inks. Four lie within 0.4 px.
                    fringe: match surface.samples {
                        0 | 1 => 0.52,
                        2 | 4 => 0.92,
                        _ => 1.25,
                    },
                    rounding_gain: rounding.gain as f32,
                    rounding_leak: (rounding.leak * ROUNDOFF) as f32,
                    rounding_floor: rounding.floor as f32,
                    ..common(projection.origin, projection.linear)
                }
            }
            Self::World { sampling, origin } => Params {
                steps: if let Sampling::Segments(steps) = sampling { steps } else { 0 },
                metric: [unit.recip() as f32; 3],
                rounding_gain: unit.recip() as f32,
                // A vertex is rounded at its distance from the origin, in a subtraction and two sums.
                rounding_leak: (3.0 * ROUNDOFF / unit) as f32,
                ..common(origin, DMat3::IDENTITY)
            },
        }
    }
}

/// The unit roundoff of f32.
pub(crate) const ROUNDOFF: f64 = f32::EPSILON as f64 / 2.0;

pub(crate) fn check_steps(steps: u32) -> Result<(), Error> {
    if (1..=MAX_STEPS).contains(&steps) {
        return Ok(());
    }
    Err(Error::invalid(
        "segments",
        format!("must be from 1 to {MAX_STEPS} a span on the GPU, not {steps}"),
    ))
}

fn is_level(projection: &Projection) -> bool {
    !projection.perspective && projection.depth_row.truncate() == DVec3::ZERO
}

fn columns(matrix: DMat3) -> [[f32; 4]; 3] {
    [matrix.x_axis, matrix.y_axis, matrix.z_axis]
        .map(|column| column.as_vec3().extend(0.0).to_array())
}
