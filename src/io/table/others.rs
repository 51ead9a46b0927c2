//! The numbers in a table's other columns.

use super::layout::Layout;
use super::number::{Mark, is_missing};
use super::rows::Rows;
use super::strands::Strand;
use crate::io::reading::builder::Builder;
use crate::io::reading::columns::Columns;
use crate::io::reading::text::quote;

/// A column with this many words and no number is not looked at again.
const CLEARLY_TEXT: usize = 1000;

/// What each of [`Layout::others`] has held so far.
pub(super) struct Others(Vec<Tally>);

#[derive(Clone, Default)]
struct Tally {
    numbers: usize,
    words: usize,
    first_word: Option<(usize, String)>,
}

impl Others {
    pub fn new(layout: &Layout) -> Self {
        Self(vec![Tally::default(); layout.others.len()])
    }

    /// Gives the strand's latest point the numbers of its row.
    #[inline]
    pub fn read(&mut self, rows: &Rows, layout: &Layout, mark: Mark, strand: &mut Strand) {
        let cells = layout.others.iter().map_while(|(column, _)| rows.cells.get(*column));
        for (index, (cell, tally)) in cells.zip(&mut self.0).enumerate() {
            if cell.is_empty() || (tally.numbers == 0 && tally.words == CLEARLY_TEXT) {
                continue;
            }
            match mark.parse(cell) {
                Some(number) => {
                    tally.numbers += 1;
                    strand.set(index, number);
                }
                None if is_missing(cell) => {}
                None => {
                    tally.words += 1;
                    tally.first_word.get_or_insert_with(|| (rows.line, quote(cell)));
                }
            }
        }
    }

    /// The columns that mostly hold numbers, by their places in [`Layout::others`].
    pub fn into_columns(self, layout: &Layout, builder: &mut Builder) -> Columns<usize> {
        let mut columns = Columns::default();
        for (index, (tally, (_, title))) in self.0.into_iter().zip(&layout.others).enumerate() {
            if tally.numbers <= tally.words {
                builder.skip(&format!("column {}", quote(title)));
                continue;
            }
            if let Some((line, word)) = tally.first_word {
                let title = quote(title);
                builder.warn(format_args!(
                    "line {line}: {word} is not a number, so the point has no {title} of its own"
                ));
            }
            columns.push(builder, title, index);
        }
        columns
    }
}
