//! A dot on every vertex, drawn from the buffers that the strokes were drawn from.

use deboor::View;
use deboor::gpu::Tessellator;
use deboor::wgpu::util::{BufferInitDescriptor, DeviceExt};
use deboor::wgpu::{self, BufferUsages};

use super::screen::begin_pass;

/// In logical pixels.
const RADIUS: f64 = 2.5;

pub struct VertexDots(wgpu::RenderPipeline);

impl VertexDots {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let module = &device.create_shader_module(wgpu::include_wgsl!("vertices.wgsl"));
        let blend = Some(wgpu::BlendState::ALPHA_BLENDING);
        let topology = wgpu::PrimitiveTopology::TriangleStrip;
        Self(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("vertex dots"),
            layout: None,
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                buffers: &[],
                compilation_options: Default::default(),
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                targets: &[Some(wgpu::ColorTargetState { blend, ..format.into() })],
                compilation_options: Default::default(),
            }),
            multisample: Default::default(),
            depth_stencil: None,
            multiview_mask: None,
            cache: None,
        }))
    }

    pub fn draw(
        &self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        tessellator: &Tessellator,
        view: &View,
        is_3d: bool,
    ) {
        let [x, y] = view.size.map(|side| f64::from(side) / 2.0);
        let frame = [x, y, RADIUS * view.pixel_ratio, is_3d.into()].map(|value| value as f32);
        let (contents, usage) = (bytemuck::bytes_of(&frame), BufferUsages::UNIFORM);
        let frame =
            device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage });
        for batch in tessellator.batches() {
            let entries = [(0, &frame), (1, batch.vertices())].map(|(binding, buffer)| {
                wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() }
            });
            let layout = &self.0.get_bind_group_layout(0);
            let group = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
            let mut pass = begin_pass(encoder, target, None);
            pass.set_pipeline(&self.0);
            pass.set_bind_group(0, &device.create_bind_group(&group), &[]);
            pass.draw_indirect(batch.indirect_quads().buffer(), batch.indirect_quads().offset());
        }
    }
}
