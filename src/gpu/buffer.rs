//! Buffers that grow, buffers that follow a vector, and errors from the device.

use std::ops::{Deref, Range};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use bytemuck::Pod;
use wgpu::BufferUsages;

use crate::scene::Error;

/// Larger than any one record, so that an empty buffer can still be bound.
const LEAST_SIZE: u64 = 256;
/// Uploading this many unchanged bytes costs less than a second upload.
const BRIDGED_GAP: usize = 1024;

pub(super) fn create(
    device: &wgpu::Device,
    label: &str,
    usage: BufferUsages,
    size: u64,
) -> wgpu::Buffer {
    let (size, usage) = (size.max(LEAST_SIZE), usage | BufferUsages::COPY_DST);
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size,
        usage,
        mapped_at_creation: false,
    })
}

pub(super) fn filled<T: Pod>(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    label: &str,
    usage: BufferUsages,
    data: &[T],
) -> wgpu::Buffer {
    let buffer = create(device, label, usage, size_of_val(data) as u64);
    queue.write_buffer(&buffer, 0, bytemuck::cast_slice(data));
    buffer
}

/// The largest storage buffer that the device can bind.
pub(super) fn max_size(device: &wgpu::Device) -> u64 {
    let limits = device.limits();
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / 16 * 16
}

/// A buffer that is made anew, and empty, when it must grow.
#[derive(Debug)]
pub(super) struct Growing {
    label: &'static str,
    buffer: wgpu::Buffer,
}

impl Growing {
    pub fn new(device: &wgpu::Device, label: &'static str, usage: BufferUsages) -> Self {
        Self { label, buffer: create(device, label, usage, 0) }
    }

    /// Makes room for `size` bytes, and says whether the contents were lost. The first size is
    /// taken as it is; a buffer that grows again will go on growing, and gets room to spare.
    pub fn reserve(&mut self, device: &wgpu::Device, size: u64) -> bool {
        let grows = size > self.buffer.size();
        if grows {
            let roomy = (self.buffer.size() / 8 * 12).min(max_size(device));
            self.buffer = create(device, self.label, self.buffer.usage(), size.max(roomy));
        }
        grows
    }

    pub fn write<T: Pod>(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, data: &[T]) {
        self.reserve(device, size_of_val(data) as u64);
        queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(data));
    }
}

impl Deref for Growing {
    type Target = wgpu::Buffer;

    fn deref(&self) -> &wgpu::Buffer {
        &self.buffer
    }
}

/// A vector with a copy on the device, to which only the changed parts go.
#[derive(Debug)]
pub(super) struct Mirror<T> {
    pub buffer: Growing,
    data: Vec<T>,
    dirty: Vec<Range<usize>>,
}

impl<T: Pod> Mirror<T> {
    pub fn new(device: &wgpu::Device, label: &'static str) -> Self {
        Self {
            buffer: Growing::new(device, label, BufferUsages::STORAGE),
            data: Vec::new(),
            dirty: Vec::new(),
        }
    }

    /// The elements in `range`, which may reach past the end and then adds zeros.
    pub fn edit(&mut self, range: Range<usize>) -> &mut [T] {
        if range.end > self.data.len() {
            self.data.resize(range.end, T::zeroed());
        }
        match self.dirty.last_mut() {
            Some(last) if (last.start..=last.end).contains(&range.start) => {
                last.end = last.end.max(range.end)
            }
            _ => self.dirty.push(range.clone()),
        }
        &mut self.data[range]
    }

    pub fn at(&mut self, index: usize) -> &mut T {
        &mut self.edit(index..index + 1)[0]
    }

    pub fn push(&mut self, value: T) {
        *self.at(self.data.len()) = value;
    }

    /// Replaces `range` by `count` zeros, and moves what follows.
    pub fn resize_range(&mut self, range: Range<usize>, count: usize) {
        let start = range.start;
        self.data.splice(range, std::iter::repeat_n(T::zeroed(), count));
        self.dirty.push(start..self.data.len());
    }

    /// Uploads what changed, and returns its size in bytes.
    pub fn flush(&mut self, device: &wgpu::Device, queue: &wgpu::Queue) -> u64 {
        // A sixteenth to spare lets the first edits through without a second whole upload.
        let size = size_of_val(&self.data[..]) as u64;
        if size > self.buffer.size() {
            self.buffer.reserve(device, (size + size / 256 * 16).min(max_size(device)));
            self.dirty.push(0..self.data.len());
        }
        self.dirty.sort_unstable_by_key(|range| range.start);
        self.dirty.dedup_by(|next, kept| {
            let joins = next.start <= kept.end + BRIDGED_GAP / size_of::<T>();
            kept.end = if joins { kept.end.max(next.end) } else { kept.end };
            joins
        });
        let upload = |range: Range<usize>| {
            let bytes: &[u8] =
                bytemuck::cast_slice(self.data.get(range.start..range.end.min(self.data.len()))?);
            queue.write_buffer(&self.buffer, (range.start * size_of::<T>()) as u64, bytes);
            Some(bytes.len() as u64)
        };
        self.dirty.drain(..).filter_map(upload).sum()
    }
}

impl<T> Deref for Mirror<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.data
    }
}

/// Runs `work`, and returns what the device objects to instead of letting it reach the host's
/// handler, which panics by default. A browser answers too late for that, so there it does nothing.
pub(super) fn catch<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    if cfg!(target_family = "wasm") {
        return work();
    }
    let scopes = [Validation, Internal, OutOfMemory].map(|filter| device.push_error_scope(filter));
    let result = work();
    // Running out of memory comes first, since it makes later calls invalid.
    let pop = |scope: wgpu::ErrorScopeGuard| match pin!(scope.pop())
        .poll(&mut Context::from_waker(Waker::noop()))
    {
        Poll::Ready(error) => error,
        Poll::Pending => None,
    };
    let errors: Vec<_> = scopes.into_iter().rev().filter_map(pop).collect();
    errors.first().map_or(result, |error| Err(Error::Device(error.to_string().trim_end().into())))
}
