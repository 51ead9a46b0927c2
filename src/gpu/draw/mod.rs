//! The draw: a quad for each segment, in the passes that a target needs.

pub(super) mod painter;
pub(super) mod palette;
pub(super) mod passes;
pub(super) mod renderer;
pub(super) mod target;
