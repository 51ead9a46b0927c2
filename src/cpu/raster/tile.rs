//! Paints one rectangle of the picture. A curve first gathers the best coverage of each pixel, and
//! then blends once.

use glam::{Vec2, Vec4};

use super::canvas::Canvas;
use super::coverage::{Segment, across_stroke, mix};
use super::look::Look;
use super::outline::{Block, Outline};
use crate::scene::Color;
use crate::scene::picture::{premultiplied, straight};

/// Few enough pixels that their colours stay in the cache.
pub(super) const COLUMNS: usize = 256;
pub(super) const ROWS: usize = 32;

pub(super) struct Tile<'a> {
    look: &'a Look,
    /// Its top-left corner and its size, in pixels.
    corner: Vec2,
    size: Vec2,
    canvas: Canvas,
    /// What the curve being painted has put on each pixel, and which those are.
    ink: Vec<Ink>,
    inked: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Ink {
    coverage: f32,
    /// Lower is nearer.
    depth: f32,
    segment: u32,
    /// With straight alpha.
    color: Vec4,
}

impl<'a> Tile<'a> {
    pub fn new(look: &'a Look, background: Color) -> Self {
        let canvas = Canvas::new(COLUMNS * ROWS, premultiplied(background).into(), look.is_deep);
        let (corner, size, inked) = Default::default();
        Self { look, corner, size, canvas, ink: vec![Ink::default(); COLUMNS * ROWS], inked }
    }

    /// `blocks` are those that may touch its rows, in scene order.
    pub fn paint(&mut self, corner: [usize; 2], size: [usize; 2], blocks: &[(&Outline, &Block)]) {
        [self.corner, self.size] = [corner, size].map(|[x, y]| Vec2::new(x as f32, y as f32));
        let (first, last) = (corner[0] as u16, (corner[0] + size[0] - 1) as u16);
        let mut curve = None;
        for (outline, block) in blocks {
            if block.columns[0] > last || block.columns[1] < first {
                continue;
            }
            if curve.replace(outline.place) != Some(outline.place) {
                self.finish_curve();
            }
            block.vertices.clone().for_each(|index| self.cover(outline, index));
        }
        self.finish_curve();
    }

    /// Writes a row as bytes, and clears it for the next tile.
    pub fn take_row(&mut self, row: usize, bytes: &mut [[u8; 4]]) {
        for (pixel, bytes) in (row * COLUMNS..).zip(bytes) {
            *bytes = straight(self.canvas.take(pixel).to_array());
        }
    }

    fn cover(&mut self, outline: &Outline, index: u32) {
        let (look, style) = (self.look, &outline.item.style);
        let Some((mut segment, kept)) = outline.bare_segment(index as usize, look) else { return };
        let sign = match (look.is_deep, look.lens.perspective) {
            (false, _) => 0.0,
            (true, true) => -1.0,
            (true, false) => 1.0,
        };
        let depths = segment.depths.map(|depth| sign * depth);
        let ink =
            |coverage, t, color| Ink { coverage, depth: mix(depths, t), segment: index, color };

        if let Some(color) = outline.plain {
            let Segment { ends: [start, _], direction, size, radii, .. } = segment;
            let per_pixel = size.max(1e-30).recip();
            return self.scan(&segment, radii[0].max(radii[1]) + 0.5, |tile, pixel, p| {
                let along = (p - start).dot(direction).max(0.0).min(size);
                let (distance, t) = ((p - start - direction * along).length(), along * per_pixel);
                tile.add(
                    pixel,
                    ink(across_stroke(distance, mix(radii, t)), t, color),
                    outline.is_opaque,
                );
            });
        }
        let tints = outline.complete(index as usize, &mut segment, kept, look);
        self.scan(&segment, segment.reach(style), |tile, pixel, p| {
            if !tile.canvas.hides(pixel, depths[0].min(depths[1]))
                && let Some((coverage, foot)) = segment.coverage(p, style, &look.lens)
                && coverage > 0.0
            {
                let color = outline.color(&segment, &tints, p, &foot, look);
                tile.add(pixel, ink(coverage, foot.t, color), outline.is_opaque);
            }
        });
    }

    /// Visits each pixel whose centre may lie within `reach` of the segment, with that centre.
    #[inline(always)]
    fn scan(
        &mut self,
        segment: &Segment,
        reach: f32,
        mut visit: impl FnMut(&mut Self, usize, Vec2),
    ) {
        let [a, b] = segment.ends.map(|end| end - self.corner);
        // Adding a half and cutting the fraction off keeps the pixels whose centres lie between.
        let low = (a.min(b) - reach + 0.5).max(Vec2::ZERO);
        let high = (a.max(b) + reach + 0.5).min(self.size);
        let Vec2 { x: dx, y: dy } = segment.direction;
        // A row crosses the strip around the segment's line within `half` of `middle`.
        let (slope, half) =
            if dy.abs() > 1e-3 { (dx / dy, reach / dy.abs()) } else { (0.0, f32::MAX) };
        for row in low.y as i32..high.y as i32 {
            let y = row as f32 + 0.5;
            let middle = a.x + (y - a.y) * slope + 0.5;
            for column in (middle - half).max(low.x) as i32..(middle + half).min(high.x) as i32 {
                let centre = self.corner + Vec2::new(column as f32 + 0.5, y);
                visit(self, row as usize * COLUMNS + column as usize, centre);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, pixel: usize, ink: Ink, is_opaque: bool) {
        if ink.coverage <= 0.0 || self.canvas.hides(pixel, ink.depth) {
            return;
        }
        let old = &mut self.ink[pixel];
        if old.coverage == 0.0 {
            self.inked.push(pixel as u32);
            *old = ink;
        } else if self.look.is_deep && is_opaque && ink.segment > old.segment + 2 {
            // The curve passes again, and others may lie between the two passes.
            blend(&mut self.canvas, pixel, std::mem::replace(old, ink));
        } else if ink.coverage > old.coverage
            || (ink.coverage * ink.color.w >= 1.0 && ink.depth <= old.depth)
        {
            *old = ink;
        } else {
            old.segment = ink.segment;
        }
    }

    fn finish_curve(&mut self) {
        for pixel in self.inked.drain(..).map(|pixel| pixel as usize) {
            blend(&mut self.canvas, pixel, self.ink[pixel]);
            self.ink[pixel].coverage = 0.0;
        }
    }
}

#[inline]
fn blend(canvas: &mut Canvas, pixel: usize, Ink { coverage, depth, color, .. }: Ink) {
    canvas.blend(pixel, color.with_w(1.0) * (color.w * coverage), depth);
}
