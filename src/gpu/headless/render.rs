//! A picture of a scene.

use glam::{DVec3, Vec3};

use super::Headless;
use crate::gpu::layout::JOINED;
use crate::gpu::{Batch, Renderer, Vertex};
use crate::scene::picture::{Drawn, premultiplied, straight};
use crate::scene::{Error, Picture, RenderOptions, Scene, View};

/// Colours blend as their sRGB values, as in SVG and in the CPU's pictures.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// Large pictures come back in strips of about this many bytes.
const STRIP_BYTES: u64 = 1 << 24;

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
        let projection = view.projection()?;
        let mut rgba = Picture::blank(view.size, self.device.limits().max_texture_dimension_2d)?;
        let mut renderer =
            self.renderer.take().map_or_else(|| Renderer::new(&self.device, FORMAT), Ok)?;
        self.settle(&mut renderer, Renderer::tessellator_mut, |renderer, encoder| {
            renderer.prepare(&self.device, &self.queue, encoder, scene, view)
        })?;
        let texture =
            self.submit(|encoder| Ok(self.draw(encoder, &renderer, view.size, options)))?;
        self.read_pixels(&texture, &mut rgba)?;

        let mut drawn = Drawn::default();
        let mut places = scene.iter().enumerate().peekable();
        for batch in renderer.tessellator().batches().iter().filter(|_| options.polylines) {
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
        let stats = renderer.tessellator().stats();
        self.renderer = Some(renderer);
        Ok(Picture {
            size: view.size,
            rgba,
            segments: stats.segments,
            tolerance: stats.tolerance,
            drawn,
        })
    }

    pub(super) fn vertices_of(&self, batch: &Batch) -> Result<Vec<Vertex>, Error> {
        let count = self.download::<u32>(batch.indirect_quads())?[1];
        self.download_first(batch.vertices(), count as usize)
    }

    fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        renderer: &Renderer,
        [width, height]: [u32; 2],
        options: &RenderOptions,
    ) -> wgpu::Texture {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("deboor picture"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        });
        let [r, g, b, a] = premultiplied(options.background).map(f64::from);
        let attachment = wgpu::RenderPassColorAttachment {
            view: &texture.create_view(&wgpu::TextureViewDescriptor::default()),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: wgpu::StoreOp::Store,
            },
        };
        let pass = wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        };
        renderer.render(&mut encoder.begin_render_pass(&pass));
        texture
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
