//! The viewer's widgets.

mod canvas;
mod dialogs;
mod input;
mod legend;
mod look;
mod panel;
mod selection;

use std::time::Duration;

use deboor::gpu::Stats;
use deboor::{Color, View};
use egui::{Color32, Context, Frame, Panel, RichText, TextureId, Ui};

use super::model::Viewer;

const PANEL_WIDTH: f32 = 280.0;

/// What the device has to show and to tell.
#[derive(Debug)]
pub struct Figures<'a> {
    pub picture: TextureId,
    /// What the picture shows, which lags behind the viewer's own view while a frame is drawn.
    pub view: Option<View>,
    pub color_range: Option<[f64; 2]>,
    /// Whether a frame is taking long.
    pub is_drawing: bool,
    pub adapter: &'a str,
    pub stats: Stats,
    pub frame_time: Option<Duration>,
}

pub fn style(context: &Context) {
    // egui's other fonts would add a megabyte to the program.
    let font = egui::FontData::from_static(epaint_default_fonts::UBUNTU_LIGHT);
    let mut fonts = egui::FontDefinitions::empty();
    fonts.font_data.insert("text".into(), font.into());
    fonts.families.values_mut().for_each(|names| names.push("text".into()));
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.spacing.item_spacing = egui::vec2(8.0, 5.0);
        style.spacing.button_padding = egui::vec2(7.0, 2.0);
        style.spacing.slider_width = 110.0;
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = Color32::from_rgb(34, 37, 43);
        visuals.window_fill = visuals.panel_fill;
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(220);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(225);
        visuals.weak_text_color = Some(Color32::from_rgb(155, 162, 174));
        visuals.selection.bg_fill = color(super::model::ACCENT);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.error_fg_color = Color32::from_rgb(255, 140, 130);
        visuals.text_cursor.blink = false;
    });
}

pub fn show(ui: &mut Ui, viewer: &mut Viewer, figures: &Figures) {
    // Input first, so that the widgets show its outcome in the same frame.
    let was_asking = viewer.dialog.is_some();
    let area = canvas::Area::new(ui, PANEL_WIDTH, viewer);
    input::handle(ui, viewer, &area);
    let frame = Frame::new().fill(ui.visuals().panel_fill).inner_margin(12);
    let side = Panel::right("panel").resizable(false).show_separator_line(false);
    side.exact_size(PANEL_WIDTH).frame(frame).show(ui, |ui| panel::show(ui, viewer, figures));
    canvas::show(ui, viewer, &area, figures);
    legend::show(ui, viewer, &area, figures);
    dialogs::show(ui, viewer, &area, was_asking);
    if !ui.input(|input| input.pointer.any_down()) {
        viewer.drawing.finish_step();
    }
}

fn color(color: Color) -> Color32 {
    Color32::from_rgb(color.r, color.g, color.b)
}

/// A row of a two-column grid.
fn row(ui: &mut Ui, name: &str, value: impl Into<RichText>) {
    ui.weak(name);
    ui.add(egui::Label::new(value.into()).truncate());
    ui.end_row();
}

fn grid(ui: &mut Ui, id: impl egui::AsIdSalt, rows: impl FnOnce(&mut Ui)) {
    egui::Grid::new(id).num_columns(2).min_col_width(66.0).spacing([8.0, 3.0]).show(ui, rows);
}

/// 1,234,567.
fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}
