//! Cameras, and what a picture of a scene is asked to be.

use glam::{DMat4, DVec2, DVec3, Vec3Swizzles};

use super::projection::Projection;
use super::{Clip, Error, Shading};
use crate::spline::Point;

/// Where the scene is seen from. All of it is f64, so it stays exact far from the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The eye, or the middle of an orthographic view.
    pub(super) anchor: DVec3,
    pub(super) direction: DVec3,
    pub(super) up: DVec3,
    pub(super) lens: Lens,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lens {
    /// `depths` is a box that the range of depth covers.
    Orthographic {
        size: DVec2,
        depths: Option<[DVec3; 2]>,
    },
    Perspective {
        fov: f64,
        near: f64,
    },
    Matrix(DMat4),
}

impl Camera {
    /// An orthographic view along -z, with y up, of the rectangle between two corners. It is
    /// centred and as large as fits. Nothing is clipped in z, and all depths are 0.5 unless
    /// [`with_depth_bounds`](Self::with_depth_bounds) asks for more.
    pub fn window(low: impl Point, high: impl Point) -> Self {
        let (low, high) = (low.to_dvec3(), high.to_dvec3());
        Self::orthographic((low + high) / 2.0, (high - low).xy().to_array())
    }

    /// Like [`window`](Self::window), from the middle of the view and its width and height.
    pub fn orthographic(center: impl Point, size: [f64; 2]) -> Self {
        let lens = Lens::Orthographic { size: size.into(), depths: None };
        Self { anchor: center.to_dvec3(), direction: DVec3::NEG_Z, up: DVec3::Y, lens }
    }

    /// A right-handed perspective with no far plane: y up, a vertical field of 45°, and the near
    /// plane at 1/1000 of the distance to `target`.
    pub fn perspective(eye: impl Point, target: impl Point) -> Self {
        let direction = target.to_dvec3() - eye.to_dvec3();
        let lens = Lens::Perspective { fov: 45.0, near: direction.length() / 1000.0 };
        Self { anchor: eye.to_dvec3(), direction, up: DVec3::Y, lens }
    }

    /// The host's own camera, as its projection times its view matrix, with depths from 0 to 1 in
    /// either order. Curves then get the same depths as the host's geometry.
    pub fn from_matrix(world_to_clip: DMat4) -> Self {
        let lens = Lens::Matrix(world_to_clip);
        Self { anchor: DVec3::ZERO, direction: DVec3::NEG_Z, up: DVec3::Y, lens }
    }

    /// The same camera looking along `direction`. A matrix camera ignores this and the next three.
    #[must_use]
    pub fn with_direction(self, direction: impl Point) -> Self {
        Self { direction: direction.to_dvec3(), ..self }
    }

    /// The same camera with `up` towards the top of the picture.
    #[must_use]
    pub fn with_up(self, up: impl Point) -> Self {
        Self { up: up.to_dvec3(), ..self }
    }

    /// The same perspective with a vertical field of view of `degrees`.
    #[must_use]
    pub fn with_fov(mut self, degrees: f64) -> Self {
        if let Lens::Perspective { fov, .. } = &mut self.lens {
            *fov = degrees;
        }
        self
    }

    /// The same perspective with its near plane at `distance` from the eye.
    #[must_use]
    pub fn with_near(mut self, distance: f64) -> Self {
        if let Lens::Perspective { near, .. } = &mut self.lens {
            *near = distance;
        }
        self
    }

    /// The same orthographic view with true depths, so that a target with depth hides what is
    /// farther. The box, as [`Scene::bounds`](super::Scene::bounds) gives it, takes the depths from
    /// 0.25 to 0.75; what lies beyond 0 or 1 is not drawn. Other cameras have depths already.
    #[must_use]
    pub fn with_depth_bounds(mut self, bounds: Option<[DVec3; 2]>) -> Self {
        if let Lens::Orthographic { depths, .. } = &mut self.lens {
            *depths = bounds;
        }
        self
    }

    /// The direction in which it looks, as it was given; -z for a matrix camera.
    pub fn direction(&self) -> DVec3 {
        self.direction
    }

    /// The direction towards the top of the picture, as it was given; y for a matrix camera.
    pub fn up(&self) -> DVec3 {
        self.up
    }

    /// An orthographic view in this camera's direction that shows `bounds`, as
    /// [`Scene::bounds`](super::Scene::bounds) gives them, with a small margin.
    #[must_use]
    pub fn fit(self, bounds: Option<[DVec3; 2]>) -> Self {
        let [low, high] = bounds.unwrap_or_default();
        let (center, diagonal) = ((low + high) / 2.0, high - low);
        let right = self.direction.cross(self.up).normalize_or_zero();
        let up = right.cross(self.direction).normalize_or_zero();
        let size = DVec2::new(diagonal.dot(right.abs()), diagonal.dot(up.abs())) * 1.06;
        // A point, or a line seen end on, still needs a view of some size.
        let least = match size.max_element() {
            0.0 => center.abs().max_element().max(1.0),
            largest => (largest * 1e-6).max(center.abs().max_element() * 1e-12),
        };
        Self {
            anchor: center,
            lens: Lens::Orthographic { size: size.max(DVec2::splat(least)), depths: None },
            ..self
        }
    }
}

/// A view of the square from -1 to 1.
impl Default for Camera {
    fn default() -> Self {
        Self::orthographic(DVec3::ZERO, [2.0, 2.0])
    }
}

/// A camera, the size of its picture, and how exact that must be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The camera.
    pub camera: Camera,
    /// The width and height of the viewport, in pixels.
    pub size: [u32; 2],
    /// The most that a drawn polyline may stray from its curve, in pixels. The default is 0.25.
    pub tolerance: f64,
    /// The most segments to emit. The tolerance is loosened until every curve fits.
    pub max_segments: Option<u64>,
    /// Pixels of the viewport for each pixel of a [`Style`](super::Style)'s width and dashes: the
    /// window's scale factor on a HiDPI screen. The default is 1. All else is in the viewport's own.
    pub pixel_ratio: f64,
    /// How strokes are lit. The default is flat.
    pub shading: Shading,
    /// The planes that cut the scene. The default is none.
    pub clip: Clip,
}

impl View {
    /// The finest tolerance, in pixels.
    pub const MIN_TOLERANCE: f64 = 1e-4;

    /// The budget of a view that sets none, and the largest that counts.
    pub const MAX_SEGMENTS: u64 = 1 << 26;

    /// A view with the default tolerance and no budget.
    pub fn new(camera: Camera, size: [u32; 2]) -> Self {
        let (max_segments, shading, clip) = Default::default();
        Self { camera, size, tolerance: 0.25, max_segments, pixel_ratio: 1.0, shading, clip }
    }

    /// The same view with another [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The same view with a budget of [`max_segments`](Self::max_segments).
    #[must_use]
    pub fn with_max_segments(self, max_segments: u64) -> Self {
        Self { max_segments: Some(max_segments), ..self }
    }

    /// The same view with another [`pixel_ratio`](Self::pixel_ratio).
    #[must_use]
    pub fn with_pixel_ratio(self, pixel_ratio: f64) -> Self {
        Self { pixel_ratio, ..self }
    }

    /// The same view with other [`shading`](Self::shading).
    #[must_use]
    pub fn with_shading(self, shading: Shading) -> Self {
        Self { shading, ..self }
    }

    /// The same view with other planes to [`clip`](Self::clip) by.
    #[must_use]
    pub fn with_clip(self, clip: Clip) -> Self {
        Self { clip, ..self }
    }

    /// Checks now what drawing would.
    ///
    /// # Errors
    /// [`Error::Invalid`], with the field that is unusable.
    pub fn validate(&self) -> Result<(), Error> {
        self.projection().map(drop)
    }

    /// Where `point` is drawn, in pixels from the top-left corner; `None` if it is behind the near
    /// plane, or the view is invalid.
    pub fn project(&self, point: impl Point) -> Option<DVec2> {
        let projection = self.projection().ok()?;
        let position = projection.to_view(point.to_dvec3());
        (projection.w(position) >= projection.near).then(|| projection.pixel(position))
    }

    /// The point that is drawn at `pixel` and lies at the same depth as `like`; `None` if the view
    /// is invalid.
    pub fn unproject(&self, pixel: impl Point, like: impl Point) -> Option<DVec3> {
        let projection = self.projection().ok()?;
        let like = projection.to_view(like.to_dvec3());
        let position =
            ((pixel.to_dvec3().xy() - projection.half_size) * projection.w(like)).extend(like.z);
        Some(projection.to_world().transform_point3(position))
    }

    pub(crate) fn budget(&self) -> u64 {
        self.max_segments.map_or(Self::MAX_SEGMENTS, |budget| budget.min(Self::MAX_SEGMENTS))
    }

    pub(crate) fn projection(&self) -> Result<Projection, Error> {
        if !(Self::MIN_TOLERANCE..=1e6).contains(&self.tolerance) {
            let reason = format!(
                "must be from {} to 1e6 pixels, not {}",
                Self::MIN_TOLERANCE,
                self.tolerance
            );
            return Err(Error::invalid("tolerance", reason));
        }
        if self.size.contains(&0) {
            return Err(Error::invalid("size", "the width and height must be at least 1"));
        }
        if !(1e-3..=1e3).contains(&self.pixel_ratio) {
            return Err(Error::invalid("pixel_ratio", "must be from 0.001 to 1000"));
        }
        let half_size = DVec2::new(self.size[0].into(), self.size[1].into()) / 2.0;
        let projection = Projection::new(&self.camera, half_size)?;
        let clip = self.clip.mapped(projection.to_world());
        Ok(Projection { pixel_ratio: self.pixel_ratio, clip, ..projection })
    }
}
