//! What a browser does late: it reports errors after the call has returned, and frees a dropped
//! buffer only when its garbage collector runs. Elsewhere none of this does anything.

use std::cell::RefCell;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use super::flight::{Outcome, Receipt};
use crate::scene::Error;

pub(crate) const IN_BROWSER: bool = cfg!(target_family = "wasm");

pub(crate) type Verdict = Pin<Box<dyn Future<Output = Option<wgpu::Error>>>>;

enum Resource {
    Buffer(wgpu::Buffer),
    Texture(wgpu::Texture),
}

#[derive(Default)]
struct Ledger {
    verdicts: Vec<(wgpu::Device, Verdict)>,
    /// Let go of since the last frame was prepared.
    retired: Vec<Resource>,
    /// Each list waits for a frame, by whose end no earlier encoder can still name it.
    doomed: Vec<(Receipt, Vec<Resource>)>,
}

thread_local! {
    // A browser's devices cannot leave their thread.
    static LEDGER: RefCell<Ledger> = RefCell::default();
}

/// The answer of an error scope, if it has one yet.
pub(crate) fn answer(verdict: &mut Verdict) -> Poll<Option<Error>> {
    let polled = verdict.as_mut().poll(&mut Context::from_waker(Waker::noop()));
    polled.map(|error| Some(Error::Device(error?.to_string().trim_end().into())))
}

pub(crate) fn await_verdict(device: &wgpu::Device, verdict: Verdict) {
    LEDGER.with_borrow_mut(|ledger| ledger.verdicts.push((device.clone(), verdict)));
}

pub(crate) fn retire_buffer(buffer: &wgpu::Buffer) {
    if IN_BROWSER {
        LEDGER.with_borrow_mut(|ledger| ledger.retired.push(Resource::Buffer(buffer.clone())));
    }
}

pub(crate) fn retire_texture(texture: &wgpu::Texture) {
    if IN_BROWSER {
        LEDGER.with_borrow_mut(|ledger| ledger.retired.push(Resource::Texture(texture.clone())));
    }
}

/// Destroys what has been retired so far, once the device has run this encoder.
pub(crate) fn destroy_after(encoder: &wgpu::CommandEncoder) {
    if IN_BROWSER {
        let (receipt, signal) = Receipt::new();
        encoder.on_submitted_work_done(move || signal.send(Outcome::Done));
        LEDGER.with_borrow_mut(|Ledger { retired, doomed, .. }| {
            doomed.push((receipt, std::mem::take(retired)));
        });
    }
}

/// Takes in what the browser has done meanwhile. Returns whether it has yet to answer for `device`.
///
/// # Errors
/// The first that it has found in earlier calls on that device.
pub(crate) fn catch_up(device: &wgpu::Device) -> Result<bool, Error> {
    if !IN_BROWSER {
        return Ok(false);
    }
    LEDGER.with_borrow_mut(|Ledger { verdicts, retired, doomed }| {
        for (receipt, resources) in
            doomed.extract_if(.., |(receipt, _)| receipt.outcome().is_some())
        {
            if receipt.outcome() == Some(Outcome::Dropped) {
                retired.extend(resources);
                continue;
            }
            resources.iter().for_each(|resource| match resource {
                Resource::Buffer(buffer) => buffer.destroy(),
                Resource::Texture(texture) => texture.destroy(),
            });
        }
        let mut first = None;
        verdicts.retain_mut(|(own, verdict)| {
            own != device
                || answer(verdict).map(|error| first = first.take().or(error)).is_pending()
        });
        first.map_or(Ok(verdicts.iter().any(|(own, _)| own == device)), Err)
    })
}
