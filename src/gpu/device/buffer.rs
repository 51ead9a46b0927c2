//! Buffers, and buffers that grow.

use std::ops::Deref;

use bytemuck::Pod;
use wgpu::BufferUsages;

/// Larger than any one record, so that an empty buffer can still be bound.
const LEAST_SIZE: u64 = 256;

pub(crate) fn create(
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

pub(crate) fn filled<T: Pod>(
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
pub(crate) fn max_size(device: &wgpu::Device) -> u64 {
    let limits = device.limits();
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / 16 * 16
}

/// A buffer that is made anew, and empty, when it must grow.
#[derive(Debug)]
pub(crate) struct Growing {
    label: &'static str,
    buffer: wgpu::Buffer,
}

impl Growing {
    pub fn new(device: &wgpu::Device, label: &'static str, usage: BufferUsages) -> Self {
        Self { label, buffer: create(device, label, usage, 0) }
    }

    /// Makes room for `size` bytes. The first size is taken as it is; a buffer that grows again will
    /// go on growing, and gets room to spare.
    pub fn reserve(&mut self, device: &wgpu::Device, size: u64) {
        if size > self.buffer.size() {
            let roomy = (self.buffer.size() / 8 * 12).min(max_size(device));
            self.renew(device, size.max(roomy));
        }
    }

    /// Leaves the old buffer to the frames that have bound it.
    pub fn renew(&mut self, device: &wgpu::Device, size: u64) {
        *self = Self { label: self.label, buffer: create(device, self.label, self.usage(), size) };
    }
}

impl Drop for Growing {
    fn drop(&mut self) {
        super::browser::retire_buffer(&self.buffer);
    }
}

impl Deref for Growing {
    type Target = wgpu::Buffer;

    fn deref(&self) -> &wgpu::Buffer {
        &self.buffer
    }
}
