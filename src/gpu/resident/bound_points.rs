//! Control points that the host writes on the GPU.

use std::ops::Range;

use super::Resident;
use super::chunks::Stretch;
use super::page::Links;
use super::records::Link;
use crate::gpu::device::buffer::filled;
use crate::scene::{CurveId, Error, Scene};
use crate::spline::Curve;

#[derive(Debug)]
pub(crate) struct HostPoints {
    ids: Vec<CurveId>,
    pub source: wgpu::Buffer,
    /// The arrangement of chunks that the pages' links were made for.
    linked: Option<u64>,
    /// The scene's moves at that time, if there are stencils: a new tension changes them.
    moves: Option<u64>,
}

impl HostPoints {
    pub fn new(ids: &[CurveId], source: &wgpu::Buffer) -> Self {
        Self { ids: ids.to_vec(), source: source.clone(), linked: None, moves: None }
    }

    /// Tells each page which of its chunks take their points from where.
    pub fn link(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        scene: &Scene,
        resident: &mut Resident,
    ) -> Result<(), Error> {
        let has_moved = self.moves.is_some_and(|moves| moves != resident.moves);
        if self.linked == Some(resident.arrangement) && !has_moved {
            return Ok(());
        }
        let mut pages = vec![(Vec::new(), Vec::new()); resident.pages.len()];
        let mut base = 0_u64;
        for id in &self.ids {
            let curve = &scene.get(*id)?.curve;
            if curve.type_name() == "interpolated" {
                let reason = "the points of an `interpolated` curve cannot be written on the GPU";
                return Err(Error::invalid("ids", reason));
            }
            let period = curve.points().len() as u32;
            for (page, stroke) in resident.parts(*id) {
                let ((links, stencils), page) = (&mut pages[page], &resident.pages[page]);
                links.extend(page.strokes[stroke].chunks().map(|chunk| {
                    let rows = Stretch::of(&page.chunks[chunk]).points();
                    let (first, terms) = add_stencil(curve, rows, stencils);
                    Link { chunk: chunk as u32, base: base as u32, first, period, terms }
                }));
            }
            base += u64::from(period);
        }
        if 16 * base > self.source.size()
            || !self.source.usage().contains(wgpu::BufferUsages::STORAGE)
        {
            let reason = format!(
                "needs a storage buffer of at least {} bytes, for {base} points",
                16 * base
            );
            return Err(Error::invalid("points", reason));
        }
        self.moves = pages.iter().any(|page| !page.1.is_empty()).then_some(resident.moves);
        for (page, (mut list, stencils)) in resident.pages.iter_mut().zip(pages) {
            list.sort_unstable_by_key(|link| link.chunk);
            if list.windows(2).any(|pair| pair[0].chunk == pair[1].chunk) {
                return Err(Error::invalid("ids", "a curve is named twice"));
            }
            page.links = (!list.is_empty()).then(|| {
                let upload = |label, words| {
                    filled::<u32>(device, queue, label, wgpu::BufferUsages::STORAGE, words)
                };
                let buffers = [
                    upload("deboor links", bytemuck::cast_slice(&list)),
                    upload("deboor stencils", &stencils),
                ];
                Links { list, buffers }
            });
        }
        self.linked = Some(resident.arrangement);
        Ok(())
    }
}

/// Appends how some points of a curve's net follow from its own, unless they simply are those.
/// Returns the `first` and `terms` of shaders/resident/bound_points.wgsl.
fn add_stencil(curve: &Curve, rows: Range<usize>, words: &mut Vec<u32>) -> (u32, u32) {
    let Some(stencil) = curve.stencil(rows.clone()) else { return (rows.start as u32, 0) };
    let rows: Vec<_> = stencil.collect();
    let first_of = |row: usize| rows[row].clone().next().map_or(0, |(index, _)| index) as u32;
    if curve.type_name() == "bspline" {
        return (first_of(0), 0);
    }
    let start = words.len() as u32;
    let terms = rows.iter().map(|row| row.clone().count()).max().unwrap_or(0);
    for (index, row) in rows.iter().enumerate() {
        let weights = row.clone().map(|(_, weight)| (weight as f32).to_bits());
        words.push(first_of(index));
        words.extend(weights.chain(std::iter::repeat(0)).take(terms));
    }
    (start, terms as u32)
}
