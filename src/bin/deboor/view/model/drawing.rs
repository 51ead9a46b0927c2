//! The open document, with its edits and their history.

use std::collections::VecDeque;
use std::mem::{Discriminant, discriminant, replace};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use deboor::glam::DVec3;
use deboor::io::{self, Document, Layer, WriteOptions};
use deboor::scene::Coloring;
use deboor::{Curve, CurveId, Scene};

use super::origin::Origin;
use super::segments;
use crate::failure::{Failure, Result};

/// Old steps are forgotten once the history holds this many points.
const HISTORY_POINTS: usize = 10_000_000;
const QUICK_SPANS: usize = 1_000_000;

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
    /// The curves and spans that are shown.
    pub curves: usize,
    pub spans: usize,
    pub layers: Vec<Layer>,
    pub value_names: Vec<String>,
    pub first_bounds: Option<[DVec3; 2]>,
    /// Counts the changes of layers and colouring, which are no edits.
    pub looks: u64,
    /// Its scene ends with the isolines of its surfaces. Other threads hold it while they upload or
    /// save it.
    document: Arc<Document>,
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
        let (surfaces, own_curves) = (source.surfaces.clone(), source.scene.len());
        let mut document = source.with_isolines()?;
        document.surfaces = surfaces;
        let scene = &document.scene;
        let first_isoline = scene.iter().nth(own_curves).map(|item| item.id);
        let shown = || scene.iter().filter(|item| item.visible);
        Ok(Self {
            name,
            origin,
            curves: shown().count(),
            spans: shown().map(|item| item.curve.span_count()).sum(),
            layers: document.layers(),
            value_names: scene.value_names().into_iter().map(Into::into).collect(),
            first_bounds: scene.bounds(),
            first_isoline,
            document: Arc::new(document),
            ..Self::default()
        })
    }

    pub fn document(&self) -> &Arc<Document> {
        &self.document
    }

    pub fn scene(&self) -> &Scene {
        &self.document.scene
    }

    /// Waits for an upload to let go of it, since a copy would have to be uploaded whole.
    fn scene_mut(&mut self) -> &mut Scene {
        while Arc::strong_count(&self.document) > 1 {
            std::thread::sleep(Duration::from_micros(200));
        }
        &mut Arc::make_mut(&mut self.document).scene
    }

    /// Those of a large drawing take too long to find again.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        if self.spans > QUICK_SPANS { self.first_bounds } else { self.scene().bounds() }
    }

    pub fn show_layer(&mut self, layer: usize, visible: bool) -> Result {
        for id in self.layers[layer].curves.clone() {
            let item = self.scene().get(id)?;
            let (spans, step) =
                (item.curve.span_count(), isize::from(visible) - isize::from(item.visible));
            self.curves = self.curves.saturating_add_signed(step);
            self.spans = self.spans.saturating_add_signed(step * spans as isize);
            self.scene_mut().set_visible(id, visible)?;
        }
        (self.layers[layer].visible, self.looks) = (visible, self.looks + 1);
        Ok(())
    }

    pub fn set_coloring(&mut self, coloring: Option<Coloring>) -> Result {
        self.looks += 1;
        Ok(self.scene_mut().set_coloring(coloring)?)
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
        let scene = self.scene_mut();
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
        let curve = self.scene_mut().replace(id, curve).ok()?;
        Some(Step { id, curve, revision: replace(&mut self.revision, revision) })
    }

    /// A function that writes the curves and surfaces, without the isolines, on any thread.
    pub fn writer(&self) -> impl FnOnce(&Path) -> Result + Send + use<> {
        let (mut document, first_isoline) = (Arc::clone(&self.document), self.first_isoline);
        move |path| {
            let ids = document.scene.iter().map(|item| item.id);
            for id in
                ids.filter(|id| first_isoline.is_some_and(|first| *id >= first)).collect::<Vec<_>>()
            {
                Arc::make_mut(&mut document).scene.remove(id)?;
            }
            Ok(io::write(path, &document, &WriteOptions::default()).map(drop)?)
        }
    }

    /// Makes `path`, which has just been written, the drawing's file.
    pub fn saved_as(&mut self, path: &Path) {
        self.finish_step();
        self.saved_revision = self.revision;
        (self.name, self.origin) = (file_name(path), Some(Origin::now(path)));
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
