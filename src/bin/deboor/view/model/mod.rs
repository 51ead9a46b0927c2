//! What the viewer shows, and what its user can do to it.

mod drawing;
mod files;
mod loading;
mod look;
mod origin;
mod overlays;
mod pointer;
mod saving;
pub mod segments;

#[cfg(test)]
mod tests;

use deboor::glam::{DVec2, DVec3};
use deboor::io::ReadOptions;
use deboor::scene::{Navigation, Shading};
use deboor::{Curve, CurveId, View};

pub use drawing::{Drawing, Edit};
pub use files::Dialog;
use loading::Loading;
pub use look::{Probe, Slab};
pub use overlays::{ACCENT, JOINT, NET, Overlays};
pub use pointer::{Button, Click, REACH};
use saving::Saving;

#[derive(Debug)]
pub struct Viewer {
    pub drawing: Drawing,
    pub navigation: Navigation,
    pub selection: Option<Selection>,
    pub overlays: Overlays,
    /// In physical pixels.
    pub tolerance: f64,
    pub dark: bool,
    pub shading: Shading,
    pub slab: Option<Slab>,
    /// Where the pointer rests on the canvas, and the number that is shown there.
    pub hover: Option<DVec2>,
    pub probe: Option<Probe>,
    pub notices: Vec<Notice>,
    pub dialog: Option<Dialog>,
    pub loading: Option<Loading>,
    pub saving: Option<Saving>,
    /// A click whose curve the renderer has yet to be asked for.
    pub click: Option<Click>,
    pub has_quit: bool,
    gesture: Option<pointer::Gesture>,
    options: ReadOptions,
}

/// A curve, and the parts of it that the sliders change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Selection {
    pub id: CurveId,
    pub segment: usize,
    /// The segment's interval when it was chosen: the middle of its slider.
    pub first_interval: f64,
    pub joint: usize,
    pub point: Option<usize>,
}

/// A message that stays over the picture until it is dismissed or out of date.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub kind: NoticeKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoticeKind {
    Error,
    Warning,
    Refused,
    Saved,
}

impl Viewer {
    pub fn new(options: ReadOptions) -> Self {
        Self {
            drawing: Drawing::default(),
            navigation: Navigation::default(),
            selection: None,
            overlays: Overlays::default(),
            tolerance: 0.25,
            dark: false,
            notices: Vec::new(),
            dialog: None,
            loading: None,
            saving: None,
            shading: Shading::Flat,
            slab: None,
            hover: None,
            probe: None,
            click: None,
            has_quit: false,
            gesture: None,
            options,
        }
    }

    pub fn title(&self) -> String {
        let name = self.loading.as_ref().map_or(&self.drawing.name, |loading| &loading.name);
        let mark = if self.drawing.is_modified() { "*" } else { "" };
        if name.is_empty() { "deboor".into() } else { format!("{mark}{name} - deboor") }
    }

    pub fn view(&self) -> View {
        let view = self.navigation.view().with_tolerance(self.tolerance);
        view.with_shading(self.shading).with_clip(self.clip())
    }

    /// Whether a question or a file must be dealt with before anything else.
    pub fn is_busy(&self) -> bool {
        self.dialog.is_some() || self.loading.is_some() || self.saving.is_some()
    }

    pub fn selected(&self) -> Option<(Selection, &Curve)> {
        let selection = self.selection?;
        Some((selection, &self.drawing.scene().get(selection.id).ok()?.curve))
    }

    /// Selects a curve, with its segment and its joint at or near `parameter`.
    pub fn select(&mut self, id: CurveId, parameter: f64) {
        self.selection = self.drawing.scene().get(id).ok().map(|item| {
            let segment = segments::segment_at(&item.curve, parameter);
            Selection {
                id,
                segment,
                first_interval: segments::interval(&item.curve, segment),
                joint: segments::joint_near(&item.curve, parameter),
                point: None,
            }
        });
    }

    pub fn select_segment(&mut self, segment: usize) {
        self.selection = self.selected().map(|(selection, curve)| Selection {
            segment,
            first_interval: segments::interval(curve, segment),
            ..selection
        });
    }

    /// Takes the answer to a click: the curve there, with its parameter and its point.
    pub fn picked(&mut self, click: Click, hit: Option<(CurveId, f64, DVec3)>) {
        let Some((id, parameter, position)) = hit else {
            self.selection = None;
            return;
        };
        self.select(id, parameter);
        if click.is_double {
            self.navigation.center_on(position);
        }
    }

    /// Edits the selected curve, or says why not.
    pub fn edit(&mut self, edit: Edit) {
        let Some(selection) = self.selection else { return };
        self.forget_outcomes();
        if let Err(reason) = self.drawing.edit(selection.id, edit) {
            self.notify(NoticeKind::Refused, format!("The edit is refused. {reason}"));
        }
    }

    pub fn undo(&mut self) {
        self.gesture = None;
        self.forget_outcomes();
        self.drawing.undo();
    }

    pub fn redo(&mut self) {
        self.gesture = None;
        self.forget_outcomes();
        self.drawing.redo();
    }

    pub fn fit(&mut self) {
        self.navigation.fit(self.drawing.bounds());
    }

    pub fn notify(&mut self, kind: NoticeKind, text: impl ToString) {
        let notice = Notice { kind, text: text.to_string() };
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    fn forget_outcomes(&mut self) {
        self.notices
            .retain(|notice| !matches!(notice.kind, NoticeKind::Refused | NoticeKind::Saved));
    }
}
