//! The frame that a user would write in an afternoon: convert each span, flatten it with
//! lyon_geom, upload the points, and draw a quad a segment.

use deboor::Scene;
use deboor::bench::rig::{FORMAT, canvas, pass_on_white};
use deboor::gpu::Headless;
use deboor::wgpu::util::{BufferInitDescriptor, DeviceExt};
use deboor::wgpu::{self, BufferUsages};

use crate::Result;
use crate::cpu::Contestant;
use crate::flatteners::Lyon;
use crate::suite::Workload;

pub struct ByHand {
    pub lyon: Lyon,
    pub canvas: wgpu::TextureView,
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    points: wgpu::Buffer,
    /// Made once, though a zoom would change it: that favours this peer.
    corners: wgpu::Buffer,
}

impl ByHand {
    pub fn new(gpu: &Headless, workload: &Workload) -> Result<Self> {
        let mut lyon = Lyon::new(workload.paths().ok_or("lyon_geom cannot take these curves")?);
        lyon.run();
        let starts = std::iter::once(&0).chain(&lyon.ends);
        let segments = starts.zip(&lyon.ends).flat_map(|(start, end)| *start..end - 1);
        let corners: Vec<u32> =
            segments.flat_map(|it| [0, 2, 1, 1, 2, 3].map(|k| 4 * it + k)).collect();

        let device = gpu.device();
        let buffer = |contents, usage| {
            device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
        };
        let points = buffer(
            bytemuck::cast_slice(&lyon.points),
            BufferUsages::STORAGE | BufferUsages::COPY_DST,
        );
        let corners = buffer(bytemuck::cast_slice(&corners), BufferUsages::INDEX);
        let pipeline = pipeline(device);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: points.as_entire_binding() }],
        });
        let canvas = canvas(gpu, wgpu::TextureUsages::RENDER_ATTACHMENT);
        Ok(Self { lyon, canvas, pipeline, group, points, corners })
    }

    pub fn run(&mut self, gpu: &Headless, scene: &Scene) -> Result {
        self.lyon.run_whole(scene);
        gpu.queue().write_buffer(&self.points, 0, bytemuck::cast_slice(&self.lyon.points));
        Ok(gpu.submit(|encoder| {
            let mut pass = pass_on_white(encoder, &self.canvas);
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &self.group, &[]);
            pass.set_index_buffer(self.corners.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..(self.corners.size() / 4) as u32, 0, 0..1);
            Ok(())
        })?)
    }
}

fn pipeline(device: &wgpu::Device) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::include_wgsl!("by_hand.wgsl"));
    let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { blend, ..FORMAT.into() })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
