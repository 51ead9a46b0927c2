//! An expansion as a banded matrix: each point of the net is a blend of a few given points.
//!
//! Keeping the matrix makes an edit local, and lets a surface expand its rows and columns.

use std::hint::select_unpredictable;
use std::ops::Range;

use glam::DVec3;

use super::MAX_DEGREE;

/// What corner cutting needs of a point.
pub(super) trait Blend: Copy {
    /// The point `share` of the way to `other`.
    fn blend(self, other: Self, share: f64) -> Self;
}

/// A convex combination of at most `N` consecutive points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Row<const N: usize> {
    /// The index of the first point. Indices wrap around the polygon.
    first: isize,
    len: usize,
    weights: [f64; N],
}

impl<const N: usize> Row<N> {
    /// The point `index` itself.
    #[inline(always)]
    pub fn point(index: isize) -> Self {
        let mut weights = [0.0; N];
        weights[0] = 1.0;
        Self { first: index, len: 1, weights }
    }

    /// The point that cuts the edge from `index` to the next point as `left : right`.
    #[inline(always)]
    pub fn on_edge(index: isize, left: f64, right: f64) -> Self {
        Self::along_edge(index, left / (left + right))
    }

    /// The point `share` of the way from point `index` to the next.
    #[inline(always)]
    pub fn along_edge(index: isize, share: f64) -> Self {
        let mut weights = [0.0; N];
        (weights[0], weights[1]) = (1.0 - share, share);
        Self { first: index, len: 2, weights }
    }

    /// The point that cuts the way to `other` as `left : right`.
    #[inline(always)]
    pub fn cut(self, other: Self, left: f64, right: f64) -> Self {
        self.blend(other, left / (left + right))
    }

    /// The same combination of the points `by` places further on.
    pub fn shifted(self, by: isize) -> Self {
        Self { first: self.first + by, ..self }
    }

    /// The same combination, written from an earlier point on.
    #[inline(always)]
    fn widened(mut self, first: isize) -> Self {
        // Shifts by a constant keep the weights in registers.
        while self.first > first {
            let mut weights = [0.0; N];
            weights[1..].copy_from_slice(&self.weights[..N - 1]);
            self = Self { first: self.first - 1, len: self.len + 1, weights };
        }
        self
    }
}

impl<const N: usize> Blend for Row<N> {
    #[inline(always)]
    fn blend(self, other: Self, share: f64) -> Self {
        let (mut a, b) = (self.widened(other.first), other.widened(self.first));
        for (own, other) in a.weights.iter_mut().zip(b.weights) {
            *own = (1.0 - share) * *own + share * other;
        }
        Self { len: a.len.max(b.len), ..a }
    }
}

/// One row for each point of a net. The rows' first points never decrease.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Stencil {
    /// Each row's first point, and the end of its weights.
    rows: Vec<(isize, usize)>,
    weights: Vec<f64>,
}

impl Stencil {
    /// No rows, and room for so many of this width.
    pub fn with_capacity(rows: usize, width: usize) -> Self {
        Self { rows: Vec::with_capacity(rows), weights: Vec::with_capacity(rows * width) }
    }

    #[inline(always)]
    pub fn push<const N: usize>(&mut self, row: Row<N>) {
        debug_assert!(self.rows.last().is_none_or(|last| last.0 <= row.first));
        let end = self.weights.len() + row.len;
        // A copy of a constant size needs no call.
        self.weights.extend_from_slice(&row.weights);
        self.weights.truncate(end);
        self.rows.push((row.first, end));
    }

    /// These rows, with no room to spare.
    pub fn of<const N: usize>(rows: &[Row<N>]) -> Self {
        let total = rows.iter().map(|row| row.len).sum();
        let (mut weights, mut end) = (vec![0.0; total], 0);
        let place = |row: &Row<N>| {
            match weights[end..].first_chunk_mut() {
                Some(room) => *room = row.weights,
                None => weights[end..end + row.len].copy_from_slice(&row.weights[..row.len]),
            }
            end += row.len;
            (row.first, end)
        };
        Self { rows: rows.iter().map(place).collect(), weights }
    }

    pub fn shrink_to_fit(&mut self) {
        self.rows.shrink_to_fit();
        self.weights.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    fn place(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1)..self.rows[row].1
    }

    /// The points of one row, among `count` points, each with its weight.
    pub fn terms(&self, row: usize, count: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let first = wrap(self.rows[row].0, count);
        let indices = (first..).map(move |i| if i < count { i } else { i % count });
        indices.zip(self.weights[self.place(row)].iter().copied())
    }

    /// One point of the net of the `count` points `point(0)`, `point(1)`, …
    pub fn apply(&self, row: usize, count: usize, point: impl Fn(usize) -> DVec3) -> DVec3 {
        let (first, weights) = (self.rows[row].0, &self.weights[self.place(row)]);
        combine(weights, |i| point(wrap(first + i as isize, count)))
    }

    /// These points of the net of `points`.
    pub fn net(&self, rows: Range<usize>, points: &[DVec3]) -> impl Iterator<Item = DVec3> {
        let mut start = self.rows[..rows.start].last().map_or(0, |before| before.1);
        self.rows[rows].iter().map(move |&(first, end)| {
            let weights = &self.weights[std::mem::replace(&mut start, end)..end];
            // The common widths are written out.
            match (weights.len(), points.get(first as usize..)) {
                (1, Some([point, ..])) => *point,
                (2, Some(near @ [_, _, ..])) => combine(&weights[..2], |i| near[i]),
                (3, Some(near @ [_, _, _, ..])) => combine(&weights[..3], |i| near[i]),
                _ => combine(weights, |i| points[wrap(first + i as isize, points.len())]),
            }
        })
    }

    /// Replaces a row by one over the same points.
    pub fn set<const N: usize>(&mut self, index: usize, row: Row<N>) {
        let place = self.place(index);
        self.weights[place].copy_from_slice(&row.weights[..row.len]);
    }

    /// The rows that use point `index` of `count`.
    pub fn rows_of(&self, index: usize, count: usize) -> [Range<usize>; 2] {
        let (lowest, highest) = (self.rows[0].0, self.rows[self.len() - 1].0);
        let reach = MAX_DEGREE as isize;
        let start = lowest + (index as isize - lowest).rem_euclid(count as isize);
        two_ranges((start..=highest + reach).step_by(count).map(|point| {
            let end = self.rows.partition_point(|row| row.0 <= point);
            let near = self.rows.partition_point(|row| row.0 < point - reach);
            let uses = |&row: &usize| point - self.rows[row].0 < self.place(row).len() as isize;
            let mut rows = (near..end).filter(uses);
            rows.next().map_or(0..0, |first| first..rows.next_back().unwrap_or(first) + 1)
        }))
    }
}

/// Measured from the heaviest point, end points and constant coordinates stay exact.
#[inline(always)]
fn combine(weights: &[f64], point: impl Fn(usize) -> DVec3) -> DVec3 {
    let (mut heaviest, mut most) = (0, weights[0]);
    for (i, &weight) in weights.iter().enumerate().skip(1) {
        (heaviest, most) = select_unpredictable(weight > most, (i, weight), (heaviest, most));
    }
    let base = point(heaviest);
    let term = |i: usize| (point(i) - base) * weights[i];
    base + (1..weights.len()).fold(term(0), |sum, i| sum + term(i))
}

/// An index into a cycle of `count`. Most need no division.
#[inline(always)]
pub(super) fn wrap(index: isize, count: usize) -> usize {
    if (index as usize) < count {
        index as usize
    } else {
        index.rem_euclid(count as isize) as usize
    }
}

/// Covers ascending ranges by two disjoint ones; those that are not needed are `0..0`.
pub(super) fn two_ranges(ranges: impl Iterator<Item = Range<usize>>) -> [Range<usize>; 2] {
    let [mut first, mut second] = [0..0, 0..0];
    for range in ranges.filter(|range| !range.is_empty()) {
        if first.is_empty() {
            first = range;
        } else if !second.is_empty() {
            second.end = second.end.max(range.end);
        } else if range.start <= first.end {
            first.end = first.end.max(range.end);
        } else {
            second = range;
        }
    }
    [first, second]
}
