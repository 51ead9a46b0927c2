//! The geometry alone, against exact cases, published formulas and its own invariants.

mod cases;
mod edits;
mod expansion;
mod surfaces;
