//! A camera in the form that both back ends compute with.
//!
//! *View space* is (x w, y w, w) in perspective and (x, y, z) otherwise, with x and y in pixels from
//! the middle of the picture, y down. It is a linear image of the offset from one f64 origin, so
//! whatever is in view has small coordinates, at any zoom and anywhere in the world.

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, Vec3Swizzles, Vec4Swizzles};

use super::camera::{Camera, Lens};
use super::{Clip, Error, Unit};

/// The farthest that ink may lie from its curve, in pixels. Without a limit, a width in world
/// units would bring the whole scene into every close-up.
pub(crate) const MAX_REACH: u32 = 2048;
/// Pixels kept around the view for antialiasing and rounding.
pub(crate) const CULL_MARGIN: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Projection {
    pub origin: DVec3,
    pub linear: DMat3,
    pub perspective: bool,
    /// The least w that is drawn; 0 for an orthographic view.
    pub near: f64,
    pub half_size: DVec2,
    /// At w = 1.
    pub pixels_per_unit: f64,
    pub pixel_ratio: f64,
    /// Depth times w, from view space.
    pub depth_row: DVec4,
    /// The camera leaves the direction of depth to the target.
    pub own_depth: bool,
    /// In view space.
    pub clip: Clip,
}

/// With u the unit roundoff and k the rounding factor of a degree, points in a chunk of radius r at
/// distance d from the origin are off by at most u (k (gain r / w + floor) + leak d) on screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    pub gain: f64,
    pub floor: f64,
    /// Distance along the line of sight leaks into x and y, unless the view is along an axis.
    pub leak: f64,
}

impl Rounding {
    /// The k above; docs/accuracy.md derives it.
    pub fn factor(degree: usize) -> f64 {
        (8 + 4 * degree) as f64
    }
}

impl Projection {
    pub(super) fn new(camera: &Camera, half_size: DVec2) -> Result<Self, Error> {
        let projection = match camera.lens {
            Lens::Matrix(matrix) => Self::from_matrix(matrix, half_size),
            Lens::Orthographic { size, depths } => {
                if !(size.is_finite() && size.min_element() > 0.0) {
                    return Err(Error::invalid(
                        "window",
                        "its width and height must be finite and positive",
                    ));
                }
                let scale = (2.0 * half_size / size).min_element();
                let linear = axes(camera)? * scale;
                let flat = Self::with_linear(camera.anchor, linear, false, half_size);
                let flat = Self { depth_row: DVec4::W * 0.5, ..flat };
                depths.map_or(flat, |bounds| flat.with_depths(bounds))
            }
            Lens::Perspective { fov, near } => {
                let axes = axes(camera)?;
                if !(fov > 0.0 && fov < 180.0) {
                    return Err(Error::invalid("fov", "must lie between 0 and 180 degrees"));
                }
                if !(near.is_finite() && near > 0.0) {
                    return Err(Error::invalid("near", "must be finite and positive"));
                }
                // A w of 1 at the near plane or a little beyond keeps view space within f32.
                let unit = near.max(camera.direction.length() * 1e-9);
                let focal = half_size.y / (fov.to_radians() / 2.0).tan();
                let linear = DMat3::from_diagonal(DVec3::new(focal, focal, 1.0) / unit) * axes;
                let near = near / unit;
                let depth_row = DVec4::new(0.0, 0.0, 1.0, -near);
                Self {
                    near,
                    depth_row,
                    ..Self::with_linear(camera.anchor, linear, true, half_size)
                }
            }
        };
        let finite = projection.origin.is_finite() && projection.depth_row.is_finite();
        let has_near =
            !projection.perspective || (projection.near > 0.0 && projection.near.is_finite());
        if !(finite && has_near && projection.to_world().is_finite()) {
            return Err(Error::invalid(
                "camera",
                "it must be finite and invertible, with a near plane in front",
            ));
        }
        Ok(projection)
    }

    fn with_linear(origin: DVec3, linear: DMat3, perspective: bool, half_size: DVec2) -> Self {
        let pixels_per_unit = linear.row(1).cross(unit_vector(linear.row(2))).length();
        let (near, depth_row) = (0.0, DVec4::ZERO);
        Self {
            origin,
            linear,
            perspective,
            near,
            half_size,
            pixels_per_unit,
            pixel_ratio: 1.0,
            depth_row,
            own_depth: true,
            clip: Clip::default(),
        }
    }

    /// An orthographic view in which the box takes the middle half of the range of depth.
    fn with_depths(self, [low, high]: [DVec3; 2]) -> Self {
        let row = self.linear.row(2);
        let forward = unit_vector(row);
        // Depths keep their digits when they are measured from the box.
        let origin = self.origin + forward * forward.dot(low.midpoint(high) - self.origin);
        // What f32 may put outside a thin box still falls within the range.
        let thickness = row.abs().dot(high - low) + 1e-5 * row.length() * low.distance(high);
        let rate = 0.5 / thickness.max(1e-6);
        Self { origin, depth_row: DVec4::new(0.0, 0.0, rate, 0.5), ..self }
    }

    fn from_matrix(matrix: DMat4, half_size: DVec2) -> Self {
        let perspective = matrix.row(3).xyz() != DVec3::ZERO;
        let matrix = if perspective { matrix } else { matrix / matrix.w_axis.w };
        let (x, y) = (matrix.row(0) * half_size.x, matrix.row(1) * -half_size.y);
        let depth = matrix.row(2);
        let z = if perspective {
            matrix.row(3)
        } else {
            // Depth in pixels, from the middle of its range, where the scene will be.
            let along = unit_vector(x.xyz().cross(y.xyz())) * y.xyz().length();
            let rate = depth.xyz().dot(along) / along.length_squared();
            along.extend(if rate == 0.0 { 0.0 } else { (depth.w - 0.5) / rate })
        };
        let linear = DMat3::from_cols(x.xyz(), y.xyz(), z.xyz()).transpose();
        let inverse = invert(linear);
        let origin = inverse * -DVec3::new(x.w, y.w, z.w);
        let depth_row = (inverse.transpose() * depth.xyz()).extend(depth.dot(origin.extend(1.0)));
        // The nearer of the planes at depth 0 and 1, whichever way depth runs.
        let planes = [-depth_row.w / depth_row.z, depth_row.w / (1.0 - depth_row.z)];
        let near = planes.into_iter().filter(|w| *w > 0.0).fold(f64::INFINITY, f64::min);
        let near = if perspective { near } else { 0.0 };
        Self {
            near,
            depth_row,
            own_depth: false,
            ..Self::with_linear(origin, linear, perspective, half_size)
        }
    }

    pub fn to_view(self, point: DVec3) -> DVec3 {
        self.linear * (point - self.origin)
    }

    pub fn to_world(self) -> DAffine3 {
        DAffine3::from_mat3_translation(invert(self.linear), self.origin)
    }

    pub fn w(&self, position: DVec3) -> f64 {
        if self.perspective { position.z } else { 1.0 }
    }

    /// Pixels from the top-left corner.
    pub fn pixel(&self, position: DVec3) -> DVec2 {
        position.xy() / self.w(position) + self.half_size
    }

    /// A length in `unit`, in pixels at `w`.
    pub fn in_pixels(&self, length: f32, unit: Unit, w: f64) -> f64 {
        let scale = match unit {
            Unit::Pixels => self.pixel_ratio,
            Unit::World => self.pixels_per_unit / w.max(self.near),
        };
        (f64::from(length) * scale).min(MAX_REACH.into())
    }

    /// Half the size of the view, widened by a stroke that reaches `reach` pixels.
    pub fn limit(&self, reach: f64) -> DVec2 {
        self.half_size + reach + f64::from(CULL_MARGIN)
    }

    /// How much a pixel's worth of depth counts against the tolerance: a little where depth shows,
    /// and fully where it decides the place of a cut.
    pub fn depth_gain(&self, shows_depth: bool) -> f64 {
        let focal = self.pixels_per_unit / self.linear.row(2).length();
        let share = match (self.clip.planes().is_empty(), shows_depth) {
            (false, _) => 1.0,
            (true, true) => 0.25,
            (true, false) => return 0.0,
        };
        if self.perspective { share * focal } else { share }
    }

    /// Whether a matrix camera's depths fall with the distance.
    pub fn depth_falls(&self) -> bool {
        if self.perspective { self.depth_row.w > 0.0 } else { self.depth_row.z < 0.0 }
    }

    /// Whether all within the box lies in one plane of constant x, y or z that is not seen edge on.
    /// Nothing there can hide anything else, so it is painted in scene order.
    pub fn sees_flat(&self, [low, high]: [DVec3; 2]) -> bool {
        let size = (high - low).max(DVec3::ZERO);
        // The GPU's boxes are this much thicker than a plane that f32 cannot hold.
        let thin = 2.5e-7 * low.abs().max(high.abs()) + 1e-9 * size.max_element() + 1e-36;
        let sight = match self.perspective {
            true => low.midpoint(high) - self.origin,
            false => self.linear.row(2),
        };
        let faces = unit_vector(sight).abs().cmpgt(DVec3::splat(0.01));
        (size.cmple(thin.min(1e-4 * DVec3::splat(size.max_element()))) & faces).any()
    }

    /// The fractions of the segment `a b` between which it is in front of the near plane.
    pub fn in_front(&self, a: DVec3, b: DVec3) -> Option<[f64; 2]> {
        let (a, b) = (self.w(a) - self.near, self.w(b) - self.near);
        let crossing = a / (a - b);
        (a.max(b) >= 0.0)
            .then_some([if a < 0.0 { crossing } else { 0.0 }, if b < 0.0 { crossing } else { 1.0 }])
    }

    pub fn rounding(&self) -> Rounding {
        let row = |index| self.linear.row(index).length();
        let (across, radius) = (row(0).max(row(1)), self.half_size.length());
        if self.perspective {
            let gain = across + radius * row(2);
            // What is in view lies about w from the eye, so its distance only adds to the floor.
            return Rounding { gain, floor: gain / row(2), leak: 0.0 };
        }
        let along_an_axis = [self.linear.x_axis, self.linear.y_axis, self.linear.z_axis]
            .iter()
            .any(|axis| axis.xy() == DVec2::ZERO);
        Rounding {
            gain: across,
            floor: radius,
            leak: if along_an_axis { 0.0 } else { 4.0 * across },
        }
    }
}

/// Rows for right, down and forward.
fn axes(camera: &Camera) -> Result<DMat3, Error> {
    let forward = unit_vector(camera.direction);
    if !(forward.is_finite() && camera.anchor.is_finite()) {
        return Err(Error::invalid(
            "target",
            "the eye and the target must be finite, and must differ",
        ));
    }
    let right = forward.cross(unit_vector(camera.up));
    if !right.is_finite() || right.length() < 1e-12 {
        return Err(Error::invalid("up", "must be finite, and not along the line of sight"));
    }
    let right = right.normalize();
    Ok(DMat3::from_cols(right, forward.cross(right), forward).transpose())
}

/// Scaled first, so that the square of a very long or short vector stays in range.
fn unit_vector(vector: DVec3) -> DVec3 {
    (vector / vector.abs().max_element()).normalize()
}

/// Scaled first, so that the determinant stays in range.
fn invert(matrix: DMat3) -> DMat3 {
    let largest = matrix.to_cols_array().into_iter().fold(0.0, |most, x| x.abs().max(most));
    (matrix / largest).inverse() / largest
}
