//! What can go wrong between a valid curve and a picture.

use super::CurveId;
use crate::spline;

/// The error of scenes, tessellators and renderers.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A curve, or an edit of one, is invalid.
    #[error(transparent)]
    Curve(#[from] spline::Error),
    /// A style, camera or option has a value that cannot be used.
    #[error("{field}: {reason}")]
    #[non_exhaustive]
    Invalid {
        /// The name of the field or option.
        field: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// The curve was removed, or belongs to another scene.
    #[error("{0:?} is not in the scene")]
    StaleId(CurveId),
    /// A size is past what the library or the device can take.
    #[error("{what} is {found}; the limit is {limit}")]
    #[non_exhaustive]
    Limit {
        /// The quantity.
        what: &'static str,
        /// Its size.
        found: u64,
        /// The largest size that works.
        limit: u64,
    },
    /// The segment budget cannot hold the curves in view at any tolerance.
    #[error(
        "a budget of {budget} segments is too small for this view; the least that works is {least}"
    )]
    #[non_exhaustive]
    Budget {
        /// The budget that was set.
        budget: u64,
        /// The smallest one that draws every curve.
        least: u64,
    },
    /// wgpu offers no adapter that can run compute shaders.
    #[error("no graphics adapter: {0}")]
    NoAdapter(String),
    /// The device was lost, ran out of memory or refused the work.
    #[error("the graphics device failed: {0}")]
    Device(String),
}

impl Error {
    pub(crate) fn invalid(field: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { field, reason: reason.into() }
    }
}

/// The choice that `text` names, in any letter case.
pub(crate) fn choose<T: Copy>(
    field: &'static str,
    text: &str,
    choices: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, Error> {
    let choices = choices.iter().copied();
    choices.clone().find(|choice| name(*choice).eq_ignore_ascii_case(text)).ok_or_else(|| {
        let names: Vec<_> = choices.map(name).collect();
        Error::invalid(field, format!("{text:?} is none of {}", names.join(", ")))
    })
}
