//! The work of the throughput benchmark. The page holds the clock, and waits for the device.

use deboor::bench::rig::canvas_of;
use deboor::bench::workloads::{self, Mover};
use deboor::cpu::{Polylines, Tessellator};
use deboor::glam::{DVec3, Vec3A};
use deboor::gpu::Painter;
use deboor::scene::{RenderOptions, Sampling};
use deboor::wgpu;
use wasm_bindgen::prelude::*;

use crate::Result;
use crate::canvas::{Canvas, Progress};
use crate::memory::check_room;

/// In pixels.
const TOLERANCE: f64 = 0.25;
/// The scene, the poses that it moves between, and the output.
const CURVE_BYTES: usize = 1 << 14;

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Lap {
    /// A whole frame with every control point moved.
    MovedFrame,
    /// A whole frame, tessellated again as in a zoom.
    Frame,
    /// Only the compute stages.
    Stages,
}

#[wasm_bindgen]
pub struct Workload {
    mover: Mover,
    device: wgpu::Device,
    queue: wgpu::Queue,
    painter: Painter,
    picture: wgpu::TextureView,
    output: Polylines<Vec3A>,
}

#[wasm_bindgen]
impl Workload {
    #[wasm_bindgen(constructor)]
    pub fn new(
        canvas: &Canvas,
        curves: u32,
        degree: usize,
        step: f64,
        rational: bool,
    ) -> Result<Self> {
        check_room(curves, CURVE_BYTES, "curves")?;
        let make = |rng: &mut _, _| workloads::bspline(rng, degree, step, rational);
        let scene = workloads::expand(workloads::definitions(curves as usize, make))?;
        let (device, format) = (canvas.device.clone(), canvas.config.format);
        Ok(Self {
            mover: Mover::new(&scene),
            painter: Painter::new(canvas.painter.tessellator().pipelines(), format)?,
            picture: canvas_of(&device, format, wgpu::TextureUsages::empty()),
            queue: canvas.queue.clone(),
            output: Polylines::new(),
            device,
        })
    }

    pub fn submit(&mut self, lap: Lap) -> Result {
        let Self { mover, device, queue, painter, picture, .. } = self;
        let scene = if let Lap::MovedFrame = lap { mover.step()? } else { mover.scene() };
        let mut encoder = device.create_command_encoder(&Default::default());
        painter.tessellator_mut().invalidate();
        if let Lap::Stages = lap {
            let (stages, sampling) = (painter.tessellator_mut(), Sampling::Tolerance(TOLERANCE));
            stages.prepare_world(device, queue, &mut encoder, scene, sampling, DVec3::ZERO)?;
        } else {
            let view = workloads::view(1.0).with_tolerance(TOLERANCE);
            painter.prepare(
                device,
                queue,
                &mut encoder,
                scene,
                &view,
                &RenderOptions::default(),
            )?;
            painter.paint(device, &mut encoder, picture)?;
        }
        queue.submit([encoder.finish()]);
        Ok(())
    }

    pub fn poll(&mut self) -> Result<Progress> {
        Ok(self.painter.tessellator_mut().poll(&self.device)?.into())
    }

    pub fn segments(&self) -> f64 {
        self.painter.tessellator().stats().segments as f64
    }

    /// From the control points to polylines, on the page's thread.
    #[wasm_bindgen(js_name = runOnCpu)]
    pub fn run_on_cpu(&mut self) -> Result {
        Tessellator::new(self.mover.scene()).tessellate(TOLERANCE, &mut self.output)?;
        Ok(())
    }
}
