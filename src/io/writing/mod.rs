//! What the writers have in common, and which of them takes a file.

pub(super) mod export;
pub(super) mod meshes;
pub(super) mod output;
#[cfg(feature = "png")]
pub(super) mod png;
pub(super) mod polylines;
pub(super) mod scratch;
