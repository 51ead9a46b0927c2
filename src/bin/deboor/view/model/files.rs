//! Opening, saving and quitting, with the questions that keep edits from being lost.

use std::path::{Path, PathBuf};

use super::loading::Loading;
use super::saving::{self, Place};
use super::{NoticeKind, Viewer};
use crate::failure::{Result, say, warn};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dialog {
    Open { path: String },
    Unsaved { then: Then },
    SaveAs { path: String, error: Option<String>, then: Then },
    Replace { path: PathBuf, then: Then },
}

/// What waits for the drawing to be saved or given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Then {
    Stay,
    Quit,
    Open(Vec<PathBuf>),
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
                let path = typed(&path);
                self.save_to(&path, self.inspect(&path), then);
            }
            Some(Dialog::Replace { path, then }) => {
                self.save_to(&path, self.inspect(&path).map(|_| Place::Free), then);
            }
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
            self.navigation.show(loaded.bounds, drawing.up());
            (self.drawing, self.selection) = (drawing, None);
        }
    }

    /// Saves unsaved edits under a new name, if the window went without a question.
    pub fn rescue(&mut self) -> Option<Result<PathBuf>> {
        (self.drawing.is_modified() && !self.has_quit).then(|| {
            let path = saving::free_name(self.drawing.origin.as_ref());
            self.drawing.write(&path).map(|()| path)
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
        if self.drawing.is_modified() {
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

    fn inspect(&self, path: &Path) -> Result<Place> {
        saving::inspect(path, self.drawing.origin.as_ref())
    }

    fn save_then(&mut self, then: Then) {
        let own = self.drawing.origin.as_ref().map(|origin| origin.path.clone());
        match own.map(|path| (self.inspect(&path), path)) {
            Some((place @ Ok(_), path)) => self.save_to(&path, place, then),
            _ => self.ask_where(then),
        }
    }

    fn save_to(&mut self, path: &Path, place: Result<Place>, then: Then) {
        if matches!(place, Ok(Place::Taken)) {
            return self.ask(Dialog::Replace { path: path.to_owned(), then });
        }
        match place.and_then(|_| self.drawing.write(path)) {
            Ok(()) => {
                self.forget_outcomes();
                self.notify(NoticeKind::Saved, format_args!("Saved {}", path.display()));
                self.go_on(then);
            }
            Err(error) => {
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
