//! The picture of the curves, and the dots over it.

use deboor::View;
use deboor::glam::{DVec2, DVec3};
use egui::{Align2, Color32, CursorIcon, FontId, Pos2, Rect, Sense, Shape, Ui, Vec2};

use super::{Figures, color};
use crate::view::model::{ACCENT, JOINT, NET, Viewer, segments};

/// With more dots of one kind in view they would be a smear, so none is drawn.
const MOST_DOTS: usize = 10_000;

/// Where the canvas is. It starts at the window's corner and covers whole pixels.
#[derive(Debug)]
pub struct Area {
    pub rect: Rect,
    scale: f32,
}

impl Area {
    /// Takes all that the panel leaves, and tells the viewer its size.
    pub fn new(ui: &Ui, panel_width: f32, viewer: &mut Viewer) -> Self {
        let scale = ui.pixels_per_point();
        let most = Vec2::splat(ui.input(|input| input.max_texture_side) as f32);
        let points = ui.max_rect().size() - Vec2::new(panel_width, 0.0);
        let pixels = (points * scale).round().clamp(Vec2::splat(1.0), most);
        viewer.navigation.resize([pixels.x as u32, pixels.y as u32], scale.into());
        Self { rect: Rect::from_min_size(Pos2::ZERO, pixels / scale), scale }
    }

    pub fn pixel(&self, position: Pos2) -> DVec2 {
        DVec2::new(position.x.into(), position.y.into()) * f64::from(self.scale)
    }

    pub fn place(&self, pixel: DVec2) -> Pos2 {
        Pos2::new(pixel.x as f32, pixel.y as f32) / self.scale
    }

    fn position(&self, view: &View, point: DVec3) -> Option<Pos2> {
        Some(self.place(view.project(point)?)).filter(|at| self.rect.expand(8.0).contains(*at))
    }
}

pub fn show(ui: &mut Ui, viewer: &mut Viewer, area: &Area, figures: &Figures) {
    let response = ui.allocate_rect(area.rect, Sense::CLICK | Sense::DRAG);
    let painter = ui.painter_at(area.rect);
    let whole = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));
    painter.rect_filled(area.rect, 0.0, color(viewer.paper()));
    if let Some(view) = &figures.view {
        let size = Vec2::from(view.size.map(|side| side as f32)) / area.scale;
        painter.image(
            figures.picture,
            Rect::from_min_size(Pos2::ZERO, size),
            whole,
            Color32::WHITE,
        );
        painter.extend(dots(viewer, view, area));
    }

    let pointer = response.hover_pos().filter(|_| !viewer.is_pressed());
    let is_colored = viewer.drawing.scene().coloring().is_some();
    viewer.hover = pointer.filter(|_| is_colored).map(|position| area.pixel(position));
    if pointer.is_some_and(|position| viewer.handle_at(area.pixel(position)).is_some()) {
        ui.set_cursor_icon(CursorIcon::Grab);
    }
    let is_dropping = ui.input(|input| !input.raw.hovered_files.is_empty());
    if is_dropping {
        painter.rect_filled(area.rect, 0.0, Color32::from_white_alpha(215));
    }
    if is_dropping || (viewer.drawing.scene().is_empty() && !viewer.is_busy()) {
        let (text, font) = ("Drop a file here to open it", FontId::proportional(20.0));
        painter.text(
            area.rect.center(),
            Align2::CENTER_CENTER,
            text,
            font,
            Color32::from_gray(120),
        );
    }
}

fn dots(viewer: &Viewer, view: &View, area: &Area) -> Vec<Shape> {
    let mut shapes = Vec::new();
    let mut add = |points: &mut dyn Iterator<Item = DVec3>, dot: &dyn Fn(Pos2) -> [Shape; 2]| {
        let seen = points.filter_map(|point| area.position(view, point));
        let seen: Vec<Pos2> = seen.take(MOST_DOTS + 1).collect();
        if seen.len() <= MOST_DOTS {
            shapes.extend(seen.into_iter().flat_map(dot));
        }
    };
    let disc = |radius: f32, fill| {
        move |at| {
            [(radius + 1.0, Color32::WHITE), (radius, color(fill))]
                .map(|(radius, fill)| Shape::circle_filled(at, radius, fill))
        }
    };
    let square = |side: f32, fill| {
        move |at| {
            [(side, color(ACCENT)), (side - 4.0, fill)].map(|(side, fill)| {
                Shape::rect_filled(Rect::from_center_size(at, Vec2::splat(side)), 1.0, fill)
            })
        }
    };
    let curves = || viewer.overlaid().map(|item| &item.curve);
    if viewer.overlays.net {
        add(&mut curves().flat_map(|curve| curve.net().points).copied(), &disc(2.5, NET));
    }
    if viewer.overlays.joints {
        add(&mut curves().flat_map(segments::joints), &disc(3.0, JOINT));
    }
    if let Some((selection, curve)) = viewer.selected() {
        let joint = segments::tensions(curve).get(selection.joint).copied();
        let point = joint.and_then(|joint| curve.point(joint.parameter).ok());
        add(&mut point.into_iter(), &disc(7.0, JOINT));
    }
    if viewer.overlays.polygon {
        add(&mut curves().flat_map(|curve| curve.points()).copied(), &square(9.0, Color32::WHITE));
        let point =
            viewer.selected().and_then(|(selection, curve)| curve.points().get(selection.point?));
        add(&mut point.into_iter().copied(), &square(11.0, color(ACCENT)));
    }
    shapes
}
