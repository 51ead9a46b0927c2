//! DXF, text and binary.

mod write;

pub(super) use write::Writer;
