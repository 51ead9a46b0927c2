//! Four spans side by side.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::{f64x4, mask64x4, prelude::*, u64x4};

use crate::scene::flatten::Real;

/// The lanes of a [`Wide`].
pub(super) const LANES: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Wide<S: Simd>(f64x4<S>);

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub fn new(simd: S, lanes: [f64; LANES]) -> Self {
        Self(f64x4::load_array(simd, lanes))
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(f64x4::splat(simd, value))
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.0.token()
    }

    #[inline(always)]
    pub fn lanes(&self) -> &[f64; LANES] {
        self.0.as_array()
    }

    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [f64; LANES] {
        self.0.as_mut_array()
    }

    /// Each lane of both, in f32.
    #[inline(always)]
    pub fn interleave(first: Self, second: Self) -> [[f32; 2]; LANES] {
        let (low, high) = first.0.interleave(second.0);
        bytemuck::cast((low.narrow(high) + 0.0).to_array())
    }

    /// One bit a lane.
    #[inline(always)]
    pub fn bits(mask: mask64x4<S>) -> u32 {
        mask.to_bitmask() as u32
    }
}

/// A [`Wide`] whose lanes are an expression of their number. A closure might not be inlined, and
/// would then lack the vector instructions.
macro_rules! wide {
    ($simd:expr, |$lane:ident| $value:expr) => {
        $crate::cpu::wide::wide!($simd, $lane, $value, 0 1 2 3)
    };
    ($simd:expr, $lane:ident, $value:expr, $($index:literal)+) => {
        $crate::cpu::wide::Wide::new($simd, [$({ let $lane: usize = $index; $value }),+])
    };
}
pub(super) use wide;

/// Calls a function with the capacity of the hulls of a degree as its last generic argument. The
/// common degrees get code with no loops.
macro_rules! with_capacity {
    ($degree:expr, $function:ident $(::<$type:ty>)? ($($argument:expr),*)) => {
        match $degree {
            1 => $function::<$($type,)? 2>($($argument),*),
            2 => $function::<$($type,)? 3>($($argument),*),
            3 => $function::<$($type,)? 4>($($argument),*),
            4 => $function::<$($type,)? 5>($($argument),*),
            5 => $function::<$($type,)? 6>($($argument),*),
            _ => $function::<$($type,)? { $crate::scene::flatten::ANY }>($($argument),*),
        }
    };
}
pub(super) use with_capacity;

/// As `fearless_simd::dispatch`, but on x86-64 only with AVX2 and the baseline. A [`Wide`] fills no wider
/// register, and each further copy of this code is slow to compile.
macro_rules! dispatch_wide {
    ($level:expr, $simd:ident => $work:expr) => {{
        #[cfg(target_arch = "x86_64")]
        match ($level.as_avx2(), $level.as_sse2()) {
            (Some($simd), _) => $simd.vectorize(
                #[inline(always)]
                || $work,
            ),
            (None, Some($simd)) => $work,
            (None, None) => unreachable!("x86-64 has SSE2"),
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!($level, $simd => $work)
    }};
}
pub(super) use dispatch_wide;

macro_rules! operators {
    ($($trait:ident $method:ident $other:ty, |$name:ident| $inner:expr;)+) => {$(
        impl<S: Simd> $trait<$other> for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $name: $other) -> Self {
                Self(self.0.$method($inner))
            }
        }
    )+};
}

operators! {
    Add add Self, |other| other.0;
    Sub sub Self, |other| other.0;
    Mul mul Self, |other| other.0;
    Div div Self, |other| other.0;
    Add add f64, |other| other;
    Mul mul f64, |other| other;
}

impl<S: Simd> Real for Wide<S> {
    type Mask = mask64x4<S>;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.0.token(), value)
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn quarter_bits_from(self, minuend: u64) -> Self {
        Self((u64x4::splat(self.simd(), minuend) - (self.0.to_bits() >> 2)).bitcast())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Self::Mask {
        self.0.simd_le(other.0)
    }

    #[inline(always)]
    fn pick(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }
}
