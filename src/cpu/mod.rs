//! Tessellation and drawing with no adapter.
//!
//! [`tessellate`] streams exact f64 polylines of any size. A [`Tessellator`] is prepared once and
//! then fills f32 [`Polylines`] at any tolerance, many times a second. Both choose their vector
//! instructions at run time, and use the threads of the current rayon pool.

mod batch;
mod bernstein;
mod builder;
mod convert;
mod evaluate;
mod kernels;
mod output;
mod piece;
mod place;
mod plan;
mod prepared;
mod raster;
mod share;
mod spans;
mod stream;
mod tessellator;
mod wide;

pub use evaluate::evaluate;
pub use raster::render;
pub use stream::tessellate;
pub use tessellator::{Polylines, Tessellator, Vertex};
