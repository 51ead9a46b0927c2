//! As many consecutive curves as one set of bindings holds.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::buffer::Mirror;
use super::layout::*;
use super::pack::{Stretch, is_unruly};
use crate::scene::projection::Rounding;
use crate::scene::tessellation::length;
use crate::scene::{Cap, CurveId, Item, Paint, Style, Unit};
use crate::spline::Net;

/// Chunks under one box of the CPU's search for those that need f64.
pub(super) const GROUP: usize = 64;

/// What is known of some chunks without looking at each. Edits only ever widen it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub low: DVec3,
    pub high: DVec3,
    /// The largest radius of a chunk, times its rounding factor.
    pub coarseness: f64,
}

impl Extent {
    const EMPTY: Self = Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY, coarseness: 0.0 };

    pub fn of(chunk: &Chunk) -> Self {
        let [origin, extent] =
            [chunk.origin, chunk.extent].map(|vector| Vec3::from(vector).as_dvec3());
        // Offsets below 1e-30 come near the end of f32's range.
        let radius = if is_unruly(chunk) { f64::INFINITY } else { length(extent) + 1e-30 };
        let coarseness = radius * Rounding::factor(Stretch::of(chunk).kind.degree());
        Self { low: origin - extent, high: origin + extent, coarseness }
    }

    fn include(&mut self, other: &Self) {
        self.low = self.low.min(other.low);
        self.high = self.high.max(other.high);
        self.coarseness = self.coarseness.max(other.coarseness);
    }
}

#[derive(Debug)]
pub(super) struct Page {
    pub slots: Mirror<[f32; 4]>,
    pub chunks: Mirror<Chunk>,
    pub strokes: Mirror<Stroke>,
    /// Gradients, tapers and dash patterns, each after its length.
    pub ramps: Mirror<u32>,
    /// The curve of each stroke, in order. A long curve goes on in the next page.
    pub ids: Arc<Vec<CurveId>>,
    pub groups: Vec<Extent>,
    pub extent: Extent,
    /// The chunks whose points the host writes, in order, and their copy on the device.
    pub links: Option<(Vec<Link>, wgpu::Buffer)>,
    pub spans: u64,
    /// A bit for each kind that any chunk has had.
    kinds: u32,
    /// The flags that any stroke has had.
    pub flags: u32,
    /// The widest reach that any stroke has had, in pixels and in world units.
    pub reach: [f32; 2],
    /// The last style with ramps and its record, so that strands which look alike share them.
    recent: Option<(Style, Stroke)>,
}

impl Page {
    pub fn new(device: &wgpu::Device) -> Self {
        let mut ramps = Mirror::new(device, "deboor ramps");
        ramps.push(0);
        Self {
            slots: Mirror::new(device, "deboor points"),
            chunks: Mirror::new(device, "deboor chunks"),
            strokes: Mirror::new(device, "deboor strokes"),
            ramps,
            ids: Arc::default(),
            groups: Vec::new(),
            extent: Extent::EMPTY,
            links: None,
            spans: 0,
            kinds: 0,
            flags: 0,
            reach: [0.0; 2],
            recent: None,
        }
    }

    pub fn kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        let kinds = self.kinds;
        (1..EXACT).filter(move |kind| kinds >> kind & 1 == 1).map(Kind)
    }

    pub fn device_bytes(&self) -> u64 {
        self.slots.buffer.size()
            + self.chunks.buffer.size()
            + self.strokes.buffer.size()
            + self.ramps.buffer.size()
    }

    /// Uploads what changed, and returns its size in bytes.
    pub fn flush(&mut self, device: &wgpu::Device, queue: &wgpu::Queue) -> u64 {
        let geometry = self.slots.flush(device, queue) + self.chunks.flush(device, queue);
        geometry + self.strokes.flush(device, queue) + self.ramps.flush(device, queue)
    }

    /// Adds `part` of a curve's `stretches` as a new stroke.
    pub fn push(&mut self, item: &Item, stretches: &[Stretch], part: Range<usize>) {
        Arc::make_mut(&mut self.ids).push(item.id);
        self.strokes.push(Stroke { first_chunk: self.chunks.len() as u32, ..Stroke::default() });
        let stroke = self.strokes.len() - 1;
        self.set_shape(stroke, &item.curve.net(), stretches, part);
        self.set_style(stroke, item);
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

    pub fn set_style(&mut self, stroke: usize, item: &Item) {
        let styled = match &self.recent {
            Some((style, record)) if *style == item.style => *record,
            _ => self.styled(&item.style),
        };
        let record = self.strokes.at(stroke);
        let Stroke { first_chunk, chunk_count, span_count, .. } = *record;
        let flags = styled.flags | record.flags & CLOSED | if item.visible { 0 } else { HIDDEN };
        *record = Stroke { first_chunk, chunk_count, span_count, flags, ..styled };
    }

    fn styled(&mut self, style: &Style) -> Stroke {
        let word = |color: crate::Color| u32::from_le_bytes(color.to_array());
        let mut stroke =
            Stroke { radius: style.width / 2.0, reach: style.reach(), ..Stroke::default() };
        let least_opacity = match &style.paint {
            Paint::Solid(color) => {
                stroke.color = word(*color);
                color.a
            }
            Paint::Gradient(colors) => {
                stroke.gradient = self.push_ramp(colors.iter().copied().map(word));
                colors.iter().fold(u8::MAX, |least, color| least.min(color.a))
            }
            Paint::Direction { opacity } => {
                stroke.color = u32::from(*opacity) << 24;
                *opacity
            }
        };
        if let Some(taper) = &style.taper {
            stroke.taper = self.push_ramp(taper.iter().map(|factor| factor.to_bits()));
        }
        if let Some(dash) = &style.dash {
            stroke.dash = self.push_ramp(dash.extents().flatten().map(f32::to_bits));
            (stroke.dash_period, stroke.dash_offset) = (dash.period(), dash.start());
        }
        let conditions = [
            (WORLD_WIDTH, style.unit == Unit::World),
            (BUTT_CAP, style.cap == Cap::Butt),
            (SQUARE_CAP, style.cap == Cap::Square),
            (DASHED, style.dash.is_some()),
            (WORLD_DASH, style.dash.as_ref().is_some_and(|dash| dash.unit == Unit::World)),
            (TRANSLUCENT, least_opacity < u8::MAX),
            (VARYING, style.varies()),
            (BY_DIRECTION, matches!(style.paint, Paint::Direction { .. })),
        ];
        stroke.flags =
            conditions.into_iter().filter_map(|(flag, holds)| holds.then_some(flag)).sum();
        self.flags |= stroke.flags;
        let reach = &mut self.reach[usize::from(style.unit == Unit::World)];
        *reach = reach.max(stroke.reach);
        if ramp_words(style) > 0 {
            self.recent = Some((style.clone(), stroke));
        }
        stroke
    }

    fn push_ramp(&mut self, words: impl Iterator<Item = u32>) -> u32 {
        let start = self.ramps.len();
        self.ramps.push(0);
        words.for_each(|word| self.ramps.push(word));
        *self.ramps.at(start) = (self.ramps.len() - start - 1) as u32;
        start as u32
    }
}

pub(super) fn slot_count(stretches: &[Stretch]) -> usize {
    stretches.iter().map(Stretch::slot_count).sum()
}

/// The most words that a style adds to a page's ramps.
pub(super) fn ramp_words(style: &Style) -> usize {
    let colors = if let Paint::Gradient(colors) = &style.paint { Some(colors.len()) } else { None };
    let lengths = [
        colors,
        style.taper.as_ref().map(|taper| taper.len()),
        style.dash.as_ref().map(|dash| dash.lengths.len()),
    ];
    lengths.into_iter().flatten().map(|length| length + 1).sum()
}
