//! Tessellation and drawing with wgpu.
//!
//! [`Renderer`], [`Painter`] and [`Tessellator`] are middleware: they use the host's device, encoder and pass,
//! and never submit or block. [`Headless`] owns a device and blocks, for tools and tests.

mod compute;
mod device;
mod draw;
mod headless;
mod pipelines;
mod resident;

#[cfg(test)]
mod tests;

pub use compute::output::Batch;
#[cfg(feature = "bench")]
pub(crate) use compute::output::LARGE_GPU;
pub use compute::pick::Hit;
pub use compute::readback::{StageTimes, Stats, Status};
pub use compute::tessellator::Tessellator;
pub use device::poll;
pub use device::support::supports;
pub use draw::painter::Painter;
#[cfg(feature = "bench")]
pub(crate) use draw::painter::attachment;
pub use draw::renderer::Renderer;
pub use draw::target::Target;
pub use headless::Headless;
pub use pipelines::Pipelines;
pub use resident::records::Vertex;
