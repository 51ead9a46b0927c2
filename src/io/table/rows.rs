//! Splits text into rows of cells.

use std::borrow::Cow;

/// A space stands for any run of spaces and tabs.
pub(super) const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];

#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    pub delimiter: char,
    /// The line on which the latest row starts, and the one after its end.
    pub line: usize,
    next_line: usize,
    /// How many empty rows lie above the latest one.
    pub blanks: usize,
    /// The cells of the latest row, less the empty ones at its end.
    pub cells: Vec<Cow<'a, str>>,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, delimiter: char) -> Self {
        Self { rest: text, delimiter, line: 0, next_line: 1, blanks: 0, cells: Vec::new() }
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    /// Moves to the next row that is not empty, if there is one.
    pub fn advance(&mut self) -> bool {
        self.cells.clear();
        while self.cells.is_empty() && !self.rest.is_empty() {
            self.line = self.next_line;
            while self.read_cell() {}
            while self.cells.pop_if(|cell| cell.is_empty()).is_some() {}
            self.blanks += usize::from(self.cells.is_empty());
        }
        !self.cells.is_empty()
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// A code fence counts too: the table was copied from a page with it.
    pub fn is_comment(&self) -> bool {
        ["#", "//", "%", "```"].iter().any(|mark| self.cell(0).starts_with(mark))
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == b'\n' || byte == self.delimiter as u8 || (byte == b'\t' && self.delimiter == ' ')
    }

    /// Reads a cell, and tells whether the row goes on.
    fn read_cell(&mut self) -> bool {
        let is_padding = |c| c == ' ' || (c == '\t' && self.delimiter != '\t');
        let text = self.rest.trim_start_matches(is_padding);
        let (cell, rest) = self.quoted(text).unwrap_or_else(|| {
            let end = text.bytes().position(|byte| self.ends_cell(byte)).unwrap_or(text.len());
            // Exports of fixed width leave zeros.
            (text[..end].trim_end_matches('\0').trim().into(), &text[end..])
        });
        if text.starts_with('"') {
            self.next_line += text[..text.len() - rest.len()].matches('\n').count();
        }
        self.cells.push(cell);
        self.rest = rest.get(1..).unwrap_or_default();
        let ends_row = rest.is_empty() || rest.starts_with('\n');
        self.next_line += usize::from(ends_row);
        !ends_row
    }

    /// A cell in quotes, and what follows it. Quotes that do not enclose a whole cell are text.
    fn quoted(&self, text: &'a str) -> Option<(Cow<'a, str>, &'a str)> {
        let inner = text.strip_prefix('"')?;
        let mut end = inner.find('"')?;
        while inner[end + 1..].starts_with('"') {
            end += 2 + inner[end + 2..].find('"')?;
        }
        let rest = inner[end + 1..].trim_start_matches(|c| c == ' ' && self.delimiter != ' ');
        let cell = inner[..end].trim();
        let cell = if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() };
        rest.bytes().next().is_none_or(|byte| self.ends_cell(byte)).then_some((cell, rest))
    }
}
