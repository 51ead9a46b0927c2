//! The side panel: commands, view settings and figures.

use egui::{Button, Checkbox, RichText, ScrollArea, Slider, Ui};

use super::{Figures, grid, grouped, look, row, selection};
use crate::view::model::Viewer;

pub fn show(ui: &mut Ui, viewer: &mut Viewer, figures: &Figures) {
    commands(ui, viewer);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        section(ui, "View");
        view(ui, viewer);
        look::show(ui, viewer, figures);
        section(ui, "Overlays");
        overlays(ui, viewer);
        section(ui, "Selection");
        selection::show(ui, viewer);
        if !viewer.drawing.layers.is_empty() {
            section(ui, "Layers");
            look::layers(ui, viewer);
        }
        section(ui, "Figures");
        numbers(ui, viewer, figures);
    });
}

fn section(ui: &mut Ui, title: &str) {
    ui.separator();
    ui.label(RichText::new(title).size(15.0).strong());
}

fn commands(ui: &mut Ui, viewer: &mut Viewer) {
    let commands: [(_, _, _, fn(&mut Viewer)); 5] = [
        ("Open", "Ctrl+O", true, Viewer::ask_what_to_open),
        ("Save", "Ctrl+S", true, Viewer::save),
        ("Save as", "Ctrl+Shift+S", true, Viewer::ask_where_to_save),
        ("Undo", "Ctrl+Z", viewer.drawing.can_undo(), Viewer::undo),
        ("Redo", "Ctrl+Shift+Z", viewer.drawing.can_redo(), Viewer::redo),
    ];
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (name, keys, enabled, command) in commands {
            let button = ui.add_enabled(enabled, Button::new(name)).on_hover_text(keys);
            if button.clicked() && !viewer.is_busy() {
                command(viewer);
            }
        }
    });
}

fn view(ui: &mut Ui, viewer: &mut Viewer) {
    ui.horizontal(|ui| {
        for (name, is_3d) in [("2D", false), ("3D", true)] {
            if ui.selectable_label(viewer.navigation.is_3d() == is_3d, name).clicked() {
                viewer.navigation.set_3d(is_3d);
            }
        }
        if ui.button("Fit").on_hover_text("F").clicked() {
            viewer.fit();
        }
        ui.checkbox(&mut viewer.dark, "Dark background");
    });
    grid(ui, "view", |ui| {
        ui.weak("Tolerance");
        let slider = Slider::new(&mut viewer.tolerance, 0.01..=20.0).logarithmic(true);
        ui.add(slider.max_decimals(2).suffix(" px"));
    });
}

fn overlays(ui: &mut Ui, viewer: &mut Viewer) {
    let can_overlay_all = viewer.can_overlay_all();
    let overlays = &mut viewer.overlays;
    grid(ui, "overlays", |ui| {
        ui.checkbox(&mut overlays.polygon, "Control polygon");
        ui.checkbox(&mut overlays.net, "Expanded net");
        ui.end_row();
        ui.checkbox(&mut overlays.joints, "Joints");
        ui.add_enabled(can_overlay_all, Checkbox::new(&mut overlays.on_all, "On all curves"))
            .on_disabled_hover_text("This drawing has too many spans");
    });
    ui.checkbox(&mut overlays.vertices, "Tessellation vertices");
}

fn numbers(ui: &mut Ui, viewer: &Viewer, figures: &Figures) {
    grid(ui, "figures", |ui| {
        row(ui, "Adapter", figures.adapter);
        row(ui, "Curves", grouped(viewer.drawing.curves));
        row(ui, "Spans", grouped(viewer.drawing.spans));
        let (segments, met) = (grouped(figures.stats.segments), figures.stats.tolerance);
        row(ui, "Segments", format!("{segments} within {met:.2} px"));
        let time = figures.frame_time.map(|time| format!("{:.1} ms", time.as_secs_f64() * 1e3));
        row(ui, "Frame time", time.unwrap_or_default());
    });
}
