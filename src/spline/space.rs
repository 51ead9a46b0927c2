//! Spaces of piecewise polynomials with a degree for each segment.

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

    /// The first point of a segment.
    pub fn first(&self, segment: usize) -> usize {
        (0..segment).map(|before| self.advance(before)).sum()
    }

    /// The number of control points.
    pub fn dimension(&self) -> usize {
        self.first(self.degrees.len())
    }

    pub fn top_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    /// The B-splines of the top degree with the same continuities.
    pub fn leveled(&self) -> Self {
        let degrees = vec![self.top_degree(); self.degrees.len()];
        Self { breaks: self.breaks.clone(), degrees, shared: self.shared.clone() }
    }

    /// The space of a net: the top degree, with a knot even at a joint that needs none.
    pub fn net(&self) -> Self {
        let mut net = self.leveled();
        net.shared.iter_mut().for_each(|shared| *shared = net.degrees[0].min(*shared));
        net
    }

    /// The knots of a space of one degree: clamped, or those of a closed polygon that is written
    /// out from the first point of its first segment to the last point of its last.
    pub fn knots(&self) -> Vec<f64> {
        let (degree, count) = (self.degrees[0], self.degrees.len());
        let (start, end) = (self.breaks[0], self.breaks[count]);
        if !self.is_closed() {
            let mut knots = Vec::with_capacity(self.dimension() + degree + 1);
            knots.resize(degree + 1, start);
            for (joint, &knot) in self.breaks[1..].iter().enumerate() {
                knots.extend(std::iter::repeat_n(knot, self.advance(joint)));
            }
            return knots;
        }
        let repeat =
            |joint: usize| std::iter::repeat_n(self.breaks[joint + 1], self.advance(joint));
        let inner = (0..count - 1).flat_map(repeat);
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
        super::intervals_from_knots(&self.breaks)
    }
}
