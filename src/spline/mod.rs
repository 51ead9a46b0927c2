//! Curves in f64: five types, their validation, and their expansion to B-spline nets.

mod bounds;
mod check;
mod curve;
mod error;
mod net;
mod point;
mod shapes;
mod space;
mod stencil;
mod types;

pub use curve::Curve;
pub use error::Error;
pub use net::{Bezier, MAX_DEGREE, Net, Span};
pub use point::Point;
#[cfg(feature = "io")]
pub(crate) use types::bezier_knots;
pub use types::{BSpline, Definition, Ends, Interpolated, Label, Md, MultiDegree, Tensioned};
