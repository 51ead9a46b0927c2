//! DXF, text and binary.
//!
//! The reader is our own. It needs a dozen kinds of entity, and in return it can name the line of
//! a fault, tell a file cut short, and take what exporters write against the rules.

mod drawing;
mod geometry;
mod groups;
mod pen;
mod read;
mod write;

pub(super) use read::read;
#[cfg(feature = "cad")]
pub(super) use read::read_decoded;
pub(super) use write::Writer;
