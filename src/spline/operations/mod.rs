//! Operations that change a curve's description and keep the curve.
//!
//! Nearly all of them go through a [`Form`](form::Form): the curve as a polygon in a space of
//! piecewise polynomials. An operation picks another space, moves the polygon there by corner
//! cutting or its inverse, and writes the result in the curve's own type if that can hold it.

mod boehm;
mod convert;
mod design;
mod elevate;
mod form;
mod hodograph;
mod insert;
mod minimal;
mod reparametrize;
mod reverse;
mod rounding;
mod trim;
mod write;

pub use insert::{intervals_from_knots, knots_from_intervals};
