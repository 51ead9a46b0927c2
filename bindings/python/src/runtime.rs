//! Where long calls run: off the GIL, within reach of Ctrl-C, on threads that belong to this process.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::engines::{Engines, lock};
use crate::error::Result;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

pub struct Runtime {
    process: u32,
    /// Not rayon's global pool, which would have no threads after a fork.
    pub pool: ThreadPool,
    pub engines: Engines,
}

impl Runtime {
    /// That of this process. A parent's is left as it is: its threads and its device are not ours.
    pub fn get(_gil: Python<'_>) -> Result<&'static Self> {
        // Locked only with the GIL, so no other thread has it when Python forks.
        static CURRENT: Mutex<Option<&Runtime>> = Mutex::new(None);
        let (mut current, process) = (lock(&CURRENT), std::process::id());
        if let Some(runtime) = current.filter(|runtime| runtime.process == process) {
            return Ok(runtime);
        }
        let pool = ThreadPoolBuilder::new().build().map_err(no_threads)?;
        let engines = Engines::new(current.map(|parent| &parent.engines));
        Ok(current.insert(Box::leak(Box::new(Self { process, pool, engines }))))
    }
}

fn no_threads(error: impl std::fmt::Display) -> PyErr {
    PyRuntimeError::new_err(format!("a thread cannot be started: {error}"))
}

/// Tells work that nobody waits for it any longer.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// For work that must stop in good order.
    pub fn as_result(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) {
            Err(PyKeyboardInterrupt::new_err(()).into())
        } else {
            Ok(())
        }
    }

    /// Unwinds the work if so, which also gets out of a callback that cannot fail.
    pub fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            resume_unwind(Box::new(()));
        }
    }
}

/// Does the work on a thread of its own. A signal's exception is raised at once, and the work then
/// ends at its next check.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Interrupt) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (interrupt, (sender, receiver)) = (Interrupt::default(), sync_channel(1));
    let own = interrupt.clone();
    let run = move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&own))));
    std::thread::Builder::new().stack_size(8 << 20).spawn(run).map_err(no_threads)?;
    let mut receiver = receiver;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(Ok(result)) => return result,
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.0.store(true, Ordering::Relaxed))?;
            }
            _ => Err(PyRuntimeError::new_err("deboor has failed; standard error has the cause"))?,
        }
    }
}
