//! A picture of a scene.

use glam::{DVec3, Vec3};

use super::Headless;
use crate::gpu::draw::painter::attachment;
use crate::gpu::resident::records::JOINED;
use crate::gpu::{Batch, Painter, Vertex};
use crate::scene::picture::{Drawn, straight};
use crate::scene::{Error, Picture, RenderOptions, Scene, View};

/// Colours blend as their sRGB values, as in SVG and in the CPU's pictures.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// Large pictures come back in strips of about this many bytes.
const STRIP_BYTES: u64 = 1 << 24;
/// A picture with depth takes 36 bytes a pixel, so it is drawn in bands of at most this many.
const BAND_PIXELS: u32 = 1 << 23;

impl Headless {
    /// Draws a scene. A second picture of the same scene uploads only what changed.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unusable view, [`Error::Limit`] for a picture larger than the
    /// adapter allows, [`Error::Budget`] if [`View::max_segments`] cannot hold the curves in view,
    /// and [`Error::Device`] if the device fails.
    pub fn render(
        &mut self,
        scene: &Scene,
        view: &View,
        options: &RenderOptions,
    ) -> Result<Picture, Error> {
        view.projection()?;
        let mut rgba = Picture::blank(view.size, self.device.limits().max_texture_dimension_2d)?;
        let mut painter = match self.painter.take() {
            Some(painter) => painter,
            None => Painter::new(&self.pipelines()?, FORMAT)?,
        };
        // No picture depends on those before it.
        painter.tessellator().allow_march(true);
        self.settle(&mut painter, Painter::tessellator_mut, |painter, encoder| {
            painter.prepare(&self.device, &self.queue, encoder, scene, view, options)
        })?;
        let [width, height] = view.size;
        let rows = if painter.is_deep() { (BAND_PIXELS / width).max(1) } else { height };
        let bands = rgba.chunks_mut(4 * width as usize * rows as usize);
        for (top, band) in (0..height).step_by(rows as usize).zip(bands) {
            let size =
                wgpu::Extent3d { width, height: rows.min(height - top), ..Default::default() };
            let picture = self.submit(|encoder| {
                let picture =
                    attachment(&self.device, FORMAT, size, 1, wgpu::TextureUsages::COPY_SRC);
                painter.paint_from(top, &self.device, encoder, &picture).map(|()| picture)
            })?;
            self.read_pixels(picture.texture(), band)?;
        }

        let (mut drawn, projection) = (Drawn::default(), painter.projection(view)?);
        let mut places = scene.iter().enumerate().peekable();
        for batch in painter.tessellator().batches().iter().filter(|_| options.polylines) {
            let mut start = (DVec3::ZERO, false);
            let mut previous = None;
            for vertex in self.vertices_of(batch)? {
                let position = Vec3::from(vertex.position).as_dvec3();
                while places.next_if(|(_, item)| item.id < batch.curves()[vertex.curve()]).is_some()
                {
                }
                let joins = previous.replace(vertex.curve()) == Some(vertex.curve())
                    && vertex.tag & JOINED != 0;
                if !vertex.starts_run() {
                    drawn.push(
                        &projection,
                        places.peek().map_or(0, |(place, _)| *place),
                        [start.0, position],
                        start.1,
                    );
                }
                if !joins {
                    start = (position, !vertex.starts_run());
                }
            }
        }
        let stats = painter.tessellator().stats();
        self.painter = Some(painter);
        Ok(Picture {
            size: view.size,
            rgba,
            segments: stats.segments,
            tolerance: stats.tolerance,
            drawn,
        })
    }

    pub(in crate::gpu) fn vertices_of(&self, batch: &Batch) -> Result<Vec<Vertex>, Error> {
        let count = self.download::<u32>(batch.indirect_quads())?[1];
        self.download_first(batch.vertices(), count as usize)
    }

    fn read_pixels(&self, texture: &wgpu::Texture, rgba: &mut [u8]) -> Result<(), Error> {
        let row = 4 * texture.width() as usize;
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let rows = (STRIP_BYTES.min(self.device.limits().max_buffer_size) as usize / stride).max(1);
        for (index, strip) in rgba.chunks_mut(rows * row).enumerate() {
            let height = strip.len() / row;
            let copy = |encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer| {
                let origin = wgpu::Origin3d { x: 0, y: (index * rows) as u32, z: 0 };
                let layout = wgpu::TexelCopyBufferLayout {
                    offset: 0,
                    bytes_per_row: Some(stride as u32),
                    rows_per_image: None,
                };
                encoder.copy_texture_to_buffer(
                    wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                    wgpu::TexelCopyBufferInfo { buffer, layout },
                    wgpu::Extent3d { height: height as u32, ..texture.size() },
                );
            };
            self.read((height * stride) as u64, copy, |bytes| {
                strip
                    .chunks_mut(row)
                    .zip(bytes.chunks(stride))
                    .for_each(|(target, source)| target.copy_from_slice(&source[..row]));
            })?;
        }
        for pixel in rgba
            .as_chunks_mut()
            .0
            .iter_mut()
            .filter(|pixel: &&mut [u8; 4]| !matches!(pixel[3], 0 | 255))
        {
            *pixel = straight(pixel.map(|byte| f32::from(byte) / 255.0));
        }
        Ok(())
    }
}
