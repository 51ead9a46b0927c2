//! Reads files on a thread of their own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use deboor::io::{self, Document, Format, ReadOptions};
use deboor::scene::{Navigation, Shading};

use super::drawing::{Drawing, file_name};
use super::origin::Origin;
use super::{Notice, NoticeKind};
use crate::failure::Result;
use crate::memory;

/// What a font shows if no text was asked for.
const SPECIMEN: &str = "Hamburgefonstiv";

#[derive(Debug)]
pub struct Loading {
    pub name: String,
    pub started: Instant,
    /// The bits of an `f32`.
    progress: Arc<AtomicU32>,
    thread: JoinHandle<Loaded>,
}

#[derive(Debug, Default)]
pub struct Loaded {
    /// `None` if no file could be read.
    pub drawing: Option<Drawing>,
    pub navigation: Navigation,
    pub shading: Shading,
    pub notices: Vec<Notice>,
}

impl Loading {
    /// With no path it reads the sample scene.
    pub fn start(paths: Vec<PathBuf>, options: ReadOptions) -> Self {
        let progress = Arc::new(AtomicU32::new(0));
        let (name, shared) = (name(&paths), Arc::clone(&progress));
        let thread = thread::spawn(move || load(&paths, options, &shared));
        Self { name, started: Instant::now(), progress, thread }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        f32::from_bits(self.progress.load(Ordering::Relaxed))
    }

    pub fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn finish(self) -> Loaded {
        self.thread.join().unwrap_or_else(|_| {
            let text = format!("{}: the reader failed", self.name);
            Loaded { notices: vec![Notice { kind: NoticeKind::Error, text }], ..Loaded::default() }
        })
    }
}

fn name(paths: &[impl AsRef<Path>]) -> String {
    match paths {
        [] => "sample".into(),
        [only] => file_name(only.as_ref()),
        [first, others @ ..] => format!("{} and {} more", file_name(first.as_ref()), others.len()),
    }
}

fn load(paths: &[PathBuf], mut options: ReadOptions, progress: &Arc<AtomicU32>) -> Loaded {
    let mut notices = Vec::new();
    let mut note = |kind, text| notices.push(Notice { kind, text });
    let (mut documents, mut origins) = (Vec::new(), Vec::new());
    if paths.is_empty() {
        documents.extend(io::read_bytes(io::SAMPLE.as_bytes(), Format::Json, &options));
    }
    options.text.get_or_insert_with(|| SPECIMEN.into());
    for (index, path) in paths.iter().enumerate() {
        let (progress, count) = (Arc::clone(progress), paths.len() as f32);
        options.progress = Some(Arc::new(move |done| {
            progress.store(((index as f32 + done) / count).to_bits(), Ordering::Relaxed);
        }));
        let origin = Origin::now(path);
        match memory::read(path, options.clone()) {
            Ok(document) => {
                for warning in document.notices() {
                    note(NoticeKind::Warning, format!("{}: {warning}", path.display()));
                }
                documents.push(document);
                origins.push(origin);
            }
            Err(error) => note(NoticeKind::Error, error.to_string()),
        }
    }
    let name = name(&origins.iter().map(|origin| &origin.path).collect::<Vec<_>>());
    let origin = origins.pop().filter(|_| origins.is_empty());
    let mut documents = documents.into_iter();
    let drawing = documents.next().and_then(|first| {
        let all = documents.try_fold(first, merged);
        let drawing = all.and_then(|document| Drawing::new(name.clone(), origin, document));
        drawing.map_err(|error| note(NoticeKind::Error, format!("{name}: {error}"))).ok()
    });
    let look = |document: &Document| {
        (Navigation::for_scene(&document.scene, document.up), document.preferred_shading())
    };
    let (navigation, shading) =
        drawing.as_ref().map(|drawing| look(drawing.document())).unwrap_or_default();
    Loaded { drawing, navigation, shading, notices }
}

fn merged(mut all: Document, next: Document) -> Result<Document> {
    for item in next.scene.iter() {
        let id = all.scene.add(item.curve.clone(), item.style.clone())?;
        if let Some(name) = &item.name {
            all.scene.set_name(id, name.clone())?;
        }
        all.scene.set_visible(id, item.visible)?;
        all.scene.set_values(id, item.values.clone())?;
    }
    all.surfaces.extend(next.surfaces);
    Ok(all)
}
