//! Curves in f64: five types, their validation, and their expansion to B-spline nets.

mod curve;
mod net;

pub use curve::{Curve, Error};
pub use net::{Bezier, MAX_DEGREE, Net, Span};
