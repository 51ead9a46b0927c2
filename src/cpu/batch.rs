//! A run of spans in the f32 form that the kernels read.
//!
//! A polyline is a sequence of *fixed* vertices, which no tolerance changes (the starts of straight
//! pieces, and its own end), and of curved pieces, each of which gives its start and the vertices
//! before its end. Each kind lies in an array of its own, and [`Run`]s give the order.

use glam::Vec4;

use super::share::Share;
use super::spans::Census;

/// The floats in the widest vector. Arrays are padded by it, so that loads need no special end.
pub(super) const WIDEST: usize = 16;

/// So many fixed vertices, then cubics, then other pieces.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Run {
    pub fixed: u32,
    pub cubics: u32,
    pub others: u32,
}

/// A piece that is rational, or above degree 3.
#[derive(Clone, Copy, Debug)]
pub(super) struct Other {
    pub start: [f32; 3],
    /// K equal steps deviate by at most this over K².
    pub bend: f32,
    /// The first of its degree + 1 entries in [`Batch::coefficients`].
    pub first: u32,
    pub degree: u8,
}

/// Where a polyline ends: after so many of the batch's fixed vertices, the last of them in `run`.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub fixed: u32,
    pub run: u32,
    /// Counted from the batch's start.
    pub curve: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Batch {
    /// The floats of a vertex: 2, or 4 for three dimensions.
    pub lanes: usize,
    pub runs: Vec<Run>,
    /// The sum of the runs.
    pub total: Run,
    pub fixed: Vec<f32>,
    /// Array k has the coefficient of t^k of every polynomial piece up to degree 3, as a vertex.
    pub cubics: [Vec<f32>; 4],
    pub others: Vec<Other>,
    /// Homogeneous Bézier points, measured from their piece's start, times their binomials.
    pub coefficients: Vec<Vec4>,
    pub ends: Vec<End>,
    pub share: Share,
    pub census: Census,
    /// How far f32 can move a polyline.
    pub rounding: f64,
}
