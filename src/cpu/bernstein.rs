//! Bézier curves of any degree, at a vector of parameters.

use fearless_simd::prelude::*;

use crate::spline::MAX_DEGREE;

/// Pascal's triangle.
pub(super) const BINOMIALS: [[f64; MAX_DEGREE + 1]; MAX_DEGREE + 1] = {
    let mut rows = [[1.0; MAX_DEGREE + 1]; MAX_DEGREE + 1];
    let mut n = 2;
    while n <= MAX_DEGREE {
        let mut k = 1;
        while k < n {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    rows
};

/// N polynomials of one degree at `t`, from coefficients that include their binomials.
///
/// This is Horner's rule in 1 - t. Like de Casteljau's algorithm it weights every coefficient
/// positively, so it is as accurate, and it takes time linear in the degree.
#[inline(always)]
pub(super) fn evaluate<S: Simd, V: SimdFloat<S>, const N: usize>(
    t: V,
    one: V,
    degree: usize,
    coefficients: impl Fn(usize) -> [V; N],
) -> [V; N] {
    let (rest, mut power) = (one - t, t);
    let mut sums = coefficients(0);
    for index in 1..=degree {
        for (sum, coefficient) in sums.iter_mut().zip(coefficients(index)) {
            *sum = sum.mul_add(rest, coefficient * power);
        }
        power *= t;
    }
    sums
}
