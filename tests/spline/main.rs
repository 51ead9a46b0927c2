//! The geometry alone, against exact cases, published formulas and its own invariants.

mod cases;
mod changeable_degree;
#[cfg(feature = "cli")]
mod command;
mod edits;
mod expansion;
mod operations;
mod papers;
mod queries;
mod rounding;
mod surfaces;
