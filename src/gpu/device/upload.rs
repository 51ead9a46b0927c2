//! Writes to buffers that earlier frames may still read.
//!
//! A write through the queue lands before everything in the next submission, and so before a frame
//! that was prepared earlier but is submitted with it. While any frame is open, writes are therefore
//! copies in the encoder, which keep their order.

use crate::scene::Error;

/// A copy that is yet to be recorded.
#[derive(Debug)]
pub(crate) struct Transfer {
    source: wgpu::Buffer,
    target: wgpu::Buffer,
    /// The offset in the target and the size of each part. They follow each other in the source.
    parts: Vec<[u64; 2]>,
}

impl Transfer {
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        let mut start = 0;
        for &[offset, size] in &self.parts {
            encoder.copy_buffer_to_buffer(&self.source, start, &self.target, offset, size);
            start += size;
        }
        super::browser::retire_buffer(&self.source);
    }
}

/// The writes of one `prepare`.
pub(crate) struct Uploads<'a> {
    pub device: &'a wgpu::Device,
    pub queue: &'a wgpu::Queue,
    /// The copies for the encoder; `None` if no frame is open, so that the queue will do.
    pub transfers: Option<Vec<Transfer>>,
    /// Whether another view's draw may yet be recorded with what it has prepared.
    pub others_may_draw: bool,
    /// The version of the scene, and the newest that the device surely has.
    pub version: u64,
    pub confirmed: u64,
}

impl<'a> Uploads<'a> {
    /// Writes that go through the queue.
    pub fn direct(device: &'a wgpu::Device, queue: &'a wgpu::Queue) -> Self {
        Self { device, queue, transfers: None, others_may_draw: false, version: 0, confirmed: 0 }
    }

    /// Writes each part at its offset.
    pub fn write(&mut self, target: &wgpu::Buffer, parts: &[(u64, &[u8])]) -> Result<(), Error> {
        let parts = parts.iter().filter(|(_, bytes)| !bytes.is_empty());
        let size: usize = parts.clone().map(|(_, bytes)| bytes.len()).sum();
        let Some(transfers) = self.transfers.as_mut().filter(|_| size > 0) else {
            parts.for_each(|(offset, bytes)| self.queue.write_buffer(target, *offset, bytes));
            return Ok(());
        };
        let usage = wgpu::BufferUsages::MAP_WRITE | wgpu::BufferUsages::COPY_SRC;
        let source = mapped(self.device, "deboor upload", usage, parts.clone().map(|part| part.1))?;
        let parts = parts.map(|(offset, bytes)| [*offset, bytes.len() as u64]).collect();
        transfers.push(Transfer { source, target: target.clone(), parts });
        Ok(())
    }
}

/// A new buffer that holds `parts` one after another, written with no queue.
pub(crate) fn mapped<'a>(
    device: &wgpu::Device,
    label: &str,
    usage: wgpu::BufferUsages,
    parts: impl Iterator<Item = &'a [u8]> + Clone,
) -> Result<wgpu::Buffer, Error> {
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: parts.clone().map(<[u8]>::len).sum::<usize>() as u64,
        usage,
        mapped_at_creation: true,
    });
    let mut bytes =
        buffer.get_mapped_range_mut(..).map_err(|error| Error::Device(error.to_string()))?;
    let mut start = 0;
    for part in parts {
        bytes.slice(start..start + part.len()).copy_from_slice(part);
        start += part.len();
    }
    drop(bytes);
    buffer.unmap();
    Ok(buffer)
}
