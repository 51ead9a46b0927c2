//! The keyboard, and the pointer on the canvas.
//!
//! Events are taken one by one, and not as egui's summary of a frame: on a slow adapter a whole
//! drag can arrive between two frames.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Ui};

use super::canvas::Area;
use crate::view::model::{Button, Viewer};

/// The zoom of one notch of the wheel, or one key press.
const ZOOM_STEP: f64 = 1.25;
/// A touchpad scrolls this far for one such step.
const POINTS_PER_STEP: f32 = 40.0;

pub fn handle(ui: &Ui, viewer: &mut Viewer, area: &Area) {
    let (events, dropped) =
        ui.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
    if !dropped.is_empty() {
        viewer.open(dropped.iter().map(|file| file.path().to_owned()).collect());
    }
    let is_on_canvas = |position: &Pos2| {
        let layer = ui.layer_id_at(*position);
        area.rect.contains(*position) && layer.is_none_or(|layer| layer == ui.layer_id())
    };
    let id = egui::Id::unique("pointer");
    let mut pointer: Option<Pos2> = ui.data(|data| data.get_temp(id)).flatten();
    for event in events {
        if let Event::PointerMoved(position) = event {
            pointer = Some(position);
        }
        if viewer.is_busy() {
            continue;
        }
        let mut zoom = |factor| {
            if let Some(position) = pointer.filter(is_on_canvas) {
                viewer.navigation.zoom(area.pixel(position), factor);
            }
        };
        match event {
            Event::MouseWheel { unit, delta, .. } => {
                let step = if unit == MouseWheelUnit::Point { POINTS_PER_STEP } else { 1.0 };
                zoom(ZOOM_STEP.powf((delta.y / step).into()));
            }
            Event::Zoom(factor) => zoom(factor.into()),
            Event::PointerMoved(position) => viewer.move_pointer(area.pixel(position)),
            Event::PointerButton { pos, button, pressed: true, modifiers }
                if is_on_canvas(&pos) =>
            {
                let is_primary = button == PointerButton::Primary && !modifiers.shift;
                viewer.press(
                    area.pixel(pos),
                    if is_primary { Button::Primary } else { Button::Other },
                );
            }
            Event::PointerButton { button, pressed: false, .. } => {
                viewer.release(ui.input(|input| input.pointer.button_double_clicked(button)));
            }
            Event::Key { key, pressed: true, modifiers, .. } => {
                shortcut(viewer, key, modifiers, ui.text_edit_focused());
            }
            _ => {}
        }
    }
    ui.data_mut(|data| data.insert_temp(id, pointer));
}

fn shortcut(viewer: &mut Viewer, key: Key, modifiers: Modifiers, is_typing: bool) {
    let middle = viewer.navigation.middle();
    match (modifiers.command, key) {
        (true, Key::O) => viewer.ask_what_to_open(),
        (true, Key::S) if modifiers.shift => viewer.ask_where_to_save(),
        (true, Key::S) => viewer.save(),
        (true, Key::Q | Key::W) => viewer.quit(),
        _ if is_typing => {}
        (true, Key::Z) if modifiers.shift => viewer.redo(),
        (true, Key::Z) => viewer.undo(),
        (true, Key::Y) => viewer.redo(),
        (false, Key::F | Key::Home) => viewer.fit(),
        (false, Key::Num2) => viewer.navigation.set_3d(false),
        (false, Key::Num3) => viewer.navigation.set_3d(true),
        (false, Key::Plus | Key::Equals) => viewer.navigation.zoom(middle, ZOOM_STEP),
        (false, Key::Minus) => viewer.navigation.zoom(middle, ZOOM_STEP.recip()),
        (false, Key::Escape) if !viewer.notices.is_empty() => viewer.notices.clear(),
        (false, Key::Escape) => viewer.selection = None,
        _ => {}
    }
}
