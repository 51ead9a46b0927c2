//! Questions, progress and notices, over the canvas.

use std::time::Duration;

use egui::{
    Align, Button, Color32, Event, Frame, Id, Key, Label, Layout, Modal, RichText, TextEdit, Ui,
};

use super::canvas::Area;
use crate::view::model::{Dialog, NoticeKind, Viewer};

const WIDTH: f32 = 420.0;
/// A file that is read sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(200);
const PROGRESS_STEP: Duration = Duration::from_millis(50);

/// `takes_keys` is false in the frame in which a key opened the dialog.
pub fn show(ui: &Ui, viewer: &mut Viewer, area: &Area, takes_keys: bool) {
    notices(ui, viewer, area);
    if viewer.dialog.is_some() {
        modal(ui, "question", |ui| question(ui, viewer, takes_keys));
    } else if let Some(saving) = &viewer.saving {
        ui.request_repaint_after(PROGRESS_STEP / 5);
        if saving.started.elapsed() > PATIENCE {
            modal(ui, "saving", |ui| title(ui, &format!("Saving {}…", saving.path.display())));
        }
    } else if let Some(loading) = &viewer.loading {
        ui.request_repaint_after(PROGRESS_STEP);
        let mut cancelled = false;
        if loading.started.elapsed() > PATIENCE {
            modal(ui, "progress", |ui| {
                title(ui, &format!("Reading {}", loading.name));
                ui.add(egui::ProgressBar::new(loading.progress()).show_percentage());
                buttons(ui, |ui| cancelled = cancel(ui, true));
            });
        }
        viewer.loading.take_if(|_| cancelled);
    }
}

fn question(ui: &mut Ui, viewer: &mut Viewer, takes_keys: bool) {
    let name = &viewer.drawing.name;
    let yes = match &mut viewer.dialog {
        Some(Dialog::Open { path }) => {
            title(ui, "Open a file");
            path_field(ui, path);
            "Open"
        }
        Some(Dialog::SaveAs { path, error, .. }) => {
            title(ui, "Save as a scene file");
            path_field(ui, path);
            if let Some(error) = error {
                ui.colored_label(ui.visuals().error_fg_color, &*error);
            }
            "Save"
        }
        Some(Dialog::Unsaved { .. }) => {
            title(ui, "Save your edits?");
            ui.label(format!("Your edits to {name} will be lost if you do not save them."));
            "Save"
        }
        Some(Dialog::Replace { path, .. }) => {
            title(ui, "Replace the file?");
            let path = path.display();
            ui.label(format!("{path} holds another scene, or has changed since it was opened."));
            "Replace"
        }
        None => return,
    };
    // With the focus on a button, Enter is that button's.
    let is_free = ui.text_edit_focused() || ui.memory(|memory| memory.focused().is_none());
    // A key that is held down must not answer the next question too.
    let is_enter = |event: &Event| {
        matches!(event, Event::Key { key: Key::Enter, pressed: true, repeat: false, .. })
    };
    let enter = takes_keys && is_free && ui.input(|input| input.events.iter().any(is_enter));
    buttons(ui, |ui| {
        let button = Button::new(RichText::new(yes).strong()).fill(ui.visuals().selection.bg_fill);
        let confirmed = ui.add(button).clicked() || enter;
        let cancelled = cancel(ui, takes_keys);
        let may_discard = matches!(viewer.dialog, Some(Dialog::Unsaved { .. }));
        if may_discard && ui.button("Discard").clicked() {
            viewer.discard();
        } else if cancelled {
            viewer.dialog = None;
        } else if confirmed {
            viewer.confirm();
        } else {
            return;
        }
        ui.request_repaint();
    });
}

fn modal(ui: &Ui, id: &str, content: impl FnOnce(&mut Ui)) {
    let frame = Frame::popup(ui.style()).inner_margin(18);
    let width = WIDTH.min(ui.content_rect().width() - 60.0).max(100.0);
    Modal::new(Id::unique(id)).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 12.0;
        ui.spacing_mut().button_padding = egui::vec2(14.0, 5.0);
        content(ui);
    });
}

fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(17.0).strong());
}

/// A field that starts with the focus and with its text selected, so that typing replaces it.
fn path_field(ui: &mut Ui, path: &mut String) {
    let field = TextEdit::singleline(path).desired_width(f32::INFINITY).return_key(None);
    let mut field = field.margin(6).show(ui);
    if ui.memory(|memory| memory.focused().is_none()) {
        field.response.request_focus();
        let all = egui::text::CCursorRange::select_all(&field.galley);
        field.state.cursor.set_char_range(Some(all));
        field.state.store(ui.ctx(), field.response.id);
    }
}

fn buttons(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Min), content));
}

fn cancel(ui: &mut Ui, takes_keys: bool) -> bool {
    ui.button("Cancel").clicked()
        || (takes_keys && ui.input(|input| input.key_pressed(Key::Escape)))
}

fn notices(ui: &Ui, viewer: &mut Viewer, area: &Area) {
    if viewer.notices.is_empty() {
        return;
    }
    let room = area.rect.shrink(12.0);
    let corner = egui::Area::new(Id::unique("notices")).pivot(egui::Align2::LEFT_BOTTOM);
    corner.fixed_pos(room.left_bottom()).default_size(room.size()).show(ui.ctx(), |ui| {
        let frame = Frame::new().fill(ui.visuals().panel_fill).corner_radius(6).inner_margin(10);
        frame.show(ui, |ui| {
            ui.set_max_width((room.width() - 20.0).max(100.0));
            ui.set_max_height(room.height().max(0.0) / 3.0);
            egui::ScrollArea::vertical().show(ui, |ui| {
                for notice in &viewer.notices {
                    let color = match notice.kind {
                        NoticeKind::Error | NoticeKind::Refused => ui.visuals().error_fg_color,
                        NoticeKind::Warning => Color32::from_rgb(255, 205, 110),
                        NoticeKind::Saved => Color32::from_rgb(150, 225, 160),
                    };
                    ui.add(Label::new(RichText::new(&notice.text).color(color)).wrap());
                }
            });
            if ui.small_button("Dismiss").on_hover_text("Esc").clicked() {
                viewer.notices.clear();
            }
        });
    });
}
