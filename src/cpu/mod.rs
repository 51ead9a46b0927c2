//! Tessellation and drawing with no adapter.
