//! The draw, as middleware.
//!
//! Each batch is one indirect draw of a quad a segment. The quads are indexed and come in instances
//! of thousands: an instance a segment would starve a GPU's vertex stage, and a mitred strip cannot
//! make round joins. shaders/draw/slim.wgsl draws plain strokes, and shaders/draw/stroke.wgsl all others.

use super::palette::PaletteBuffer;
use super::passes::{self, Draw, Look};
use crate::gpu::compute::frame::Frame;
use crate::gpu::compute::tessellator::Host;
use crate::gpu::device::buffer::filled;
use crate::gpu::pipelines::sources::Stage;
use crate::gpu::resident::records::*;
use crate::gpu::{Pipelines, Target, Tessellator};
use crate::scene::{Error, Scene, View};

/// Draws a scene in the host's render pass.
///
/// ```
/// # use deboor::{Camera, Scene, View, gpu::Renderer, wgpu};
/// # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, encoder: &mut wgpu::CommandEncoder,
/// #     pass: &wgpu::RenderPassDescriptor, scene: &Scene) -> Result<(), deboor::Error> {
/// let mut renderer = Renderer::new(device, wgpu::TextureFormat::Bgra8UnormSrgb)?;
/// let view = View::new(Camera::default().fit(scene.bounds()), [1920, 1080]);
/// renderer.prepare(device, queue, encoder, scene, &view)?;
/// renderer.render(&mut encoder.begin_render_pass(pass));
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct Renderer {
    tessellator: Tessellator,
    pub(crate) target: Target,
    indices: Option<wgpu::Buffer>,
    palette: Option<PaletteBuffer>,
    draws: Vec<Call>,
}

#[derive(Debug)]
struct Call {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    arguments: wgpu::Buffer,
}

impl Renderer {
    /// A renderer for passes with these attachments.
    ///
    /// # Errors
    /// [`Error::Device`] if the device's limits are too low, or it cannot blend into the target.
    pub fn new(device: &wgpu::Device, target: impl Into<Target>) -> Result<Self, Error> {
        Self::with_pipelines(&Pipelines::new(device, None)?, target)
    }

    /// A renderer on the device of `pipelines`, which compiles only what they lack.
    ///
    /// # Errors
    /// [`Error::Device`] if the device cannot blend into the target.
    pub fn with_pipelines(pipelines: &Pipelines, target: impl Into<Target>) -> Result<Self, Error> {
        Self::checked(Tessellator::with_pipelines(pipelines)?, target.into())
    }

    /// A renderer for another view of the same scene, which shares this one's copy of it.
    ///
    /// # Errors
    /// [`Error::Device`] if the device cannot blend into the target.
    pub fn share(&self, device: &wgpu::Device, target: impl Into<Target>) -> Result<Self, Error> {
        Self::checked(self.tessellator.share(device), target.into())
    }

    fn checked(tessellator: Tessellator, target: Target) -> Result<Self, Error> {
        // A pipeline that draws nothing shows at once whether the target can be used.
        let shader = Stage::Probe.with(0);
        let probe = Draw { shader, target, writes_color: true, writes_depth: target.depth_write };
        tessellator.pipelines().draw(probe)?;
        Ok(Self::unchecked(tessellator, target))
    }

    pub(crate) fn unchecked(tessellator: Tessellator, target: Target) -> Self {
        Self { tessellator, target, indices: None, palette: None, draws: Vec::new() }
    }

    /// Uploads what changed and records the compute stages. Call it before the pass that draws; if
    /// nothing changed, it records no work.
    ///
    /// # Errors
    /// Those of [`Tessellator::prepare`]. The encoder is then as it was, and nothing is drawn until
    /// a later call succeeds.
    pub fn prepare(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        view: &View,
    ) -> Result<(), Error> {
        self.draws.clear();
        let frame = Frame::camera(scene, view, self.target.surface())?;
        let look = Look::new(self.target, &frame, scene, view);
        let pipelines = self.tessellator.pipelines().clone();
        let host = Host { device, queue, encoder };
        let (indices, palette, draws) =
            self.tessellator.run(host, scene, frame, Some(look), |batches, resident| {
                let indices = self.indices.clone().unwrap_or_else(|| index_buffer(device, queue));
                let old = self.palette.as_ref();
                let palette =
                    PaletteBuffer::new(device, queue, old, scene, resident, frame.to_world());
                let shown = batches.iter().filter_map(|batch| {
                    let flags = batch.shown? | look.flags;
                    let [strokes, ramps] = &batch.styles;
                    let buffers = [
                        &batch.params,
                        strokes,
                        ramps,
                        &batch.tables,
                        &batch.vertices,
                        &batch.details,
                        &palette.buffer,
                    ];
                    let bindings = buffers.map(wgpu::Buffer::as_entire_buffer_binding);
                    Some((flags, pipelines.layouts().draw.bind(device, bindings), &batch.tables))
                });
                let (shown, mut draws) = (shown.collect::<Vec<_>>(), Vec::new());
                for pass in passes::of(&self.target, frame.relief(resident.bounds())) {
                    for (flags, group, tables) in &shown {
                        let Some(draw) = pass.draw(self.target, *flags) else { continue };
                        let (group, arguments) = (group.clone(), wgpu::Buffer::clone(tables));
                        draws.push(Call { pipeline: pipelines.draw(draw)?, group, arguments });
                    }
                }
                Ok((indices, palette, draws))
            })?;
        (self.indices, self.palette, self.draws) = (Some(indices), Some(palette), draws);
        Ok(())
    }

    /// Draws what [`prepare`](Self::prepare) made. The pass's viewport must have the view's size
    /// and start on a whole pixel. This sets the pipeline, bind group 0 and the index buffer.
    pub fn render(&self, pass: &mut wgpu::RenderPass<'_>) {
        let Some(indices) = &self.indices else { return };
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
        for draw in &self.draws {
            pass.set_pipeline(&draw.pipeline);
            pass.set_bind_group(0, &draw.group, &[]);
            pass.draw_indexed_indirect(&draw.arguments, 4 * u64::from(STROKE_DRAW));
        }
    }

    /// The tessellator, for its figures and its buffers.
    pub fn tessellator(&self) -> &Tessellator {
        &self.tessellator
    }

    /// The tessellator, for polling, picking and points written on the GPU.
    pub fn tessellator_mut(&mut self) -> &mut Tessellator {
        &mut self.tessellator
    }
}

fn index_buffer(device: &wgpu::Device, queue: &wgpu::Queue) -> wgpu::Buffer {
    let quad = |quad| [0, 1, 3, 0, 2, 3].map(|corner| 4 * quad + corner);
    let corners: Vec<u16> = (0..QUADS as u16).flat_map(quad).collect();
    filled(device, queue, "deboor corners", wgpu::BufferUsages::INDEX, &corners)
}
