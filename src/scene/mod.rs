//! Curves with styles and stable ids, cameras, and polylines.

#![cfg_attr(
    not(all(feature = "gpu", feature = "cpu")),
    allow(dead_code, reason = "the back ends use the rest")
)]

mod camera;
mod clip;
mod coloring;
pub(crate) mod corners;
mod curves;
pub(crate) mod cut;
mod error;
pub(crate) mod flatten;
pub(crate) mod journal;
mod length;
mod navigation;
mod operations;
pub(crate) mod picture;
mod polyline;
pub(crate) mod projection;
mod shading;
mod style;
pub(crate) mod tessellation;
mod up;
pub(crate) mod values;
mod view;

pub use camera::Camera;
pub use clip::Clip;
pub use coloring::{ColorBy, ColorMap, Coloring};
#[cfg(feature = "io")]
pub(crate) use curves::check_range;
pub use curves::{CurveId, Item, Scene};
pub use error::Error;
#[cfg(feature = "cpu")]
pub(crate) use error::choose;
pub use navigation::Navigation;
pub use operations::{Conversion, Operations};
pub use picture::{Picture, RenderOptions};
pub use polyline::{Polyline, Sampling};
pub use shading::Shading;
pub use style::{Cap, Color, Dash, Join, Paint, Style, Unit};
pub use tessellation::{Summary, TessellateOptions};
pub use up::Up;
pub use values::{Series, Values};
pub use view::View;
