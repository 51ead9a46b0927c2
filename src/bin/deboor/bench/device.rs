//! The CPU and the adapters, measured in the same way.

use deboor::bench::cpu::race_cpu;
use deboor::bench::machine::processor;
use deboor::bench::reference::Reference;
#[cfg(feature = "gpu")]
use deboor::bench::rig::{Job, Rig, describe, stage_ms};
use deboor::bench::timing::{Times, race, timed};
use deboor::bench::workloads::{Mover, is_planar};
use deboor::cpu::{self, Polylines, Tessellator, Vertex};
use deboor::glam::{Vec2, Vec3A};
#[cfg(feature = "gpu")]
use deboor::gpu::Headless;
use deboor::scene::RenderOptions;
use deboor::spline::Point;
use deboor::{Error, Scene, View};

/// How long each measurement runs, unless three rounds take longer.
const SECONDS: f64 = 1.0;

/// Tessellating a whole scene afresh.
#[derive(Debug)]
pub struct Throughput {
    pub times: Times,
    /// The work that is done once for a scene: its preparation or its upload.
    pub prepare_ms: f64,
    pub vertices: u64,
    /// The one that was met.
    pub tolerance: f64,
    /// Count, scan and de Boor, by the adapter's timestamps.
    pub stage_ms: Option<[f64; 3]>,
    /// If there was a reference to measure it against.
    pub deviation: Option<f64>,
}

pub trait Device {
    fn tessellate(
        &mut self,
        scene: &Scene,
        tolerance: f64,
        reference: Option<&Reference>,
    ) -> Result<Throughput, Error>;

    /// The milliseconds that it takes to tessellate and draw.
    fn frame(&mut self, scene: &Scene, view: View) -> Result<Times, Error>;
}

/// A device that is not yet open.
pub struct Candidate {
    pub name: String,
    pub is_adapter: bool,
    /// Whether it is an adapter that runs on the CPU.
    pub is_software: bool,
    pub open: Box<dyn FnOnce() -> Result<Box<dyn Device>, Error>>,
}

pub fn cpu() -> Candidate {
    let (name, open) = (format!("CPU: {}", processor()), Box::new(|| Ok(Box::new(Cpu) as _)));
    Candidate { name, is_adapter: false, is_software: false, open }
}

#[cfg(feature = "gpu")]
pub fn adapters() -> Vec<Candidate> {
    let candidate = |adapter: deboor::wgpu::Adapter| Candidate {
        name: describe(&adapter.get_info()),
        is_adapter: true,
        is_software: adapter.get_info().device_type == deboor::wgpu::DeviceType::Cpu,
        open: Box::new(move || {
            Ok(Box::new(Rig::new(Headless::with_adapter(&adapter, adapter.limits())?)?))
        }),
    };
    Headless::adapters().into_iter().map(candidate).collect()
}

#[cfg(not(feature = "gpu"))]
pub fn adapters() -> Vec<Candidate> {
    Vec::new()
}

struct Cpu;

impl Device for Cpu {
    fn tessellate(
        &mut self,
        scene: &Scene,
        tolerance: f64,
        reference: Option<&Reference>,
    ) -> Result<Throughput, Error> {
        let run = if is_planar(scene) { on_cpu::<Vec2> } else { on_cpu::<Vec3A> };
        run(scene, tolerance, reference)
    }

    fn frame(&mut self, scene: &Scene, view: View) -> Result<Times, Error> {
        let draw = |scene: &Scene| cpu::render(scene, &view, &RenderOptions::default()).map(drop);
        let mut mover = Mover::new(scene);
        // The rasteriser keeps nothing between pictures.
        let [first, moved] = race(SECONDS, [&mut || draw(scene), &mut || draw(mover.step()?)])?;
        Ok(Times { first, moved, prepared: first })
    }
}

fn on_cpu<V: Vertex + Point>(
    scene: &Scene,
    tolerance: f64,
    reference: Option<&Reference>,
) -> Result<Throughput, Error> {
    let (tessellator, prepare_ms) = timed(|| Tessellator::<V>::new(scene));
    let mut output = Polylines::new();
    let summary = tessellator.tessellate(tolerance, &mut output)?;
    let (times, _) =
        race_cpu::<V, Error>(SECONDS, scene, tolerance, [&mut || Ok(()), &mut || Ok(())])?;
    let lines: Vec<_> = output.iter().map(|(_, points)| points).collect();
    let line = |index: usize| lines[index].iter().map(Point::to_dvec3).collect();
    Ok(Throughput {
        times,
        prepare_ms,
        vertices: output.vertices().len() as u64,
        tolerance: summary.tolerance,
        stage_ms: None,
        deviation: reference.map(|reference| reference.deviation(lines.len(), line)),
    })
}

#[cfg(feature = "gpu")]
impl Device for Rig {
    fn tessellate(
        &mut self,
        scene: &Scene,
        tolerance: f64,
        reference: Option<&Reference>,
    ) -> Result<Throughput, Error> {
        let job = Job::Tessellate(tolerance);
        let prepare_ms = self.load(scene, job)?.prepare_ms;
        let (times, _) = self.race::<Error>(SECONDS, scene, job, &mut |_| Ok(()))?;
        let laps: Vec<_> = (0..3).map(|_| self.rerun(scene, job)).collect::<Result<_, _>>()?;
        let measure = |reference| self.polylines(scene).map(|lines| lines.deviation(reference));
        let last = laps[laps.len() - 1];
        Ok(Throughput {
            times,
            prepare_ms,
            vertices: last.vertices,
            tolerance: last.tolerance,
            stage_ms: stage_ms(&laps),
            deviation: reference.map(measure).transpose()?,
        })
    }

    fn frame(&mut self, scene: &Scene, view: View) -> Result<Times, Error> {
        Ok(self.race::<Error>(SECONDS, scene, Job::Draw(view), &mut |_| Ok(()))?.0)
    }
}
