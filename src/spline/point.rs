//! The forms in which points go in.

use glam::{DVec2, DVec3, Vec2, Vec3, Vec3A};

/// A point of the plane or of space: an array of two or three numbers, or a glam vector.
pub trait Point {
    /// Whether it has two coordinates.
    const PLANAR: bool;

    /// The point in space; a point of the plane has z = 0.
    fn to_dvec3(&self) -> DVec3;
}

fn widen(coordinate: impl Into<f64>) -> f64 {
    coordinate.into()
}

macro_rules! points {
    ($($type:ty),+ => $planar:literal, |$point:ident| $z:expr) => {$(
        impl Point for $type {
            const PLANAR: bool = $planar;

            fn to_dvec3(&self) -> DVec3 {
                let $point = self;
                DVec3::new(widen($point[0]), widen($point[1]), $z)
            }
        }
    )+};
}

points!([f64; 2], [f32; 2], [i32; 2], DVec2, Vec2 => true, |point| 0.0);
points!([f64; 3], [f32; 3], [i32; 3], DVec3, Vec3, Vec3A => false, |point| widen(point[2]));

impl<P: Point> Point for &P {
    const PLANAR: bool = P::PLANAR;

    fn to_dvec3(&self) -> DVec3 {
        P::to_dvec3(self)
    }
}

pub(super) fn collect(points: impl IntoIterator<Item = impl Point>) -> Vec<DVec3> {
    points.into_iter().map(|point| point.to_dvec3()).collect()
}
