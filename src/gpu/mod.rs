//! Tessellation and drawing with wgpu.
//!
//! [`Renderer`] and [`Tessellator`] are middleware: they use the host's device, encoder and pass,
//! and never submit or block. [`Headless`] owns a device and blocks, for tools and tests.

mod batch;
mod buffer;
mod exact;
mod frame;
mod headless;
mod layout;
mod link;
mod pack;
mod page;
mod pick;
mod pipelines;
mod renderer;
mod report;
mod resident;
mod shaders;
mod stages;
mod support;
mod target;
mod tessellator;
mod unroll;

#[cfg(test)]
mod tests;

pub use batch::Batch;
pub use headless::Headless;
pub use layout::Vertex;
pub use pick::Hit;
pub use renderer::Renderer;
pub use report::{StageTimes, Stats, Status};
pub use support::supports;
pub use target::Target;
pub use tessellator::Tessellator;
