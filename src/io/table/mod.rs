//! Tables of points: CSV, TSV and plain text.

mod airfoil;
mod layout;
mod marks;
mod number;
mod others;
mod read;
mod rows;
mod strands;
mod titles;
mod write;

pub(super) use read::read;
pub(super) use write::Polylines;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
