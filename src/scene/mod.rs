//! Curves with styles and stable ids, cameras, and polylines.

mod curves;
mod error;
pub(crate) mod journal;
mod polyline;
mod style;
pub(crate) mod tessellation;

#[cfg(feature = "io")]
pub(crate) use curves::check_range;
pub use curves::{CurveId, Item, Scene};
pub use error::Error;
pub use polyline::{Polyline, Sampling};
pub use style::{Cap, Color, Dash, Paint, Style, Unit};
pub use tessellation::{Summary, TessellateOptions};
