//! Tessellation and drawing with wgpu.
