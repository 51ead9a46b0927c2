//! The corner cutting that takes a polygon from one [`Space`] to a larger one, and its inverse.
//!
//! After Shen, Yin and Tan, "Degree elevation of changeable degree spline" (2016). Raising a
//! segment by a degree and lowering a joint's continuity by an order are the same step: both split
//! one basis function of a derivative space in two, and integration carries the split up.

use glam::DVec4;

use super::MAX_DEGREE;
use super::space::Space;
use super::stencil::Blend;

/// A list that loses items near a front that only moves forward. The gap stays there, so that each
/// edit is O(1).
#[derive(Debug)]
pub(super) struct Front<T> {
    items: Vec<T>,
    before_gap: usize,
    gap: usize,
}

impl<T: Copy> Front<T> {
    pub fn new(items: Vec<T>) -> Self {
        Self { items, before_gap: 0, gap: 0 }
    }

    /// The start of the list: at least `len` items, if there are so many.
    #[inline]
    pub fn reach(&mut self, len: usize) -> &mut [T] {
        let len = len.min(self.items.len() - self.gap);
        for index in self.before_gap..len {
            self.items[index] = self.items[index + self.gap];
        }
        self.before_gap = self.before_gap.max(len);
        &mut self.items[..self.before_gap]
    }

    #[inline]
    pub fn remove(&mut self, index: usize) {
        let items = self.reach(index + 1);
        (index + 1..items.len()).for_each(|i| items[i - 1] = items[i]);
        (self.before_gap, self.gap) = (self.before_gap - 1, self.gap + 1);
    }

    pub fn into_vec(mut self) -> Vec<T> {
        self.items.drain(self.before_gap..self.before_gap + self.gap);
        self.items
    }
}

/// The step from a space to one with a point fewer. Of the larger space's points, number
/// `first + 1 + i` lies `shares[i]` of the way from point `first + i` of the smaller to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub first: usize,
    /// The degree that a segment is lowered to, or the continuity that a joint is raised to.
    pub order: usize,
    pub shares: [f64; MAX_DEGREE],
}

/// A polygon's points before a corner cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Undone {
    /// The `order + 1` points from the step's first on.
    pub points: [DVec4; MAX_DEGREE + 1],
    /// The place, counted from the step's first, of the one point that was not needed.
    pub spare: usize,
    /// How far that point is from where cutting the corner again would put it.
    pub residual: DVec4,
}

impl Step {
    /// Solves for the smaller space's points. The shares fall from left to right, so working from
    /// each end up to where they pass ½ never divides by a small one.
    pub fn undo(&self, polygon: &[DVec4]) -> Undone {
        let (order, shares, cut) = (self.order, &self.shares, &polygon[self.first..]);
        let spare = shares[..order].iter().take_while(|&&share| share > 0.5).count().max(1);
        let mut points = [cut[0]; MAX_DEGREE + 1];
        if order == 0 {
            return Undone { points, spare, residual: cut[1] - cut[0] };
        }
        for i in 1..spare {
            points[i] = points[i - 1].blend(cut[i], shares[i - 1].recip());
        }
        points[order] = cut[order + 1];
        for i in (spare..order).rev() {
            points[i] = points[i + 1].blend(cut[i + 1], (1.0 - shares[i]).recip());
        }
        let residual = cut[spare] - points[spare - 1].blend(points[spare], shares[spare - 1]);
        Undone { points, spare, residual }
    }

    pub fn replace(&self, polygon: &mut Front<DVec4>, undone: &Undone) {
        let end = self.first + self.order + 1;
        polygon.remove(self.first);
        polygon.reach(end)[self.first..end].copy_from_slice(&undone.points[..=self.order]);
    }
}

impl Blend for DVec4 {
    fn blend(self, other: Self, share: f64) -> Self {
        // In this form a weight of 1, and any other constant coordinate, stays exact.
        self + (other - self) * share
    }
}

/// The integrals of the basis functions of each derivative space of an open space.
#[derive(Debug)]
pub(super) struct Integrals(Vec<Front<f64>>);

impl Integrals {
    pub fn new(lengths: &[f64], space: &Space) -> Self {
        let top = space.top_degree();
        let advance = |segment: usize| top + 1 - space.shared.get(segment).unwrap_or(&0);
        let dimension = (0..space.degrees.len()).map(advance).sum();
        let level = |order: usize| {
            let (mut integrals, mut first) = (vec![0.0; dimension], 0);
            for (segment, length) in lengths.iter().enumerate() {
                let share = length / (top - order + 1) as f64;
                integrals[first..=first + top - order].iter_mut().for_each(|sum| *sum += share);
                first += advance(segment);
            }
            Front::new(integrals)
        };
        let mut integrals = Self((1..=top).map(level).collect());
        if space.degrees.iter().all(|&degree| degree == top) {
            return integrals;
        }
        integrals.coarsen(&space.leveled(), space, drop);
        Self(integrals.0.into_iter().map(|level| Front::new(level.into_vec())).collect())
    }

    /// Those of the first derivative's space: one for each leg of the polygon, then a zero.
    pub fn into_first(mut self) -> Vec<f64> {
        self.0.swap_remove(0).into_vec()
    }

    /// Takes every step from `fine` down to `coarse`, from left to right.
    pub fn coarsen(&mut self, fine: &Space, coarse: &Space, mut visit: impl FnMut(Step)) {
        let mut first = 0;
        for segment in 0..fine.degrees.len() {
            for degree in (coarse.degrees[segment]..fine.degrees[segment]).rev() {
                visit(self.step(first, degree, true));
            }
            first += coarse.degrees[segment] + 1;
            if let Some(&shared) = coarse.shared.get(segment) {
                for continuity in fine.shared[segment]..shared {
                    visit(self.step(first - continuity - 1, continuity, true));
                }
                first -= shared;
            }
        }
    }

    /// The step that merges points `first..=first + order + 1`; with `take`, it also moves on to
    /// the smaller space.
    #[inline(always)]
    pub fn step(&mut self, first: usize, order: usize, take: bool) -> Step {
        // New function i is a[i] of old function i and b[i] of the next.
        let (mut a, mut b) = ([1.0; MAX_DEGREE + 1], [1.0; MAX_DEGREE + 1]);
        for level in (1..=order).rev() {
            let count = order - level + 1;
            let integrals = self.0[level - 1].reach(first + count + 1);
            let mut kept = 1.0;
            for i in 0..count {
                let (x, y) = (kept * integrals[first + i], b[i] * integrals[first + i + 1]);
                kept = std::mem::replace(&mut a[i + 1], x / (x + y));
                b[i] = y / (x + y);
                if take {
                    integrals[first + i] = x + y;
                }
            }
            if take {
                self.0[level - 1].remove(first + count);
            }
        }
        if take {
            for level in &mut self.0[order..] {
                level.remove(first);
            }
        }
        let [_, shares @ ..] = a;
        Step { first, order, shares }
    }
}

/// The steps from one open space down to another, stored compactly.
#[derive(Debug, Default)]
pub(super) struct Cuts {
    steps: Vec<(usize, usize)>,
    shares: Vec<f64>,
}

impl Cuts {
    pub fn between(lengths: &[f64], coarse: &Space, fine: &Space) -> Self {
        let mut cuts = Self::default();
        if coarse != fine {
            let count = fine.dimension() - coarse.dimension();
            cuts.steps.reserve(count);
            cuts.shares.reserve(count * fine.top_degree().min(4));
            Integrals::new(lengths, fine).coarsen(fine, coarse, |step| {
                cuts.steps.push((step.first, step.order));
                step.shares[..step.order].iter().for_each(|share| cuts.shares.push(*share));
            });
        }
        cuts
    }

    /// Undoes the steps, last first. They move leftwards, and each closes a gap behind them by one.
    pub fn apply<P: Blend>(self, mut points: Vec<P>) -> Vec<P> {
        let (mut before_gap, mut shares) = (points.len(), &self.shares[..]);
        points.resize(before_gap + self.steps.len(), points[0]);
        for (index, &(first, order)) in self.steps.iter().enumerate().rev() {
            let gap = index + 1;
            while before_gap > first {
                before_gap -= 1;
                points[before_gap + gap] = points[before_gap];
            }
            (before_gap + gap..=first + gap).for_each(|i| points[i - 1] = points[i]);
            let own;
            (shares, own) = shares.split_at(shares.len() - order);
            for (i, &share) in (first + gap..).zip(own) {
                points[i] = points[i].blend(points[i + 1], share);
            }
        }
        points
    }
}
