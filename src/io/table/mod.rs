//! Tables of points: CSV, TSV and plain text.

mod write;

pub(super) use write::Polylines;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
