//! Seeded scenes to measure on, in pixels.

use crate::spline::{BSpline, Definition};
use crate::{Camera, Curve, CurveId, Error, Scene, Style, View};
use fastrand::Rng;
use glam::{DAffine3, DVec2, DVec3};

/// The picture that the scenes fill.
pub const PICTURE: [u32; 2] = [1920, 1080];

/// The spans of each curve.
pub const SPANS: usize = 32;

const CORNER: DVec3 = DVec3::new(PICTURE[0] as f64, PICTURE[1] as f64, PICTURE[1] as f64);

/// A view in which a unit is a pixel, or `zoom` pixels about the middle of the picture.
pub fn view(zoom: f64) -> View {
    let size = CORNER.truncate();
    View::new(Camera::orthographic(0.5 * size, (size / zoom).to_array()), PICTURE)
}

/// A random walk with steps of about `step`, which bounces off the picture's edges.
pub fn walk(rng: &mut Rng, points: usize, step: f64, spatial: bool) -> Vec<DVec3> {
    let axes = DVec3::new(1.0, 1.0, f64::from(spatial));
    let mut random = || DVec3::new(rng.f64(), rng.f64(), rng.f64());
    let mut point = random() * CORNER * axes;
    let next = |_| {
        // A step from this box has a mean length of about `step`.
        point += (random() - 0.5) * axes * step * if spatial { 2.1 } else { 2.6 };
        CORNER - (point.rem_euclid(2.0 * CORNER) - CORNER).abs()
    };
    (0..points).map(next).collect()
}

/// A uniform B-spline of [`SPANS`] spans along a walk: in the plane, or with weights in space.
pub fn bspline(rng: &mut Rng, degree: usize, step: f64, rational: bool) -> BSpline {
    let count = SPANS + degree;
    let mut curve = BSpline::new(degree, walk(rng, count, step, rational));
    curve.knots = (0..=count + degree).map(|knot| knot as f64).collect();
    if rational {
        curve.weights = (0..count).map(|_| 0.5 * 4f64.powf(rng.f64())).collect();
    }
    curve
}

/// The same definitions on every call.
pub fn definitions<D: Into<Definition>>(
    count: usize,
    mut make: impl FnMut(&mut Rng, usize) -> D,
) -> Vec<Definition> {
    let mut rng = Rng::with_seed(1);
    (0..count).map(|index| make(&mut rng, index).into()).collect()
}

/// Validates and expands the curves.
pub fn expand(definitions: Vec<Definition>) -> Result<Scene, Error> {
    let mut scene = Scene::new();
    for definition in definitions {
        scene.add(Curve::new(definition)?, Style::default())?;
    }
    Ok(scene)
}

pub fn span_count(scene: &Scene) -> usize {
    scene.iter().map(|item| item.curve.span_count()).sum()
}

pub fn is_planar(scene: &Scene) -> bool {
    scene.iter().all(|item| item.curve.points().iter().all(|point| point.z == 0.0))
}

/// The first `curves` curves.
pub fn head(scene: &Scene, curves: usize) -> Result<Scene, Error> {
    let mut result = Scene::new();
    for item in scene.iter().take(curves) {
        result.add(item.curve.clone(), item.style.clone())?;
    }
    Ok(result)
}

/// The visible curves, scaled and centred to fill the picture, in the default style.
pub fn fitted(scene: &Scene) -> Result<Scene, Error> {
    let [low, high] = scene.bounds().unwrap_or_default();
    let fit = (CORNER.truncate() / (high - low).truncate().max(DVec2::splat(1e-200))).min_element();
    let scale = fit.min(1e3 * CORNER.z / (high.z - low.z).max(1e-200));
    let map = DAffine3::from_translation(0.5 * CORNER.with_z(0.0))
        * DAffine3::from_scale(DVec3::splat(if low == high { 1.0 } else { scale }))
        * DAffine3::from_translation(-low.midpoint(high));
    let mut result = Scene::new();
    for item in scene.iter().filter(|item| item.visible) {
        result.add(item.curve.transformed(map)?, Style::default())?;
    }
    Ok(result)
}

/// A copy of a scene whose control points all move, back and forth, as in an animation.
#[derive(Debug)]
pub struct Mover {
    scene: Scene,
    poses: Vec<(CurveId, [Vec<DVec3>; 2])>,
    steps: usize,
}

impl Mover {
    pub fn new(scene: &Scene) -> Self {
        let poses = |points: &[DVec3]| {
            [0.0, 0.125].map(|x| points.iter().map(|p| *p + DVec3::X * x).collect())
        };
        let poses = scene.iter().map(|item| (item.id, poses(item.curve.points()))).collect();
        Self { scene: scene.clone(), poses, steps: 0 }
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Sets every point to its next place, which is known beforehand.
    pub fn step(&mut self) -> Result<&Scene, Error> {
        self.steps += 1;
        for (id, poses) in &self.poses {
            self.scene.set_points(*id, &poses[self.steps % 2])?;
        }
        Ok(&self.scene)
    }
}
