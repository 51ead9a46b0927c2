//! One view's output for one page of the scene.

use std::sync::Arc;

use wgpu::BufferUsages;

use super::deep_zoom::Exact;
use super::frame::Frame;
use crate::gpu::device::buffer::{Growing, max_size};
use crate::gpu::resident::page::Page;
use crate::gpu::resident::records::*;
use crate::scene::CurveId;

/// The ranges start here, so that a host may bind them on any device.
const HEADER_WORDS: u32 = 64;

/// How work is shared among threads. The de Boor stage takes longer runs rather than more threads than
/// `threads`, up to the longest run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Width {
    threads: u32,
    longest_run: u32,
    /// Neighbouring threads that take turns along a run.
    lanes: u32,
    fit_turns: u32,
}

/// Eight vertices fill a cache line.
pub(crate) const LARGE_GPU: Width =
    Width { threads: 1 << 15, longest_run: 64, lanes: 8, fit_turns: 1 << 15 };
/// Few lanes to fill, and each loads and stores by itself. llvmpipe ends eight threads after 65,535
/// turns of their loops. A vertex may take 80, and their fits may each take theirs in another span.
const SOFTWARE: Width = Width { threads: 1 << 11, longest_run: 512, lanes: 1, fit_turns: 5000 };
/// With the shaders for any degree, a dashed vertex may take 500 turns.
const LONGEST_RUN_OF_ANY_DEGREE: u32 = 96;

impl Width {
    fn threads_for(self, vertices: u32) -> u32 {
        let threads = vertices.div_ceil(LEAST_RUN).min(self.threads);
        threads.max(vertices / self.longest_run).next_multiple_of(self.lanes)
    }

    /// The lanes that share a run, and the vertices of a thread.
    #[cfg(feature = "bench")]
    pub fn shape(self, vertices: u32) -> (usize, usize) {
        let run = vertices.div_ceil(self.threads_for(vertices).max(1)).max(LEAST_RUN);
        (self.lanes as usize, run as usize)
    }
}

/// The polylines of some consecutive curves, on the device. A scene has one batch unless it passes
/// about a million control points or a limit of the device.
///
/// All buffers can be copied from. They are replaced when they grow, so take them anew after each `prepare`.
#[derive(Debug)]
pub struct Batch {
    pub(crate) params: Growing,
    pub(crate) exact: Growing,
    pub(crate) tables: Growing,
    pub(crate) vertices: Growing,
    pub(crate) details: Growing,
    /// The page's strokes and ramps, which the draw binds.
    pub(crate) styles: [wgpu::Buffer; 2],
    pub(crate) ids: Arc<Vec<CurveId>>,
    /// The flags of the page's strokes; `None` if nothing of it is in view.
    pub(crate) shown: Option<u32>,
    /// The vertices that a count has asked for.
    pub(crate) wanted: u64,
    pub(crate) width: Width,
}

impl Batch {
    /// The [`Vertex`] records of all curves, in order, as a storage or vertex buffer.
    ///
    /// A curve's vertices form runs, and a run may start where the one before ends.
    pub fn vertices(&self) -> &wgpu::Buffer {
        &self.vertices
    }

    /// Two `u32` for each of the [`curves`](Self::curves): its first vertex, and their number. The
    /// slice is aligned for a storage binding.
    pub fn ranges(&self) -> wgpu::BufferSlice<'_> {
        let start = 4 * u64::from(HEADER_WORDS);
        self.tables.slice(start..start + 8 * self.ids.len() as u64)
    }

    /// Arguments for `draw_indirect` of a line list with two vertices for each pair of consecutive
    /// [`vertices`](Self::vertices): vertex `i` pulls `(i + 1) / 2`, and a pair whose second one
    /// starts a run is no segment.
    pub fn indirect(&self) -> wgpu::BufferSlice<'_> {
        self.tables.slice(4 * u64::from(HOST_DRAW)..4 * u64::from(STROKE_DRAW))
    }

    /// Arguments for `draw_indirect` of a triangle strip of four corners, with an instance for each
    /// of the [`vertices`](Self::vertices). The second word is thus their number.
    pub fn indirect_quads(&self) -> wgpu::BufferSlice<'_> {
        self.tables.slice(4 * u64::from(HOST_INSTANCES)..4 * u64::from(HOST_INSTANCES + 4))
    }

    /// The curves of this batch, in scene order. Hidden and removed ones have no vertices.
    pub fn curves(&self) -> &[CurveId] {
        &self.ids
    }

    pub(crate) fn new(device: &wgpu::Device, page: &Page) -> Self {
        let output = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        Self {
            params: Growing::new(device, "deboor parameters", BufferUsages::UNIFORM),
            exact: Growing::new(device, "deboor exact vertices", BufferUsages::STORAGE),
            tables: Growing::new(device, "deboor tables", output | BufferUsages::INDIRECT),
            vertices: Growing::new(device, "deboor vertices", output | BufferUsages::VERTEX),
            details: Growing::new(device, "deboor details", output),
            styles: [page.strokes.buffer.clone(), page.ramps.words.buffer.clone()],
            ids: Arc::default(),
            shown: None,
            wanted: 0,
            width: match device.adapter_info().device_type {
                wgpu::DeviceType::Cpu => SOFTWARE,
                _ => LARGE_GPU,
            },
        }
    }

    pub(crate) fn max_capacity(device: &wgpu::Device) -> u64 {
        (max_size(device) / size_of::<Vertex>() as u64).min(COUNT_MASK.into())
    }

    pub(crate) fn capacity(&self) -> u32 {
        (self.vertices.size() / size_of::<Vertex>() as u64).min(COUNT_MASK.into()) as u32
    }

    /// Sizes the buffers for `page`, and completes `params` for it.
    pub(crate) fn fit(
        &mut self,
        device: &wgpu::Device,
        page: &Page,
        frame: &Frame,
        exact: &Exact,
        mut params: Params,
    ) -> Params {
        self.styles = [page.strokes.buffer.clone(), page.ramps.words.buffer.clone()];
        self.ids = Arc::clone(&page.ids);
        params.flags = page.frame_flags(params.flags);
        params.at = sections(page, exact, params.flags);
        self.tables.reserve(device, 4 * u64::from(params.at.end));
        if self.shown.is_some() {
            let least = 2 * page.chunks.len() as u64 + u64::from(exact.vertices);
            let guess = frame.first_capacity(page.spans).min(2 * frame.budget());
            let capacity = (least + guess).max(self.wanted).min(Self::max_capacity(device));
            self.vertices.reserve(device, capacity * size_of::<Vertex>() as u64);
            if params.flags & DETAILS != 0 {
                self.details.reserve(device, self.vertices.size());
            }
        }
        let mut width = self.width;
        if page.kinds(params.flags).any(Kind::takes_any) {
            width.longest_run = width.longest_run.min(LONGEST_RUN_OF_ANY_DEGREE);
        }
        Params {
            chunk_count: page.chunks.len() as u32,
            stroke_count: page.strokes.len() as u32,
            exact_count: exact.records.len() as u32,
            emit_threads: width.threads_for(self.capacity()),
            emit_lanes: width.lanes,
            fit_turns: width.fit_turns,
            vertex_room: self.capacity().saturating_sub(exact.vertices),
            ..params
        }
    }
}

fn sections(page: &Page, exact: &Exact, flags: u32) -> Sections {
    let (chunks, slots) = (page.chunks.len() as u32 + 1, page.slots.len() as u32);
    let mut end = HEADER_WORDS;
    let mut take = |words: u32, needed: bool| {
        let next = end + if needed { words } else { 0 };
        std::mem::replace(&mut end, next)
    };
    let dashes = flags & DASHES != 0;
    let (ranges, counts, phases) =
        (take(2 * page.strokes.len() as u32, true), take(chunks, true), take(chunks, dashes));
    // With one kind of chunk, its vertices are all there are.
    let mixed = page.kinds(flags).count() > 1 || exact.vertices > 0;
    let (work, offsets) = (take(chunks, mixed), take(chunks, true));
    let (phase_sums, sums) = (take(chunks, dashes), take(2 * (chunks / SCAN_RUN + 1), true));
    let (pieces, spacings, lengths) = (take(slots, true), take(slots, true), take(slots, dashes));
    let in_view = take(chunks, flags & LISTED != 0);
    Sections {
        ranges,
        counts,
        phases,
        offsets,
        work,
        phase_sums,
        sums,
        pieces,
        spacings,
        lengths,
        in_view,
        end,
    }
}
