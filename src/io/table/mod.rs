//! Tables of points: CSV, TSV and plain text.

mod layout;
mod number;
mod read;
mod rows;
mod write;

pub(super) use read::read;
pub(super) use write::Polylines;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
