//! What is the same for all strokes of a picture: the lens, the light and the colour map.

use glam::{DAffine3, DVec3, Vec4, Vec4Swizzles};

use super::coverage::Lens;
use crate::scene::projection::Projection;
use crate::scene::{Color, ColorBy, Scene, Shading};

pub(super) struct Look {
    pub projection: Projection,
    pub to_world: DAffine3,
    pub lens: Lens,
    pub shading: Shading,
    pub palette: Option<Palette>,
    /// Whether what is nearer hides what is farther.
    pub is_deep: bool,
}

pub(super) struct Palette {
    pub by: ColorBy,
    range: [f64; 2],
    colors: [Vec4; 256],
}

impl Look {
    pub fn new(scene: &Scene, projection: Projection, shading: Shading, is_deep: bool) -> Self {
        let Projection { perspective, .. } = projection;
        let planes = projection.clip.vectors().map(|plane| plane.as_vec4());
        let lens = Lens {
            perspective,
            pixel_ratio: projection.pixel_ratio as f32,
            half_size: projection.half_size.as_vec2(),
            planes: planes.map(|plane| if perspective { plane.xywz() } else { plane }).collect(),
        };
        let palette = scene.coloring().zip(scene.color_range()).map(|(coloring, range)| Palette {
            by: coloring.by.clone(),
            range,
            colors: coloring.map.table().map(fractions),
        });
        Self { projection, to_world: projection.to_world(), lens, shading, palette, is_deep }
    }

    /// The direction in the world of a vector in view space.
    pub fn direction(&self, vector: DVec3) -> DVec3 {
        let vector = self.to_world.transform_vector3(vector);
        (vector / vector.abs().max_element()).normalize_or(DVec3::ONE.normalize())
    }

    /// The sine of the angle between a direction in the world and the line of sight to `position`.
    pub fn sine(&self, direction: DVec3, position: DVec3) -> f32 {
        let sight = self.direction(if self.projection.perspective { position } else { DVec3::Z });
        direction.cross(sight).length().min(1.0) as f32
    }
}

impl Palette {
    pub fn color(&self, number: f64) -> Vec4 {
        let [start, end] = self.range;
        self.colors[usize::from((255.0 * (number - start) / (end - start) + 0.5) as u8)]
    }
}

pub(super) fn fractions(color: Color) -> Vec4 {
    Vec4::from_array(color.to_array().map(f32::from)) / 255.0
}
