//! Tight bounding boxes of surfaces, by halving the patches that may reach further.

use glam::{DVec2, DVec3};

use super::Surface;

/// How far a patch may reach out of the box, relative to its size.
const SLACK: f64 = 1e-6;

/// Only extreme weights need this many halvings; what is left then counts with its whole hull.
const DEPTH: u32 = 48;

impl Surface {
    /// The lowest and the highest corner of the smallest box around the surface, to a millionth of
    /// a patch's size.
    pub fn bounds(&self) -> [DVec3; 2] {
        let width = self.nets()[1].degree + 1;
        let mut reach = [DVec3::NEG_INFINITY; 2];
        for (_, first) in self.patches() {
            let (patch, origin) = (self.patch(first), self.net[first[0]][first[1]]);
            for (reach, sign) in reach.iter_mut().zip([-1.0, 1.0]) {
                for axis in 0..3 {
                    let values = patch.iter().map(|p| DVec2::new(sign * p[axis], p.w)).collect();
                    let (height, offset) = (Height { values, width }, sign * origin[axis]);
                    let size = height.hull().fold(0.0, |size, value| value.abs().max(size));
                    let known = reach[axis] - offset;
                    let top = height.top(known, SLACK * size, DEPTH);
                    if top > known {
                        reach[axis] = reach[axis].max(top + offset);
                    }
                }
            }
        }
        [DVec3::ZERO - reach[0], reach[1]]
    }
}

/// One coordinate of a Bézier patch: (w x, w), row by row.
#[derive(Clone)]
struct Height {
    values: Vec<DVec2>,
    width: usize,
}

impl Height {
    fn at(&self, index: usize) -> f64 {
        self.values[index].x / self.values[index].y
    }

    fn hull(&self) -> impl Iterator<Item = f64> {
        (0..self.values.len()).map(|index| self.at(index))
    }

    /// The greatest value, or `known` if that is greater.
    fn top(&self, known: f64, slack: f64, depth: u32) -> f64 {
        let (count, width) = (self.values.len(), self.width);
        let corners = [0, width - 1, count - width, count - 1].map(|index| self.at(index));
        let known = corners.into_iter().fold(known, f64::max);
        let most = self.hull().fold(known, f64::max);
        if most <= known + slack {
            return known;
        } else if depth == 0 {
            return most;
        }
        // Halving along a level ridge would only double the work.
        let bend = |stride: usize, length: usize| {
            let starts = (0..count).filter(|i| i / stride % length + 2 < length);
            let bend = |i| self.at(i) - 2.0 * self.at(i + stride) + self.at(i + 2 * stride);
            starts.fold(0.0, |most, i| bend(i).abs().max(most))
        };
        let down = bend(width, count / width) > bend(1, width);
        let halves = if down { self.halves(width, count / width) } else { self.halves(1, width) };
        halves.iter().fold(known, |known, half| half.top(known, slack, depth - 1))
    }

    /// De Casteljau's algorithm on every line of `length` values that lie `stride` apart.
    fn halves(&self, stride: usize, length: usize) -> [Self; 2] {
        let [mut before, mut after] = [self.clone(), self.clone()];
        for start in (0..self.values.len()).filter(|i| (i / stride).is_multiple_of(length)) {
            for level in 1..length {
                for i in (start..).step_by(stride).take(length - level) {
                    after.values[i] = after.values[i].midpoint(after.values[i + stride]);
                }
                before.values[start + level * stride] = after.values[start];
            }
        }
        [before, after]
    }
}
