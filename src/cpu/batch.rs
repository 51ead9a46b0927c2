//! A run of spans in the f32 form that the kernels read.
//!
//! A polyline is a sequence of *fixed* vertices, which no tolerance changes (the starts of straight
//! pieces, and its own end), and of curved pieces, each of which gives its start and the vertices
//! before its end. Each kind lies in an array of its own, and [`Run`]s give the order.

use glam::{DVec3, Vec4};

use super::piece::{Piece, SceneSpan};
use crate::scene::Scene;
use crate::scene::tessellation::{hull_box, length, visible_nets};

/// The floats in the widest vector. Arrays are padded by it, so that loads need no special end.
pub(super) const WIDEST: usize = 16;

const EPSILON: f64 = f32::EPSILON as f64;

/// Shorter distances would be computed from subnormal numbers.
const TINY: f64 = 1e-36;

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
    pub start: [f32; 4],
    /// The first of its degree + 1 entries in [`Batch::coefficients`].
    pub first: u32,
    pub degree: u8,
    pub rational: bool,
}

/// Where a polyline ends: after so many of the batch's fixed vertices, the last of them in `run`.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub fixed: u32,
    pub run: u32,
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
    /// How far f32 can move a polyline.
    pub rounding: f64,
}

/// Pieces of a larger radius than this are halved, so that a few long ones do not set the finest
/// tolerance of a whole scene. Their rounding is then near that of the coordinates themselves,
/// and as they are well above the mean, halving adds few pieces.
pub(super) fn longest_piece(scene: &Scene, origin: DVec3) -> f64 {
    let (mut reach, mut legs, mut count) = (0.0, 0.0, 0.0);
    for (_, net) in visible_nets(scene) {
        let [low, high] = hull_box(&net);
        reach = length((low - origin).abs().max((high - origin).abs())).max(reach);
        legs += net.points.array_windows().map(|[a, b]| a.distance(*b)).sum::<f64>();
        count += net.spans().count() as f64;
    }
    (reach / 16.0).max(4.0 * legs / count)
}

impl Batch {
    pub fn new(spans: &[SceneSpan<'_>], origin: DVec3, lanes: usize, longest: f64) -> Self {
        let mut batch = Self { lanes, runs: vec![Run::default()], ..Self::default() };
        let axes = DVec3::new(1.0, 1.0, if lanes == 2 { 0.0 } else { 1.0 });
        for span in spans {
            let mut piece = span.piece();
            piece.place(origin, axes);
            // A part that bends by less than the rounding of its start is taken as straight.
            let grain = 0.5 * EPSILON * piece.start.length() + 1e-12 * piece.radius() + TINY;
            piece.split(grain, Some(longest), |part, straight| {
                let error = if straight {
                    batch.push_fixed(part.start);
                    grain + 0.5 * EPSILON * part.radius()
                } else if part.rational || part.points().len() > 4 {
                    batch.push_other(part)
                } else {
                    batch.push_cubic(part)
                };
                // The start is rounded once when it is stored, and again in each sum.
                batch.rounding = batch.rounding.max(EPSILON * part.start.length() + error + TINY);
            });
            if span.ends_run {
                batch.push_fixed((span.last_vertex() - origin) * axes);
                batch.ends.push(End { fixed: batch.total.fixed, run: batch.runs.len() as u32 - 1 });
            }
        }
        batch.fixed.extend([0.0; WIDEST]);
        for array in &mut batch.cubics {
            array.resize(array.len().next_multiple_of(WIDEST * lanes), 0.0);
        }
        batch
    }

    fn push_fixed(&mut self, point: DVec3) {
        self.fixed.extend(&narrow(point)[..self.lanes]);
        self.run(|run| run.cubics + run.others == 0).fixed += 1;
        self.total.fixed += 1;
    }

    /// Returns the error of rounding the coefficients, and of Horner's rule with no fused step.
    fn push_cubic(&mut self, piece: &Piece) -> f64 {
        let point = |index: usize| piece.points()[index].truncate();
        let (a, b) = (point(1), point(2));
        let powers = match piece.points().len() {
            3 => [piece.start, 2.0 * a, b - 2.0 * a, DVec3::ZERO],
            _ => [piece.start, 3.0 * a, 3.0 * (b - 2.0 * a), point(3) + 3.0 * (a - b)],
        };
        for (array, power) in self.cubics.iter_mut().zip(powers) {
            array.extend(&narrow(power)[..self.lanes]);
        }
        self.run(|run| run.others == 0).cubics += 1;
        self.total.cubics += 1;
        EPSILON * (2.0 * powers[1].length() + 3.0 * powers[2].length() + 3.5 * powers[3].length())
    }

    /// Returns the same error: three roundings a degree in each of two sums, and two in the
    /// parameter of a curve whose speed is at most 8 × degree × radius.
    fn push_other(&mut self, piece: &Piece) -> f64 {
        let degree = piece.points().len() - 1;
        self.others.push(Other {
            start: narrow(piece.start),
            first: self.coefficients.len() as u32,
            degree: degree as u8,
            rational: piece.rational,
        });
        self.coefficients.extend(piece.coefficients().map(|point| point.as_vec4()));
        self.run(|_| true).others += 1;
        self.total.others += 1;
        (12.0 * degree as f64 + 8.0) * EPSILON * piece.radius()
    }

    /// The last run if it is `open`, or else a new one.
    fn run(&mut self, open: impl Fn(&Run) -> bool) -> &mut Run {
        if !self.runs.last().is_some_and(open) {
            self.runs.push(Run::default());
        }
        let last = self.runs.len() - 1;
        &mut self.runs[last]
    }
}

/// Adding zero turns -0 into 0, as evaluating a piece at its start may.
fn narrow(point: DVec3) -> [f32; 4] {
    (point.as_vec3() + 0.0).extend(0.0).to_array()
}
