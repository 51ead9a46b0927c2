//! Spans in Bézier form, and their halves.

use fearless_simd::Simd;
use glam::DVec3;

use super::spans::LastVertex;
use super::wide::{LANES, Wide, wide};
use crate::scene::flatten::{Hull, Real, WEIGHT};

/// A span or a part of one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece<R, const N: usize> {
    pub start: [R; 3],
    /// The curve's parameters at the ends.
    pub range: [R; 2],
    /// Measured from `start`, with 1 as the largest weight.
    pub hull: Hull<R, N>,
}

/// Which spans are halved before they are handed on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    /// What the starts are measured from.
    pub origin: DVec3,
    /// Whether z is kept.
    pub spatial: bool,
    /// Weights may differ by this much. A larger ratio gives fewer pieces, but looser bounds.
    pub weight_ratio: f64,
    /// How far a piece may reach along an axis.
    pub longest: f64,
    /// A piece this near its chord, and `grain` times its coordinates more, counts as straight.
    pub slack: f64,
    pub grain: f64,
}

impl<S: Simd, const N: usize> Piece<Wide<S>, N> {
    #[inline(always)]
    pub fn side_by_side(simd: S, pieces: &[Piece<f64, N>]) -> Self {
        let zero = Wide::splat(simd, 0.0);
        let hull = Hull { kind: pieces[0].hull.kind, rows: [[zero; N]; 4] };
        let mut all = Self { start: [zero; 3], range: [zero; 2], hull };
        let pieces: [_; LANES] = std::array::from_fn(|lane| &pieces[lane.min(pieces.len() - 1)]);
        for i in 0..3 {
            all.start[i] = wide!(simd, |lane| pieces[lane].start[i]);
        }
        for i in 0..2 {
            all.range[i] = wide!(simd, |lane| pieces[lane].range[i]);
        }
        for row in 0..4 {
            for i in 0..hull.degree() + 1 {
                all.hull.rows[row][i] = wide!(simd, |lane| pieces[lane].hull.rows[row][i]);
            }
        }
        all
    }

    pub fn lane(&self, lane: usize) -> Piece<f64, N> {
        let pick = |wide: &Wide<S>| wide.lanes()[lane];
        let rows = self.hull.rows.each_ref().map(|row| row.each_ref().map(pick));
        let (start, range) = (self.start.each_ref().map(pick), self.range.each_ref().map(pick));
        Piece { start, range, hull: Hull { kind: self.hull.kind, rows } }
    }

    #[inline(always)]
    pub fn end(&self) -> [Wide<S>; 3] {
        let [x, y, z] = self.hull.position(self.hull.degree());
        [self.start[0] + x, self.start[1] + y, self.start[2] + z]
    }
}

/// The vertex that ends a polyline in a lane, from the starts and the ends of all.
#[inline(always)]
pub(super) fn last_vertex<S: Simd>(
    ends: [&[Wide<S>; 3]; 2],
    lane: usize,
    vertex: LastVertex<'_>,
    origin: DVec3,
) -> DVec3 {
    match vertex {
        LastVertex::Start => in_lane(ends[0], lane),
        LastVertex::End => in_lane(ends[1], lane),
        LastVertex::Point(point) => *point - origin,
    }
}

#[inline(always)]
pub(super) fn in_lane<S: Simd>([x, y, z]: &[Wide<S>; 3], lane: usize) -> DVec3 {
    DVec3::new(x.lanes()[lane], y.lanes()[lane], z.lanes()[lane])
}

impl<R: Real, const N: usize> Piece<R, N> {
    /// How far the piece reaches from its start along each axis.
    #[inline(always)]
    pub fn extent(&self) -> [R; 3] {
        let mut extent = [self.hull.constant(0.0); 3];
        for i in 1..self.hull.degree() + 1 {
            let position = self.hull.position(i);
            for axis in 0..3 {
                extent[axis] = extent[axis].max(position[axis].abs());
            }
        }
        extent
    }

    #[inline(always)]
    pub fn keeps(&self, rules: &Rules) -> R::Mask {
        let [x, y, z] = self.extent();
        let is_even =
            self.hull.constant(1.0 / rules.weight_ratio).at_most(self.hull.least_weight());
        is_even & x.max(y).max(z).at_most(x.constant(rules.longest))
    }

    /// How far from its chord the piece may be to count as straight.
    #[inline(always)]
    pub fn allowance(&self, rules: &Rules) -> R {
        let ([x, y, z], [a, b, c]) = (self.start, self.extent());
        let z = if self.hull.kind.spatial { z } else { x };
        (x.abs().max(y.abs()).max(z.abs()) + a.max(b).max(c) * 1e-5) * rules.grain + rules.slack
    }
}

impl<const N: usize> Piece<f64, N> {
    /// Appends the parts of this piece, which keep the rules or are replaced by their chords. Their
    /// number grows with the logarithm of the ratio of the weights.
    pub fn halve(&self, rules: &Rules, parts: &mut Vec<Self>) {
        if self.keeps(rules) {
            return parts.push(*self);
        }
        let mut scaled = self.hull;
        scaled.scale(self.allowance(rules).recip());
        if scaled.squared_thickness() > 1.0 {
            self.halves().iter().for_each(|half| half.halve(rules, parts));
        } else {
            parts.push(self.chord());
        }
    }

    pub fn chord(mut self) -> Self {
        let degree = self.hull.degree();
        let end = self.hull.position(degree);
        for (row, end) in self.hull.rows.iter_mut().zip(end) {
            *row = std::array::from_fn(|i| end * (i as f64 / degree as f64));
        }
        self.hull.rows[WEIGHT] = [1.0; N];
        self
    }

    fn halves(&self) -> [Self; 2] {
        let (degree, mut before, mut after) = (self.hull.degree(), self.hull, self.hull);
        for (before, after) in before.rows.iter_mut().zip(&mut after.rows) {
            for (count, point) in (1..=degree).rev().zip(&mut before[1..]) {
                (0..count).for_each(|i| after[i] = 0.5 * (after[i] + after[i + 1]));
                *point = after[0];
            }
        }
        let ([low, high], middle) = (self.range, self.range[0].midpoint(self.range[1]));
        [(before, [low, middle]), (after, [middle, high])].map(|(mut hull, range)| {
            let start = DVec3::from(self.start) + DVec3::from(hull.rebase());
            Self { start: start.into(), range, hull }
        })
    }
}
