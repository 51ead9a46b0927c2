//! PLY: vertices with edges between them, and for meshes faces.

mod chains;
mod header;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::Writer;
