//! Tessellation and drawing with wgpu.
//!
//! [`Renderer`], [`Painter`] and [`Tessellator`] are middleware: they use the host's device, encoder and pass,
//! and never submit or block. [`Headless`] owns a device and blocks, for tools and tests.

mod batch;
mod bindings;
mod buffer;
mod device;
mod exact;
mod flight;
mod frame;
mod headless;
mod late;
mod layout;
mod link;
mod mirror;
mod pack;
mod page;
mod painter;
mod palette;
mod passes;
mod pick;
mod pipelines;
mod ramps;
mod renderer;
mod report;
mod resident;
mod shaders;
mod stages;
mod support;
mod target;
mod tessellator;
mod unroll;
mod upload;

#[cfg(test)]
mod tests;

pub use batch::Batch;
#[cfg(feature = "bench")]
pub(crate) use batch::LARGE_GPU;
pub use device::poll;
pub use headless::Headless;
pub use layout::Vertex;
pub use painter::Painter;
#[cfg(feature = "bench")]
pub(crate) use painter::attachment;
pub use pick::Hit;
pub use pipelines::Pipelines;
pub use renderer::Renderer;
pub use report::{StageTimes, Stats, Status};
pub use support::supports;
pub use target::Target;
pub use tessellator::Tessellator;
