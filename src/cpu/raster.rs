//! Pictures with no adapter: curves are cut in f64, then painted in bands of rows on all cores.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::coverage::Segment;
use super::outline::Outline;
use crate::scene::cut::Cutter;
use crate::scene::picture::{Drawn, premultiplied, straight};
use crate::scene::projection::Projection;
use crate::scene::{Cap, Error, Item, Picture, RenderOptions, Scene, Style, View};

/// The largest width or height of a picture.
const MAX_SIDE: u32 = 32_768;
/// Few enough rows that a band's colours stay in the cache.
const BAND_ROWS: usize = 32;

/// Draws a scene on the CPU, with the same strokes and the same guarantee as the GPU.
///
/// # Errors
/// [`Error::Invalid`] for an unusable view, [`Error::Limit`] for a picture over 32,768 pixels wide
/// or high or too large for the memory, and [`Error::Budget`] if [`View::max_segments`] cannot hold
/// the curves in view.
pub fn render(scene: &Scene, view: &View, options: &RenderOptions) -> Result<Picture, Error> {
    let projection = view.projection()?;
    let mut rgba = Picture::blank(view.size, MAX_SIDE)?;
    let outlines = cut_within_budget(scene, view, projection)?;

    let [width, height] = view.size.map(|side| side as usize);
    let mut bands = vec![Vec::new(); height.div_ceil(BAND_ROWS)];
    for (_, outline) in &outlines {
        let [top, bottom] = outline.rows(&projection).map(|row| (row / BAND_ROWS as f64) as usize);
        bands
            .iter_mut()
            .take(bottom.saturating_add(1))
            .skip(top)
            .for_each(|band| band.push(outline));
    }
    let background = Vec4::from_array(premultiplied(options.background));
    rgba.par_chunks_mut(4 * width * BAND_ROWS).zip(bands).enumerate().for_each(
        |(index, (bytes, outlines))| {
            let mut band = Band::new(width, index * BAND_ROWS, bytes.len() / 4, background);
            outlines.into_iter().for_each(|outline| band.paint(outline, &projection));
            for (bytes, color) in bytes.chunks_exact_mut(4).zip(band.colors) {
                bytes.copy_from_slice(&straight(color.to_array()));
            }
        },
    );

    let mut drawn = Drawn::default();
    for (curve, outline) in outlines.iter().filter(|_| options.polylines) {
        for pair in outline.cut.vertices.windows(2).filter(|pair| !pair[1].starts_run) {
            drawn.push(
                &projection,
                *curve,
                [pair[0].position, pair[1].position],
                !pair[0].starts_run,
            );
        }
    }
    let tolerance =
        outlines.iter().map(|(_, outline)| outline.cut.tolerance).fold(view.tolerance, f64::max);
    Ok(Picture { size: view.size, rgba, segments: segment_count(&outlines), tolerance, drawn })
}

fn segment_count(outlines: &[(usize, Outline)]) -> u64 {
    outlines.iter().map(|(_, outline)| outline.cut.segments() as u64).sum()
}

/// The curves that have something in view, each with its place in the scene.
fn cut_within_budget<'a>(
    scene: &'a Scene,
    view: &View,
    projection: Projection,
) -> Result<Vec<(usize, Outline<'a>)>, Error> {
    let items: Vec<(usize, &Item)> =
        scene.iter().enumerate().filter(|(_, item)| item.visible).collect();
    let budget = view.budget();
    let mut cutter = Cutter::new(projection, view.tolerance, false, false);
    loop {
        // Past the budget, curves are only counted, so that memory stays within it.
        let used = std::sync::atomic::AtomicU64::new(0);
        let outline = |&(place, item): &(usize, &'a Item)| {
            let cut = cutter.cut(item.curve.net(), &item.style, 0);
            let segments = cut.segments() as u64;
            let fits =
                used.fetch_add(segments, std::sync::atomic::Ordering::Relaxed) + segments <= budget;
            (fits && segments > 0)
                .then(|| (place, Outline { item, cut, span_count: item.curve.span_count() }))
        };
        let outlines = items.par_iter().filter_map(outline).collect();
        let used = used.into_inner();
        if used <= budget {
            return Ok(outlines);
        }
        if !cutter.loosen(used as f64 / budget.max(1) as f64) {
            return Err(Error::Budget { budget, least: used });
        }
    }
}

/// Some rows of the picture. A curve first gathers the best coverage of each pixel, and then blends
/// once.
struct Band {
    width: usize,
    top: usize,
    colors: Vec<Vec4>,
    /// The coverage and straight colour of the curve being painted.
    ink: Vec<(f32, Vec4)>,
    inked: Vec<usize>,
}

impl Band {
    fn new(width: usize, top: usize, pixels: usize, background: Vec4) -> Self {
        let (colors, ink) = (vec![background; pixels], vec![(0.0, Vec4::ZERO); pixels]);
        Self { width, top, colors, ink, inked: Vec::new() }
    }

    fn rows(&self) -> [f32; 2] {
        [self.top as f32, (self.top + self.colors.len() / self.width) as f32]
    }

    fn paint(&mut self, outline: &Outline, projection: &Projection) {
        let (style, reach) = (&outline.item.style, outline.item.style.reach());
        let [top, bottom] = self.rows().map(f64::from);
        for (index, pair) in outline.cut.vertices.windows(2).enumerate() {
            let [a, b] = [pair[0].position, pair[1].position];
            let margin =
                projection.in_pixels(reach, style.unit, projection.w(a).min(projection.w(b))) + 1.0;
            let [a, b] = [a, b].map(|end| projection.pixel(end).y);
            if a.max(b) + margin >= top
                && a.min(b) - margin <= bottom
                && let Some((segment, colors)) = outline.segment(index + 1, projection)
            {
                self.cover(&segment, colors, style);
            }
        }
        for pixel in self.inked.drain(..) {
            let (coverage, color) = std::mem::take(&mut self.ink[pixel]);
            let opacity = color.w * coverage;
            self.colors[pixel] = self.colors[pixel] * (1.0 - opacity) + color.with_w(1.0) * opacity;
        }
    }

    fn cover(&mut self, segment: &Segment, colors: [Vec4; 2], style: &Style) {
        let [a, b] = segment.ends;
        let corner = if style.cap == Cap::Round { 1.0 } else { std::f32::consts::SQRT_2 };
        let reach = (segment.radii[0].max(segment.radii[1]) + 0.5) * corner;
        let [top, bottom] = self.rows();
        let rows = (a.y.min(b.y) - reach).max(top) as usize
            ..(a.y.max(b.y) + reach).ceil().min(bottom) as usize;
        for row in rows {
            let y = row as f32 + 0.5;
            // Only the part of the segment within reach of this row can paint it.
            let x_at = |y: f32, level: f32| {
                a.x + (b.x - a.x)
                    * if a.y == b.y { level } else { ((y - a.y) / (b.y - a.y)).clamp(0.0, 1.0) }
            };
            let (from, to) = (x_at(y - reach, 0.0), x_at(y + reach, 1.0));
            for column in (from.min(to) - reach) as usize
                ..((from.max(to) + reach).ceil() as usize).min(self.width)
            {
                let (coverage, t) = segment.coverage(Vec2::new(column as f32 + 0.5, y), style);
                let pixel = (row - self.top) * self.width + column;
                // Where an opaque curve crosses itself, the later part lies on top.
                if coverage > self.ink[pixel].0 || coverage * colors[0].w >= 1.0 {
                    if self.ink[pixel].0 == 0.0 {
                        self.inked.push(pixel);
                    }
                    self.ink[pixel] = (coverage, colors[0].lerp(colors[1], t));
                }
            }
        }
    }
}
