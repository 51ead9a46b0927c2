//! The library's errors as Python's exceptions.

use std::fmt::Display;

use deboor::{Error, io, spline};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    deboor,
    DeviceError,
    PyRuntimeError,
    "There is no graphics adapter, or its device has failed."
);

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception that `?` makes from any of the library's errors, on any thread.
pub struct Failure(PyErr);

pub fn invalid(message: impl Display) -> Failure {
    Failure(PyValueError::new_err(message.to_string()))
}

impl Failure {
    /// Says which of many curves is invalid.
    pub fn in_curve(self, py: Python<'_>, index: usize) -> Self {
        invalid(format_args!("curve {index}: {}", self.0.value(py)))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<spline::Error> for Failure {
    fn from(error: spline::Error) -> Self {
        invalid(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::NoAdapter(_) | Error::Device(_) => Self(DeviceError::new_err(error.to_string())),
            _ => invalid(error),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::Io(kind) => Self(std::io::Error::new(kind, error.to_string()).into()),
            _ => invalid(error),
        }
    }
}
