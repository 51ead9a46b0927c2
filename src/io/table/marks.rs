//! Finds out whether a table's decimal mark is the point or the comma.

use super::layout::Layout;
use super::number::{Evidence, Mark};
use super::rows::Rows;
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Builder;
use crate::io::reading::text::quote;

/// The decimal marks of the coordinates and of the other columns. The first number that can be
/// read in only one way decides; coordinates that do not tell leave the others to themselves.
pub(super) fn decimal_marks(layout: &Layout, builder: &mut Builder) -> Result<[Mark; 2]> {
    let others: Vec<_> = layout.others.iter().map(|(column, _)| *column).collect();
    let mark = decimal_mark(layout.rows.clone(), &layout.axes, builder)?;
    let own = match mark {
        None if !others.is_empty() => decimal_mark(layout.rows.clone(), &others, builder),
        _ => Ok(mark),
    };
    // A doubt about a value is no reason to refuse the curves.
    let own = own.or_else(|doubt| builder.fault(doubt).map(|()| None))?;
    Ok([mark, own].map(|mark| mark.unwrap_or(Mark::Point)))
}

fn decimal_mark(mut rows: Rows, columns: &[usize], builder: &mut Builder) -> Result<Option<Mark>> {
    let (mut ambiguous, mut columns) = (None, columns.to_vec());
    columns.sort_unstable();
    while rows.advance() {
        for cell in columns.iter().map_while(|column| rows.cells.get(*column)) {
            match Evidence::of(cell) {
                Evidence::For(mark) => return Ok(Some(mark)),
                Evidence::Ambiguous(mark) if ambiguous.is_none() => {
                    ambiguous = Some((mark, rows.line, quote(cell)))
                }
                _ => {}
            }
        }
    }
    // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
    match (ambiguous, rows.delimiter) {
        (Some((Mark::Comma, ..)), ';') => Ok(Some(Mark::Comma)),
        (Some((Mark::Comma, line, cell)), _) => bail!(
            "line {line}: the comma in {cell} may mark decimals or thousands; \
             save the numbers with a decimal point and no separators"
        ),
        (Some((Mark::Point, line, cell)), ';') => {
            builder
                .warn(format_args!("line {line}: the point in {cell} is read as a decimal point"));
            Ok(Some(Mark::Point))
        }
        (ambiguous, _) => Ok(ambiguous.map(|(mark, ..)| mark)),
    }
}

/// Reports a number that was read as thousands, but that a slip of the hand would give too.
pub(super) fn doubt_thousands(
    rows: &Rows,
    layout: &Layout,
    mark: Mark,
    builder: &mut Builder,
) -> Result<bool> {
    let mut cells = layout.axes.iter().map(|axis| &rows.cells[*axis]);
    let Some(cell) = cells.find(|cell| mark.doubts(cell)) else { return Ok(false) };
    builder.fault(format_args!(
        "line {}: {} is read as thousands, since other numbers have a decimal {}",
        rows.line,
        quote(cell),
        mark.name()
    ))?;
    Ok(true)
}
