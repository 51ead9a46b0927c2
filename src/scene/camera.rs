//! Where a scene is seen from, and through what lens.

use glam::{DMat4, DVec2, DVec3, Vec3Swizzles};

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
