//! A scene's colouring as the draw reads it. It is all that a new map or range uploads.

use glam::{DAffine3, DVec4};

use crate::gpu::device::buffer::filled;
use crate::gpu::resident::Resident;
use crate::gpu::resident::ramps::color_word;
use crate::gpu::resident::records::Palette;
use crate::scene::{Coloring, Scene};

/// A palette on the device. It is never written again, since an open frame may use it.
#[derive(Clone, Debug)]
pub(crate) struct PaletteBuffer {
    pub buffer: wgpu::Buffer,
    contents: Palette,
    coloring: Option<Coloring>,
    /// The scene's range of the number, and the scene's version when that was searched.
    range: ([f64; 2], u64),
}

impl PaletteBuffer {
    /// The palette for a view whose space `to_world` starts from; `old` if that will do.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        old: Option<&Self>,
        scene: &Scene,
        resident: &Resident,
        to_world: DAffine3,
    ) -> Self {
        let coloring = scene.coloring();
        let same = old.filter(|old| old.coloring.as_ref() == coloring);
        let range = match same.map(|old| old.range).filter(|range| range.1 == resident.version) {
            Some(range) => range,
            None => (scene.color_range().unwrap_or([0.0, 1.0]), resident.version),
        };
        let mut contents = same.map_or_else(Palette::default, |old| old.contents);
        if let Some(coloring) = coloring {
            if same.is_none() {
                contents.colors = bytemuck::cast(coloring.map.table().map(color_word));
            }
            let [start, end] = range.0;
            let fraction = |row: DVec4| {
                let most = DVec4::splat(1e18);
                (row / (end - start)).clamp(-most, most).as_vec4().to_array()
            };
            if let Some(axis) = coloring.by.axis() {
                let shift = to_world.translation[axis] - start;
                contents.by_place = fraction(to_world.matrix3.row(axis).extend(shift));
            } else if let Some(scale) = &resident.values {
                contents.by_value =
                    fraction(DVec4::new(scale.unit, scale.origin - start, 0.0, 0.0));
            }
        }
        let buffer = match old.filter(|old| old.contents == contents) {
            Some(old) => old.buffer.clone(),
            None => {
                filled(device, queue, "deboor palette", wgpu::BufferUsages::UNIFORM, &[contents])
            }
        };
        Self { buffer, contents, coloring: coloring.cloned(), range }
    }
}
