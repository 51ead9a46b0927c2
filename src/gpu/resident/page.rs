//! As many consecutive curves as one set of bindings holds.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::chunks::{Stretch, is_unruly};
use super::mirror::Mirror;
use super::ramps::{OwnRamps, Ramps};
use super::records::*;
use super::small::Small;
use crate::gpu::device::upload::Uploads;
use crate::scene::tessellation::length;
use crate::scene::{CurveId, Error, Item, Unit};
use crate::spline::Net;

/// Chunks under one box of the CPU's search for those that need f64.
pub(crate) const GROUP: usize = 64;
/// With more chunks than this, a list of those in view saves more than its dispatch costs.
const LISTED_ABOVE: usize = 1024;

/// What is known of some chunks without looking at each. Edits only ever widen it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub low: DVec3,
    pub high: DVec3,
    /// The largest radius of a chunk, times its rounding factor.
    pub coarseness: f64,
}

impl Extent {
    pub const EMPTY: Self =
        Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY, coarseness: 0.0 };

    pub fn of(chunk: &Chunk) -> Self {
        let [origin, extent] =
            [chunk.origin, chunk.extent].map(|vector| Vec3::from(vector).as_dvec3());
        // Offsets below 1e-30 come near the end of f32's range.
        let radius = if is_unruly(chunk) { f64::INFINITY } else { length(extent) + 1e-30 };
        let coarseness = radius * Stretch::of(chunk).kind.rounding();
        Self { low: origin - extent, high: origin + extent, coarseness }
    }

    pub fn include(&mut self, other: &Self) {
        self.low = self.low.min(other.low);
        self.high = self.high.max(other.high);
        self.coarseness = self.coarseness.max(other.coarseness);
    }
}

/// The chunks whose points the host writes.
#[derive(Debug)]
pub(crate) struct Links {
    /// In the order of the chunks.
    pub list: Vec<Link>,
    /// The list's copy on the device, and the stencils that it points to.
    pub buffers: [wgpu::Buffer; 2],
}

#[derive(Debug)]
pub(crate) struct Page {
    pub slots: Mirror<[f32; 4]>,
    pub chunks: Mirror<Chunk>,
    pub strokes: Mirror<Stroke>,
    pub ramps: Ramps,
    /// The curve of each stroke, in order. A long curve goes on in the next page.
    pub ids: Arc<Vec<CurveId>>,
    pub groups: Vec<Extent>,
    pub extent: Extent,
    pub links: Option<Links>,
    pub spans: u64,
    /// A bit for each kind that any chunk has had.
    kinds: u32,
    pub small: Option<Small>,
    /// The flags that any stroke has had.
    pub flags: u32,
    /// The widest reach that any stroke has had, in pixels and in world units.
    pub reach: [f32; 2],
}

impl Page {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            slots: Mirror::new(device, "deboor points"),
            chunks: Mirror::new(device, "deboor chunks"),
            strokes: Mirror::new(device, "deboor strokes"),
            ramps: Ramps::new(device),
            ids: Arc::default(),
            groups: Vec::new(),
            extent: Extent::EMPTY,
            links: None,
            spans: 0,
            kinds: 0,
            small: None,
            flags: 0,
            reach: [0.0; 2],
        }
    }

    /// The kinds of shader that a frame with these flags runs.
    pub fn kinds(&self, flags: u32) -> impl Iterator<Item = Kind> + use<> {
        let only = self.small.filter(|_| flags & CAMERA != 0).map(|small| small.kind);
        let kinds = if only.is_some() { 0 } else { self.kinds };
        (1..EXACT).filter(move |kind| kinds >> kind & 1 == 1).map(Kind).chain(only)
    }

    /// Those with which it measures dashes.
    pub fn dashed_kinds(&self, flags: u32) -> impl Iterator<Item = Kind> + use<> {
        let only = self.small.map(|small| small.dashed);
        self.kinds(flags).filter(move |_| flags & DASHES != 0).map(move |own| only.unwrap_or(own))
    }

    /// The slots, the chunks and the strokes, as the compute stages bind them.
    pub fn buffers(&self) -> [&wgpu::Buffer; 3] {
        [&self.slots.buffer, &self.chunks.buffer, &self.strokes.buffer]
    }

    pub fn device_bytes(&self) -> u64 {
        self.slots.buffer.size()
            + self.chunks.buffer.size()
            + self.strokes.buffer.size()
            + self.ramps.words.buffer.size()
            + self.links.iter().flat_map(|links| &links.buffers).map(|it| it.size()).sum::<u64>()
    }

    /// A frame's flags, with those that this page's strokes and size call for.
    pub fn frame_flags(&self, flags: u32) -> u32 {
        let needs = [
            (DETAILS, self.flags & (DASHED | TRANSLUCENT | VARYING | CORNERS | BY_VALUE) != 0),
            (DASHES, self.flags & DASHED != 0),
            (LISTED, self.chunks.len() > LISTED_ABOVE),
        ];
        flags | if flags & CAMERA == 0 { 0 } else { flags_of(needs) }
    }

    pub fn is_edited(&self) -> bool {
        let styles = self.strokes.is_edited() || self.ramps.words.is_edited();
        styles || self.slots.is_edited() || self.chunks.is_edited()
    }

    /// Uploads what changed, and returns its size in bytes.
    pub fn flush(&mut self, uploads: &mut Uploads) -> Result<u64, Error> {
        if uploads.others_may_draw && self.strokes.is_edited() {
            // Their vertices were made for the strokes as they were.
            self.strokes.detach();
        }
        let geometry = self.slots.flush(uploads)? + self.chunks.flush(uploads)?;
        Ok(geometry + self.strokes.flush(uploads)? + self.ramps.words.flush(uploads)?)
    }

    /// Adds `part` of a curve's `stretches` as a new stroke.
    pub fn push(&mut self, item: &Item, stretches: &[Stretch], part: Range<usize>, own: &OwnRamps) {
        Arc::make_mut(&mut self.ids).push(item.id);
        self.strokes.push(Stroke { first_chunk: self.chunks.len() as u32, ..Stroke::default() });
        let stroke = self.strokes.len() - 1;
        self.set_shape(stroke, &item.curve.net(), stretches, part);
        self.set_style(stroke, item, own);
    }

    /// The places in its curve of a stroke's spans.
    pub fn spans_of(&self, stroke: usize) -> Range<usize> {
        let chunks = self.strokes[stroke].chunks();
        let [first, last] = [chunks.start, chunks.end - 1].map(|i| Stretch::of(&self.chunks[i]));
        first.spans_to(&last)
    }

    /// The slots of a stroke's chunks, which are consecutive.
    pub fn slots_of(&self, stroke: usize) -> Range<usize> {
        match &self.chunks[self.strokes[stroke].chunks()] {
            [] => self.slots.len()..self.slots.len(),
            chunks @ [.., last] => {
                chunks[0].first_slot as usize
                    ..last.first_slot as usize + Stretch::of(last).slot_count()
            }
        }
    }

    /// Gives a stroke new chunks, in its old slots if they fit.
    pub fn set_shape(
        &mut self,
        stroke: usize,
        net: &Net,
        stretches: &[Stretch],
        part: Range<usize>,
    ) {
        let (old_slots, old_chunks) = (self.slots_of(stroke), self.strokes[stroke].chunks());
        let span_count = stretches.last().map_or(0, |last| last.first_span + last.spans);
        let closes = net.closed && part.len() == stretches.len();
        let stretches = &stretches[part];
        let fits = slot_count(stretches) <= old_slots.len();
        let mut first_slot = if fits { old_slots.start } else { self.slots.len() };
        self.spans -= self.chunks[old_chunks.clone()]
            .iter()
            .map(|chunk| u64::from(Stretch::of(chunk).spans))
            .sum::<u64>();
        if old_chunks.len() != stretches.len() {
            self.move_chunks_after(stroke, stretches.len());
        }
        for (place, stretch) in stretches.iter().enumerate() {
            let link = match place {
                0 if closes => stretches.len() as i32 - 1,
                1.. if stretch.joined => -1,
                _ => NO_LINK.cast_signed(),
            };
            let index = old_chunks.start + place;
            *self.chunks.at(index) = Chunk {
                first_slot: first_slot as u32,
                stroke: stroke as u32,
                link,
                ..Chunk::default()
            };
            self.pack(index, stretch, net);
            first_slot += stretch.slot_count();
            self.spans += u64::from(stretch.spans);
        }
        let record = self.strokes.at(stroke);
        record.span_count = span_count;
        record.flags = record.flags & !CLOSED | if closes { CLOSED } else { 0 };
        self.flags |= record.flags;
    }

    fn move_chunks_after(&mut self, stroke: usize, new_count: usize) {
        let old = self.strokes[stroke].chunks();
        self.chunks.resize_range(old.clone(), new_count);
        self.strokes.at(stroke).chunk_count = new_count as u32;
        for later in self.strokes.edit(stroke + 1..self.strokes.len()) {
            later.first_chunk = later.first_chunk + new_count as u32 - old.len() as u32;
        }
        (old.start + new_count..self.chunks.len()).for_each(|chunk| self.include(chunk));
    }

    /// Writes a chunk's points again.
    pub fn pack(&mut self, index: usize, stretch: &Stretch, net: &Net) {
        let chunk = self.chunks.at(index);
        let first = chunk.first_slot as usize;
        stretch.pack(net, chunk, self.slots.edit(first..first + stretch.slot_count()));
        self.kinds |= 1 << stretch.kind.0;
        self.include(index);
    }

    fn include(&mut self, chunk: usize) {
        let extent = Extent::of(&self.chunks[chunk]);
        self.groups.resize(self.groups.len().max(chunk / GROUP + 1), Extent::EMPTY);
        self.groups[chunk / GROUP].include(&extent);
        self.extent.include(&extent);
    }

    pub fn set_style(&mut self, stroke: usize, item: &Item, own: &OwnRamps) {
        let old = self.strokes[stroke];
        let Stroke { first_chunk, chunk_count, span_count, .. } = old;
        let styled = self.ramps.style(&item.style, own, &old);
        let flags = styled.flags | old.flags & CLOSED | if item.visible { 0 } else { HIDDEN };
        *self.strokes.at(stroke) = Stroke { first_chunk, chunk_count, span_count, flags, ..styled };
        self.flags |= flags;
        let reach = &mut self.reach[usize::from(item.style.unit == Unit::World)];
        *reach = reach.max(styled.reach);
    }
}

pub(crate) fn slot_count(stretches: &[Stretch]) -> usize {
    stretches.iter().map(Stretch::slot_count).sum()
}
