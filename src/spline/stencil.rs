//! An expansion as a banded matrix: each point of the net is a blend of a few given points.
//!
//! Keeping the matrix makes an edit local, and lets a surface expand its rows and columns.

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
    pub fn point(index: isize) -> Self {
        let mut weights = [0.0; N];
        weights[0] = 1.0;
        Self { first: index, len: 1, weights }
    }

    /// The point that cuts the edge from `index` to the next point as `left : right`.
    pub fn on_edge(index: isize, left: f64, right: f64) -> Self {
        Self::point(index).cut(Self::point(index + 1), left, right)
    }

    /// The point that cuts the way to `other` as `left : right`.
    pub fn cut(self, other: Self, left: f64, right: f64) -> Self {
        self.blend(other, left / (left + right))
    }

    /// The same combination of the points `by` places further on.
    pub fn shifted(self, by: isize) -> Self {
        Self { first: self.first + by, ..self }
    }
}

impl<const N: usize> Blend for Row<N> {
    fn blend(self, other: Self, share: f64) -> Self {
        let first = self.first.min(other.first);
        let mut sum = Self { first, len: 0, weights: [0.0; N] };
        for (row, factor) in [(&self, 1.0 - share), (&other, share)] {
            let offset = (row.first - first) as usize;
            sum.len = sum.len.max(offset + row.len);
            for (total, weight) in sum.weights[offset..].iter_mut().zip(&row.weights[..row.len]) {
                *total += factor * weight;
            }
        }
        sum
    }
}

/// One row for each point of a net. The rows' first points never decrease.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Stencil {
    /// Each row's first point, and the end of its weights.
    rows: Vec<(isize, usize)>,
    weights: Vec<f64>,
}

impl<const N: usize> FromIterator<Row<N>> for Stencil {
    fn from_iter<I: IntoIterator<Item = Row<N>>>(rows: I) -> Self {
        let mut weights = Vec::new();
        let rows = rows.into_iter().map(|row| {
            weights.extend_from_slice(&row.weights[..row.len]);
            (row.first, weights.len())
        });
        let mut rows: Vec<_> = rows.collect();
        debug_assert!(rows.is_sorted_by_key(|row| row.0));
        rows.shrink_to_fit();
        weights.shrink_to_fit();
        Self { rows, weights }
    }
}

impl Stencil {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    fn place(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1)..self.rows[row].1
    }

    /// The points of one row, among `count` points, each with its weight.
    pub fn terms(&self, row: usize, count: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let first = self.rows[row].0;
        let first = match usize::try_from(first) {
            Ok(first) if first < count => first,
            _ => first.rem_euclid(count as isize) as usize,
        };
        let indices = (first..).map(move |i| if i < count { i } else { i % count });
        indices.zip(self.weights[self.place(row)].iter().copied())
    }

    /// One point of the net of the `count` points `point(0)`, `point(1)`, …
    pub fn apply(&self, row: usize, count: usize, point: impl Fn(usize) -> DVec3) -> DVec3 {
        // Measured from the heaviest point, end points and constant coordinates stay exact.
        let terms = self.terms(row, count);
        let heaviest = terms.clone().fold((0, -1.0), |a, b| if b.1 > a.1 { b } else { a });
        let base = point(heaviest.0);
        base + terms.map(|(i, weight)| (point(i) - base) * weight).sum::<DVec3>()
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
