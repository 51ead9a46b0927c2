//! Curves in f64: five types, their validation, and their expansion to B-spline nets.

mod bounds;
mod check;
mod curve;
mod error;
mod evaluate;
mod net;
mod point;
mod shapes;
mod space;
mod stencil;
mod surface;
mod types;

pub use curve::Curve;
pub use error::Error;
pub use net::{Bezier, MAX_DEGREE, Net, Span};
pub use point::Point;
pub use surface::{Direction, Mesh, Surface, SurfaceDefinition};
#[cfg(feature = "io")]
pub(crate) use types::bezier_knots;
pub use types::{BSpline, Definition, Ends, Interpolated, Label, Md, MultiDegree, Tensioned};
