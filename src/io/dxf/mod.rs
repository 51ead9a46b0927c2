//! DXF, text and binary.
//!
//! The reader is our own. It needs a dozen kinds of entity, and in return it can name the line of
//! a fault, tell a file cut short, and take what exporters write against the rules.

mod clip;
mod drawing;
mod filter;
mod frame;
mod geometry;
mod groups;
mod line_type;
mod pen;
mod read;
mod simple;
mod spline;
mod table;
mod write;

pub(super) use read::read;
#[cfg(feature = "cad")]
pub(super) use read::read_decoded;
pub(super) use write::Writer;
