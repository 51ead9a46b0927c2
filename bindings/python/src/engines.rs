//! The back ends of one process, kept between calls with their devices and shaders.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use deboor::gpu::Headless;
use deboor::{Backend, Engine, Error};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::error::Result;

#[derive(Default)]
pub struct Engines {
    auto: Mutex<Option<Engine>>,
    gpu: Mutex<Option<Engine>>,
    /// Whether this process has opened a device, or was forked from one that had.
    has_opened: AtomicBool,
    /// Drivers do not survive a fork, so `auto` leaves them alone after one.
    is_forked_with_device: bool,
}

/// The result of some work, with the adapter that did it and what the user should be told.
pub type Done<T> = (T, Option<String>, Vec<String>);

/// What a mutex guards here stays sound when a call is cut short.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Engines {
    pub fn new(parent: Option<&Self>) -> Self {
        let inherited = parent.is_some_and(|parent| parent.has_opened.load(Ordering::Relaxed));
        Self { has_opened: inherited.into(), is_forked_with_device: inherited, ..Self::default() }
    }

    /// Calls on a device take turns; those on the CPU run side by side.
    pub fn run<T: Send>(
        &self,
        pool: &ThreadPool,
        backend: Backend,
        work: impl FnOnce(&mut Engine) -> Result<T> + Send,
    ) -> Result<Done<T>> {
        let run = |engine: &mut Engine| {
            let result = pool.install(|| work(engine));
            let setback = engine.take_setback().filter(|why| !matches!(why, Error::NoAdapter(_)));
            let warning = setback.map(|why| format!("finished on the CPU: {why}"));
            Ok((result?, engine.adapter().map(Into::into), Vec::from_iter(warning)))
        };
        let slot = match backend {
            Backend::Gpu => &self.gpu,
            Backend::Auto if !self.is_forked_with_device => &self.auto,
            _ => return run(&mut Engine::new(Backend::Cpu)?),
        };
        let mut kept = lock(slot);
        let mut engine = match kept.take() {
            Some(engine) => engine,
            None => Engine::new(backend)?,
        };
        self.has_opened.fetch_or(engine.adapter().is_some(), Ordering::Relaxed);
        if !engine.has_device() {
            *kept = Some(Engine::new(Backend::Cpu)?);
            drop(kept);
            return run(&mut engine);
        }
        let result = run(&mut engine);
        // After a failure the next call opens a new device.
        *kept = engine.has_device().then_some(engine);
        result
    }
}

/// Each adapter's name and API, and whether it is a program.
#[pyfunction]
pub fn adapters(py: Python<'_>) -> Vec<(String, String, bool)> {
    let describe = |adapter: &deboor::wgpu::Adapter| {
        let info = adapter.get_info();
        (info.name, info.backend.to_string(), info.device_type == deboor::wgpu::DeviceType::Cpu)
    };
    py.detach(|| Headless::adapters().iter().map(describe).collect())
}
