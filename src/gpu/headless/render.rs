//! A picture of a scene.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::Headless;
use crate::gpu::layout::JOINED;
use crate::gpu::{Batch, Renderer, Target, Tessellator, Vertex};
use crate::scene::picture::{Drawn, premultiplied, straight};
use crate::scene::tessellation::{hull_box, visible_nets};
use crate::scene::{Error, Picture, RenderOptions, Scene, View};

/// Colours blend as their sRGB values, as in SVG and in the CPU's pictures.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// The most that every device offers.
const SAMPLES: u32 = 4;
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
        let boxes = visible_nets(scene).filter(|_| options.depth).map(|(_, net)| hull_box(&net));
        let bounds = boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let seen = view.projection()?;
        let (view, target) = match bounds.filter(|bounds| !seen.sees_flat(*bounds)) {
            None => (*view, Target::new(FORMAT)),
            bounds => {
                let test = match seen.own_depth || seen.depth_falls() {
                    true => wgpu::CompareFunction::GreaterEqual,
                    false => wgpu::CompareFunction::LessEqual,
                };
                let view = View { camera: view.camera.with_depth_bounds(bounds), ..*view };
                (view, Target::new(FORMAT).with_samples(SAMPLES).with_depth(DEPTH, test))
            }
        };
        let projection = view.projection()?;
        let mut rgba = Picture::blank(view.size, self.device.limits().max_texture_dimension_2d)?;
        let mut renderer = match self.renderer.take() {
            Some(renderer) => renderer.with_target(target),
            None => Renderer::unchecked(Tessellator::with_pipelines(&self.pipelines()?)?, target),
        };
        self.settle(&mut renderer, Renderer::tessellator_mut, |renderer, encoder| {
            renderer.prepare(&self.device, &self.queue, encoder, scene, &view)
        })?;
        let [width, height] = view.size;
        let rows = if target.depth.is_some() { (BAND_PIXELS / width).max(1) } else { height };
        let bands = rgba.chunks_mut(4 * width as usize * rows as usize);
        for (top, band) in (0..height).step_by(rows as usize).zip(bands) {
            let band_rows = top..height.min(top + rows);
            let texture = self.submit(|encoder| {
                Ok(self.draw(encoder, &renderer, target, view.size, band_rows, options))
            })?;
            self.read_pixels(&texture, band)?;
        }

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

    /// Draws some rows of a picture.
    fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        renderer: &Renderer,
        target: Target,
        [width, height]: [u32; 2],
        rows: Range<u32>,
        options: &RenderOptions,
    ) -> wgpu::Texture {
        let attachment = |format, sample_count, usage| {
            let texture = self.device.create_texture(&wgpu::TextureDescriptor {
                label: Some("deboor picture"),
                size: wgpu::Extent3d { width, height: rows.len() as u32, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
            });
            texture.create_view(&wgpu::TextureViewDescriptor::default())
        };
        let picture = attachment(FORMAT, 1, wgpu::TextureUsages::COPY_SRC);
        let sampled = |format| attachment(format, target.samples, wgpu::TextureUsages::empty());
        let (samples, depths) = target.depth.map(|_| (sampled(FORMAT), sampled(DEPTH))).unzip();
        let [r, g, b, a] = premultiplied(options.background).map(f64::from);
        let color = wgpu::RenderPassColorAttachment {
            view: samples.as_ref().unwrap_or(&picture),
            depth_slice: None,
            resolve_target: samples.as_ref().map(|_| &picture),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: if samples.is_some() {
                    wgpu::StoreOp::Discard
                } else {
                    wgpu::StoreOp::Store
                },
            },
        };
        let farthest = if target.surface().reversed_depth { 0.0 } else { 1.0 };
        let depth_ops =
            wgpu::Operations { load: wgpu::LoadOp::Clear(farthest), store: wgpu::StoreOp::Discard };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: depths.as_ref().map(|view| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(depth_ops),
                    stencil_ops: None,
                }
            }),
            ..Default::default()
        });
        pass.set_viewport(0.0, -(rows.start as f32), width as f32, height as f32, 0.0, 1.0);
        renderer.render(&mut pass);
        picture.texture().clone()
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
