//! A device of our own, and calls that block until it is done.

use std::sync::{Arc, OnceLock};

use bytemuck::Pod;
use wgpu::Backends;

use super::device::buffer::create;
use super::device::support::check_headroom;
use super::device::{catch, poll};
use super::pipelines::Pipelines;
use super::{Painter, Status, Tessellator};
use crate::scene::Error;

mod evaluate;
mod pieces;
mod points;
mod render;
mod tessellate;

/// Owns a device and waits for it: for tools and tests. It retries until the tolerance that was
/// asked for is met, where memory allows.
#[derive(Debug)]
pub struct Headless {
    device: wgpu::Device,
    queue: wgpu::Queue,
    info: wgpu::AdapterInfo,
    /// The first thing that went wrong with the device outside our own calls.
    failure: Arc<OnceLock<String>>,
    painter: Option<Painter>,
    tessellator: Option<Tessellator>,
    pipelines: Option<Pipelines>,
}

impl Headless {
    /// Opens the best of the [`adapters`](Self::adapters).
    ///
    /// # Errors
    /// [`Error::NoAdapter`] if there is none, and [`Error::Device`] if it gives no device.
    pub fn new() -> Result<Self, Error> {
        let adapter = Self::best_adapter()?;
        Self::with_adapter(&adapter, adapter.limits())
    }

    pub(crate) fn best_adapter() -> Result<wgpu::Adapter, Error> {
        refuse_in_browser()?;
        // Loading OpenGL takes a while, so it is only tried where nothing else answers.
        let adapter = [Backends::PRIMARY, Backends::SECONDARY]
            .into_iter()
            .find_map(|backends| adapters(backends).into_iter().next());
        adapter.ok_or_else(|| {
            let chosen = ["WGPU_BACKEND", "WGPU_ADAPTER_NAME"]
                .map(|name| Some(format!(" with {name}={}", std::env::var(name).ok()?)));
            Error::NoAdapter(format!(
                "none that runs compute shaders was found{}",
                chosen.into_iter().flatten().collect::<String>()
            ))
        })
    }

    /// Opens `adapter` with these limits, and with timestamps if it has them.
    ///
    /// # Errors
    /// [`Error::Device`] if it gives no such device.
    pub fn with_adapter(adapter: &wgpu::Adapter, limits: wgpu::Limits) -> Result<Self, Error> {
        refuse_in_browser().and(check_headroom(&adapter.get_info()))?;
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("deboor"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: limits,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::Device(error.to_string()))?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (Arc::clone(&failure), Arc::clone(&failure));
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            _ = on_error.set(error.to_string())
        }));
        device.set_device_lost_callback(move |reason, message| {
            _ = on_loss.set(format!("it was lost ({reason:?}) {message}"))
        });
        Ok(Self {
            device,
            queue,
            info: adapter.get_info(),
            failure,
            painter: None,
            tessellator: None,
            pipelines: None,
        })
    }

    /// The adapters that can run compute shaders, the fastest kind first. `WGPU_BACKEND` and
    /// `WGPU_ADAPTER_NAME` narrow the list.
    pub fn adapters() -> Vec<wgpu::Adapter> {
        refuse_in_browser().map_or(Vec::new(), |()| adapters(Backends::all()))
    }

    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// Its queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// Its adapter.
    pub fn adapter(&self) -> &wgpu::AdapterInfo {
        &self.info
    }

    /// Whether the adapter is a program on the CPU, such as lavapipe.
    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    /// Submits what `record` records, and waits for it.
    ///
    /// # Errors
    /// Those of `record`, and [`Error::Device`] if the device objects or is lost.
    pub fn submit<T>(
        &self,
        record: impl FnOnce(&mut wgpu::CommandEncoder) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let check = || {
            self.failure
                .get()
                .map_or(Ok(()), |failure| Err(Error::Device(failure.trim_end().into())))
        };
        check().and(check_headroom(&self.info))?;
        let result = catch(&self.device, || {
            let mut encoder =
                self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
            let value = record(&mut encoder)?;
            check_headroom(&self.info)?;
            self.queue.submit([encoder.finish()]);
            poll(&self.device, wgpu::PollType::wait_indefinitely())?;
            Ok(value)
        });
        check().and(result)
    }

    /// Copies a slice of a buffer that has `COPY_SRC` usage, such as a [`Batch`](super::Batch)'s.
    ///
    /// # Errors
    /// [`Error::Device`] if the device objects or is lost.
    pub fn download<T: Pod>(&self, source: wgpu::BufferSlice<'_>) -> Result<Vec<T>, Error> {
        let copy = |encoder: &mut wgpu::CommandEncoder, target: &wgpu::Buffer| {
            encoder.copy_buffer_to_buffer(
                source.buffer(),
                source.offset(),
                target,
                0,
                source.size(),
            );
        };
        self.read(source.size(), copy, |bytes| {
            bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
        })
    }

    fn pipelines(&mut self) -> Result<Pipelines, Error> {
        let pipelines =
            self.pipelines.take().map_or_else(|| Pipelines::new(&self.device, None), Ok);
        Ok(self.pipelines.insert(pipelines?).clone())
    }

    /// The first `count` elements of a buffer.
    fn download_first<T: Pod>(&self, buffer: &wgpu::Buffer, count: usize) -> Result<Vec<T>, Error> {
        if count == 0 {
            Ok(Vec::new())
        } else {
            self.download(buffer.slice(..(count * size_of::<T>()) as u64))
        }
    }

    /// Lets `copy` fill a buffer of `size` bytes, and `take` look at them.
    fn read<T>(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
        take: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, Error> {
        let buffer = self.submit(|encoder| {
            let buffer =
                create(&self.device, "deboor download", wgpu::BufferUsages::MAP_READ, size);
            copy(encoder, &buffer);
            encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., drop);
            Ok(buffer)
        })?;
        let bytes =
            buffer.get_mapped_range(..).map_err(|error| Error::Device(error.to_string()))?;
        Ok(take(&bytes[..size as usize]))
    }

    /// Submits frames until their buffers have stopped growing.
    fn settle<T>(
        &self,
        subject: &mut T,
        tessellator: impl Fn(&mut T) -> &mut Tessellator,
        prepare: impl Fn(&mut T, &mut wgpu::CommandEncoder) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            self.submit(|encoder| prepare(subject, encoder))?;
            match tessellator(subject).poll(&self.device)? {
                Status::Done => return Ok(()),
                Status::Redraw => {}
                Status::Waiting => {
                    return Err(Error::Device("it did not report on a finished frame".into()));
                }
            }
        }
    }
}

fn refuse_in_browser() -> Result<(), Error> {
    match cfg!(target_family = "wasm") {
        true => Err(Error::NoAdapter("`Headless` waits for it, which a browser cannot".into())),
        false => Ok(()),
    }
}

fn adapters(backends: Backends) -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends &= backends;
    let instance = wgpu::Instance::new(descriptor);
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
    let mut adapters = pollster::block_on(instance.enumerate_adapters(backends));
    adapters.retain(|adapter| {
        super::supports(adapter) && adapter.get_info().name.to_lowercase().contains(&wanted)
    });
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => 0,
        wgpu::DeviceType::IntegratedGpu => 1,
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    });
    adapters
}
