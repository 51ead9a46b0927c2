//! Chooses between the GPU and the CPU, for tools that only want the result.

use std::str::FromStr;

use glam::DVec3;

use crate::cpu;
#[cfg(feature = "gpu")]
use crate::gpu::Headless;
use crate::scene::{
    Error, Picture, Polyline, RenderOptions, Scene, Summary, TessellateOptions, View,
};
use crate::spline::Curve;

/// Where an [`Engine`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// On a hardware adapter if there is one. The CPU is faster than a software adapter, and takes
    /// over if the device fails or the work is past its limits.
    #[default]
    Auto,
    /// On the best adapter, or not at all.
    Gpu,
    /// On the threads of the current rayon pool.
    Cpu,
}

/// Reads `auto`, `gpu` or `cpu`, in any letter case.
impl FromStr for Backend {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let choices = [("auto", Self::Auto), ("gpu", Self::Gpu), ("cpu", Self::Cpu)];
        crate::scene::choose("backend", text, &choices, |choice| choice.0).map(|choice| choice.1)
    }
}

/// Evaluates, tessellates and draws on a [`Backend`], and waits for it. It keeps its device and
/// shaders between calls.
///
/// ```
/// use deboor::{Backend, Camera, Curve, Engine, Scene, Style, View};
///
/// let mut scene = Scene::new();
/// scene.add(Curve::circle([0.0, 0.0], 1.0)?, Style::default())?;
/// let view = View::new(Camera::default().fit(scene.bounds()), [64, 64]);
/// let picture = Engine::new(Backend::Auto)?.render(&scene, &view, &Default::default())?;
/// assert_eq!(picture.rgba.len(), 4 * 64 * 64);
/// # Ok::<(), deboor::Error>(())
/// ```
#[derive(Debug)]
pub struct Engine {
    #[cfg(feature = "gpu")]
    gpu: Option<Box<Headless>>,
    #[cfg(feature = "gpu")]
    may_fall_back: bool,
    #[cfg(feature = "gpu")]
    has_failed: bool,
    adapter: Option<String>,
    setback: Option<Error>,
}

/// A back end's tessellation, into a sink.
type Run<'a, E> = dyn FnMut(Sink<E>) -> Result<Summary, Stop<E>> + 'a;
type Sink<'a, E> = &'a mut dyn FnMut(Polyline<'_>) -> Result<(), Stop<E>>;

/// Why a tessellation stopped.
enum Stop<E> {
    Engine(Error),
    Sink(E),
}

impl<E> From<Error> for Stop<E> {
    fn from(error: Error) -> Self {
        Self::Engine(error)
    }
}

impl Engine {
    /// Opens the back end.
    ///
    /// # Errors
    /// Only for [`Backend::Gpu`]: [`Error::NoAdapter`] if there is none, and [`Error::Device`] if it
    /// gives no device.
    pub fn new(backend: Backend) -> Result<Self, Error> {
        #[cfg(feature = "gpu")]
        let opened = match backend {
            Backend::Cpu => Ok(None),
            _ => Headless::best_adapter().and_then(|adapter| {
                let helps = adapter.get_info().device_type != wgpu::DeviceType::Cpu;
                let open = || Headless::with_adapter(&adapter, adapter.limits()).map(Box::new);
                (helps || backend == Backend::Gpu).then(open).transpose()
            }),
        };
        #[cfg(not(feature = "gpu"))]
        let opened = match backend {
            Backend::Cpu => Ok(()),
            _ => Err(Error::NoAdapter("this build has no GPU back end".into())),
        };
        match opened.as_ref().err().cloned() {
            Some(error) if backend == Backend::Gpu => Err(error),
            setback => Ok(Self {
                #[cfg(feature = "gpu")]
                adapter: opened.iter().flatten().next().map(|gpu| gpu.adapter().name.clone()),
                #[cfg(not(feature = "gpu"))]
                adapter: None,
                #[cfg(feature = "gpu")]
                gpu: opened.ok().flatten(),
                #[cfg(feature = "gpu")]
                may_fall_back: backend == Backend::Auto,
                #[cfg(feature = "gpu")]
                has_failed: false,
                setback,
            }),
        }
    }

    /// The name of the adapter that did the last work, or will do the first; `None` for the CPU.
    pub fn adapter(&self) -> Option<&str> {
        self.adapter.as_deref()
    }

    /// Whether it has a device that has not failed.
    pub fn has_device(&self) -> bool {
        #[cfg(feature = "gpu")]
        return self.gpu.is_some() && !self.has_failed;
        #[cfg(not(feature = "gpu"))]
        false
    }

    /// Why [`Backend::Auto`] last had to turn to the CPU, once: [`Error::NoAdapter`],
    /// [`Error::Device`] or [`Error::Limit`].
    pub fn take_setback(&mut self) -> Option<Error> {
        self.setback.take()
    }

    /// As [`cpu::render`].
    ///
    /// # Errors
    /// Those of the back end.
    pub fn render(
        &mut self,
        scene: &Scene,
        view: &View,
        options: &RenderOptions,
    ) -> Result<Picture, Error> {
        #[cfg(feature = "gpu")]
        if let Some(picture) = self.on_gpu(|gpu| gpu.render(scene, view, options))? {
            return Ok(picture);
        }
        cpu::render(scene, view, options)
    }

    /// The points of a curve at `parameters`, or its derivatives of `order`.
    ///
    /// # Errors
    /// Those of [`Curve::derivative`] and of the back end.
    pub fn evaluate(
        &mut self,
        curve: &Curve,
        parameters: &[f64],
        order: usize,
    ) -> Result<Vec<DVec3>, Error> {
        #[cfg(feature = "gpu")]
        if let Some(points) = self.on_gpu(|gpu| gpu.evaluate(curve, parameters, order))? {
            return Ok(points);
        }
        parameters.iter().map(|parameter| Ok(curve.derivative(*parameter, order)?)).collect()
    }

    /// As [`cpu::tessellate`], into an output that `start` makes. If the CPU must take over, that
    /// output is dropped and another is started.
    ///
    /// # Errors
    /// Those of the back end, and the first of `start` or `sink`.
    pub fn tessellate<T, E: From<Error>>(
        &mut self,
        scene: &Scene,
        options: &TessellateOptions,
        mut start: impl FnMut() -> Result<T, E>,
        mut sink: impl FnMut(&mut T, Polyline<'_>) -> Result<(), E>,
    ) -> Result<(T, Summary), E> {
        let mut attempt = |run: &mut Run<E>| {
            let done = start().map_err(Stop::Sink).and_then(|mut output| {
                let summary = run(&mut |line| sink(&mut output, line).map_err(Stop::Sink))?;
                Ok((output, summary))
            });
            match done {
                Ok(done) => Ok(Ok(done)),
                Err(Stop::Sink(error)) => Ok(Err(error)),
                Err(Stop::Engine(error)) => Err(error),
            }
        };
        #[cfg(feature = "gpu")]
        if let Some(done) =
            self.on_gpu(|gpu| attempt(&mut |sink| gpu.tessellate(scene, options, sink)))?
        {
            return done;
        }
        attempt(&mut |sink| cpu::tessellate(scene, options, sink))?
    }

    /// `None` if the work is left to the CPU.
    #[cfg(feature = "gpu")]
    fn on_gpu<T>(
        &mut self,
        work: impl FnOnce(&mut Headless) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.adapter = self.gpu.as_ref().map(|gpu| gpu.adapter().name.clone());
        match self.gpu.as_deref_mut().map(work).transpose() {
            Err(error @ (Error::Device(_) | Error::Limit { .. })) if self.may_fall_back => {
                self.gpu.take_if(|_| matches!(error, Error::Device(_)));
                (self.adapter, self.setback) = (None, Some(error));
                Ok(None)
            }
            result => {
                result.inspect_err(|error| self.has_failed |= matches!(error, Error::Device(_)))
            }
        }
    }
}
