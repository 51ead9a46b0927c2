//! Pipelines, compiled when a scene first needs them or ahead of that.

pub(super) mod bindings;
pub(super) mod sources;
pub(super) mod unroll;

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex};

use super::Target;
use super::compute::frame::Frame;
use super::compute::stages;
use super::device::support::check_limits;
use super::device::{catch, lock};
use super::draw::passes::{Draw, Look};
use super::resident::Resident;
use super::resident::records::{CAMERA, DETAILS};
use crate::scene::{Error, Scene, View};
use bindings::Layouts;
use sources::{Shader, Stage};

/// The compiled shaders of one device. Clones share them, among any renderers and threads.
///
/// Shaders are specialised for the degrees and the styles in a scene, and a `prepare` that meets a
/// new one stalls to compile it. [`compile`](Self::compile) does that ahead, on any thread:
///
/// ```
/// # use deboor::{Scene, View, gpu::{Pipelines, Renderer}, wgpu};
/// # fn start(device: &wgpu::Device, scene: Scene, view: View) -> Result<(), deboor::Error> {
/// let format = wgpu::TextureFormat::Bgra8UnormSrgb;
/// let pipelines = Pipelines::new(device, None)?;
/// let renderer = Renderer::with_pipelines(&pipelines, format)?;
/// let loader = std::thread::spawn(move || pipelines.compile(&scene, &view, format).map(|()| scene));
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Pipelines(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    device: wgpu::Device,
    cache: Option<wgpu::PipelineCache>,
    layouts: Layouts,
    stages: Mutex<HashMap<Shader, wgpu::ComputePipeline>>,
    draws: Mutex<HashMap<Draw, wgpu::RenderPipeline>>,
}

#[derive(PartialEq)]
enum Wanted {
    Stage(Shader),
    Draw(Draw),
}

impl Pipelines {
    /// None as yet. With a `cache`, which the host may save, the driver can skip most of the work in
    /// a later run.
    ///
    /// # Errors
    /// [`Error::Device`] if the device's limits are below WebGPU's defaults in what the shaders need.
    pub fn new(device: &wgpu::Device, cache: Option<&wgpu::PipelineCache>) -> Result<Self, Error> {
        check_limits(&device.limits())?;
        let layouts = catch(device, || Layouts::new(device))?;
        let (device, cache) = (device.clone(), cache.cloned());
        let (stages, draws) = Default::default();
        Ok(Self(Arc::new(Inner { device, cache, layouts, stages, draws })))
    }

    /// Compiles all that drawing and picking `scene` needs in `target`, from this and any other view
    /// with the same kind of camera, shading and clipping. Other threads' frames go on meanwhile.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unusable view, [`Error::Limit`] for a curve that the device cannot
    /// hold, and [`Error::Device`] if it fails or cannot blend into the target.
    pub fn compile(
        &self,
        scene: &Scene,
        view: &View,
        target: impl Into<Target>,
    ) -> Result<(), Error> {
        let target = target.into();
        let frame = Frame::camera(scene, view, target.surface())?;
        let mut resident = Resident::new(self.device());
        catch(self.device(), || resident.sync(self.device(), scene))?;
        let flags = frame.params().flags;
        let look = Look::new(target, &frame, scene, view);
        let relief = frame.relief(resident.bounds());
        let march = resident.march(flags);
        for page in &resident.pages {
            let flags = [flags, flags | CAMERA | DETAILS].map(|flags| page.frame_flags(flags));
            let stages = flags.into_iter().flat_map(|flags| stages::all_of(page, flags, march));
            self.make(stages, look.draws(relief, page.flags))?;
        }
        Ok(())
    }

    pub(super) fn device(&self) -> &wgpu::Device {
        &self.0.device
    }

    pub(super) fn layouts(&self) -> &Layouts {
        &self.0.layouts
    }

    pub(super) fn forget(&self) {
        lock(&self.0.stages).clear();
        lock(&self.0.draws).clear();
    }

    #[cfg(test)]
    pub(super) fn len(&self) -> usize {
        self.0.stages.lock().unwrap().len() + self.0.draws.lock().unwrap().len()
    }

    /// Compiles those that are missing, several at a time where that can be done.
    pub(super) fn make(
        &self,
        stages: impl Iterator<Item = Shader>,
        draws: impl Iterator<Item = Draw>,
    ) -> Result<(), Error> {
        let stages = stages.filter(|shader| !lock(&self.0.stages).contains_key(shader));
        let draws = draws.filter(|draw| !lock(&self.0.draws).contains_key(draw));
        let mut missing = Vec::new();
        for wanted in stages.map(Wanted::Stage).chain(draws.map(Wanted::Draw)) {
            if !missing.contains(&wanted) {
                missing.push(wanted);
            }
        }
        let queue = Mutex::new(missing.iter());
        let work = || {
            std::iter::from_fn(|| lock(&queue).next()).try_for_each(|wanted| match *wanted {
                Wanted::Stage(shader) => self.stage(shader).map(drop),
                Wanted::Draw(draw) => self.draw(draw).map(drop),
            })
        };
        // OpenGL has one context, and wgpu panics if a thread waits long for it.
        #[cfg(not(target_family = "wasm"))]
        if missing.len() > 1 && self.device().adapter_info().backend != wgpu::Backend::Gl {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            std::thread::scope(|scope| {
                let start = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
                let helpers: Vec<_> = (1..missing.len().min(cores)).map_while(start).collect();
                helpers.into_iter().fold(work(), |result, helper| {
                    result.and(helper.join().unwrap_or_else(|it| std::panic::resume_unwind(it)))
                })
            })?;
            // The threads have taken address space.
            return super::device::support::check_headroom(&self.device().adapter_info());
        }
        work()
    }

    pub(super) fn stage(&self, shader: Shader) -> Result<wgpu::ComputePipeline, Error> {
        let Inner { device, layouts, .. } = &*self.0;
        let layout = if shader.stage == Stage::Gather { &layouts.gather } else { &layouts.stage };
        self.find_or_make(&self.0.stages, shader, || {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(shader.stage.entry()),
                layout: Some(&layout.pipeline),
                module: &self.module(shader),
                entry_point: Some(shader.stage.entry()),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                cache: self.0.cache.as_ref(),
            })
        })
    }

    pub(super) fn draw(&self, draw: Draw) -> Result<wgpu::RenderPipeline, Error> {
        let Draw { shader, target, writes_color, writes_depth } = draw;
        self.find_or_make(&self.0.draws, draw, || {
            let module = &self.module(shader);
            let constants = &[
                ("LINEAR", u8::from(target.linear).into()),
                ("SAMPLES", target.samples.into()),
                ("PROVOKING", provoking_corners(self.device()).into()),
            ];
            let options = || wgpu::PipelineCompilationOptions { constants, ..Default::default() };
            let color = wgpu::ColorTargetState {
                format: target.format,
                blend: draw.blends().then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                write_mask: if writes_color {
                    wgpu::ColorWrites::ALL
                } else {
                    wgpu::ColorWrites::empty()
                },
            };
            self.device().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("deboor strokes"),
                layout: Some(&self.layouts().draw.pipeline),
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
                    depth_write_enabled: Some(writes_depth),
                    depth_compare: Some(compare),
                    stencil: wgpu::StencilState::default(),
                    bias: wgpu::DepthBiasState::default(),
                }),
                multisample: wgpu::MultisampleState { count: target.samples, ..Default::default() },
                multiview_mask: None,
                cache: self.0.cache.as_ref(),
            })
        })
    }

    /// No lock is held while a pipeline compiles, and one that fails is not kept.
    fn find_or_make<K: Eq + Hash, P: Clone>(
        &self,
        made: &Mutex<HashMap<K, P>>,
        key: K,
        make: impl FnOnce() -> P,
    ) -> Result<P, Error> {
        if let Some(pipeline) = lock(made).get(&key) {
            return Ok(pipeline.clone());
        }
        let pipeline = catch(self.device(), || Ok(make()))?;
        Ok(lock(made).entry(key).or_insert(pipeline).clone())
    }

    fn module(&self, shader: Shader) -> wgpu::ShaderModule {
        self.device().create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(&format!("deboor {shader:?}")),
            source: wgpu::ShaderSource::Wgsl(
                shader.source(self.device().adapter_info().backend).into(),
            ),
        })
    }
}

/// A bit for each corner of a quad whose flat outputs the device may take. Both triangles start at
/// corner 0 and end at corner 3; only OpenGL, and so a browser, may take the last.
fn provoking_corners(device: &wgpu::Device) -> u32 {
    use wgpu::Backend::{Dx12, Metal, Vulkan};
    if matches!(device.adapter_info().backend, Vulkan | Metal | Dx12) { 0b0001 } else { 0b1001 }
}
