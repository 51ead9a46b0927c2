//! What can go wrong with a file.

use std::fmt;
use std::path::{Path, PathBuf};

/// Why a file could not be read or written. It prints as `file: place: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    message: String,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused.
    Io(std::io::ErrorKind),
    /// The format or its version is unknown, or its cargo feature is off.
    Unsupported,
    /// The content or an option is wrong.
    Invalid,
    /// A size is past a limit, or past the memory that is left.
    Limit,
}

pub(super) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Its class.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file, unless the data came from memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, path: None, message: message.to_string() }
    }

    pub(super) fn invalid(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(super) fn unsupported(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(super) fn limit(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// Puts a place, or a field, in front of the cause.
    pub(super) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), error)
    }
}

impl From<crate::spline::Error> for Error {
    fn from(error: crate::spline::Error) -> Self {
        Self::invalid(error)
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::invalid(error)
    }
}

/// Returns an [`ErrorKind::Invalid`] error with a formatted cause.
macro_rules! bail {
    ($($message:tt)*) => {
        return Err($crate::io::Error::invalid(format_args!($($message)*)))
    };
}
pub(super) use bail;
