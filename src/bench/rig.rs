//! Drives the GPU stages as a host would, and waits for them.

use crate::gpu::{Headless, Renderer, Stats, Status, Vertex, attachment};
use crate::scene::Sampling;
use crate::{Error, Scene, View};
use glam::{DAffine3, DVec3, Vec3};

use super::reference::Reference;
use super::timing::{Times, median, race, timed};
use super::workloads::{Mover, PICTURE};

pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// What one submission does.
#[derive(Clone, Copy, Debug)]
pub enum Job {
    /// The compute stages on all curves, to a tolerance in their own units.
    Tessellate(f64),
    /// The compute stages on what a view shows.
    Prepare(View),
    /// Those, and the strokes on white.
    Draw(View),
}

/// One finished submission.
#[derive(Clone, Copy, Debug)]
pub struct Lap {
    /// The host's time in `prepare`.
    pub prepare_ms: f64,
    pub stats: Stats,
    status: Status,
}

#[derive(Debug)]
pub struct Rig {
    pub gpu: Headless,
    /// What [`Job::Draw`] draws on.
    pub canvas: wgpu::TextureView,
    renderer: Renderer,
}

impl Rig {
    pub fn new(gpu: Headless) -> Result<Self, Error> {
        let mut renderer = Renderer::new(gpu.device(), FORMAT)?;
        renderer.tessellator_mut().set_timing(gpu.device(), true);
        Ok(Self { canvas: canvas(&gpu, wgpu::TextureUsages::RENDER_ATTACHMENT), gpu, renderer })
    }

    /// Submits whatever has changed since the last lap, and waits for it.
    pub fn lap(&mut self, scene: &Scene, job: Job) -> Result<Lap, Error> {
        lap(&self.gpu, &self.canvas, &mut self.renderer, scene, job)
    }

    /// Runs every stage again, though nothing has changed.
    pub fn rerun(&mut self, scene: &Scene, job: Job) -> Result<Stats, Error> {
        self.renderer.tessellator_mut().invalidate();
        Ok(self.lap(scene, job)?.stats)
    }

    /// The times of a job: from a scene that the device has not seen, with every point moved, and
    /// run again. Shaders are compiled before, and `peer` takes turns with them.
    pub fn race<E: From<Error>>(
        &mut self,
        seconds: f64,
        scene: &Scene,
        job: Job,
        peer: &mut dyn FnMut(&Headless) -> Result<(), E>,
    ) -> Result<(Times, f64), E> {
        // Two copies in turn are each new to the device.
        let (mut mover, copies, mut turn) = (Mover::new(scene), [scene.clone(), scene.clone()], 0);
        let mut others = [self.sibling()?, self.sibling()?];
        self.load(scene, job)?;
        let Self { gpu, canvas, renderer } = self;
        let [fresh, moving] = &mut others;
        let settle = |renderer: &mut Renderer, scene: &Scene| -> Result<(), E> {
            while lap(gpu, canvas, renderer, scene, job)?.status == Status::Redraw {}
            Ok(())
        };
        let mut first = || {
            turn += 1;
            settle(fresh, &copies[turn % 2])
        };
        let mut moved = || settle(moving, mover.step()?);
        let mut again = || {
            renderer.tessellator_mut().invalidate();
            settle(renderer, scene)
        };
        let [first, moved, prepared, peer] =
            race(seconds, [&mut first, &mut moved, &mut again, &mut || peer(gpu)])?;
        Ok((Times { first, moved, prepared }, peer))
    }

    fn sibling(&self) -> Result<Renderer, Error> {
        Renderer::with_pipelines(self.renderer.tessellator().pipelines(), FORMAT)
    }

    /// Starts afresh with a scene, and lets the buffers grow to fit it. Gives the lap that uploaded
    /// it, once the shaders were compiled.
    pub fn load(&mut self, scene: &Scene, job: Job) -> Result<Lap, Error> {
        let mut upload = || {
            self.lap(&Scene::new(), job)?;
            self.lap(scene, job)
        };
        let first = upload().and_then(|_| upload())?;
        let mut status = first.status;
        while status == Status::Redraw {
            status = self.lap(scene, job)?.status;
        }
        Ok(first)
    }

    /// The last lap's output. Every curve must be visible and wholly in view.
    pub fn polylines(&self, scene: &Scene) -> Result<Lines, Error> {
        let tessellator = self.renderer.tessellator();
        let (mut vertices, mut curves) = (Vec::new(), Vec::new());
        for batch in tessellator.batches() {
            let all: Vec<Vertex> = self.gpu.download(batch.vertices().slice(..))?;
            let ranges: Vec<[u32; 2]> = self.gpu.download(batch.ranges())?;
            for (&id, [first, count]) in batch.curves().iter().zip(ranges) {
                let start = vertices.len();
                vertices.extend(all.iter().skip(first as usize).take(count as usize));
                curves.push((id, start..vertices.len()));
            }
        }
        let mut lines = Lines { vertices, cuts: vec![0], to_world: tessellator.to_world() };
        // A long curve lies in several batches.
        for parts in curves.chunk_by(|a, b| a.0 == b.0) {
            let (start, end) = (parts[0].1.start, parts[parts.len() - 1].1.end);
            let spans = scene.get(parts[0].0)?.curve.net().spans();
            // Most runs start where the one before ends. The widest gaps are the jumps.
            let gap = |index: usize| lines.point(index).distance(lines.point(index - 1));
            let mut cuts: Vec<_> =
                (start + 1..end).filter(|&i| lines.vertices[i].starts_run()).collect();
            cuts.sort_by(|&a, &b| gap(b).total_cmp(&gap(a)));
            cuts.truncate(spans.filter(|span| span.starts_run).count() - 1);
            cuts.sort_unstable();
            lines.cuts.extend(cuts.into_iter().chain([end]));
        }
        Ok(lines)
    }
}

fn lap(
    gpu: &Headless,
    canvas: &wgpu::TextureView,
    renderer: &mut Renderer,
    scene: &Scene,
    job: Job,
) -> Result<Lap, Error> {
    let (device, queue) = (gpu.device(), gpu.queue());
    let prepare_ms = gpu.submit(|encoder| {
        let (prepared, ms) = timed(|| match &job {
            Job::Tessellate(tolerance) => {
                let (stages, sampling) =
                    (renderer.tessellator_mut(), Sampling::Tolerance(*tolerance));
                stages.prepare_world(device, queue, encoder, scene, sampling, DVec3::ZERO)
            }
            Job::Prepare(view) | Job::Draw(view) => {
                renderer.prepare(device, queue, encoder, scene, view)
            }
        });
        prepared?;
        if let Job::Draw(_) = job {
            renderer.render(&mut pass_on_white(encoder, canvas));
        }
        Ok(ms)
    })?;
    let status = renderer.tessellator_mut().poll(device)?;
    Ok(Lap { prepare_ms, stats: renderer.tessellator().stats(), status })
}

/// A polyline for each part of a curve between jumps.
#[derive(Debug)]
pub struct Lines {
    vertices: Vec<Vertex>,
    cuts: Vec<usize>,
    to_world: DAffine3,
}

impl Lines {
    pub fn count(&self) -> usize {
        self.cuts.len() - 1
    }

    pub fn get(&self, index: usize) -> Vec<DVec3> {
        (self.cuts[index]..self.cuts[index + 1]).map(|vertex| self.point(vertex)).collect()
    }

    pub fn deviation(&self, reference: &Reference) -> f64 {
        reference.deviation(self.count(), |index| self.get(index))
    }

    fn point(&self, vertex: usize) -> DVec3 {
        self.to_world.transform_point3(Vec3::from(self.vertices[vertex].position).as_dvec3())
    }
}

/// The median milliseconds of the count, scan and de Boor stages, if the adapter timed them.
pub fn stage_ms(laps: &[Stats]) -> Option<[f64; 3]> {
    let times = laps.iter().map(|stats| stats.times.map(|it| [it.count, it.scan, it.de_boor]));
    let times: Vec<_> = times.collect::<Option<_>>()?;
    let ms = |stage: usize| times.iter().map(|lap| lap[stage].as_secs_f64() * 1e3).collect();
    Some([0, 1, 2].map(ms).map(median))
}

/// The adapter with its API, labelled if it is a program on the CPU.
pub fn describe(adapter: &wgpu::AdapterInfo) -> String {
    let kind = if adapter.device_type == wgpu::DeviceType::Cpu { ", software" } else { "" };
    format!("{} on {}{kind}", adapter.name, adapter.backend)
}

/// A picture that can be copied from.
pub fn canvas(gpu: &Headless, usage: wgpu::TextureUsages) -> wgpu::TextureView {
    canvas_of(gpu.device(), FORMAT, usage)
}

pub fn canvas_of(
    device: &wgpu::Device,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureView {
    let size = wgpu::Extent3d { width: PICTURE[0], height: PICTURE[1], depth_or_array_layers: 1 };
    attachment(device, format, size, 1, usage | wgpu::TextureUsages::COPY_SRC)
}

pub fn pass_on_white<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
) -> wgpu::RenderPass<'a> {
    let ops =
        wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::WHITE), ..Default::default() };
    let white =
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
    let pass =
        wgpu::RenderPassDescriptor { color_attachments: &[Some(white)], ..Default::default() };
    encoder.begin_render_pass(&pass)
}
