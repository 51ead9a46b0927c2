//! The tessellator without the renderer. It runs once, in world space; then the host's own shader
//! pulls the vertices from its buffers and draws them with its indirect arguments, every frame.
//!
//! `cargo run --release --example custom_shader`

mod common;

use std::f64::consts::TAU;
use std::time::Instant;

use common::{Example, Host, Result, Target};
use deboor::gpu::Tessellator;
use deboor::scene::Sampling;
use deboor::spline::BSpline;
use deboor::{Curve, Scene, Style, wgpu};

const FIBRES: u32 = 30;

/// One of the fibres that wind around a trefoil knot.
fn fibre(index: u32) -> BSpline {
    let points = (0..48).map(|step| {
        let along = TAU * f64::from(step) / 48.0;
        let around = TAU * f64::from(index) / f64::from(FIBRES) + 4.0 * along;
        let radius = 2.0 + (3.0 * along).cos() + 0.4 * around.cos();
        let height = (3.0 * along).sin() + 0.4 * around.sin();
        [radius * (2.0 * along).cos(), radius * (2.0 * along).sin(), height]
    });
    BSpline::new(3, points).with_closed(true)
}

struct Knot {
    scene: Scene,
    tessellator: Tessellator,
    pipeline: wgpu::RenderPipeline,
    uniforms: wgpu::Buffer,
    started: Instant,
}

impl Example for Knot {
    fn new(Host { device, format, .. }: &Host) -> Result<Self> {
        let mut scene = Scene::new();
        for index in 0..FIBRES {
            scene.add(Curve::new(fibre(index))?, Style::default())?;
        }
        let module = &device.create_shader_module(wgpu::include_wgsl!("custom_shader.wgsl"));
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            vertex: wgpu::VertexState {
                module,
                buffers: &[],
                entry_point: None,
                compilation_options: Default::default(),
            },
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::LineList,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                targets: &[Some(wgpu::ColorTargetState { blend, ..(*format).into() })],
                module,
                entry_point: None,
                compilation_options: Default::default(),
            }),
            label: None,
            layout: None,
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let uniforms = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 8,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let tessellator = Tessellator::new(device)?;
        Ok(Self { scene, tessellator, pipeline, uniforms, started: Instant::now() })
    }

    fn draw(&mut self, host: &Host, encoder: &mut wgpu::CommandEncoder, target: &Target) -> Result {
        let Host { device, queue, .. } = host;
        let [width, height] = target.size.map(|side| side as f32);
        let uniforms = [self.started.elapsed().as_secs_f32(), width / height];
        queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&uniforms));

        // Once its buffers have grown to fit, this records nothing until the scene changes.
        let (sampling, origin) = (Sampling::Tolerance(0.002), [0.0; 3]);
        self.tessellator.prepare_world(device, queue, encoder, &self.scene, sampling, origin)?;

        let mut pass = target.pass(encoder);
        pass.set_pipeline(&self.pipeline);
        for batch in self.tessellator.batches() {
            let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &self.pipeline.get_bind_group_layout(0),
                entries: &[
                    entry(0, self.uniforms.as_entire_binding()),
                    entry(1, batch.vertices().as_entire_binding()),
                ],
            });
            pass.set_bind_group(0, &group, &[]);
            pass.draw_indirect(batch.indirect().buffer(), batch.indirect().offset());
        }
        Ok(())
    }
}

fn main() -> Result {
    common::run::<Knot>()
}
