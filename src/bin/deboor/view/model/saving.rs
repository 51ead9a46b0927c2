//! Where a drawing may be saved, and saving it on a thread of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use deboor::io::{self, Format, ReadOptions};

use super::Drawing;
use super::origin::Origin;
use crate::failure::{Failure, Result};

/// What waits for the drawing to be saved or given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Then {
    Stay,
    Quit,
    Open(Vec<PathBuf>),
}

#[derive(Debug)]
pub struct Saving {
    pub path: PathBuf,
    pub started: Instant,
    pub then: Then,
    pub target: Target,
    thread: JoinHandle<Outcome>,
}

/// How the path was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    OwnFile,
    Typed,
    /// The user has agreed to replace it.
    Confirmed,
}

#[derive(Debug)]
pub enum Outcome {
    Written,
    /// Nothing was written, since another scene is there.
    Taken,
    /// No scene file may go there.
    Unfit(Failure),
    Failed(Failure),
}

impl Saving {
    pub fn start(drawing: &Drawing, path: PathBuf, target: Target, then: Then) -> Self {
        let (write, origin, own) = (drawing.writer(), drawing.origin.clone(), path.clone());
        let thread = thread::spawn(move || match inspect(&own, origin.as_ref()) {
            Err(failure) => Outcome::Unfit(failure),
            Ok(Place::Taken) if target != Target::Confirmed => Outcome::Taken,
            Ok(_) => write(&own).map_or_else(Outcome::Failed, |()| Outcome::Written),
        });
        Self { path, started: Instant::now(), then, target, thread }
    }

    pub fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn finish(self) -> Outcome {
        let failed = |_| Outcome::Failed(Failure::in_file(&self.path, "the writer failed"));
        self.thread.join().unwrap_or_else(failed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    /// No file, or the drawing's own as we last saw it.
    Free,
    /// A scene file whose content would be lost.
    Taken,
}

/// What is at `path`. It is an error if a scene file may not go there.
fn inspect(path: &Path, origin: Option<&Origin>) -> Result<Place> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
        return Err(Failure::in_file(path, "the name of a scene file ends in .json"));
    }
    if !path.exists() {
        return Ok(Place::Free);
    }
    if !(path.is_file() && fs::read(path).is_ok_and(|bytes| is_scene_file(&bytes))) {
        return Err(Failure::in_file(path, "this is not a scene file, so it is not replaced"));
    }
    Ok(if origin == Some(&Origin::now(path)) { Place::Free } else { Place::Taken })
}

/// The reader also takes gzipped files and polyline files, which saving would turn into others.
fn is_scene_file(bytes: &[u8]) -> bool {
    let read = || io::read_bytes(bytes, Format::Json, &ReadOptions::default());
    !bytes.starts_with(&[0x1f, 0x8b]) && read().is_ok_and(|document| !document.is_polyline_file)
}

/// A name that no file has, beside the drawing's own.
pub fn free_name(origin: Option<&Origin>) -> PathBuf {
    let mut base = origin.map_or_else(|| "scene".into(), |origin| origin.path.clone());
    if base.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        base.set_extension("");
    }
    let (mut path, mut number) = (base.with_extension("json"), 1);
    while path.symlink_metadata().is_ok() {
        number += 1;
        let mut name = base.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}.json"));
        path.set_file_name(name);
    }
    path
}
