//! Turns running out of memory into an error.
//!
//! Rust aborts when an allocation fails. The readers check a file's counts, but a sound file can be
//! too large for the machine, and in another crate's parser only an allocator sees that in time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use deboor::io::{self, Document, ReadOptions};

use crate::failure::{Failure, Result, say};

enum Outcome {
    Read(Result<Box<Document>, io::Error>),
    Refused { mebibytes: usize },
}

/// The file that was last read, and whoever still waits for it.
static READING: Mutex<Option<(PathBuf, SyncSender<Outcome>)>> = Mutex::new(None);

/// [`io::read`], where another crate's parser that is refused memory costs only its own thread.
pub fn read(path: &Path, options: ReadOptions) -> Result<Document> {
    let (sender, outcome) = sync_channel(1);
    let (owned, again) = (path.to_owned(), (path.to_owned(), sender.clone()));
    _ = READING.lock().map(|mut reading| reading.replace(again));
    let started = thread::Builder::new().spawn(move || {
        let read = std::panic::AssertUnwindSafe(|| io::read(owned, &options).map(Box::new));
        // `READING` keeps the channel open, so nobody would learn of a panic.
        let Ok(document) = std::panic::catch_unwind(read) else { std::process::exit(1) };
        _ = sender.send(Outcome::Read(document));
    });
    started.map_err(|error| {
        Failure::in_file(path, format_args!("out of memory or threads to read it: {error}"))
    })?;
    match outcome.recv()? {
        Outcome::Read(document) => Ok(*document?),
        Outcome::Refused { mebibytes } => {
            let cause = format!(
                "out of memory: the system refuses another {mebibytes} MiB; \
                 the file is damaged, or too large for this machine"
            );
            Err(Failure::in_file(path, cause))
        }
    }
}

#[inline]
fn checked(pointer: *mut u8, size: usize) -> *mut u8 {
    if pointer.is_null() { give_up(size.div_ceil(1 << 20)) } else { pointer }
}

#[cold]
fn give_up(mebibytes: usize) -> ! {
    let cause = format_args!("out of memory: the system refuses another {mebibytes} MiB");
    match READING.try_lock().as_deref() {
        Ok(Some((_, waiting))) if thread::current().name() == Some(io::READER_THREAD) => {
            _ = waiting.try_send(Outcome::Refused { mebibytes });
        }
        reading => {
            match reading {
                Ok(Some((path, _))) => say(format_args!("error: {}: {cause}", path.display())),
                _ => say(format_args!("error: {cause}")),
            }
            std::process::exit(1);
        }
    }
    // An allocator may not unwind, so the parser can only be left where it is.
    loop {
        thread::park();
    }
}

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each call goes to `System` with its arguments, and its result comes back unchanged.
// `checked` does not unwind, and allocates nothing.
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
