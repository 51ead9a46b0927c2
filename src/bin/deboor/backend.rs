//! The back end in the command's words.

#[cfg(feature = "gpu")]
use deboor::gpu::Headless;
use deboor::{Engine, Error};

use crate::args::Backend;
use crate::failure::{Failure, say, warn};

pub fn open(backend: Backend) -> Result<Engine, Error> {
    Engine::new(match backend {
        Backend::Auto => deboor::Backend::Auto,
        Backend::Gpu => deboor::Backend::Gpu,
        Backend::Cpu => deboor::Backend::Cpu,
    })
}

/// Says why `auto` turned to the CPU. A missing adapter is worth a note only for a picture.
pub fn explain(engine: &mut Engine, is_picture: bool) {
    match engine.take_setback() {
        Some(error @ Error::NoAdapter(_)) if is_picture => {
            say(format_args!("note: drawing on the CPU: {error}"));
        }
        Some(Error::NoAdapter(_)) | None => {}
        Some(error) => warn(format_args!("finished on the CPU: {error}")),
    }
}

/// The `backend` of `--stats`.
pub fn name(engine: &Engine) -> &'static str {
    engine.adapter().map_or("cpu", |_| "gpu")
}

/// A library error in the command's words: with the file, and with the option that is at fault.
pub fn blame(file: &std::path::Path, error: Error) -> Failure {
    match error {
        Error::Invalid { field, reason, .. } => {
            Failure::in_file(file, format_args!("--{}: {reason}", field.replace('_', "-")))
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
