//! Numbers that may be vectors.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

/// An f64, or several that are computed side by side.
pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// A truth for each lane.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// `value` in every lane. A vector needs `self` as proof that its instructions exist.
    fn constant(self, value: f64) -> Self;
    /// `self * factor + term`, fused where that is as fast.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// The bits, as an integer, shifted down by two and subtracted from `minuend`.
    fn quarter_bits_from(self, minuend: u64) -> Self;
    /// Neither may be NaN.
    fn min(self, other: Self) -> Self;
    /// Neither may be NaN.
    fn max(self, other: Self) -> Self;
    fn at_most(self, other: Self) -> Self::Mask;
    fn pick(mask: Self::Mask, yes: Self, no: Self) -> Self;
}

impl Real for f64 {
    type Mask = bool;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn quarter_bits_from(self, minuend: u64) -> Self {
        Self::from_bits(minuend - (self.to_bits() >> 2))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn pick(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
}
