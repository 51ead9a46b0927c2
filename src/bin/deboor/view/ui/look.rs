//! The panel's light, colours, slab and layers.

use deboor::scene::{ColorBy, ColorMap, Coloring, Shading};
use egui::{ComboBox, DragValue, ScrollArea, Slider, Ui};

use super::{Figures, grid};
use crate::view::model::{NoticeKind, Viewer};

const AXES: [&str; 3] = ["x", "y", "z"];
const LAYERS_HEIGHT: f32 = 140.0;

pub fn show(ui: &mut Ui, viewer: &mut Viewer, figures: &Figures) {
    grid(ui, "look", |ui| {
        ui.weak("Light");
        ui.horizontal(|ui| {
            for shading in Shading::ALL {
                ui.selectable_value(&mut viewer.shading, *shading, shading.name());
            }
        });
        ui.end_row();
        colors(ui, viewer, figures.color_range);
        slab(ui, viewer);
    });
}

fn colors(ui: &mut Ui, viewer: &mut Viewer, shown_range: Option<[f64; 2]>) {
    let old = viewer.drawing.scene().coloring().cloned();
    let mut by = old.as_ref().map(|coloring| coloring.by.clone());
    ui.weak("Colour by");
    let name = |by: &Option<ColorBy>| by.as_ref().map_or("own colour".into(), ColorBy::to_string);
    ComboBox::from_id_salt("by").selected_text(name(&by)).truncate().show_ui(ui, |ui| {
        let values = viewer.drawing.value_names.iter().map(|name| ColorBy::Value(name[..].into()));
        let choices = AXES.map(ColorBy::from).into_iter().chain(values).map(Some);
        for choice in [None].into_iter().chain(choices) {
            ui.selectable_value(&mut by, choice.clone(), name(&choice));
        }
    });
    ui.end_row();
    let mut new = by.map(|by| match &old {
        Some(old) if old.by == by => old.clone(),
        _ => Coloring::new(by).with_map(old.as_ref().map(|old| old.map).unwrap_or_default()),
    });
    if let Some(coloring) = &mut new {
        ui.weak("Map");
        ComboBox::from_id_salt("map").selected_text(coloring.map.name()).show_ui(ui, |ui| {
            for map in ColorMap::ALL {
                ui.selectable_value(&mut coloring.map, *map, map.name());
            }
        });
        ui.end_row();
        range(ui, coloring, shown_range.unwrap_or([0.0, 1.0]));
    }
    if new != old
        && !viewer.is_busy()
        && let Err(reason) = viewer.drawing.set_coloring(new)
    {
        viewer.notify(NoticeKind::Refused, reason);
    }
}

fn range(ui: &mut Ui, coloring: &mut Coloring, shown: [f64; 2]) {
    let mut ends = coloring.range.unwrap_or(shown);
    let speed = (ends[1] - ends[0]).abs() / 200.0;
    ui.weak("Range");
    ui.horizontal(|ui| {
        let changed = ends.each_mut().map(|end| {
            ui.add(DragValue::new(end).speed(speed).update_while_editing(false)).changed()
        });
        if changed.contains(&true) && ends[0] != ends[1] {
            coloring.range = Some(ends);
        }
        if coloring.range.is_some() && ui.small_button("All").clicked() {
            coloring.range = None;
        }
    });
    ui.end_row();
}

fn slab(ui: &mut Ui, viewer: &mut Viewer) {
    let old = viewer.slab.map(|slab| slab.axis);
    ui.weak("Slab");
    ui.horizontal(|ui| {
        if ui.selectable_label(old.is_none(), "off").clicked() {
            viewer.slab = None;
        }
        for (axis, name) in AXES.iter().enumerate() {
            if ui.selectable_label(old == Some(axis), *name).clicked() {
                viewer.start_slab(axis);
            }
        }
    });
    ui.end_row();
    let extent = viewer.slab.map(|slab| viewer.extent(slab.axis));
    if let Some((slab, [low, high])) = viewer.slab.as_mut().zip(extent) {
        ui.weak("Middle");
        ui.add(Slider::new(&mut slab.middle, low..=high));
        ui.end_row();
        ui.weak("Thickness");
        ui.add(Slider::new(&mut slab.thickness, (high - low) / 1e3..=high - low).logarithmic(true));
        ui.end_row();
    }
}

pub fn layers(ui: &mut Ui, viewer: &mut Viewer) {
    let (count, height) = (viewer.drawing.layers.len(), ui.spacing().interact_size.y);
    let list = ScrollArea::vertical()
        .id_salt("layers")
        .max_height(LAYERS_HEIGHT)
        .auto_shrink([false, true]);
    list.show_rows(ui, height, count, |ui, rows| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        for index in rows {
            let layer = &viewer.drawing.layers[index];
            let mut visible = layer.visible;
            if ui.checkbox(&mut visible, &*layer.name).changed()
                && !viewer.is_busy()
                && let Err(reason) = viewer.drawing.show_layer(index, visible)
            {
                viewer.notify(NoticeKind::Error, reason);
            }
        }
    });
}
