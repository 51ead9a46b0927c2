//! The GPU pipeline and the CPU's rasteriser, against exact cases and plain f64 evaluation.

#[path = "../spline/cases.rs"]
#[allow(dead_code, reason = "the spline tests use the rest")]
mod cases;
mod command;
mod common;
mod edits;
mod failures;
mod host;
mod looks;
mod loops;
mod memory;
mod picking;
mod polylines;
mod scale;
mod small;
mod strokes;
mod zoom;

use deboor::bench::deviation;
