//! The draw, as middleware.
//!
//! Each batch is one indirect draw of a quad a segment. The quads are indexed and come in instances
//! of thousands: an instance a segment would starve a GPU's vertex stage, and a mitred strip cannot
//! make round joins. shaders/coverage.wgsl says how a pixel gets its opacity.

use std::collections::HashMap;

use super::buffer::{catch, filled};
use super::frame::Frame;
use super::layout::*;
use super::pipelines::{READ, UNIFORM, bind_group, buffer_layout, pipeline_layout, shader_module};
use super::shaders::Shader;
use super::{Target, Tessellator};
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
    target: Target,
    layout: wgpu::BindGroupLayout,
    pipelines: HashMap<Shader, wgpu::RenderPipeline>,
    indices: Option<wgpu::Buffer>,
    draws: Vec<Draw>,
}

#[derive(Debug)]
struct Draw {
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
        Self::with_tessellator(device, target.into(), Tessellator::new(device)?)
    }

    /// A renderer for another view of the same scene, which shares this one's copy of it.
    ///
    /// # Errors
    /// [`Error::Device`] if the device cannot blend into the target.
    pub fn share(&self, device: &wgpu::Device, target: impl Into<Target>) -> Result<Self, Error> {
        Self::with_tessellator(device, target.into(), self.tessellator.share(device))
    }

    fn with_tessellator(
        device: &wgpu::Device,
        target: Target,
        tessellator: Tessellator,
    ) -> Result<Self, Error> {
        catch(device, || {
            let layout = buffer_layout(
                device,
                wgpu::ShaderStages::VERTEX_FRAGMENT,
                &[UNIFORM, READ, READ, READ, READ, READ],
                None,
            );
            // Making one now shows at once whether the target can be used.
            let plain = Shader::stroke(0);
            let pipelines = HashMap::from([(plain, pipeline(device, &layout, &target, plain))]);
            Ok(Self { tessellator, target, layout, pipelines, indices: None, draws: Vec::new() })
        })
    }

    /// Uploads what changed and records the compute stages. Call it once for each submission,
    /// before the pass begins; if nothing changed, it records nothing.
    ///
    /// # Errors
    /// Those of [`Tessellator::prepare`]. Nothing is drawn until a later call succeeds.
    pub fn prepare(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        view: &View,
    ) -> Result<(), Error> {
        self.draws.clear();
        self.tessellator.run(
            device,
            queue,
            encoder,
            scene,
            Frame::camera(view, self.target.surface())?,
        )?;
        self.draws = catch(device, || {
            self.indices.get_or_insert_with(|| {
                let corners: Vec<u16> = (0..QUADS as u16)
                    .flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|i| 4 * quad + i))
                    .collect();
                filled(device, queue, "deboor corners", wgpu::BufferUsages::INDEX, &corners)
            });
            let shown =
                self.tessellator.batches().iter().filter_map(|batch| Some((batch, batch.shown?)));
            let draws = shown.map(|(batch, flags)| {
                let pipeline =
                    (self.pipelines.entry(Shader::stroke(flags))).or_insert_with_key(|shader| {
                        pipeline(device, &self.layout, &self.target, *shader)
                    });
                let buffers = [
                    &*batch.params,
                    &batch.styles[0],
                    &batch.styles[1],
                    &batch.tables,
                    &batch.vertices,
                    &batch.details,
                ];
                let group = bind_group(
                    device,
                    &self.layout,
                    buffers.map(wgpu::Buffer::as_entire_buffer_binding),
                );
                Draw { pipeline: pipeline.clone(), group, arguments: batch.tables.clone() }
            });
            Ok(draws.collect())
        })?;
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

fn pipeline(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    target: &Target,
    shader: Shader,
) -> wgpu::RenderPipeline {
    let module = &shader_module(device, shader);
    let constants = &[("LINEAR", f64::from(u8::from(target.linear)))];
    let options = || wgpu::PipelineCompilationOptions { constants, ..Default::default() };
    let color = wgpu::ColorTargetState {
        format: target.format,
        blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        write_mask: wgpu::ColorWrites::ALL,
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("deboor strokes"),
        layout: Some(&pipeline_layout(device, layout)),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex"),
            compilation_options: options(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("fragment"),
            compilation_options: options(),
            targets: &[Some(color)],
        }),
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: target.depth.map(|(format, compare)| wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(target.depth_write),
            depth_compare: Some(compare),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        }),
        multisample: wgpu::MultisampleState { count: target.samples, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}
