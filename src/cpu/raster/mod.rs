//! Pictures with no adapter: curves are cut in f64, then painted in tiles on all cores.

mod canvas;
mod coverage;
mod look;
mod outline;
mod tile;

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::scene::cut::Cutter;
use crate::scene::picture::Drawn;
use crate::scene::tessellation::hull_bounds;
use crate::scene::{Error, Item, Picture, RenderOptions, Scene, Shading, View};
use look::Look;
use outline::{Block, Outline};
use tile::{COLUMNS, ROWS, Tile};

/// The largest width or height of a picture.
const MAX_SIDE: u32 = 32_768;

/// Draws a scene on the CPU, with the same strokes and the same guarantee as the GPU.
///
/// # Errors
/// [`Error::Invalid`] for an unusable view, [`Error::Limit`] for a picture over 32,768 pixels wide
/// or high or too large for the memory, and [`Error::Budget`] if [`View::max_segments`] cannot hold
/// the curves in view.
pub fn render(scene: &Scene, view: &View, options: &RenderOptions) -> Result<Picture, Error> {
    let projection = view.projection()?;
    let mut rgba = Picture::blank(view.size, MAX_SIDE)?;
    let is_deep = options.depth && hull_bounds(scene).is_some_and(|b| !projection.sees_flat(b));
    let look = Look::new(scene, projection, view.shading, is_deep);
    let outlines = cut_within_budget(scene, view, &look)?;

    let [width, height] = view.size.map(|side| side as usize);
    let mut bands: Vec<Vec<(&Outline, &Block)>> = vec![Vec::new(); height.div_ceil(ROWS)];
    for outline in &outlines {
        for block in &outline.blocks {
            let [top, bottom] = block.rows.map(|row| usize::from(row) / ROWS);
            let touched = bands.iter_mut().take(bottom + 1).skip(top);
            touched.for_each(|band| band.push((outline, block)));
        }
    }
    rgba.par_chunks_mut(4 * width * ROWS).zip(bands).enumerate().for_each_init(
        || Tile::new(&look, options.background),
        |tile, (band, (bytes, blocks))| {
            for left in (0..width).step_by(COLUMNS) {
                let size = [COLUMNS.min(width - left), bytes.len() / (4 * width)];
                tile.paint([left, band * ROWS], size, &blocks);
                for (row, bytes) in bytes.chunks_mut(4 * width).enumerate() {
                    tile.take_row(row, &mut bytes.as_chunks_mut().0[left..left + size[0]]);
                }
            }
        },
    );

    let mut drawn = Drawn::default();
    for Outline { place, cut, .. } in outlines.iter().filter(|_| options.polylines) {
        for [a, b] in cut.vertices.array_windows().filter(|[_, b]| !b.starts_run) {
            drawn.push(&projection, *place, [a.position, b.position], !a.starts_run);
        }
    }
    let cuts = outlines.iter().map(|outline| &outline.cut);
    let tolerance = cuts.clone().map(|cut| cut.tolerance).fold(view.tolerance, f64::max);
    let segments = cuts.map(|cut| cut.segments() as u64).sum();
    Ok(Picture { size: view.size, rgba, segments, tolerance, drawn })
}

/// The curves that have something in view.
fn cut_within_budget<'a>(
    scene: &'a Scene,
    view: &View,
    look: &Look,
) -> Result<Vec<Outline<'a>>, Error> {
    let items: Vec<(usize, &Item)> =
        scene.iter().enumerate().filter(|(_, item)| item.visible).collect();
    let (budget, parametric) = (view.budget(), scene.coloring().is_some());
    let shows_depth = look.is_deep || parametric || view.shading != Shading::Flat;
    let mut cutter = Cutter::new(look.projection, view.tolerance, shows_depth, parametric);
    loop {
        // Past the budget, curves are only counted, so that memory stays within it.
        let used = AtomicU64::new(0);
        let outline = |&(place, item): &(usize, &'a Item)| {
            let cut = cutter.cut(item.curve.net(), &item.style, 0);
            let segments = cut.segments() as u64;
            let fits = used.fetch_add(segments, Ordering::Relaxed) + segments <= budget;
            (fits && segments > 0).then(|| Outline::new(place, item, cut, look))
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
