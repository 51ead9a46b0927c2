//! The colours of a tile's pixels: painted over in scene order, or kept in layers by depth.
//!
//! A pixel keeps its nearest layers apart and blends the rest, after M. Salvi and K. Vaidyanathan,
//! "Multi-Layer Alpha Blending" (2014). Its opacity is exact however many strands cross it.

use glam::Vec4;

/// Strands of a third of a pixel let 0.2% of the light through so many.
const LAYERS: usize = 16;
/// What lies behind less light than this cannot change a byte.
const DARK: f32 = 1.0 / 1024.0;

/// Colours are premultiplied.
pub(super) struct Canvas {
    background: Vec4,
    colors: Vec<Vec4>,
    /// Empty in scene order.
    stacks: Vec<Stack>,
    /// The depth beyond which each pixel shows nothing.
    horizons: Vec<f32>,
}

/// Nearest first.
#[derive(Clone, Default)]
struct Stack {
    count: usize,
    depths: [f32; LAYERS + 1],
    colors: [Vec4; LAYERS + 1],
}

impl Canvas {
    pub fn new(pixels: usize, background: Vec4, is_deep: bool) -> Self {
        let stacks = vec![Stack::default(); if is_deep { pixels } else { 0 }];
        let (colors, horizons) = (vec![background; pixels], vec![f32::INFINITY; pixels]);
        Self { background, colors, stacks, horizons }
    }

    #[inline]
    pub fn hides(&self, pixel: usize, depth: f32) -> bool {
        depth > self.horizons[pixel]
    }

    /// Of equal depths the later lies on top.
    #[inline]
    pub fn blend(&mut self, pixel: usize, color: Vec4, depth: f32) {
        match self.stacks.get_mut(pixel) {
            None => self.colors[pixel] = over(color, self.colors[pixel]),
            Some(stack) => self.horizons[pixel] = stack.insert(color, depth),
        }
    }

    /// The pixel's colour. It is then blank again.
    #[inline]
    pub fn take(&mut self, pixel: usize) -> Vec4 {
        let behind = std::mem::replace(&mut self.colors[pixel], self.background);
        let Some(Stack { count, colors, .. }) = self.stacks.get_mut(pixel) else { return behind };
        self.horizons[pixel] = f32::INFINITY;
        colors[..std::mem::take(count)].iter().rfold(behind, |behind, color| over(*color, behind))
    }
}

impl Stack {
    /// Returns the depth beyond which nothing shows.
    fn insert(&mut self, color: Vec4, depth: f32) -> f32 {
        let mut place = self.count;
        while place > 0 && self.depths[place - 1] >= depth {
            (self.depths[place], self.colors[place]) =
                (self.depths[place - 1], self.colors[place - 1]);
            place -= 1;
        }
        (self.depths[place], self.colors[place]) = (depth, color);
        if self.count == LAYERS {
            self.colors[LAYERS - 1] = over(self.colors[LAYERS - 1], self.colors[LAYERS]);
        } else {
            self.count += 1;
        }
        let mut light = 1.0;
        for layer in 0..self.count {
            light *= 1.0 - self.colors[layer].w;
            if light < DARK {
                self.count = layer + 1;
                return self.depths[layer];
            }
        }
        f32::INFINITY
    }
}

#[inline]
fn over(front: Vec4, behind: Vec4) -> Vec4 {
    front + behind * (1.0 - front.w)
}
