//! Opening, saving and quitting, with the questions that keep edits from being lost.

use std::path::PathBuf;

use super::loading::Loading;
use super::saving::{self, Outcome, Saving, Target, Then};
use super::{NoticeKind, Viewer};
use crate::failure::{Result, say, warn};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dialog {
    Open { path: String },
    Unsaved { then: Then },
    SaveAs { path: String, error: Option<String>, then: Then },
    Replace { path: PathBuf, then: Then },
}

impl Viewer {
    /// Shows these files in place of the drawing, or the sample scene if there are none.
    pub fn open(&mut self, paths: Vec<PathBuf>) {
        self.leave(Then::Open(paths));
    }

    pub fn quit(&mut self) {
        self.leave(Then::Quit);
    }

    pub fn save(&mut self) {
        self.save_then(Then::Stay);
    }

    pub fn ask_what_to_open(&mut self) {
        self.ask(Dialog::Open { path: String::new() });
    }

    pub fn ask_where_to_save(&mut self) {
        self.ask_where(Then::Stay);
    }

    /// Says yes to the dialog.
    pub fn confirm(&mut self) {
        match self.dialog.take() {
            Some(Dialog::Open { path }) if !path.is_empty() => self.open(vec![typed(&path)]),
            Some(Dialog::Unsaved { then }) => self.save_then(then),
            Some(Dialog::SaveAs { path, then, .. }) => {
                self.save_to(typed(&path), Target::Typed, then)
            }
            Some(Dialog::Replace { path, then }) => self.save_to(path, Target::Confirmed, then),
            Some(Dialog::Open { .. }) | None => {}
        }
    }

    /// Answers that the unsaved edits may be lost.
    pub fn discard(&mut self) {
        if let Some(Dialog::Unsaved { then }) = self.dialog.take() {
            self.go_on(then);
        }
    }

    /// Takes in the files that were being read, if they are ready. If none could be read, the
    /// drawing stays.
    pub fn poll_loading(&mut self) {
        // An open question is about the drawing as it is.
        let ready = self.loading.take_if(|loading| self.dialog.is_none() && loading.is_finished());
        let Some(loading) = ready else { return };
        if self.drawing.name.is_empty() {
            self.drawing.name.clone_from(&loading.name);
        }
        let loaded = loading.finish();
        for notice in &loaded.notices {
            match notice.kind {
                NoticeKind::Error => say(format_args!("error: {}", notice.text)),
                _ => warn(&notice.text),
            }
        }
        self.notices = loaded.notices;
        if let Some(drawing) = loaded.drawing {
            let (size, scale) = (self.navigation.size(), self.navigation.scale());
            (self.navigation, self.shading) = (loaded.navigation, loaded.shading);
            self.navigation.resize(size, scale);
            (self.drawing, self.selection, self.slab, self.probe) = (drawing, None, None, None);
        }
    }

    /// Takes in the outcome of saving, if there is one.
    pub fn poll_saving(&mut self) {
        if let Some(saving) = self.saving.take_if(|saving| saving.is_finished()) {
            self.finish_saving(saving);
        }
    }

    /// Saves unsaved edits under a new name, if the window went without a question.
    pub fn rescue(&mut self) -> Option<Result<PathBuf>> {
        if let Some(saving) = self.saving.take() {
            self.finish_saving(saving);
        }
        (self.drawing.is_modified() && !self.has_quit).then(|| {
            let path = saving::free_name(self.drawing.origin.as_ref());
            self.drawing.writer()(&path).map(|()| path)
        })
    }

    fn ask(&mut self, dialog: Dialog) {
        (self.dialog, self.gesture) = (Some(dialog), None);
    }

    fn ask_where(&mut self, then: Then) {
        let path = saving::free_name(self.drawing.origin.as_ref());
        let path = std::path::absolute(&path).unwrap_or(path).display().to_string();
        self.ask(Dialog::SaveAs { path, error: None, then });
    }

    fn leave(&mut self, then: Then) {
        if let Some(saving) = &mut self.saving {
            saving.then = then;
        } else if self.drawing.is_modified() {
            self.ask(Dialog::Unsaved { then });
        } else {
            self.go_on(then);
        }
    }

    fn go_on(&mut self, then: Then) {
        (self.dialog, self.gesture) = (None, None);
        match then {
            Then::Stay => {}
            Then::Quit => self.has_quit = true,
            Then::Open(paths) => self.loading = Some(Loading::start(paths, self.options.clone())),
        }
    }

    fn save_then(&mut self, then: Then) {
        match &self.drawing.origin {
            Some(origin) => self.save_to(origin.path.clone(), Target::OwnFile, then),
            None => self.ask_where(then),
        }
    }

    fn save_to(&mut self, path: PathBuf, target: Target, then: Then) {
        (self.saving, self.gesture) =
            (Some(Saving::start(&self.drawing, path, target, then)), None);
    }

    fn finish_saving(&mut self, saving: Saving) {
        let (path, target, then) = (saving.path.clone(), saving.target, saving.then.clone());
        match saving.finish() {
            Outcome::Written => {
                self.drawing.saved_as(&path);
                self.forget_outcomes();
                self.notify(NoticeKind::Saved, format_args!("Saved {}", path.display()));
                self.go_on(then);
            }
            Outcome::Taken => self.ask(Dialog::Replace { path, then }),
            Outcome::Unfit(_) if target == Target::OwnFile => self.ask_where(then),
            Outcome::Unfit(error) | Outcome::Failed(error) => {
                let (path, error) = (path.display().to_string(), Some(error.to_string()));
                self.ask(Dialog::SaveAs { path, error, then });
            }
        }
    }
}

/// A typed path, in which `~/` is the home folder as it is in a shell.
fn typed(text: &str) -> PathBuf {
    let in_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    in_home.unwrap_or_else(|| text.into())
}
