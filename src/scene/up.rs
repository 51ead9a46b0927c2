//! Which way is up, and whether a scene is a plan or a model in space.

use std::fmt;

use glam::{DVec3, Vec3Swizzles};

use super::{Camera, Scene};
use crate::spline::Curve;

/// A drawing is flat if its height is at most this share of its width.
const FLAT: f64 = 0.1;

/// The share of a plan's points that may be off its level.
const STRAYS: f64 = 0.1;

/// The level is the median height of about this many curves.
const SAMPLE: usize = 1024;

/// The direction that points up on the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Up {
    /// +y, seen from +z.
    #[default]
    Y,
    /// −y: x runs to the right and y down, as in SVG.
    NegativeY,
    /// +z. Data that lies flat in a plane of constant z is still seen from above, with +y up.
    Z,
}

impl Up {
    /// An orthographic camera that shows `bounds` this way up.
    pub fn fit(self, bounds: Option<[DVec3; 2]>) -> Camera {
        let size = bounds.map_or(DVec3::ZERO, |[low, high]| high - low);
        let is_flat = is_flat(size);
        let (direction, up) = match self {
            Self::NegativeY => (DVec3::Z, DVec3::NEG_Y),
            Self::Z if !is_flat => (DVec3::Y, DVec3::Z),
            Self::Y | Self::Z => (DVec3::NEG_Z, DVec3::Y),
        };
        Camera::default().with_direction(direction).with_up(up).fit(bounds)
    }

    /// As [`fit`](Self::fit) for the scene's bounds, but a [plan](Self::is_plan) is seen from above.
    pub fn fit_scene(self, scene: &Scene) -> Camera {
        if self.is_plan(scene) { Self::Y } else { self }.fit(scene.bounds())
    }

    /// Whether z is up and the visible curves are best seen from above: each of them is level, or
    /// together they are flat but for a stray height or a few stray points.
    pub fn is_plan(self, scene: &Scene) -> bool {
        let curves = scene.iter().filter(|item| item.visible).map(|item| &item.curve);
        self == Self::Z && (are_level(curves.clone()) || are_mostly_flat(curves))
    }
}

impl fmt::Display for Up {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Y => "y",
            Self::NegativeY => "-y",
            Self::Z => "z",
        })
    }
}

fn is_flat(size: DVec3) -> bool {
    size.z <= FLAT * size.x.max(size.y) && size.z <= size.y
}

fn size<'a>(points: impl IntoIterator<Item = &'a DVec3>) -> DVec3 {
    let grow = |[low, high]: [DVec3; 2], point: &DVec3| [low.min(*point), high.max(*point)];
    let [low, high] = points.into_iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], grow);
    (high - low).max(DVec3::ZERO)
}

/// From the side, such curves would all be horizontal lines.
fn are_level<'a>(curves: impl Iterator<Item = &'a Curve> + Clone) -> bool {
    let is_level = |size: DVec3| size.z <= 1e-6 * size.xy().max_element();
    curves.clone().all(|curve| is_level(size(curve.points())))
        && size(curves.flat_map(Curve::points)).xy().min_element() > 0.0
}

fn are_mostly_flat<'a>(curves: impl Iterator<Item = &'a Curve> + Clone) -> bool {
    let count = curves.clone().count();
    let sample = curves.clone().step_by(count / SAMPLE + 1).flat_map(Curve::points);
    let mut heights: Vec<_> = sample.clone().map(|point| point.z).collect();
    let middle = heights.len() / 2;
    let extent = size(sample).xy();
    if extent.min_element() <= 1e-6 * extent.max_element() {
        return false;
    }
    let width = extent.max_element();
    let level = *heights.select_nth_unstable_by(middle, f64::total_cmp).1;
    let is_stray = |point: &&DVec3| (point.z - level).abs() > FLAT / 2.0 * width;

    let points = curves.clone().flat_map(Curve::points);
    let (total, strays) = (points.clone().count(), points.clone().filter(is_stray));
    let are_few = strays.clone().nth((STRAYS * total as f64) as usize).is_none();
    // In a small drawing one entity is more than a few points.
    let is_one_height = || {
        let mut raised = curves.filter(|curve| curve.points().iter().any(|p| is_stray(&p)));
        let is_far = strays.clone().all(|point| (point.z - level).abs() > 2.0 * width);
        raised.nth(1).is_none() && size(strays).z <= 1e-6 * width && (count > 1 || is_far)
    };
    (are_few || is_one_height()) && is_flat(size(points.filter(|point| !is_stray(point))))
}
