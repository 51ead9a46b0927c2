//! Keeps another crate's reader from taking the program down.

use std::thread;

use crate::io::READER_THREAD;
use crate::io::error::{Error, Result};

/// These parsers recurse as deep as the file nests. Pages that are never touched cost nothing.
const STACK: usize = 128 << 20;

pub(crate) fn guarded(read: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    // WebAssembly has no threads and cannot catch a panic, so a page reads in a worker.
    if cfg!(target_family = "wasm") {
        return read();
    }
    thread::scope(|scope| {
        let thread = thread::Builder::new().name(READER_THREAD.into()).stack_size(STACK);
        thread.spawn_scoped(scope, read)?.join().unwrap_or_else(|panic| {
            let owned = panic.downcast_ref::<String>().map(String::as_str);
            let cause = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
            Err(Error::invalid(format!("the file is damaged: its reader gave up ({cause})")))
        })
    })
}
