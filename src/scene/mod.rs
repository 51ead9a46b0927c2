//! Curves with styles and stable ids, cameras, and polylines.

#![cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "the back ends use the rest"))]

mod clip;
mod coloring;
pub(crate) mod corners;
mod curves;
pub(crate) mod cut;
mod error;
pub(crate) mod flatten;
pub(crate) mod journal;
mod length;
pub(crate) mod picture;
mod polyline;
pub(crate) mod projection;
mod shading;
mod style;
pub(crate) mod tessellation;
pub(crate) mod values;
mod view;

pub use clip::Clip;
pub use coloring::{ColorBy, ColorMap, Coloring};
#[cfg(feature = "io")]
pub(crate) use curves::check_range;
pub use curves::{CurveId, Item, Scene};
pub use error::Error;
pub use picture::{Picture, RenderOptions};
pub use polyline::{Polyline, Sampling};
pub use shading::Shading;
pub use style::{Cap, Color, Dash, Join, Paint, Style, Unit};
pub use tessellation::{Summary, TessellateOptions};
pub use values::{Series, Values};
pub use view::{Camera, View};
