//! What a picture of a scene is asked to be.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::projection::Projection;
use super::{Camera, Clip, Error, Shading};
use crate::spline::Point;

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
