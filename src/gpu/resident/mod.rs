//! The scene's copy on the device, and how it follows the scene's edits.

pub(super) mod bound_points;
pub(super) mod chunks;
pub(super) mod mirror;
pub(super) mod page;
pub(super) mod ramps;
pub(super) mod records;
mod small;

use std::collections::BTreeSet;
use std::ops::Range;

use glam::DVec3;

use super::device::buffer::max_size;
use super::device::upload::Uploads;
use crate::scene::journal::{Change, Revision};
use crate::scene::{CurveId, Error, Item, Scene};
use chunks::{Stretch, divide};
use page::{Extent, Page, slot_count};
use ramps::{OwnRamps, ValueScale, shared_words};
use records::{CAMERA, HIDDEN, Kind};
use small::Small;

/// A binding then holds eight vertices for each slot of a page.
const BYTES_A_SLOT: u64 = 128;
/// A larger page would make a tag's 24 bits and the scan's three levels tight, and save nothing.
const MOST_SLOTS: usize = 1 << 20;
/// Room for the largest chunk.
const LEAST_SLOTS: usize = 256;
/// Dividing pages to fit their output stops at about this many.
const MOST_DIVIDED_PAGES: usize = 512;
/// Dead slots that never cause a rebuild, however small the scene.
const TOLERATED_WASTE: usize = 4096;

#[derive(Debug)]
pub(crate) struct Resident {
    pub pages: Vec<Page>,
    /// Changes whenever the device's copy does.
    pub version: u64,
    /// Changes whenever chunks move.
    pub arrangement: u64,
    /// Changes whenever the scene moves points, or changes the tensions that expand them.
    pub moves: u64,
    /// How the value that the scene is coloured by is stored.
    pub values: Option<ValueScale>,
    /// False once a chunk has needed more vertices than the march can make.
    pub may_march: bool,
    seen: Option<Revision>,
    page_slots: usize,
    page_ramp_words: usize,
    /// Slots, and the like of them in ramps, that edits have left unused.
    waste: usize,
    stretches: Vec<Stretch>,
}

impl Resident {
    pub const LEAST_BINDING: u64 = LEAST_SLOTS as u64 * BYTES_A_SLOT;

    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            pages: Vec::new(),
            version: 0,
            arrangement: 0,
            moves: 0,
            values: None,
            may_march: true,
            seen: None,
            page_slots: ((max_size(device) / BYTES_A_SLOT) as usize).min(MOST_SLOTS),
            page_ramp_words: (max_size(device) / 4).min(1 << 25) as usize,
            waste: 0,
            stretches: Vec::new(),
        }
    }

    /// Makes the next [`sync`](Self::sync) upload everything.
    pub fn forget(&mut self) {
        self.seen = None;
    }

    /// The kind of march that a frame with these flags runs in place of the stages, if any.
    pub fn march(&self, flags: u32) -> Option<Kind> {
        let small = self.pages.first()?.small?;
        (small.marches && self.may_march && flags & CAMERA != 0).then_some(small.kind)
    }

    /// Arranges for smaller pages, since `page` needs `excess` times the vertices that a binding
    /// holds. Returns whether that can help.
    pub fn divide_pages(&mut self, page: usize, excess: f64) -> bool {
        let Some(page) = self.pages.get(page).filter(|page| page.chunks.len() > 1) else {
            return false;
        };
        let least = LEAST_SLOTS.max(self.slots() / MOST_DIVIDED_PAGES);
        let smaller = ((page.slots.len() as f64 / (1.5 * excess)) as usize).max(least);
        let helps = smaller < page.slots.len().min(self.page_slots);
        if helps {
            self.page_slots = smaller;
            self.forget();
        }
        helps || self.seen.is_none()
    }

    /// Brings the pages up to date with `scene`, as yet on the CPU alone.
    pub fn sync(&mut self, device: &wgpu::Device, scene: &Scene) -> Result<(), Error> {
        let value = ValueScale::name_in(scene);
        let seen = self.seen.take().filter(|_| value == self.values.as_ref().map(|v| &*v.name));
        let before = (seen, self.arrangement);
        let replayed = seen.is_some_and(|seen| self.replay(scene, seen).is_some());
        if !replayed || self.waste > TOLERATED_WASTE + self.slots() / 2 {
            self.pages.clear();
            self.values = value.map(|name| ValueScale::new(scene, name));
            self.waste = 0;
            self.version += 1;
            self.arrangement += 1;
        }
        let last = self.pages.last().and_then(|page| page.ids.last().copied());
        for item in scene.after(last) {
            self.append(device, item)?;
            self.arrangement += 1;
        }
        self.seen = Some(scene.journal.now());
        if (self.seen, self.arrangement) != before {
            let small = Small::of(scene);
            self.pages.iter_mut().for_each(|page| page.small = small);
        }
        self.version += u64::from(self.pages.iter().any(Page::is_edited));
        Ok(())
    }

    /// Uploads what changed, and returns its size in bytes.
    pub fn flush(&mut self, uploads: &mut Uploads) -> Result<u64, Error> {
        self.pages.iter_mut().map(|page| page.flush(uploads)).sum()
    }

    /// A box around all curves, hidden ones too, unless the host moves some.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        let mut extent = Extent::EMPTY;
        self.pages.iter().for_each(|page| extent.include(&page.extent));
        self.pages.iter().all(|page| page.links.is_none()).then_some([extent.low, extent.high])
    }

    /// The page and stroke of each part of a curve.
    pub fn parts(&self, id: CurveId) -> impl Iterator<Item = (usize, usize)> {
        let first = self.pages.partition_point(|page| page.ids.last() < Some(&id));
        (first..self.pages.len())
            .map_while(move |page| Some((page, self.pages[page].ids.binary_search(&id).ok()?)))
    }

    fn slots(&self) -> usize {
        self.pages.iter().map(|page| page.slots.len()).sum()
    }

    fn append(&mut self, device: &wgpu::Device, item: &Item) -> Result<(), Error> {
        let net = item.curve.net();
        check_size(
            "the number of a curve's control points",
            net.points.len(),
            u32::MAX as usize / 2,
        )?;
        divide(&net, &mut self.stretches);
        let mut done = 0;
        while done < self.stretches.len() {
            // A curve is only divided if no page could hold it.
            let (mut count, mut slots) = (0, 0);
            for stretch in &self.stretches[done..] {
                if slots + stretch.slot_count() > self.page_slots {
                    break;
                }
                (count, slots) = (count + 1, slots + stretch.slot_count());
            }
            let spans = self.stretches[done].spans_to(&self.stretches[done + count - 1]);
            let own = OwnRamps::new(item, spans, self.values.as_ref());
            let words = shared_words(&item.style) + own.words();
            let what = "the length of a curve's gradient, taper and values";
            check_size(what, words, self.page_ramp_words - 1)?;
            let has_room = |page: &Page| {
                page.slots.len() + slots <= self.page_slots
                    && page.ramps.words.len() + words <= self.page_ramp_words
            };
            if done > 0 || !self.pages.last().is_some_and(has_room) {
                self.pages.push(Page::new(device));
            }
            let last = self.pages.len() - 1;
            self.pages[last].push(item, &self.stretches, done..done + count, &own);
            done += count;
        }
        Ok(())
    }

    /// Applies the edits since `seen`; `None` if the pages must be built afresh instead.
    fn replay(&mut self, scene: &Scene, seen: Revision) -> Option<()> {
        let (mut reshaped, mut restyled, mut moved) =
            (BTreeSet::new(), BTreeSet::new(), Vec::new());
        for (id, change) in scene.journal.since(seen)? {
            match change {
                Change::Shape => _ = reshaped.insert(*id),
                Change::Style => _ = restyled.insert(*id),
                Change::Removed => self.remove(*id),
                Change::Points(ranges) => moved.extend(
                    ranges.iter().filter(|range| !range.is_empty()).map(|range| (*id, range)),
                ),
            }
        }
        // Removed curves are gone from the scene, and new ones have no parts yet.
        for item in reshaped.iter().filter_map(|id| scene.get(*id).ok()) {
            self.reshape(item)?;
        }
        // Corners and values go by the spans, and a spline's corners by its points too.
        let has_own_ramps = |id: &CurveId, moved: bool| {
            scene.get(*id).is_ok_and(|item| match moved {
                true => item.style.shows_corners() && item.curve.degree() > 1,
                false => item.style.shows_corners() || self.values.is_some(),
            })
        };
        restyled.extend(reshaped.iter().filter(|id| has_own_ramps(id, false)));
        restyled.extend(moved.iter().map(|(id, _)| id).filter(|id| has_own_ramps(id, true)));
        for item in restyled.iter().filter_map(|id| scene.get(*id).ok()) {
            self.restyle(item)?;
        }
        self.moves += u64::from(!moved.is_empty());
        let mut chunks = Vec::new();
        for (id, points) in moved.into_iter().filter(|(id, _)| !reshaped.contains(id)) {
            for (page, stroke) in self.parts(id) {
                chunks
                    .extend(self.chunks_with(page, stroke, points).map(|chunk| (page, chunk, id)));
            }
        }
        chunks.sort_unstable();
        chunks.dedup();
        for (page, chunk, id) in chunks {
            if let Ok(item) = scene.get(id) {
                let page = &mut self.pages[page];
                page.pack(chunk, &Stretch::of(&page.chunks[chunk]), &item.curve.net());
            }
        }
        Some(())
    }

    fn chunks_with(&self, page: usize, stroke: usize, points: &Range<usize>) -> Range<usize> {
        let all = self.pages[page].strokes[stroke].chunks();
        let chunks = &self.pages[page].chunks[all.clone()];
        let start = chunks.partition_point(|chunk| Stretch::of(chunk).points().end <= points.start);
        let end = chunks.partition_point(|chunk| Stretch::of(chunk).points().start < points.end);
        all.start + start..all.start + end
    }

    fn remove(&mut self, id: CurveId) {
        for (page, stroke) in self.parts(id).collect::<Vec<_>>() {
            self.waste += self.pages[page].slots_of(stroke).len();
            self.pages[page].strokes.at(stroke).flags |= HIDDEN;
            self.arrangement += 1;
        }
    }

    fn reshape(&mut self, item: &Item) -> Option<()> {
        let (page, stroke) = match self.parts(item.id).collect::<Vec<_>>()[..] {
            [] => return Some(()),
            [(page, stroke)] => (&mut self.pages[page], stroke),
            _ => return None,
        };
        let net = item.curve.net();
        divide(&net, &mut self.stretches);
        let (old, new) = (page.slots_of(stroke).len(), slot_count(&self.stretches));
        // A full page may still grow by half before it is built again.
        if new > old && page.slots.len() + new > self.page_slots / 2 * 3 {
            return None;
        }
        self.waste += if new > old { old } else { old - new };
        page.set_shape(stroke, &net, &self.stretches, 0..self.stretches.len());
        self.arrangement += 1;
        Some(())
    }

    fn restyle(&mut self, item: &Item) -> Option<()> {
        for (page, stroke) in self.parts(item.id).collect::<Vec<_>>() {
            let page = &mut self.pages[page];
            let own = OwnRamps::new(item, page.spans_of(stroke), self.values.as_ref());
            let words = page.ramps.words.len();
            if words + shared_words(&item.style) + own.words() > self.page_ramp_words {
                return None;
            }
            page.set_style(stroke, item, &own);
            self.waste += (page.ramps.words.len() - words).div_ceil(4);
        }
        Some(())
    }
}

fn check_size(what: &'static str, found: usize, limit: usize) -> Result<(), Error> {
    if found <= limit {
        return Ok(());
    }
    Err(Error::Limit { what, found: found as u64, limit: limit as u64 })
}
