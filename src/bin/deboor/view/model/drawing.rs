//! The open document, with its edits and their history.

use std::collections::VecDeque;
use std::mem::{Discriminant, discriminant, replace};
use std::path::Path;

use deboor::glam::DVec3;
use deboor::io::{self, Document, Up, WriteOptions};
use deboor::{Curve, CurveId, Scene};

use super::saving::Origin;
use super::segments;
use crate::failure::{Failure, Result};

/// Old steps are forgotten once the history holds this many points.
const HISTORY_POINTS: usize = 10_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Point { index: usize, position: DVec3 },
    Tension { joint: usize, mu: f64, nu: f64 },
    Interval { segment: usize, length: f64 },
}

/// A curve as it was on the other side of a step, and the drawing's revision there.
#[derive(Debug)]
struct Step {
    id: CurveId,
    curve: Curve,
    revision: u64,
}

#[derive(Debug, Default)]
pub struct Drawing {
    pub name: String,
    /// The file, if there is just one.
    pub origin: Option<Origin>,
    /// The curves and spans that are shown. No edit changes their number.
    pub curves: usize,
    pub spans: usize,
    /// Its scene ends with the isolines of its surfaces.
    document: Document,
    first_isoline: Option<CurveId>,
    undo: VecDeque<Step>,
    redo: Vec<Step>,
    /// Further edits of this curve and kind join the last step.
    unfinished: Option<(CurveId, Discriminant<Edit>)>,
    revision: u64,
    newest_revision: u64,
    saved_revision: u64,
}

impl Drawing {
    pub fn new(name: String, origin: Option<Origin>, source: Document) -> Result<Self> {
        let mut document = Document::default();
        (document.up, document.surfaces) = (source.up, source.surfaces.clone());
        let own_curves = source.scene.len();
        document.scene = source.into_drawing()?;
        let first_isoline = document.scene.iter().nth(own_curves).map(|item| item.id);
        let shown = document.scene.iter().filter(|item| item.visible);
        let curves = shown.clone().count();
        let spans = shown.map(|item| item.curve.span_count()).sum();
        Ok(Self { name, origin, curves, spans, document, first_isoline, ..Self::default() })
    }

    pub fn scene(&self) -> &Scene {
        &self.document.scene
    }

    pub fn up(&self) -> Up {
        self.document.up
    }

    pub fn is_isoline(&self, id: CurveId) -> bool {
        self.first_isoline.is_some_and(|first| id >= first)
    }

    /// Differs between any two states of one drawing.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_modified(&self) -> bool {
        self.revision != self.saved_revision
    }

    /// Edits of one kind are one step of the history until [`finish_step`](Self::finish_step).
    pub fn edit(&mut self, id: CurveId, edit: Edit) -> Result {
        if self.is_isoline(id) {
            return Err(Failure::new("An isoline follows its surface."));
        }
        let scene = &mut self.document.scene;
        let before = scene.get(id)?.curve.clone();
        match edit {
            Edit::Point { index, position } => scene.set_point(id, index, position)?,
            Edit::Tension { joint, mu, nu } => scene.set_tension(id, joint, mu, nu)?,
            Edit::Interval { segment, length } => {
                scene.replace(id, segments::with_interval(&before, segment, length)?)?;
            }
        }
        if scene.get(id)?.curve == before {
            return Ok(());
        }
        let kind = (id, discriminant(&edit));
        if self.unfinished.replace(kind) != Some(kind) {
            self.remember(Step { id, curve: before, revision: self.revision });
        }
        self.newest_revision += 1;
        self.revision = self.newest_revision;
        Ok(())
    }

    pub fn finish_step(&mut self) {
        self.unfinished = None;
    }

    fn remember(&mut self, step: Step) {
        let mut points = 0;
        let recent = self.undo.iter().rev().take_while(|step| {
            points += step.curve.net().points.len();
            points <= HISTORY_POINTS
        });
        self.undo.drain(..self.undo.len() - recent.count());
        self.undo.push_back(step);
        self.redo.clear();
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        let back = self.undo.pop_back().and_then(|step| self.take(step));
        self.redo.extend(back);
    }

    pub fn redo(&mut self) {
        let back = self.redo.pop().and_then(|step| self.take(step));
        self.undo.extend(back);
    }

    /// Takes a step, and returns the one that leads back.
    fn take(&mut self, Step { id, curve, revision }: Step) -> Option<Step> {
        self.finish_step();
        let curve = self.document.scene.replace(id, curve).ok()?;
        Some(Step { id, curve, revision: replace(&mut self.revision, revision) })
    }

    /// Writes the curves and surfaces, without the isolines, and makes `path` the drawing's file.
    pub fn write(&mut self, path: &Path) -> Result {
        let options = WriteOptions::default();
        if self.first_isoline.is_none() {
            io::write(path, &self.document, &options)?;
        } else {
            let mut document = self.document.clone();
            for item in self.scene().iter().filter(|item| self.is_isoline(item.id)) {
                document.scene.remove(item.id)?;
            }
            io::write(path, &document, &options)?;
        }
        self.finish_step();
        self.saved_revision = self.revision;
        (self.name, self.origin) = (file_name(path), Some(Origin::now(path)));
        Ok(())
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
