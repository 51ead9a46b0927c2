//! Cuts curves at a prism: a polygon, between two planes.
//!
//! A span's signed distance from a plane, times its weight, is a polynomial whose Bézier
//! coefficients are those of its points. Halving finds every change of sign, and the parts between
//! two of them are inside or outside as a whole.

use std::cell::Cell;

use glam::{DAffine3, DVec2, DVec3, DVec4, Vec3Swizzles, Vec4Swizzles};

use crate::Curve;
use crate::io::error::{Error, Result};
use crate::io::reading::shapes;
use crate::spline::{Bezier, Net, Span};

/// Comparisons of a span or a point with an edge, in one drawing: some tens of seconds.
const MAX_WORK: u64 = 4_000_000_000;

/// Distances below this share of the coordinates are rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A curve this share of the polygon's size from an edge runs along it, and is kept.
const ON_EDGE: f64 = 1e-9;

/// A part shorter than this share of the polygon's size only touches it.
const TOUCH: f64 = 1e-6;

/// Cuts this share of a span apart are one.
const SLIVER: f64 = 1e-12;

pub(super) struct Clip {
    /// From the coordinates of the block to those of the prism.
    pub from_block: DAffine3,
    corners: Vec<DVec2>,
    depths: [f64; 2],
    is_hole: bool,
    size: f64,
    rounding: f64,
}

/// What is left of a curve.
pub(super) enum Cut {
    Whole,
    Part(Curve),
    Nothing,
}

/// The share of a span from `[0]` to `[1]`.
type Piece = (Span, [f64; 2]);

impl Clip {
    /// Two corners stand for a rectangle.
    pub fn new(mut corners: Vec<DVec2>, depths: [f64; 2], from_block: DAffine3) -> Self {
        if let [a, b] = corners[..] {
            corners = vec![a, DVec2::new(b.x, a.y), b, DVec2::new(a.x, b.y)];
        }
        let [low, high] = bounds(corners.iter().copied());
        let rounding = ROUNDING * low.abs().max(high.abs()).max_element();
        Self { from_block, corners, depths, is_hole: false, size: low.distance(high), rounding }
    }

    pub fn has_corners(&self, corners: &[DVec2]) -> bool {
        let is_near = |(a, b): (&DVec2, &DVec2)| a.distance(*b) <= TOUCH * self.size;
        corners.len() == self.corners.len() && corners.iter().zip(&self.corners).all(is_near)
    }

    /// Keeps what is outside this polygon instead.
    pub fn invert(&mut self, hole: Vec<DVec2>) {
        *self = Self { is_hole: true, ..Self::new(hole, self.depths, self.from_block) };
    }

    /// `to_prism` takes the curve's points to the prism's coordinates.
    pub fn cut(&self, curve: &Curve, to_prism: DAffine3, work: &Cell<u64>) -> Result<Cut> {
        let net = curve.net();
        let placed =
            |p: DVec4| (to_prism.matrix3 * p.xyz() + to_prism.translation * p.w).extend(p.w);
        let (mut runs, mut is_whole) = (Vec::<(Vec<Piece>, f64)>::new(), true);
        let (mut goes_on, mut cuts) = (false, Vec::new());
        for span in net.spans() {
            let bezier = net.bezier(span.first, DVec3::ZERO).map(placed);
            self.find_cuts(&bezier, &mut cuts);
            work.set(work.get() + (2 * cuts.len() * self.corners.len()) as u64);
            if work.get() > MAX_WORK {
                let cause = format!("clipping takes more than the limit of {MAX_WORK} steps");
                return Err(Error::limit(cause));
            }
            goes_on &= !span.starts_run;
            for pair in cuts.windows(2) {
                // Two points, since either might be where the curve touches an edge from outside.
                let [a, b] =
                    [0.382, 0.707].map(|s| point(bezier.point(pair[0] + s * (pair[1] - pair[0]))));
                let is_kept = self.keeps(a) && self.keeps(b);
                if is_kept && !goes_on {
                    runs.push((Vec::new(), 0.0));
                }
                if let Some((run, length)) = runs.last_mut().filter(|_| is_kept) {
                    *length += a.distance(b);
                    match run.last_mut() {
                        Some((last, shares)) if last.first == span.first => shares[1] = pair[1],
                        _ => run.push((span, [pair[0], pair[1]])),
                    }
                }
                (goes_on, is_whole) = (is_kept, is_whole && is_kept);
            }
        }
        if is_whole {
            return Ok(Cut::Whole);
        }
        runs.retain(|(_, length)| *length > TOUCH * self.size);
        let mut runs: Vec<_> = runs.into_iter().map(|(run, _)| run).collect();
        join_at_seam(&net, &mut runs);
        if runs.is_empty() { Ok(Cut::Nothing) } else { assemble(&net, &runs).map(Cut::Part) }
    }

    fn edges(&self) -> impl Iterator<Item = (DVec2, DVec2)> {
        self.corners
            .iter()
            .copied()
            .zip(self.corners[1..].iter().chain(&self.corners[..1]).copied())
    }

    /// The sorted shares, from 0 to 1, between which the span crosses no face.
    fn find_cuts(&self, bezier: &Bezier, cuts: &mut Vec<f64>) {
        let [low, high] = bounds(bezier.points().iter().map(|p| point(*p).xy()));
        let margin = self.rounding + ON_EDGE * self.size;
        let near = self.edges().filter(|(a, b)| {
            a.min(*b).cmple(high + margin).all() && a.max(*b).cmpge(low - margin).all()
        });
        let sides = near.filter_map(|(a, b)| {
            (b - a).perp().try_normalize().map(|n| DVec4::new(n.x, n.y, 0.0, -n.dot(a)))
        });
        let ends = self.depths.iter().filter(|z| z.is_finite()).map(|z| DVec4::Z.with_w(-z));
        let rounding = self.rounding.max(ROUNDING * low.abs().max(high.abs()).max_element());
        cuts.clear();
        for plane in sides.chain(ends) {
            let distances = bezier.map(|p| DVec4::new(plane.dot(p), 0.0, 0.0, p.w));
            find_roots(&distances, [0.0, 1.0], rounding, cuts);
        }
        cuts.retain(|share| (SLIVER..=1.0 - SLIVER).contains(share));
        cuts.extend([0.0, 1.0]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < SLIVER / 2.0);
    }

    fn keeps(&self, point: DVec3) -> bool {
        let margin = self.rounding + ON_EDGE * self.size;
        if point.z < self.depths[0] - margin || point.z > self.depths[1] + margin {
            return false;
        }
        let (p, mut is_inside) = (point.xy(), false);
        for (a, b) in self.edges() {
            if p.y < a.y.min(b.y) - margin || p.y > a.y.max(b.y) + margin {
                continue;
            }
            let along = (p - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
            if p.distance(a.lerp(b, along.clamp(0.0, 1.0))) <= margin {
                return true;
            }
            is_inside ^=
                (a.y > p.y) != (b.y > p.y) && ((b - a).perp_dot(p - a) > 0.0) == (b.y > a.y);
        }
        is_inside != self.is_hole
    }
}

fn point(homogeneous: DVec4) -> DVec3 {
    homogeneous.xyz() / homogeneous.w
}

fn bounds(points: impl Iterator<Item = DVec2>) -> [DVec2; 2] {
    points.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], p| [low.min(p), high.max(p)])
}

/// Adds the places in `range` where the distance, which is each point's x, may change its sign.
fn find_roots(distances: &Bezier, [start, end]: [f64; 2], rounding: f64, roots: &mut Vec<f64>) {
    let points = distances.points();
    let reaches = |sign: f64| points.iter().any(|p| sign * p.x > rounding * p.w);
    let (is_above, is_below) = (reaches(1.0), reaches(-1.0));
    let (first, last) = (points[0], points[points.len() - 1]);
    if is_above != is_below {
        let ends = [(first, start), (last, end)].into_iter();
        roots.extend(ends.filter(|(p, _)| p.x.abs() <= rounding * p.w).map(|(_, share)| share));
    } else if is_above && (points.len() == 2 || end - start < SLIVER / 4.0) {
        roots.push(start + (end - start) * (first.x / (first.x - last.x)).clamp(0.0, 1.0));
    } else if is_above {
        let ((before, after), middle) = (distances.split(0.5), start.midpoint(end));
        find_roots(&before, [start, middle], rounding, roots);
        find_roots(&after, [middle, end], rounding, roots);
    } else if end - start < 1.0 {
        roots.push(start);
    }
}

/// The parts of a closed curve that meet where it starts are one.
fn join_at_seam(net: &Net, runs: &mut Vec<Vec<Piece>>) {
    let [first, .., last] = &runs[..] else { return };
    let ((opening, [from, _]), (closing, [_, to])) = (first[0], last[last.len() - 1]);
    if net.closed && [opening.start, closing.end] == net.domain() && [from, to] == [0.0, 1.0] {
        let first = runs.remove(0);
        runs.last_mut().into_iter().for_each(|last| last.extend(&first));
    }
}

/// One B-spline with a jump between runs. Its parameter starts at the first piece's and keeps its
/// speed.
fn assemble(net: &Net, runs: &[Vec<Piece>]) -> Result<Curve> {
    let (mut points, mut knots) = (Vec::<DVec4>::new(), Vec::new());
    let (span, [from, _]) = runs[0][0];
    let mut parameter = span.start + from * (span.end - span.start);
    for run in runs {
        for (index, (span, [from, to])) in run.iter().enumerate() {
            let piece = net.bezier(span.first, DVec3::ZERO).split(*to).0.split(from / to).1;
            let new = &piece.points()[usize::from(index > 0)..];
            points.extend(new);
            knots.extend(std::iter::repeat_n(parameter, new.len()));
            parameter =
                (parameter + (to - from) * (span.end - span.start)).max(parameter.next_up());
        }
    }
    knots.extend(std::iter::repeat_n(parameter, net.degree + 1));
    let weights = points.iter().filter(|_| net.weights.is_some()).map(|p| p.w).collect();
    shapes::nurbs(net.degree, points.into_iter().map(point).collect(), weights, knots)
}
