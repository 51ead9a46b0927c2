//! Why a curve, an edit or an operation is refused.

use super::MAX_DEGREE;

/// The error of curves and surfaces.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field of a definition, or an argument, has a value that cannot be used.
    #[error("{field}: {reason}")]
    #[non_exhaustive]
    Invalid {
        /// The name of the field or argument.
        field: &'static str,
        /// What is wrong with it.
        reason: String,
    },
    /// A parameter is not in the domain.
    #[error("parameter {parameter:?} is outside the domain [{:?}, {:?}]", domain[0], domain[1])]
    #[non_exhaustive]
    OutsideDomain {
        /// The parameter that was given.
        parameter: f64,
        /// The first and last valid parameter.
        domain: [f64; 2],
    },
    /// An index names a point, joint, knot or segment that does not exist.
    #[error("there is no {what} {index}: the count is {count}")]
    #[non_exhaustive]
    NoSuch {
        /// The kind of thing.
        what: &'static str,
        /// The index that was given.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A degree is 0, or above [`MAX_DEGREE`].
    #[error("{field}: degree {degree} is not between 1 and {MAX_DEGREE}")]
    #[non_exhaustive]
    Degree {
        /// The field that holds it, or the operation that would give it.
        field: &'static str,
        /// The degree.
        degree: usize,
    },
    /// A size is past a stated limit.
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
    /// No single curve with these tensions passes through the points.
    #[error("mu and nu: the interpolation is singular for these tensions and breaks")]
    Singular,
}

impl Error {
    pub(crate) fn invalid(field: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { field, reason: reason.into() }
    }
}
