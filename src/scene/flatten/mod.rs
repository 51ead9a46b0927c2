//! Few chords for a Bézier curve, each with a proof that it keeps the tolerance.
//!
//! The arithmetic is written once, for a [`Real`]: one number, or a vector with a curve in each lane.

mod hull;
mod march;
mod real;

#[cfg(feature = "cpu")]
pub(crate) use hull::WEIGHT;
pub(crate) use hull::{ANY, Hull, Kind};
pub(crate) use march::{March, equal_steps};
pub(crate) use real::Real;
