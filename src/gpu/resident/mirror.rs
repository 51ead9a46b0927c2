//! A vector with a copy on the device, to which only the changed parts go.

use std::ops::{Deref, Range};

use bytemuck::Pod;
use wgpu::BufferUsages;

use crate::gpu::device::buffer::{Growing, max_size};
use crate::gpu::device::upload::Uploads;
use crate::scene::Error;

/// Uploading this many unchanged bytes costs less than a second upload.
const BRIDGED_GAP: usize = 1024;

#[derive(Debug)]
pub(crate) struct Mirror<T> {
    pub buffer: Growing,
    data: Vec<T>,
    dirty: Vec<Range<usize>>,
    /// What went into an encoder, with the scene's version then. The host may drop that encoder, so
    /// every frame sends it again until the version is confirmed.
    unconfirmed: Vec<(Range<usize>, u64)>,
    is_detached: bool,
}

impl<T: Pod> Mirror<T> {
    pub fn new(device: &wgpu::Device, label: &'static str) -> Self {
        let buffer = Growing::new(device, label, BufferUsages::STORAGE);
        let (data, dirty, unconfirmed) = Default::default();
        Self { buffer, data, dirty, unconfirmed, is_detached: false }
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

    pub fn is_edited(&self) -> bool {
        !self.dirty.is_empty()
    }

    /// Makes the next flush fill a new buffer, and leave the old one as it is.
    pub fn detach(&mut self) {
        self.is_detached = true;
    }

    /// Uploads what changed, and returns its size in bytes.
    pub fn flush(&mut self, uploads: &mut Uploads) -> Result<u64, Error> {
        let size = size_of_val(&self.data[..]) as u64;
        if std::mem::take(&mut self.is_detached) || size > self.buffer.size() {
            // A sixteenth to spare lets the first edits through without a second whole upload.
            match size > self.buffer.size() {
                true => self.buffer.reserve(
                    uploads.device,
                    (size + size / 256 * 16).min(max_size(uploads.device)),
                ),
                false => self.buffer.renew(uploads.device, self.buffer.size()),
            }
            // No frame knows this buffer yet, so the queue will do.
            uploads.queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(&self.data));
            (self.dirty, self.unconfirmed) = Default::default();
            return Ok(size);
        }

        let mut ranges = self.merged(self.dirty.iter().cloned());
        let changed = ranges.iter().map(|range| range.len() * size_of::<T>()).sum::<usize>();
        self.dirty.clear();
        self.unconfirmed.retain(|(_, version)| *version > uploads.confirmed);
        self.unconfirmed.extend(ranges.drain(..).map(|range| (range, uploads.version)));
        let ranges = self.merged(self.unconfirmed.iter().map(|(range, _)| range.clone()));
        let part = |range: Range<usize>| {
            ((range.start * size_of::<T>()) as u64, bytemuck::cast_slice(&self.data[range]))
        };
        uploads.write(&self.buffer, &ranges.into_iter().map(part).collect::<Vec<_>>())?;
        if uploads.transfers.is_none() {
            self.unconfirmed.clear();
        }
        Ok(changed as u64)
    }

    /// The ranges in order and within the data, with small gaps closed.
    fn merged(&self, ranges: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
        let within = ranges.map(|range| range.start..range.end.min(self.data.len()));
        let mut ranges: Vec<_> = within.filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let joins = next.start <= kept.end + BRIDGED_GAP / size_of::<T>();
            kept.end = if joins { kept.end.max(next.end) } else { kept.end };
            joins
        });
        ranges
    }
}

impl<T> Deref for Mirror<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.data
    }
}
