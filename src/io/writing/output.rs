//! An output file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::scratch::Scratch;
use crate::io::Error;

/// A buffered file that takes its name only at [`commit`](Self::commit). Dropped before that, it
/// vanishes, and an older file of that name stays as it was.
///
/// A symbolic link is followed. A device or a pipe is written directly.
#[derive(Debug)]
pub struct OutputFile {
    file: BufWriter<File>,
    path: PathBuf,
    draft: Option<Draft>,
}

#[derive(Debug)]
struct Draft {
    scratch: Scratch,
    target: PathBuf,
}

impl OutputFile {
    /// Starts a file that will be at `path`.
    ///
    /// # Errors
    /// If its folder is missing or cannot be written, or `path` is a folder or read-only.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let (file, draft) = open(path).map_err(|error| Error::from(error).in_file(path))?;
        Ok(Self { file: BufWriter::with_capacity(1 << 18, file), path: path.to_owned(), draft })
    }

    /// Puts the finished file in its place.
    ///
    /// # Errors
    /// If the last bytes cannot be written, or the file cannot be renamed.
    pub fn commit(self) -> Result<(), Error> {
        let Self { file, path, draft } = self;
        let closed = file.into_inner().map(drop).map_err(io::IntoInnerError::into_error);
        closed
            .and_then(|()| draft.map_or(Ok(()), |draft| draft.scratch.rename(&draft.target)))
            .map_err(|error| Error::from(error).in_file(&path))
    }

    /// Room on the same disk for data that must wait for its turn.
    pub(crate) fn scratch(&self) -> io::Result<Scratch> {
        match &self.draft {
            Some(draft) => Scratch::beside(&draft.target),
            None => Scratch::beside(&std::env::temp_dir().join("deboor")),
        }
    }

    /// Names this file in the error of a write.
    pub(crate) fn blame(&self, error: impl Into<Error>) -> Error {
        error.into().in_file(&self.path)
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        // This also asks whether we may write there, which a rename would not.
        let file = File::options().write(true).open(path)?;
        if !old.is_file() {
            return Ok((file, None));
        }
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let scratch = Scratch::beside(&target)?;
    let file = scratch.file.try_clone()?;
    if let Some(old) = old {
        // Some file systems have no permissions to keep.
        let _ = file.set_permissions(old.permissions());
    }
    Ok((file, Some(Draft { scratch, target })))
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for OutputFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
