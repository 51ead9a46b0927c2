//! Wavefront OBJ: free-form curves, polylines and meshes.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::Writer;
