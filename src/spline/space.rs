//! Spaces of piecewise polynomials with a degree for each segment, and the corner cutting that
//! takes a polygon from one space to a larger one.
//!
//! After Shen, Yin and Tan, "Degree elevation of changeable degree spline" (2016). Raising a
//! segment by a degree and lowering a joint's continuity by an order are the same step: both split
//! one basis function of a derivative space in two, and integration carries the split up.

use super::MAX_DEGREE;
use super::stencil::Blend;

/// The piecewise polynomials with given degrees and continuities.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Space {
    pub breaks: Vec<f64>,
    pub degrees: Vec<usize>,
    /// How many points each segment shares with the next: the continuity plus one, 0 at a jump.
    /// A closed space has one more, for the seam.
    pub shared: Vec<usize>,
}

impl Space {
    pub fn is_closed(&self) -> bool {
        self.shared.len() == self.degrees.len()
    }

    /// How far the first point of the next segment lies after that of `segment`.
    pub fn advance(&self, segment: usize) -> usize {
        self.degrees[segment] + 1 - self.shared.get(segment).unwrap_or(&0)
    }

    /// The number of control points.
    pub fn dimension(&self) -> usize {
        (0..self.degrees.len()).map(|segment| self.advance(segment)).sum()
    }

    pub fn top_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    /// The B-splines of the top degree with the same continuities.
    pub fn leveled(&self) -> Self {
        Self { degrees: vec![self.top_degree(); self.degrees.len()], ..self.clone() }
    }

    /// The knots of a space of one degree: clamped, or those of a closed polygon that is written
    /// out from the first point of its first segment to the last point of its last.
    pub fn knots(&self) -> Vec<f64> {
        let (degree, count) = (self.degrees[0], self.degrees.len());
        let (start, end) = (self.breaks[0], self.breaks[count]);
        let repeat =
            |joint: usize| std::iter::repeat_n(self.breaks[joint + 1], self.advance(joint));
        let inner = (0..count - 1).flat_map(repeat);
        if !self.is_closed() {
            let ends = |knot| std::iter::repeat_n(knot, degree + 1);
            return ends(start).chain(inner).chain(ends(end)).collect();
        }
        let period: Vec<f64> = (0..count).flat_map(repeat).collect();
        let lap = |i: usize| (i / period.len()) as f64 * (end - start);
        let seam = self.advance(count - 1);
        let before =
            |i: usize| start - (end - period[period.len() - 1 - i % period.len()] + lap(i));
        let after = |i: usize| end + (period[i % period.len()] - start + lap(i));
        let mut knots: Vec<f64> = (0..=degree).rev().map(before).chain(inner).collect();
        knots.extend(std::iter::repeat_n(end, seam).chain((0..=degree - seam).map(after)));
        knots
    }

    /// The open space of segments `-before..len + after` of a closed one.
    pub fn unrolled(&self, before: usize, after: usize) -> (Vec<f64>, Self) {
        let count = self.degrees.len();
        let order = (0..before + count + after).map(|j| (j + count - before % count) % count);
        let lengths = order.clone().map(|j| self.breaks[j + 1] - self.breaks[j]).collect();
        let degrees: Vec<usize> = order.clone().map(|j| self.degrees[j]).collect();
        let shared = order.take(degrees.len() - 1).map(|j| self.shared[j]).collect();
        (lengths, Self { breaks: Vec::new(), degrees, shared })
    }

    /// How many segments on each side of a closed space's period put the outermost ones out of
    /// reach of its points.
    pub fn margins(&self) -> [usize; 2] {
        let count = self.degrees.len();
        let margin = |joint: &dyn Fn(usize) -> usize| {
            let (mut segments, mut points) = (0, 0);
            while points <= self.top_degree() {
                points += self.advance(joint(segments % count));
                segments += 1;
            }
            segments + 1
        };
        [margin(&|j| count - 1 - j), margin(&|j| j)]
    }

    pub fn lengths(&self) -> Vec<f64> {
        self.breaks.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// The control points in `fine` of the spline whose points here are `point(i)`. `fine` has the
    /// same breaks, no lower degree and no higher continuity. A closed space asks for points on
    /// both sides of its period.
    pub fn refine<P: Blend>(&self, fine: &Self, point: impl Fn(isize) -> P) -> Vec<P> {
        if !self.is_closed() {
            let points = (0..self.dimension() as isize).map(point).collect();
            return Cuts::between(&self.lengths(), self, fine).apply(points);
        }
        let [before, after] = self.margins();
        let ((lengths, coarse), (_, long)) =
            (self.unrolled(before, after), fine.unrolled(before, after));
        let skipped = |space: &Self| (0..before).map(|j| space.advance(j)).sum::<usize>();
        let offset = skipped(&coarse) as isize;
        let points = (0..coarse.dimension() as isize).map(|i| point(i - offset)).collect();
        let mut points = Cuts::between(&lengths, &coarse, &long).apply(points);
        points.drain(..skipped(&long));
        points.truncate(fine.dimension());
        points
    }
}

/// A list that is edited near a front that only moves forward, so that each edit is O(1).
#[derive(Clone, Debug)]
pub(super) struct Front<T> {
    seen: Vec<T>,
    ahead: std::vec::IntoIter<T>,
}

impl<T> Front<T> {
    pub fn new(items: Vec<T>) -> Self {
        Self { seen: Vec::with_capacity(items.len()), ahead: items.into_iter() }
    }

    /// The start of the list: at least `len` items, if there are so many.
    pub fn reach(&mut self, len: usize) -> &mut Vec<T> {
        self.seen.extend(self.ahead.by_ref().take(len.saturating_sub(self.seen.len())));
        &mut self.seen
    }

    pub fn into_vec(mut self) -> Vec<T> {
        self.seen.extend(self.ahead);
        self.seen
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

/// The integrals of the basis functions of each derivative space of an open space.
#[derive(Debug)]
pub(super) struct Integrals(Vec<Front<f64>>);

impl Integrals {
    pub fn new(lengths: &[f64], space: &Space) -> Self {
        let (top, leveled) = (space.top_degree(), space.leveled());
        let level = |order: usize| {
            let (mut integrals, mut first) = (vec![0.0; leveled.dimension()], 0);
            for (segment, length) in lengths.iter().enumerate() {
                let share = length / (top - order + 1) as f64;
                integrals[first..=first + top - order].iter_mut().for_each(|sum| *sum += share);
                first += leveled.advance(segment);
            }
            Front::new(integrals)
        };
        let mut integrals = Self((1..=top).map(level).collect());
        integrals.coarsen(&leveled, space, drop);
        Self(integrals.0.into_iter().map(|level| Front::new(level.into_vec())).collect())
    }

    /// Takes every step from `fine` down to `coarse`, from left to right.
    fn coarsen(&mut self, fine: &Space, coarse: &Space, mut visit: impl FnMut(Step)) {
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
                integrals.remove(first + count);
            }
        }
        if take {
            for level in &mut self.0[order..] {
                level.reach(first + 1).remove(first);
            }
        }
        Step { first, order, shares: std::array::from_fn(|i| a[i + 1]) }
    }
}

/// The steps from one open space down to another, stored compactly.
#[derive(Debug, Default)]
struct Cuts {
    steps: Vec<(usize, usize)>,
    shares: Vec<f64>,
}

impl Cuts {
    fn between(lengths: &[f64], coarse: &Space, fine: &Space) -> Self {
        let mut cuts = Self::default();
        if coarse != fine {
            Integrals::new(lengths, fine).coarsen(fine, coarse, |step| {
                cuts.steps.push((step.first, step.order));
                cuts.shares.extend_from_slice(&step.shares[..step.order]);
            });
        }
        cuts
    }

    /// Undoes the steps, last first. They move leftwards, so the polygon is held reversed.
    fn apply<P: Blend>(mut self, mut points: Vec<P>) -> Vec<P> {
        let mut done = Vec::with_capacity(points.len() + self.steps.len());
        for (first, order) in self.steps.into_iter().rev() {
            done.extend(points.drain(first.min(points.len())..).rev());
            let place = points.len() + done.len() - 1 - first - order;
            done.insert(place, done[place]);
            let shares = self.shares.drain(self.shares.len() - order..);
            for (i, share) in (place + 1..).zip(shares.rev()) {
                done[i] = done[i + 1].blend(done[i], share);
            }
        }
        done.extend(points.into_iter().rev());
        done.reverse();
        done
    }
}
