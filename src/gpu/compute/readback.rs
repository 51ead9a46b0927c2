//! What comes back from a frame, some time after it was submitted.

use std::time::Duration;

use super::frame::Frame;
use super::march;
use super::pick::Query;
use crate::gpu::device::buffer::create;
use crate::gpu::device::flight::{Outcome, Receipt};
use crate::gpu::resident::records::{LAST_ROUND, PageState, State};
use crate::scene::Error;

/// Two timestamps for each of the three passes.
pub(crate) const TIMESTAMPS: u32 = 6;
const TIMESTAMP_BYTES: u64 = 8 * TIMESTAMPS as u64;

/// Whether the picture is final; see [`Tessellator::poll`](crate::gpu::Tessellator::poll).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The last frame is as good as it will get, and [`Stats`] describe it.
    Done,
    /// The device has not finished the last frame. Poll again later.
    Waiting,
    /// The last frame was drawn coarser than the next will be, usually to fit buffers that will now
    /// grow, or its encoder was dropped. Draw again.
    Redraw,
}

/// Figures of a tessellator. The first five are those of the newest frame that the device has
/// finished.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Segments emitted.
    pub segments: u64,
    /// Vertices emitted.
    pub vertices: u64,
    /// The tolerance that was met: the one asked for, or a larger one.
    pub tolerance: f64,
    /// The share of the de Boor stage's lanes, in groups of 32, that emit a vertex in an iteration.
    pub lane_share: f64,
    /// The time of each stage, after [`set_timing`](crate::gpu::Tessellator::set_timing).
    pub times: Option<StageTimes>,
    /// Vertices that the last `prepare` cut in f64 on the CPU, at deep zoom.
    pub exact_vertices: u64,
    /// Bytes of curves and styles that the last `prepare` uploaded.
    pub uploaded_bytes: u64,
    /// Compute dispatches that the last `prepare` recorded.
    pub dispatches: u32,
    /// Device memory for the scene and for this view's tables.
    pub scene_bytes: u64,
    /// Device memory for this view's vertices.
    pub output_bytes: u64,
}

/// How long the device took for each stage, by its timestamps. A small scene sums its counts as it emits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageTimes {
    /// Culling, merging and bounding.
    pub count: Duration,
    /// The prefix sums, ranges and dash lengths.
    pub scan: Duration,
    /// Emitting the vertices.
    pub de_boor: Duration,
}

impl StageTimes {
    /// All stages together.
    pub fn total(&self) -> Duration {
        self.count + self.scan + self.de_boor
    }
}

/// What the CPU knew of a frame when it recorded it.
#[derive(Debug)]
pub(crate) struct Recorded {
    pub frame: Frame,
    /// The arrangement of pages that its counts belong to.
    pub arrangement: u64,
    pub exact_tolerance: f64,
    pub query: Option<Query>,
    /// Nanoseconds a tick, if the frame was timed.
    pub tick: Option<f32>,
}

/// A frame's state on its way back.
#[derive(Debug)]
pub(crate) struct Pending {
    pub recorded: Recorded,
    buffer: wgpu::Buffer,
    receipt: Receipt,
}

impl Pending {
    /// A buffer for the report on a state of this size.
    pub fn buffer(device: &wgpu::Device, state: &wgpu::Buffer) -> wgpu::Buffer {
        let size = TIMESTAMP_BYTES + state.size();
        create(device, "deboor report", wgpu::BufferUsages::MAP_READ, size)
    }

    pub fn record(
        encoder: &mut wgpu::CommandEncoder,
        recorded: Recorded,
        buffer: wgpu::Buffer,
        state: &wgpu::Buffer,
        timestamps: Option<&wgpu::Buffer>,
    ) -> Self {
        encoder.copy_buffer_to_buffer(state, 0, &buffer, TIMESTAMP_BYTES, state.size());
        if let Some(timestamps) = timestamps {
            encoder.copy_buffer_to_buffer(timestamps, 0, &buffer, 0, TIMESTAMP_BYTES);
        }
        let (receipt, signal) = Receipt::new();
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| {
            signal.send(if result.is_ok() { Outcome::Done } else { Outcome::Failed })
        });
        Self { recorded, buffer, receipt }
    }

    /// Whether the host submitted it, and the device has answered.
    pub fn has_arrived(&self) -> bool {
        matches!(self.receipt.outcome(), Some(Outcome::Done | Outcome::Failed))
    }

    pub fn was_dropped(&self) -> bool {
        self.receipt.outcome() == Some(Outcome::Dropped)
    }

    pub fn open(self) -> Result<Report, Error> {
        let lost = || Error::Device("it was lost before a frame finished".into());
        let bytes = (self.receipt.outcome() == Some(Outcome::Done))
            .then(|| self.buffer.get_mapped_range(..).ok())
            .flatten()
            .ok_or_else(lost)?;
        crate::gpu::device::browser::retire_buffer(&self.buffer);
        let (ticks, rest) = bytes.split_at(TIMESTAMP_BYTES as usize);
        let (state, pages) = rest.split_at(size_of::<State>());
        let state: State = bytemuck::pod_read_unaligned(state);
        let pages = pages.chunks_exact(size_of::<PageState>()).take(state.page_count as usize);
        let ticks: [u64; TIMESTAMPS as usize] = bytemuck::pod_read_unaligned(ticks);
        let times = self.recorded.tick.map(|tick| {
            let time = |first: usize| {
                Duration::from_nanos(
                    (ticks[first + 1].saturating_sub(ticks[first]) as f64 * f64::from(tick)) as u64,
                )
            };
            StageTimes { count: time(0), scan: time(2), de_boor: time(4) }
        });
        let mut report = Report {
            recorded: self.recorded,
            state,
            pages: pages.map(bytemuck::pod_read_unaligned).collect(),
            times,
        };
        if state.round == LAST_ROUND {
            // The last round follows no tolerance, and reports every chunk's error instead.
            report.state.looseness = 1.0;
        }
        report.pages.iter_mut().for_each(|page| march::sum_up(page, &mut report.state));
        Ok(report)
    }
}

#[derive(Debug)]
pub(crate) struct Report {
    pub recorded: Recorded,
    pub state: State,
    pub pages: Vec<PageState>,
    times: Option<StageTimes>,
}

impl Report {
    /// False if wgpu refused the host's encoder, so that nothing was written.
    pub fn has_run(&self) -> bool {
        self.state.looseness > 0.0
    }

    pub fn sum(&self, value: impl Fn(&PageState) -> u32) -> u64 {
        self.pages.iter().map(|page| u64::from(value(page))).sum()
    }

    pub fn update(&self, stats: &mut Stats) {
        let (asked, unit) = self.recorded.frame.tolerance_and_unit();
        stats.tolerance = (asked * f64::from(self.state.looseness))
            .max(f64::from(self.state.worst) * unit)
            .max(self.recorded.exact_tolerance);
        stats.segments = self.sum(|page| page.segments + page.exact_segments);
        stats.vertices = self.sum(|page| page.vertices + page.exact_vertices);
        stats.lane_share = self.sum(|page| page.vertices) as f64
            / self.sum(|page| page.lanes_issued).max(1) as f64;
        stats.times = self.times;
    }
}
