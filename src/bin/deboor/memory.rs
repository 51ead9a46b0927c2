//! Turns running out of memory while reading into an error that names the file.
//!
//! Rust aborts when an allocation fails, and a damaged count in a binary USD or DWG file makes
//! their parsers ask for terabytes. Only an allocator sees that in time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::path::Path;
use std::sync::Mutex;

use crate::failure::say;

static READING: Mutex<Option<String>> = Mutex::new(None);

/// Runs `read`. If memory runs out meanwhile the program ends, so no output may be open.
pub fn blaming<T>(path: &Path, read: impl FnOnce() -> T) -> T {
    let set = |name| READING.lock().map(|mut reading| *reading = name).is_ok();
    set(Some(path.display().to_string()));
    let result = read();
    set(None);
    result
}

#[inline]
fn checked(pointer: *mut u8, size: usize) -> *mut u8 {
    if pointer.is_null()
        && let Ok(Some(file)) = READING.try_lock().as_deref()
    {
        let mebibytes = size.div_ceil(1 << 20);
        say(format_args!(
            "error: {file}: out of memory: the system refuses another {mebibytes} MiB; \
             the file is damaged, or too large for this machine"
        ));
        std::process::exit(1);
    }
    pointer
}

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each call goes to `System` with its arguments, and its result comes back unchanged.
// `checked` neither allocates nor unwinds.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(pointer, layout, size) }, size)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
