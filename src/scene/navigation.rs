//! A camera that a person moves.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DVec2, DVec3};

use super::{Camera, Scene, Up, View};

/// The vertical field of view in 3D, in degrees.
const FOV: f64 = 35.0;
/// Data thinner than this share of its size is shown in 2D.
const FLAT: f64 = 0.01;
/// The room around fitted data, as a factor.
const MARGIN: f64 = 1.1;
/// Radians of orbit for each logical pixel.
const ORBIT_RATE: f64 = 0.008;
/// The yaw and pitch at which 3D starts: a little from the right and from above.
const FIRST_ANGLES: DVec2 = DVec2::new(0.5, -0.35);

/// Fit, pan, zoom and orbit: orthographic in 2D, and in perspective in 3D.
///
/// Pixels are physical, from the top-left corner. Until it is moved, it keeps its data fitted to a
/// picture of any size. Input that is not finite is ignored.
///
/// ```
/// use deboor::glam::{DVec2, DVec3};
/// use deboor::scene::{Navigation, Up};
///
/// let mut navigation = Navigation::new(Some([DVec3::ZERO, DVec3::ONE]), Up::Z);
/// navigation.resize([800, 600], 1.0);
/// navigation.orbit(DVec2::new(40.0, 0.0));
/// navigation.zoom(navigation.middle(), 2.0);
/// let centre = navigation.view().project([0.5, 0.5, 0.5]).unwrap();
/// assert!(centre.distance(DVec2::new(400.0, 300.0)) < 1e-9);
/// ```
#[derive(Clone, Debug)]
pub struct Navigation {
    size: [u32; 2],
    /// Physical pixels in a logical one.
    scale: f64,
    /// Right, up and towards the viewer in 2D, each along an axis of the world.
    front: DMat3,
    /// Yaw and pitch from there; `None` in 2D.
    angles: Option<DVec2>,
    /// The point in the middle of the picture.
    target: DVec3,
    /// The height of the picture at the target, in world units.
    height: f64,
    bounds: [DVec3; 2],
    /// Until the user moves the camera, it keeps the bounds in view.
    is_fitted: bool,
}

impl Default for Navigation {
    fn default() -> Self {
        Self {
            size: [1, 1],
            scale: 1.0,
            front: DMat3::IDENTITY,
            angles: None,
            target: DVec3::ZERO,
            height: 1.0,
            bounds: Default::default(),
            is_fitted: true,
        }
    }
}

impl Navigation {
    /// Fits a box, as [`Scene::bounds`] gives it: face on in 2D if it is flat along an axis, to
    /// within 1% of its size, and otherwise in 3D.
    pub fn new(bounds: Option<[DVec3; 2]>, up: Up) -> Self {
        let size = bounds.map_or(DVec3::ZERO, |[low, high]| high - low);
        let upward = match up {
            Up::NegativeY => DVec3::NEG_Y,
            Up::Z => DVec3::Z,
            _ => DVec3::Y,
        };
        let is_flat = size.cmple(DVec3::splat(FLAT * size.max_element()));
        let (right, upward) = match <[bool; 3]>::from(is_flat) {
            [_, _, true] if up == Up::Z => (DVec3::X, DVec3::Y),
            [_, true, false] if up != Up::Z => (DVec3::X, DVec3::NEG_Z),
            [true, false, false] if up == Up::Z => (DVec3::Y, upward),
            [true, false, false] => (DVec3::NEG_Z, upward),
            _ => (DVec3::X, upward),
        };
        let front = DMat3::from_cols(right, upward, right.cross(upward));
        let angles = (!is_flat.any()).then_some(FIRST_ANGLES);
        let mut navigation = Self { front, angles, ..Self::default() };
        navigation.fit(bounds);
        navigation
    }

    /// Fits a scene in the same way, but sees a [plan](Up::is_plan) from above.
    pub fn for_scene(scene: &Scene, up: Up) -> Self {
        let mut navigation = Self::new(scene.bounds(), up);
        if up.is_plan(scene) {
            navigation.front = DMat3::IDENTITY;
            navigation.set_3d(false);
        }
        navigation
    }

    /// Whether it is in perspective, and can orbit.
    pub fn is_3d(&self) -> bool {
        self.angles.is_some()
    }

    /// Goes to the first angles of 3D, or back to 2D.
    pub fn set_3d(&mut self, is_3d: bool) {
        self.angles = is_3d.then_some(FIRST_ANGLES);
        self.keep_fitted();
    }

    /// The width and height of the picture.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Physical pixels in a logical one.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Sets the size of the picture, and the physical pixels in a logical one.
    pub fn resize(&mut self, size: [u32; 2], scale: f64) {
        (self.size, self.scale) = (size.map(|side| side.max(1)), scale);
        self.keep_fitted();
    }

    /// Shows all of a box, from the same direction.
    pub fn fit(&mut self, bounds: Option<[DVec3; 2]>) {
        (self.bounds, self.is_fitted) = (bounds.unwrap_or_default(), true);
        self.keep_fitted();
    }

    /// What it sees, with the default tolerance.
    pub fn view(&self) -> View {
        let axes = self.axes();
        let camera = if self.is_3d() {
            let eye = self.target + axes.z_axis * self.height / height_at_unit_distance();
            Camera::perspective(eye, self.target).with_fov(FOV)
        } else {
            Camera::orthographic(self.target, [self.height * self.aspect(), self.height])
                .with_direction(-axes.z_axis)
        };
        View::new(camera.with_up(axes.y_axis), self.size).with_pixel_ratio(self.scale)
    }

    /// The way through the world that takes `point` from one pixel to another, at its own depth.
    pub fn shift(&self, point: DVec3, from: DVec2, to: DVec2) -> DVec3 {
        let view = self.view();
        let ends = view.unproject(from, point).zip(view.unproject(to, point));
        ends.map_or(DVec3::ZERO, |(from, to)| to - from)
    }

    /// Moves the picture by the way from one pixel to another.
    pub fn pan(&mut self, from: DVec2, to: DVec2) {
        self.center_on(self.target - self.shift(self.target, from, to));
    }

    /// Magnifies by `factor`; what is at `pixel` stays there.
    pub fn zoom(&mut self, pixel: DVec2, factor: f64) {
        if !(pixel.is_finite() && factor >= 0.0) {
            return;
        }
        let height = self.limited(self.height / factor);
        let to_pointer = self.shift(self.target, self.middle(), pixel);
        self.center_on(self.target + to_pointer * (1.0 - height / self.height));
        self.height = height;
    }

    /// In 3D, turns about the middle of the picture for a drag of so many pixels.
    pub fn orbit(&mut self, pixels: DVec2) {
        if let Some(angles) = self.angles.as_mut().filter(|_| pixels.is_finite()) {
            *angles -= pixels / self.scale * ORBIT_RATE;
            angles.y = angles.y.clamp(-FRAC_PI_2, FRAC_PI_2);
            self.is_fitted = false;
        }
    }

    /// Puts a point in the middle of the picture, and of the orbit.
    pub fn center_on(&mut self, point: DVec3) {
        if point.is_finite() {
            (self.target, self.is_fitted) = (point, false);
        }
    }

    /// The pixel in the middle of the picture.
    pub fn middle(&self) -> DVec2 {
        DVec2::from(self.size.map(f64::from)) / 2.0
    }

    fn aspect(&self) -> f64 {
        self.middle().x / self.middle().y
    }

    fn axes(&self) -> DMat3 {
        let angles = self.angles.unwrap_or_default();
        self.front * DMat3::from_rotation_y(angles.x) * DMat3::from_rotation_x(angles.y)
    }

    fn keep_fitted(&mut self) {
        if !self.is_fitted {
            return;
        }
        let [low, high] = self.bounds;
        let (half, to_camera) = ((high - low) / 2.0, self.axes().transpose());
        let spread = if self.is_3d() { height_at_unit_distance() } else { 0.0 };
        let heights = (0..8).map(|corner: usize| {
            let signs =
                DVec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }));
            let seen = to_camera * (half * signs);
            2.0 * MARGIN * seen.y.abs().max(seen.x.abs() / self.aspect()) + spread * seen.z
        });
        let height = heights.fold(0.0, f64::max);
        self.target = low + half;
        self.height = self.limited(if height > 0.0 { height } else { self.extent() });
    }

    /// The size of the data, or for a single point any size that suits its place.
    fn extent(&self) -> f64 {
        match (self.bounds[1] - self.bounds[0]).max_element() {
            0.0 => self.bounds[0].abs().max_element().max(1.0),
            extent => extent,
        }
    }

    /// Keeps a height where f64 tells pixels apart, and the data can be found again.
    fn limited(&self, height: f64) -> f64 {
        let least = (1e-10 * self.extent()).max(1e-12 * self.target.abs().max_element());
        height.min(1e4 * self.extent()).max(least)
    }
}

fn height_at_unit_distance() -> f64 {
    2.0 * (FOV.to_radians() / 2.0).tan()
}
