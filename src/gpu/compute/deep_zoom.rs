//! Deep zoom: finds the chunks in view that f32 cannot resolve, and cuts them in f64.
//!
//! A chunk gets too coarse when it is some ten thousand pixels across, so few such are ever in
//! view. In an ordinary view, one test a page shows that there are none. Dashes go the same way where
//! they come so near the eye that the shaders cannot measure them.

use glam::{DVec3, Vec2Swizzles};

use super::frame::ROUNDOFF;
use crate::gpu::resident::chunks::Stretch;
use crate::gpu::resident::page::{Extent, GROUP, Page};
use crate::gpu::resident::records::*;
use crate::scene::cut::{Cut, Cutter};
use crate::scene::projection::{Projection, Rounding};
use crate::scene::{Scene, Unit};
use crate::spline::MAX_DEGREE;

/// The share of the tolerance that rounding may take.
const ROUNDING_SHARE: f64 = 0.25;
/// The ratio of a chunk's farthest w to its nearest, up to which the shaders measure dashes well.
const MEASURED_DEPTHS: f64 = 8.0;

/// One page's vertices from the CPU.
#[derive(Debug, Default)]
pub(crate) struct Exact {
    pub records: Vec<ExactVertex>,
    pub vertices: u32,
    pub segments: u32,
    pub tolerance: f64,
}

/// Tests boxes against a view, with room for the GPU's rounding: a chunk that the GPU could take
/// for visible counts as visible here.
pub(crate) struct Lookout {
    projection: Projection,
    rounding: Rounding,
    allowed: f64,
}

impl Lookout {
    pub fn new(cutter: &Cutter) -> Self {
        Self {
            projection: cutter.projection,
            rounding: cutter.projection.rounding(),
            allowed: ROUNDING_SHARE * cutter.tolerance,
        }
    }

    /// Whether anything of the page may be in view. The CPU cannot know where the host puts points.
    pub fn may_show(&self, page: &Page) -> bool {
        page.links.is_some() || self.depths(&page.extent, page).is_some()
    }

    /// The least w that is drawn of a box that may be in view, and its greatest.
    fn depths(&self, extent: &Extent, page: &Page) -> Option<[f64; 2]> {
        let Self { projection, .. } = self;
        let away = extent.low.midpoint(extent.high) - projection.origin;
        let half = (extent.high - extent.low) / 2.0;
        let half = half
            + 16.0
                * ROUNDOFF
                * (away.abs() + half + ROUNDOFF * projection.origin.abs()).max_element();
        let (w_row, w_base) = if projection.perspective {
            (projection.linear.row(2), 0.0)
        } else {
            (DVec3::ZERO, 1.0)
        };
        let most = |row: DVec3| row.dot(away) + row.abs().dot(half);
        let least_w = (w_base - most(-w_row)).max(projection.near);
        let reach = projection
            .in_pixels(page.reach[0], Unit::Pixels, least_w)
            .max(projection.in_pixels(page.reach[1], Unit::World, least_w));
        let limit = projection.limit(reach + 1.0).xyxy();
        let [x, y] = [0, 1].map(|row| projection.linear.row(row));
        let mut sides = [x, y, -x, -y].into_iter().zip(limit.to_array());
        let inside = sides.all(|(row, limit)| most(row + w_row * limit) + w_base * limit >= 0.0);
        let most_w = w_base + most(w_row);
        (inside && most_w >= projection.near).then_some([least_w, most_w])
    }

    fn is_too_deep(&self, extent: &Extent, page: &Page) -> bool {
        self.projection.perspective
            && self.depths(extent, page).is_some_and(|[least, most]| {
                least <= self.projection.near || most > MEASURED_DEPTHS * least
            })
    }

    fn is_too_coarse(&self, extent: &Extent, page: &Page) -> bool {
        let origin = self.projection.origin;
        self.depths(extent, page).is_some_and(|[least_w, _]| {
            let radius = 0.5 * extent.low.distance(extent.high);
            let own =
                extent.coarseness.max(page.small.map_or(0.0, |it| it.kind.rounding() * radius));
            // The shaders get the eye as two f32.
            let coarseness = own + Rounding::factor(MAX_DEGREE) * ROUNDOFF * origin.length();
            let farthest = (extent.low - origin).abs().max((extent.high - origin).abs()).length();
            ROUNDOFF * (self.rounding.gain * coarseness / least_w + self.rounding.leak * farthest)
                > self.allowed
        })
    }

    /// The shown chunks for which `test` holds, given that it holds for any box around such a chunk.
    fn find<'a>(
        page: &'a Page,
        test: impl Fn(&Extent) -> bool + Copy + 'a,
    ) -> impl Iterator<Item = usize> + 'a {
        let groups = if test(&page.extent) { &page.groups[..] } else { &[] };
        let groups = groups.iter().enumerate().filter(move |(_, group)| test(group));
        groups
            .flat_map(|(group, _)| group * GROUP..((group + 1) * GROUP).min(page.chunks.len()))
            .filter(move |&index| {
                let chunk = &page.chunks[index];
                test(&Extent::of(chunk)) && page.strokes[chunk.stroke as usize].flags & HIDDEN == 0
            })
    }

    fn too_coarse(&self, page: &Page) -> Vec<usize> {
        let links = page.links.as_ref().map_or(&[][..], |links| &links.list);
        let is_linked =
            |index: usize| links.binary_search_by_key(&(index as u32), |link| link.chunk).is_ok();
        let mut chunks: Vec<_> =
            Self::find(page, |extent| self.is_too_coarse(extent, page)).collect();
        if page.flags & DASHED != 0 {
            let flags = |index: &usize| page.strokes[page.chunks[*index].stroke as usize].flags;
            let deep = Self::find(page, |extent| self.is_too_deep(extent, page));
            chunks.extend(deep.filter(|index| flags(index) & (DASHED | WORLD_DASH) == DASHED));
            chunks.sort_unstable();
            chunks.dedup();
        }
        chunks.retain(|index| !is_linked(*index));
        chunks
    }
}

/// Cuts what is too coarse in each page, within `max_records` a page and its share of `budget`.
pub(crate) fn cut_pages(
    pages: &[Page],
    scene: &Scene,
    mut cutter: Cutter,
    budget: u64,
    max_records: usize,
) -> Vec<Exact> {
    let lookout = Lookout::new(&cutter);
    let coarse: Vec<_> = pages.iter().map(|page| lookout.too_coarse(page)).collect();
    let coarse_count = coarse.iter().map(Vec::len).sum::<usize>() as u64;
    let mut others = pages.iter().map(|page| page.chunks.len() as u64).sum::<u64>() - coarse_count;
    if coarse_count > 0 && others > budget / 2 {
        let visible = |page| {
            Lookout::find(page, |extent| lookout.depths(extent, page).is_some()).count() as u64
        };
        others = pages.iter().map(visible).sum::<u64>() - coarse_count;
    }
    // The other chunks need a segment each, and get half of the rest.
    let allowance = if others == 0 { budget } else { budget.saturating_sub(others) / 2 };
    loop {
        let exact: Vec<_> = pages
            .iter()
            .zip(&coarse)
            .map(|(page, chunks)| cut_chunks(page, chunks, scene, &cutter))
            .collect();
        let segments: u64 = exact.iter().map(|page| u64::from(page.segments)).sum();
        let records = exact.iter().map(|page| page.records.len()).max().unwrap_or(0);
        let excess =
            (segments as f64 / allowance.max(1) as f64).max(records as f64 / max_records as f64);
        if excess <= 1.0 || !cutter.loosen(excess) {
            return exact;
        }
    }
}

fn cut_chunks(page: &Page, chunks: &[usize], scene: &Scene, cutter: &Cutter) -> Exact {
    let mut exact = Exact::default();
    for &index in chunks {
        let chunk = &page.chunks[index];
        let Ok(item) = scene.get(page.ids[chunk.stroke as usize]) else { continue };
        let net = Stretch::of(chunk).net(&item.curve.net());
        let cut = cutter.cut(net, &item.style, chunk.first_span as usize);
        let period = item.style.dash.as_ref().map_or(1.0, |dash| f64::from(dash.period()));
        exact.push(index as u32, chunk.stroke, &cut, period);
    }
    exact
}

impl Exact {
    fn push(&mut self, chunk: u32, stroke: u32, cut: &Cut, period: f64) {
        let count = cut.vertices.len() as u32
            | EXACT << KIND_SHIFT
            | if cut.to_end { REACHES_END } else { 0 };
        let turns = ((cut.length / period).fract() * 2f64.powi(32)) as u32;
        let mut whole_periods = 0.0;
        for (index, vertex) in (0..).zip(&cut.vertices) {
            let mut tag = stroke;
            if vertex.starts_run {
                tag |= STARTS_RUN | if index == 0 && cut.from_start { JOINED } else { 0 };
                whole_periods = vertex.length - vertex.length % period;
            }
            let phase = (vertex.length - whole_periods) as f32;
            let detail = Detail { span: vertex.span as u32, t: vertex.t as f32, phase, overlap: 0 };
            let vertex = Vertex { position: vertex.position.as_vec3().to_array(), tag };
            self.records.push(ExactVertex { vertex, detail, chunk, index, count, turns });
        }
        if cut.vertices.is_empty() {
            self.records.push(ExactVertex { chunk, count, turns, ..ExactVertex::default() });
        }
        self.vertices += cut.vertices.len() as u32;
        self.segments += cut.segments() as u32;
        self.tolerance = self.tolerance.max(cut.tolerance);
    }
}
