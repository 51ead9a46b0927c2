//! What the readers have in common.

pub(super) mod array;
pub(super) mod builder;
pub(super) mod bytes;
pub(super) mod columns;
#[cfg(any(feature = "svg", feature = "cad", feature = "font", feature = "usd"))]
pub(super) mod guard;
pub(super) mod knots;
#[cfg(any(feature = "svg", feature = "font"))]
pub(super) mod outline;
pub(super) mod shapes;
pub(super) mod text;
