//! Splines on the GPU.

pub mod scene;
pub mod spline;

#[cfg(feature = "cpu")]
pub mod cpu;

#[cfg(feature = "gpu")]
pub mod gpu;

#[cfg(feature = "io")]
pub mod io;

pub use glam;
#[cfg(feature = "gpu")]
pub use wgpu;

pub use scene::{Camera, Color, CurveId, Error, Scene, Style, View};
pub use spline::Curve;
