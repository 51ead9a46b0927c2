//! A run of spans in the f32 form that the kernels read.
//!
//! A polyline is a sequence of *fixed* vertices, which no tolerance changes (the starts of straight
//! pieces, and its own end), and of curved pieces, each of which gives its start and the vertices
//! before its end. Each kind lies in an array of its own, and [`Run`]s give the order.

use glam::{DVec3, Vec4};

use super::piece::{Piece, SceneSpan};

/// The floats in the widest vector. Arrays are padded by it, so that loads need no special end.
pub(super) const WIDEST: usize = 16;

const EPSILON: f64 = f32::EPSILON as f64;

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

impl Batch {
    pub fn new(spans: &[SceneSpan<'_>], origin: DVec3, lanes: usize) -> Self {
        let mut batch = Self { lanes, runs: vec![Run::default()], ..Self::default() };
        let axes = DVec3::new(1.0, 1.0, if lanes == 2 { 0.0 } else { 1.0 });
        for span in spans {
            let mut piece = span.piece();
            piece.start -= origin;
            let piece = piece.scaled(axes);
            // Its end is rounded, and a part that bends by less than that may be taken as straight.
            let grain = EPSILON * (piece.start.length() + piece.radius()) + f64::MIN_POSITIVE;
            batch.rounding = batch.rounding.max(2.0 * grain);
            piece.split(grain, |part, straight| {
                let error = if straight {
                    batch.push_fixed(part.start);
                    0.0
                } else if part.rational || part.points().len() > 4 {
                    batch.push_other(part)
                } else {
                    batch.push_cubic(part)
                };
                batch.rounding = batch.rounding.max(2.0 * grain + error);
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

    /// Returns the error of rounding the coefficients and the parameter, and of Horner's rule.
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
        8.0 * EPSILON * powers[1..].iter().map(|power| power.length()).sum::<f64>()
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
