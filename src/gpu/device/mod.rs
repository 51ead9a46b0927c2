//! Turns the ways in which a device fails into errors.

pub(super) mod browser;
pub(super) mod buffer;
pub(super) mod flight;
pub(super) mod support;
pub(super) mod upload;

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::task::Poll;

use crate::scene::Error;
use browser::{IN_BROWSER, Verdict};

thread_local! {
    static IS_POLLING: Cell<bool> = const { Cell::new(false) };
}

/// [`wgpu::Device::poll`], with an error in place of its panic when the device is lost.
///
/// So that this panic is not reported as a crash, the first call puts a filter for it in front of
/// the process's panic hook. A program that is built with `panic = "abort"` still ends there.
///
/// # Errors
/// [`Error::Device`] if the device is lost, or a wait times out.
pub fn poll(device: &wgpu::Device, how: wgpu::PollType) -> Result<(), Error> {
    static FILTER: Once = Once::new();
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        FILTER.call_once(|| {
            let report = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !(IS_POLLING.get() && info.payload_as_str().is_some_and(is_from_poll)) {
                    report(info);
                }
            }));
        });
    }
    let was_polling = IS_POLLING.replace(true);
    let polled = panic::catch_unwind(AssertUnwindSafe(|| device.poll(how)));
    IS_POLLING.set(was_polling);
    match polled {
        Ok(status) => status.map(drop).map_err(|error| Error::Device(error.to_string())),
        Err(payload) => match payload.downcast_ref::<String>().filter(|text| is_from_poll(text)) {
            Some(text) => {
                let cause = text.lines().map(str::trim).rfind(|line| !line.is_empty());
                Err(Error::Device(format!("it was lost ({})", cause.unwrap_or_default())))
            }
            // One of the host's own callbacks panicked.
            None => panic::resume_unwind(payload),
        },
    }
}

fn is_from_poll(message: &str) -> bool {
    message.starts_with("Error in Device::poll")
}

/// Runs `work`, and returns what the device objects to instead of letting it reach the host's
/// handler, which panics by default. A browser's answer comes with a later `poll` or `prepare`.
pub(super) fn catch<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    // wgpu panics when it is handed a browser's internal error.
    let filters = [Internal, Validation, OutOfMemory].into_iter().skip(IN_BROWSER.into());
    let scopes: Vec<_> = filters.map(|filter| device.push_error_scope(filter)).collect();
    let result = work();
    // Running out of memory comes first, since it makes later calls invalid.
    let mut first = None;
    for scope in scopes.into_iter().rev() {
        let mut verdict: Verdict = Box::pin(scope.pop());
        match browser::answer(&mut verdict) {
            Poll::Ready(error) => first = first.or(error),
            Poll::Pending if IN_BROWSER => browser::await_verdict(device, verdict),
            Poll::Pending => {}
        }
    }
    first.map_or(result, Err)
}

/// A panic in one of the host's threads must not end the frames of its others.
pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
