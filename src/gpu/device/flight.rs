//! The frames that a host has prepared, and may yet submit or drop.
//!
//! wgpu does not say when an encoder is submitted. But it calls the encoder's callbacks once the
//! device has run it, and drops them uncalled if the host drops it.

use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done,
    Failed,
    Dropped,
}

/// Learns what became of a [`Signal`].
#[derive(Debug)]
pub(crate) struct Receipt(Arc<OnceLock<Outcome>>);

/// Travels in a callback.
pub(crate) struct Signal(Arc<OnceLock<Outcome>>);

impl Receipt {
    pub fn new() -> (Self, Signal) {
        let outcome = Arc::default();
        (Self(Arc::clone(&outcome)), Signal(outcome))
    }

    pub fn outcome(&self) -> Option<Outcome> {
        self.0.get().copied()
    }
}

impl Signal {
    pub fn send(self, outcome: Outcome) {
        _ = self.0.set(outcome);
    }
}

impl Drop for Signal {
    fn drop(&mut self) {
        _ = self.0.set(Outcome::Dropped);
    }
}

#[derive(Debug)]
struct Flight {
    receipt: Receipt,
    view: u64,
    /// The version of the scene that it was prepared with.
    version: u64,
    /// The version that the device keeps for good once it has run.
    confirms: u64,
}

/// The open frames of all views of one scene.
#[derive(Debug, Default)]
pub(crate) struct Flights {
    open: Vec<Flight>,
    /// The device has every edit up to this version of the scene, and no open frame undoes one.
    pub confirmed: u64,
}

impl Flights {
    /// Notes a `prepare`. One that `uploads` carries every edit that is not yet confirmed.
    pub fn take_off(
        &mut self,
        encoder: &wgpu::CommandEncoder,
        view: u64,
        version: u64,
        uploads: bool,
    ) {
        let (receipt, signal) = Receipt::new();
        encoder.on_submitted_work_done(move || signal.send(Outcome::Done));
        // An older frame may be submitted after this one, and write its own version again.
        let oldest = self.open.first().map_or(version, |flight| flight.version);
        self.open.push(Flight {
            receipt,
            view,
            version,
            confirms: if uploads { oldest } else { 0 },
        });
    }

    /// Forgets the frames that have run or were dropped.
    pub fn land(&mut self) {
        self.open.retain(|flight| {
            let outcome = flight.receipt.outcome();
            if outcome == Some(Outcome::Done) {
                self.confirmed = self.confirmed.max(flight.confirms);
            }
            outcome.is_none()
        });
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn has_other_than(&self, view: u64) -> bool {
        self.open.iter().any(|flight| flight.view != view)
    }
}
