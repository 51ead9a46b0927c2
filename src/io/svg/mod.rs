//! SVG.

#[cfg(feature = "svg")]
mod read;
#[cfg(feature = "svg")]
mod survey;
mod write;

#[cfg(feature = "svg")]
pub(super) use read::read;
pub(super) use write::Writer;
