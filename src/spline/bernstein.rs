//! Polynomials over [0, 1] in Bernstein form, of any degree.

use std::ops::{AddAssign, Mul};

use glam::{DVec3, DVec4};

fn binomials(degree: usize) -> Vec<f64> {
    let mut row = vec![1.0; degree + 1];
    for k in 1..=degree {
        row[k] = row[k - 1] * (degree + 1 - k) as f64 / k as f64;
    }
    row
}

/// A polynomial that is evaluated many times: by Horner's rule, with its binomials multiplied in.
pub(super) struct Horner(Vec<DVec4>);

impl Horner {
    pub fn new(points: &[DVec4]) -> Self {
        Self(points.iter().zip(binomials(points.len() - 1)).map(|(&p, ways)| p * ways).collect())
    }

    pub fn at(&self, t: f64) -> DVec4 {
        let (mut sum, mut power) = (self.0[0], 1.0);
        for &coefficient in &self.0[1..] {
            power *= t;
            sum = sum * (1.0 - t) + coefficient * power;
        }
        sum
    }
}

/// The product of two polynomials whose coefficients multiply by `times`.
pub(super) fn product<A: Copy, B: Copy, C>(a: &[A], b: &[B], times: impl Fn(A, B) -> C) -> Vec<C>
where
    C: Copy + Default + AddAssign + Mul<f64, Output = C>,
{
    let [of_a, of_b, of_sum] = [a.len() - 1, b.len() - 1, a.len() + b.len() - 2].map(binomials);
    let mut result = vec![C::default(); of_sum.len()];
    for (i, &x) in a.iter().enumerate() {
        for (j, &y) in b.iter().enumerate() {
            result[i + j] += times(x, y) * (of_a[i] * of_b[j] / of_sum[i + j]);
        }
    }
    result
}

/// A′w − A w′ for the homogeneous curve (A, w): its derivative, times w².
pub(super) fn slope_numerator(points: &[DVec4]) -> Vec<DVec3> {
    let degree = (points.len() - 1) as f64;
    let slopes: Vec<DVec4> = points.windows(2).map(|pair| (pair[1] - pair[0]) * degree).collect();
    product(&slopes, points, |slope, point| slope.truncate() * point.w - point.truncate() * slope.w)
}

/// Visits each place in `low..high` where the polynomial over that range changes its sign.
///
/// Halving never adds a sign change to the coefficients, so no more ranges are alive at a time
/// than the degree, even where the polynomial is only rounding noise.
pub(super) fn sign_changes(
    mut values: Vec<f64>,
    [low, high]: [f64; 2],
    visit: &mut impl FnMut(f64),
) {
    if values.iter().all(|&value| (value < 0.0) == (values[0] < 0.0)) {
        return;
    }
    let middle = low.midpoint(high);
    if high - low <= f64::EPSILON {
        return visit(middle);
    }
    let mut before = Vec::with_capacity(values.len());
    for count in (0..values.len()).rev() {
        before.push(values[0]);
        for i in 0..count {
            values[i] = values[i].midpoint(values[i + 1]);
        }
    }
    sign_changes(before, [low, middle], visit);
    sign_changes(values, [middle, high], visit);
}
