//! Planes that cut a view.

use glam::{DAffine3, DVec3, DVec4, Vec4Swizzles};

use super::Error;

/// Up to six planes. Of each `[a, b, c, d]`, what has a x + b y + c z + d ≥ 0 is kept.
///
/// A stroke is cut as a ribbon that faces the eye: across its length where it runs through a plane
/// in depth, and along the plane where that is seen edge on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clip {
    planes: [[f64; 4]; Self::MAX_PLANES],
    count: usize,
}

impl Clip {
    /// The most planes.
    pub const MAX_PLANES: usize = 6;

    /// These planes.
    ///
    /// # Errors
    /// [`Error::Invalid`] for more than six, or one that is not finite or has no normal.
    pub fn new(planes: impl IntoIterator<Item = [f64; 4]>) -> Result<Self, Error> {
        let mut clip = Self::default();
        for plane in planes {
            if clip.count == Self::MAX_PLANES {
                return Err(Error::invalid("clip", "there may be at most 6 planes"));
            }
            if !normalized(plane.into()).is_finite() {
                let reason = "a plane must be finite, and its A, B and C must not all be 0";
                return Err(Error::invalid("clip", reason));
            }
            clip.planes[clip.count] = plane;
            clip.count += 1;
        }
        Ok(clip)
    }

    /// The planes, as they were given.
    pub fn planes(&self) -> &[[f64; 4]] {
        &self.planes[..self.count]
    }

    /// Whether `point` is kept.
    pub fn keeps(&self, point: DVec3) -> bool {
        self.vectors().all(|plane| plane.dot(point.extend(1.0)) >= 0.0)
    }

    pub(crate) fn vectors(&self) -> impl Iterator<Item = DVec4> + Clone {
        self.planes().iter().map(|plane| DVec4::from(*plane))
    }

    /// The same planes in the space that `to_world` starts from, scaled to fit f32.
    pub(super) fn mapped(mut self, to_world: DAffine3) -> Self {
        for plane in &mut self.planes[..self.count] {
            let given = normalized((*plane).into());
            let normal = to_world.matrix3.transpose() * given.xyz();
            let mapped = normalized(normal.extend(given.dot(to_world.translation.extend(1.0))));
            *plane = mapped.with_w(mapped.w.clamp(-1e30, 1e30)).to_array();
        }
        self
    }

    /// What is kept of the part of the segment `a b` between two fractions.
    pub(crate) fn cut(&self, a: DVec3, b: DVec3, part: [f64; 2]) -> Option<[f64; 2]> {
        self.vectors().try_fold(part, |[from, to], plane| {
            let [a, b] = [a, b].map(|end| plane.dot(end.extend(1.0)));
            let crossing = a / (a - b);
            let from = if a < 0.0 { from.max(crossing) } else { from };
            let to = if b < 0.0 { to.min(crossing) } else { to };
            (a.max(b) >= 0.0 && from <= to).then_some([from, to])
        })
    }
}

fn normalized(plane: DVec4) -> DVec4 {
    plane / plane.xyz().abs().max_element()
}
