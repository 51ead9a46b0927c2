//! Wavefront OBJ: free-form curves, polylines and meshes.

mod write;

pub(super) use write::Writer;
