//! A system that is nearly out of memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use deboor::gpu::Tessellator;
use deboor::{Error, wgpu};

use crate::common::*;

thread_local! {
    static LARGEST_ALLOCATION: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Limited;

#[global_allocator]
static ALLOCATOR: Limited = Limited;

// SAFETY: an allocation either fails or is `System`'s.
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST_ALLOCATION.get() {
            return std::ptr::null_mut();
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// A software driver crashes if it runs out of memory while it compiles.
#[test]
fn a_software_adapter_compiles_only_with_memory_to_spare() {
    let (gpu, scene) = (open(wgpu::Limits::default()), walks(1, 3, 64.0, 5.0));
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    LARGEST_ALLOCATION.set(16 << 20);
    let prepared =
        tessellator.prepare(gpu.device(), gpu.queue(), &mut encoder, &scene, &pixels(64));
    LARGEST_ALLOCATION.set(usize::MAX);
    let refused = matches!(&prepared, Err(Error::Device(cause)) if cause.contains("out of memory"));
    assert_eq!(refused, gpu.is_software(), "{prepared:?}");

    prepare(&gpu, &mut tessellator, &scene, &pixels(64));
    assert!(tessellator.stats().segments > 0);
}
