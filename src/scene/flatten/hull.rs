//! How far a Bézier curve can be from its chords.
//!
//! Distances are squared on the way, so a curve that may be tiny is scaled first.

use super::Real;
use crate::spline::MAX_DEGREE;

/// The capacity of a [`Hull`] whose degree is only known at run time.
pub(crate) const ANY: usize = MAX_DEGREE + 1;

/// The row of the weights.
pub(crate) const WEIGHT: usize = 3;

/// What the curves in the lanes of one vector have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Kind {
    pub degree: u8,
    /// Whether z counts.
    pub spatial: bool,
    pub rational: bool,
}

impl Kind {
    /// The most common kind.
    pub const PLANE_CUBIC: Self = Self { degree: 3, spatial: false, rational: false };

    /// The points of a [`Hull`] of capacity `N`.
    #[inline(always)]
    pub fn points<const N: usize>(self) -> usize {
        if N == ANY { usize::from(self.degree).min(MAX_DEGREE) + 1 } else { N }
    }

    /// Whether a row of a [`Hull`] is in use.
    #[inline(always)]
    pub fn has(self, row: usize) -> bool {
        row < 2 || if row == WEIGHT { self.rational } else { self.spatial }
    }
}

/// The homogeneous points of a Bézier curve: `N` of them, or as many as its kind says if `N` is
/// [`ANY`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hull<R, const N: usize> {
    pub kind: Kind,
    /// w x, w y, w z and w. A row that the kind does not have is never read.
    pub rows: [[R; N]; 4],
}

impl<R: Real, const N: usize> Hull<R, N> {
    #[inline(always)]
    pub fn degree(&self) -> usize {
        self.kind.points::<N>() - 1
    }

    #[inline(always)]
    pub fn constant(&self, value: f64) -> R {
        self.rows[0][0].constant(value)
    }

    /// The point times its weight.
    #[inline(always)]
    fn weighted(&self, index: usize) -> [R; 3] {
        let z = if self.kind.spatial { self.rows[2][index] } else { self.constant(0.0) };
        [self.rows[0][index], self.rows[1][index], z]
    }

    #[inline(always)]
    pub fn position(&self, index: usize) -> [R; 3] {
        match self.kind.rational {
            true => times(self.weighted(index), self.constant(1.0) / self.rows[WEIGHT][index]),
            false => self.weighted(index),
        }
    }

    #[inline(always)]
    pub fn dot(&self, a: [R; 3], b: [R; 3]) -> R {
        let plane = a[0].times_plus(b[0], a[1] * b[1]);
        if self.kind.spatial { a[2].times_plus(b[2], plane) } else { plane }
    }

    /// Multiplies all distances.
    #[inline(always)]
    pub fn scale(&mut self, factor: f64) {
        let count = self.degree() + 1;
        for row in &mut self.rows[..WEIGHT] {
            for value in &mut row[..count] {
                *value = *value * factor;
            }
        }
    }

    /// Moves the start to zero and makes the largest weight 1. Returns where the start was.
    #[inline(always)]
    pub fn rebase(&mut self) -> [R; 3] {
        let (degree, start, zero) = (self.degree(), self.position(0), self.constant(0.0));
        if self.kind.rational {
            let mut largest = self.rows[WEIGHT][0];
            for i in 1..degree + 1 {
                largest = largest.max(self.rows[WEIGHT][i]);
            }
            let scale = self.constant(1.0) / largest;
            for i in 0..degree + 1 {
                let weight = self.rows[WEIGHT][i];
                for (row, start) in self.rows.iter_mut().zip(start) {
                    row[i] = if i == 0 { zero } else { (row[i] - start * weight) * scale };
                }
                self.rows[WEIGHT][i] = weight * scale;
            }
        } else {
            for (row, start) in self.rows.iter_mut().zip(start) {
                row[0] = zero;
                for value in &mut row[1..=degree] {
                    *value = *value - start;
                }
            }
        }
        start
    }

    #[inline(always)]
    pub fn least_weight(&self) -> R {
        if !self.kind.rational {
            return self.constant(1.0);
        }
        let mut least = self.rows[WEIGHT][0];
        for i in 1..self.degree() + 1 {
            least = least.min(self.rows[WEIGHT][i]);
        }
        least
    }

    /// A number B such that K equal steps stay within B / K² of the curve, and the curve within
    /// that of them (Wang's bound).
    ///
    /// For a rational curve P / w and the point L of a chord, P - L w is a polynomial whose own
    /// chord passes through zero at that parameter. So Wang's bound on it, over w, bounds the
    /// distance from L to the curve. L lies in the box of the control points.
    #[inline(always)]
    pub fn bend(&self) -> R {
        let degree = self.degree();
        let (mut low, mut high) = (self.position(0), self.position(0));
        if self.kind.rational {
            for i in 1..degree + 1 {
                let position = self.position(i);
                for axis in 0..3 {
                    low[axis] = low[axis].min(position[axis]);
                    high[axis] = high[axis].max(position[axis]);
                }
            }
        }
        let mut largest = self.constant(0.0);
        for i in 1..degree {
            let mut second = [largest; 3];
            for axis in 0..3 {
                second[axis] = second_difference(&self.rows[axis], i);
                if self.kind.rational {
                    let weight = second_difference(&self.rows[WEIGHT], i);
                    let (a, b) =
                        (second[axis] - low[axis] * weight, second[axis] - high[axis] * weight);
                    second[axis] = a.abs().max(b.abs());
                }
            }
            largest = largest.max(self.dot(second, second));
        }
        let bend = largest.sqrt() * ((degree * (degree - 1)) as f64 / 8.0);
        if self.kind.rational { bend / self.least_weight() } else { bend }
    }

    /// The square of the largest distance from the chord to a control point, for a curve that
    /// starts at zero. The curve lies in their hull, and passes abreast of each point of the chord.
    #[inline(always)]
    pub fn squared_thickness(&self) -> R {
        let (zero, one, chord) =
            (self.constant(0.0), self.constant(1.0), self.position(self.degree()));
        let inverse = one / self.dot(chord, chord).max(self.constant(f64::MIN_POSITIVE));
        let mut largest = zero;
        for i in 1..self.degree() {
            let point = self.position(i);
            let along = (self.dot(point, chord) * inverse).max(zero).min(one);
            let away = less(point, chord, along);
            largest = largest.max(self.dot(away, away));
        }
        largest
    }

    /// The part between two parameters, if the weights are of one magnitude.
    #[inline(always)]
    pub fn part(&self, from: R, to: R) -> Self {
        let (mut part, degree) = (*self, self.degree());
        cut(&mut part.rows[0], degree, from, to);
        cut(&mut part.rows[1], degree, from, to);
        if self.kind.spatial {
            cut(&mut part.rows[2], degree, from, to);
        }
        if self.kind.rational {
            cut(&mut part.rows[WEIGHT], degree, from, to);
        }
        part
    }

    /// The square of a bound on the distance between the curve and its chord, both ways, that is nearly exact for
    /// a short curve. The degree is at least 2, and the scale is near that of a tolerance.
    ///
    /// The curve's offset from the chord's line is zero at both ends, so it is 4 t (1 - t) q(t) for
    /// a polynomial q of two degrees less, over the weight. q is its own chord, for which the
    /// largest product is known, and a rest that its Bézier points bound. Beyond the chord's ends
    /// the curve gets at most half of the way that each control point does.
    #[inline(always)]
    pub fn squared_deviation(&self) -> R {
        let (n, zero, one) = (self.degree(), self.constant(0.0), self.constant(1.0));
        let start = self.position(0);
        // Distances are times the chord's length until the end, which saves a root.
        let mut chord = less(self.position(n), start, one);
        // This gives a chord of no length a direction.
        chord[0] = chord[0] + 1e-100;
        let length = self.dot(chord, chord);
        let scale = one / length;

        let weights = self.even_weights();
        let (mut across, mut before, mut beyond) = ([[zero; 3]; N], zero, zero);
        for i in 1..n {
            let point = less(self.position(i), start, one);
            let along = self.dot(point, chord);
            let mut factor = self.constant((n * (n - 1)) as f64 / (4 * i * (n - i)) as f64);
            let (mut early, mut late) = ((zero - along).max(zero), (along - length).max(zero));
            if self.kind.rational {
                (factor, early, late) =
                    (factor * weights[i], early * weights[i], late * weights[i]);
            }
            (before, beyond) = (before + early, beyond + late);
            across[i] = match self.kind.spatial {
                true => times(cross(point, chord), factor),
                false => [cross(point, chord)[2] * factor, zero, zero],
            };
        }

        let (first, last) = (across[1], across[n - 1]);
        let mut offset = self.size(first);
        if n > 2 {
            let slope = less(last, first, one);
            let mean = self.size(less(first, slope, self.constant(-0.5)));
            let tilt = self.size(slope) * 0.5;
            // The largest of (1 - s²)(mean + tilt s) is convex in both; these are chords of it.
            offset = (mean + tilt * 0.113).max(mean * 0.928 + tilt * 0.258);
            offset = offset.max(mean * 0.801 + tilt * 0.385);
            let mut rest = zero;
            for (i, &point) in across[..n - 1].iter().enumerate().skip(2) {
                let share = self.constant((i - 1) as f64 / (n - 2) as f64);
                rest = rest.max(self.size(less(less(point, first, one), slope, share)));
            }
            // The inner Bernstein polynomials of q sum to at most this.
            offset = offset + rest * (1.0 - 8.0 / (1 << n) as f64);
        }
        let overshoot = before.max(beyond) * 0.5;
        offset.times_plus(offset, overshoot * overshoot) * scale
    }

    /// The weights of the same curve with another parameter, over their least. Any ratio between
    /// neighbours keeps the shape; this one about levels them.
    #[inline(always)]
    fn even_weights(&self) -> [R; N] {
        let (n, mut weights) = (self.degree(), self.rows[WEIGHT]);
        if self.kind.rational {
            let mut inner = self.constant(0.0);
            for &weight in &weights[1..n] {
                inner = inner + weight;
            }
            let ratio = (inner + weights[0]) / (inner + weights[n]);
            let (mut power, mut least) = (ratio, weights[0]);
            for weight in &mut weights[1..=n] {
                (*weight, power) = (*weight * power, power * ratio);
                least = least.min(*weight);
            }
            let scale = self.constant(1.0) / least;
            for weight in &mut weights[1..n] {
                *weight = *weight * scale;
            }
        }
        weights
    }

    /// The length of an offset from a line. In the plane that has one coordinate.
    #[inline(always)]
    fn size(&self, offset: [R; 3]) -> R {
        if self.kind.spatial { self.dot(offset, offset).sqrt() } else { offset[0].abs() }
    }
}

/// Keeps what lies between two parameters, of which `to` is positive.
#[inline(always)]
fn cut<R: Real, const N: usize>(row: &mut [R; N], degree: usize, from: R, to: R) {
    if N == 4 {
        // Polar values: a shorter chain of steps than two cuts, with no division.
        let (mut early, mut late) = (*row, *row);
        for count in [3, 2] {
            lower(&mut early, count, from);
            lower(&mut late, count, to);
        }
        for (i, [a, b]) in [(0, [early[0], early[1]]), (2, [late[0], late[1]])] {
            (row[i], row[i + 1]) = ((b - a).times_plus(from, a), (b - a).times_plus(to, a));
        }
        return;
    }
    for level in 0..degree {
        for i in (level..degree).rev() {
            row[i + 1] = (row[i + 1] - row[i]).times_plus(to, row[i]);
        }
    }
    let from = from / to;
    for count in (1..degree + 1).rev() {
        lower(row, count, from);
    }
}

/// One level of de Casteljau's algorithm, which leaves `count` values.
#[inline(always)]
fn lower<R: Real>(row: &mut [R], count: usize, t: R) {
    for i in 0..count {
        row[i] = (row[i + 1] - row[i]).times_plus(t, row[i]);
    }
}

#[inline(always)]
fn second_difference<R: Real>(row: &[R], i: usize) -> R {
    (row[i + 1] - row[i]) - (row[i] - row[i - 1])
}

#[inline(always)]
fn times<R: Real>([x, y, z]: [R; 3], factor: R) -> [R; 3] {
    [x * factor, y * factor, z * factor]
}

#[inline(always)]
fn cross<R: Real>(a: [R; 3], b: [R; 3]) -> [R; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// `a - b * factor`.
#[inline(always)]
fn less<R: Real>(a: [R; 3], b: [R; 3], factor: R) -> [R; 3] {
    [a[0] - b[0] * factor, a[1] - b[1] * factor, a[2] - b[2] * factor]
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::scene::cut::distance_to_segment;

    #[test]
    fn the_deviation_bounds_any_part_and_is_tight_for_short_ones() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut short, mut tight) = (0, 0);
        for _ in 0..4000 {
            let degree = if rng.bool() { rng.u8(2..6) } else { rng.u8(2..16) };
            let kind = Kind { degree, spatial: rng.bool(), rational: rng.bool() };
            let mut hull = Hull::<f64, ANY> { kind, rows: [[0.0; ANY]; 4] };
            // Nearly straight curves double back, and some end where they start.
            let (width, is_loop) = (rng.choice([1.0, 1.0, 0.01]).unwrap(), rng.u8(..10) == 0);
            for i in 0..=usize::from(degree) {
                let weight = if kind.rational { 0.25 + 0.75 * rng.f64() } else { 1.0 };
                let keep = if is_loop && i % usize::from(degree) == 0 { 0.0 } else { weight };
                let point =
                    [rng.f64() * keep, rng.f64() * width * keep, rng.f64() * width * keep, weight];
                (0..4).for_each(|row| hull.rows[row][i] = point[row]);
            }
            let size = rng.choice([1.0, 0.5, 0.2, 0.01]).unwrap();
            let from = (1.0 - size) * rng.f64();
            let at = |s: f64| DVec3::from(hull.part(from + size * s, 1.0).position(0));
            let distances =
                (0..=64).map(|i| distance_to_segment(at(f64::from(i) / 64.0), at(0.0), at(1.0)));
            let (found, bound) = (
                distances.fold(0.0, f64::max),
                hull.part(from, from + size).squared_deviation().sqrt(),
            );
            assert!(found <= bound + 1e-14, "{kind:?}: {found} > {bound}");
            short += usize::from(size == 0.01);
            tight += usize::from(size == 0.01 && bound < 1.05 * found);
        }
        assert!(tight * 10 > short * 9, "{tight} of {short}");
    }
}
