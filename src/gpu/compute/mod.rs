//! The compute stages, from the chunks in view to their vertices.

pub(super) mod deep_zoom;
pub(super) mod frame;
pub(super) mod march;
pub(super) mod output;
pub(super) mod pick;
pub(super) mod readback;
pub(super) mod stages;
pub(super) mod tessellator;
