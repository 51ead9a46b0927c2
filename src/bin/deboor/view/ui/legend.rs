//! What explains the picture: the colour bar, the number under the pointer, and a slow frame.

use egui::{Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Ui, vec2};

use super::canvas::Area;
use super::{Figures, color};
use crate::view::model::Viewer;

const BAR: egui::Vec2 = vec2(14.0, 180.0);
const STEPS: u32 = 64;
const TICKS: u32 = 4;

pub fn show(ui: &Ui, viewer: &Viewer, area: &Area, figures: &Figures) {
    let painter = ui.painter_at(area.rect);
    let fill = ui.visuals().panel_fill;
    if figures.is_drawing {
        label(&painter, area.rect.left_top() + vec2(16.0, 14.0), "Drawing…", fill);
    }
    let Some((coloring, range)) = viewer.drawing.scene().coloring().zip(figures.color_range) else {
        return;
    };
    let bar = Rect::from_min_size(area.rect.right_top() + vec2(-112.0, 48.0), BAR);
    let card = Rect::from_min_max(bar.min - vec2(12.0, 36.0), bar.max + vec2(86.0, 16.0));
    painter.rect_filled(card, 6.0, fill);
    let at = |share: f64| bar.bottom() - share as f32 * bar.height();
    let mut mesh = Mesh::default();
    for step in 0..=STEPS {
        let share = f64::from(step) / f64::from(STEPS);
        for x in [bar.left(), bar.right()] {
            mesh.colored_vertex(Pos2::new(x, at(share)), color(coloring.map.color(share)));
        }
    }
    (0..2 * STEPS).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    painter.add(mesh);
    let (inside, font) = (painter.with_clip_rect(card.shrink(4.0)), FontId::proportional(13.0));
    let text = |place, text: String| {
        inside.text(place, Align2::LEFT_CENTER, text, font.clone(), Color32::WHITE)
    };
    text(bar.min - vec2(0.0, 20.0), coloring.by.to_string());
    for share in (0..=TICKS).map(|tick| f64::from(tick) / f64::from(TICKS)) {
        let number = range[0] + (range[1] - range[0]) * share;
        text(Pos2::new(bar.right() + 7.0, at(share)), rounded(number, range));
    }
    if let Some(probe) = viewer.probe.filter(|_| viewer.hover.is_some()) {
        let words = format!("{} = {}", coloring.by, rounded(probe.number, range));
        label(&painter, area.place(probe.pixel) + vec2(18.0, 14.0), &words, fill);
    }
}

fn label(painter: &Painter, corner: Pos2, words: &str, fill: Color32) {
    let galley = painter.layout_no_wrap(words.into(), FontId::proportional(14.0), Color32::WHITE);
    painter.rect_filled(Rect::from_min_size(corner, galley.size()).expand(5.0), 4.0, fill);
    painter.galley(corner, galley, Color32::WHITE);
}

/// With the digits that tell a thousandth of the range.
fn rounded(number: f64, [start, end]: [f64; 2]) -> String {
    let decimals = 2.0 - (end - start).abs().log10().floor();
    match (-5.0..=7.0).contains(&decimals) {
        true => format!("{number:.*}", decimals as usize),
        false => format!("{number:.3e}"),
    }
}
