//! Chooses between the GPU and the CPU, and hides whether this build has a GPU back end at all.

use deboor::glam::DVec3;
#[cfg(feature = "gpu")]
use deboor::gpu::Headless;
use deboor::scene::{Picture, Polyline, RenderOptions, Summary, TessellateOptions};
use deboor::{Curve, Error, Scene, View, cpu};

use crate::args::Backend;
use crate::failure::{Failure, Result, say};

/// What `auto` is to choose for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// Any adapter will do.
    Drawing,
    /// The CPU is faster than an adapter that runs on it.
    Geometry,
}

pub enum Engine {
    Cpu,
    #[cfg(feature = "gpu")]
    Gpu(Box<Headless>),
}

impl Engine {
    pub fn open(backend: Backend, work: Work) -> Result<Self> {
        match (backend, work) {
            (Backend::Cpu, _) => Ok(Self::Cpu),
            (Backend::Gpu, _) => Self::gpu(true),
            (Backend::Auto, Work::Geometry) => Ok(Self::gpu(false).unwrap_or(Self::Cpu)),
            (Backend::Auto, Work::Drawing) => Ok(Self::gpu(true).unwrap_or_else(|failure| {
                say(format_args!("note: drawing on the CPU: {failure}"));
                Self::Cpu
            })),
        }
    }

    #[cfg(feature = "gpu")]
    fn gpu(even_software: bool) -> Result<Self> {
        let gpu = Headless::new()?;
        Ok(if even_software || !gpu.is_software() { Self::Gpu(Box::new(gpu)) } else { Self::Cpu })
    }

    #[cfg(not(feature = "gpu"))]
    fn gpu(_: bool) -> Result<Self> {
        Err(Failure::new("this build has no GPU back end"))
    }

    /// The `backend` and the `adapter` of `--stats`.
    pub fn names(&self) -> (&'static str, Option<&str>) {
        match self {
            Self::Cpu => ("cpu", None),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => ("gpu", Some(&gpu.adapter().name)),
        }
    }

    pub fn render(
        &mut self,
        scene: &Scene,
        view: &View,
        options: &RenderOptions,
    ) -> Result<Picture, Error> {
        match self {
            Self::Cpu => cpu::render(scene, view, options),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => gpu.render(scene, view, options),
        }
    }

    pub fn tessellate<E: From<Error>>(
        &mut self,
        scene: &Scene,
        options: &TessellateOptions,
        sink: impl FnMut(Polyline<'_>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        match self {
            Self::Cpu => cpu::tessellate(scene, options, sink),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => gpu.tessellate(scene, options, sink),
        }
    }

    pub fn evaluate(
        &mut self,
        curve: &Curve,
        parameters: &[f64],
        order: usize,
    ) -> Result<Vec<DVec3>, Error> {
        match self {
            Self::Cpu => parameters
                .iter()
                .map(|parameter| Ok(curve.derivative(*parameter, order)?))
                .collect(),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => gpu.evaluate(curve, parameters, order),
        }
    }
}

/// A library error in the command's words: with the file, and with the option that is at fault.
pub fn blame(file: &std::path::Path, error: Error) -> Failure {
    match error {
        Error::Invalid { field, reason, .. } => {
            Failure::in_file(file, format_args!("--{field}: {reason}"))
        }
        Error::Budget { .. } => Failure::in_file(file, format_args!("--max-segments: {error}")),
        error => Failure::in_file(file, error),
    }
}

pub fn milliseconds(time: std::time::Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

/// One object for each adapter, as `info` lists them.
#[cfg(feature = "gpu")]
pub fn adapters() -> Vec<serde_json::Value> {
    let describe = |adapter: &deboor::wgpu::Adapter| {
        let info = adapter.get_info();
        serde_json::json!({
            "name": info.name,
            "api": info.backend.to_string(),
            "driver": format!("{} {}", info.driver, info.driver_info).trim(),
            "software": info.device_type == deboor::wgpu::DeviceType::Cpu,
            "largest_picture": adapter.limits().max_texture_dimension_2d,
        })
    };
    Headless::adapters().iter().map(describe).collect()
}

#[cfg(not(feature = "gpu"))]
pub fn adapters() -> Vec<serde_json::Value> {
    Vec::new()
}
