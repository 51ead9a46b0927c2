//! Tells whether a file has changed on disk.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A file as it was when we read or wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub path: PathBuf,
    stamp: Option<(SystemTime, u64)>,
}

impl Origin {
    pub fn now(path: &Path) -> Self {
        let stamp = path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok();
        Self { path: path.to_owned(), stamp }
    }
}
