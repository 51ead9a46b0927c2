//! The slab that cuts the drawing, and the number under the pointer.

use deboor::Color;
use deboor::glam::{DVec2, DVec3};
use deboor::gpu::Hit;
use deboor::scene::{Clip, ColorBy};

use super::Viewer;

/// What is shown of the drawing along one axis, in the drawing's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slab {
    pub axis: usize,
    pub middle: f64,
    pub thickness: f64,
}

/// The number that colours the curve at a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    pub pixel: DVec2,
    pub number: f64,
}

impl Viewer {
    pub fn paper(&self) -> Color {
        if self.dark { Color::rgb(18, 19, 23) } else { Color::WHITE }
    }

    /// The lowest and the highest coordinate of the drawing along an axis, as it was opened.
    pub fn extent(&self, axis: usize) -> [f64; 2] {
        self.drawing.first_bounds.unwrap_or_default().map(|corner| corner[axis])
    }

    /// Shows the middle fifth along an axis.
    pub fn start_slab(&mut self, axis: usize) {
        let [low, high] = self.extent(axis);
        self.slab = Some(Slab { axis, middle: low.midpoint(high), thickness: (high - low) / 5.0 });
    }

    /// The slab's two planes, and as many of the file's own as there is room for.
    pub fn clip(&self) -> Clip {
        let faces = self.slab.into_iter().flat_map(|Slab { axis, middle, thickness }| {
            [1.0, -1.0].map(|side| {
                (DVec3::AXES[axis] * side).extend(thickness / 2.0 - side * middle).to_array()
            })
        });
        let planes = faces.chain(self.drawing.document().clip.planes().iter().copied());
        Clip::new(planes.take(Clip::MAX_PLANES)).unwrap_or_default()
    }

    /// Takes the answer for the pixel at which the pointer rested.
    pub fn probed(&mut self, pixel: DVec2, hit: Option<Hit>) {
        let scene = self.drawing.scene();
        let number = hit.zip(scene.coloring()).and_then(|(hit, coloring)| match &coloring.by {
            ColorBy::Value(name) => {
                Some(scene.get(hit.id).ok()?.values.get(name)?.at(hit.parameter))
            }
            by => Some(hit.position[by.axis()?]),
        });
        self.probe = number.map(|number| Probe { pixel, number });
    }
}
