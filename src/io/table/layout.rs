//! Finds a table's delimiter and what its columns mean.

use super::number::{Mark, is_missing, is_number, is_time};
use super::rows::{DELIMITERS, Rows};
use super::titles::Titles;
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Builder;
use crate::io::reading::text::quote;

/// The header is looked for in this many rows.
const MAX_TITLE_ROWS: usize = 200;

/// Columns past this many are not searched for numbers.
const MAX_OTHERS: usize = 1024;

pub(super) struct Layout<'a> {
    /// Stands before the first row of points.
    pub rows: Rows<'a>,
    /// The columns of x, y and maybe z.
    pub axes: Vec<usize>,
    /// The column that tells the curves apart, and the one that names them.
    pub curve: Option<usize>,
    pub name: Option<usize>,
    /// The rest, in order and with their titles: they may hold values.
    pub others: Vec<(usize, String)>,
    pub width: usize,
    pub header: Vec<String>,
    /// With no header, the last row above the points.
    pub title: Option<Rows<'a>>,
}

impl<'a> Layout<'a> {
    pub fn of(text: &'a str, builder: &mut Builder) -> Result<Self> {
        for loose in [false, true] {
            let headers = DELIMITERS.iter().filter_map(|mark| find_header(text, *mark, loose));
            // A title may speak of "x and y" too; the real header is the last.
            if let Some(rows) = headers.rev().max_by_key(|rows| rows.line) {
                return Self::by_header(&Titles::of(&rows, loose), rows, builder);
            }
        }
        Self::by_position(text)
    }

    fn by_header(titles: &Titles, rows: Rows<'a>, builder: &mut Builder) -> Result<Self> {
        let mut axes = Vec::new();
        for name in titles.axes() {
            let mut columns = titles.called(name);
            axes.extend(columns.next());
            if columns.next().is_some() {
                bail!("line {}: more than one column is called {name}", rows.line);
            }
        }
        if titles.has_rivals {
            let [x, y] = [0, 1].map(|axis| quote(&titles.names[axes[axis]]));
            builder.fault(format_args!(
                "line {}: {x} and {y} are read as x and y; to take others, call those x and y",
                rows.line
            ))?;
        }
        let width = titles.names.len();
        let curve = curve_column(titles, &rows, &axes);
        let name = titles.called("name").next().or(curve);
        // Our own tables number the curve of each polyline.
        let used = [curve, name, titles.called("curve").next()];
        let mut others = Vec::new();
        for (column, title) in titles.names.iter().enumerate() {
            if title.is_empty() || axes.contains(&column) || used.contains(&Some(column)) {
                continue;
            }
            match others.len() {
                MAX_OTHERS => builder.skip(&format!("column past the first {MAX_OTHERS}")),
                _ => others.push((column, title.clone())),
            }
        }
        let header = rows.cells.iter().map(|cell| cell.to_string()).collect();
        Ok(Self { rows, axes, curve, name, others, width, header, title: None })
    }

    /// With no header, the first row of numbers shows the layout.
    fn by_position(text: &'a str) -> Result<Self> {
        let mut rows = Rows::new(text, delimiter_of(text));
        let mut title = None;
        let first = loop {
            let mut next = rows.clone();
            if !next.advance() {
                bail!("it has no row with two or three numbers");
            }
            if !next.is_comment() && !next.cells.iter().all(|cell| is_missing(cell)) {
                if is_point(&next) && !is_title_with_numbers(&next) {
                    break next;
                }
                title = Some(next.clone());
            }
            rows = next;
        };
        let (line, width) = (first.line, first.cells.len());
        let columns = (0..width).filter(|column| !is_time(&first.cells[*column]));
        let (axes, mut texts): (Vec<_>, Vec<_>) =
            columns.partition(|i| is_number(&first.cells[*i]));
        texts.retain(|column| !is_range_flag(&first, *column));
        if axes.len() > 3 || texts.len() > 1 {
            let count = axes.len();
            bail!(
                "line {line}: there are {count} numbers in {width} columns; \
                 add a header that names x, y, z and curve"
            );
        }
        let (curve, others, header) = (texts.first().copied(), Vec::new(), Vec::new());
        Ok(Self { rows, axes, curve, name: curve, others, width, header, title })
    }
}

/// The column that tells the curves apart: by its title, or else the only other one if it has text.
fn curve_column(titles: &Titles, header: &Rows, axes: &[usize]) -> Option<usize> {
    let mut known = titles.curves();
    known.retain(|column| !axes.contains(column));
    if let Some(&first) = known.first() {
        let next = known.iter().copied().find(|other| *other != first);
        return next.filter(|_| counts_rows(header.clone(), first)).or(Some(first));
    }
    let mut others = (0..titles.names.len()).filter(|column| !axes.contains(column));
    let only = others.next().filter(|only| others.next().is_none() && !titles.is_remark(*only))?;
    let mut rows = header.clone();
    while rows.advance() {
        let cell = rows.cell(only);
        if is_number(rows.cell(axes[0])) && !is_missing(cell) {
            let is_other = is_number(cell) || is_time(cell) || is_range_flag(&rows, only);
            return (!cell.is_empty() && !is_other).then_some(only);
        }
    }
    None
}

/// Whether the column goes up by one in every row, and so numbers the points.
fn counts_rows(mut rows: Rows, column: usize) -> bool {
    let (mut next, mut count) = (None, 0);
    while rows.advance() {
        match Mark::Point.parse(rows.cell(column)) {
            Some(number) if next.is_none_or(|next| next == number) => next = Some(number + 1.0),
            _ => return false,
        }
        count += 1;
    }
    count > 2
}

/// gnuplot's `set table` ends each row with a letter for in range, out of range or undefined.
fn is_range_flag(rows: &Rows, column: usize) -> bool {
    let is_last = rows.delimiter == ' ' && column + 1 == rows.cells.len();
    is_last && ["i", "o", "u"].contains(&rows.cell(column))
}

/// Whether the row has two numbers, and no more words than numbers.
fn is_point(rows: &Rows) -> bool {
    let numbers = rows.cells.iter().filter(|cell| is_number(cell)).count();
    numbers >= 2 && 2 * numbers > rows.cells.iter().filter(|cell| !is_time(cell)).count()
}

/// Whether the row has a word, as `NACA 63 412` does, where the next has only numbers.
fn is_title_with_numbers(rows: &Rows) -> bool {
    let mut next = rows.clone();
    while next.advance() && next.is_comment() {}
    let is_plain = next.cells.len() >= 2 && next.cells.iter().all(|cell| is_number(cell));
    if !is_plain || rows.cell(0).is_empty() || rows.cells.iter().all(|cell| is_number(cell)) {
        return false;
    }
    // A curve's name may follow its first point alone. An airfoil's title is told from that by
    // what comes next: the trailing edge at x = 1, or the counts and a blank line.
    let Some(x) = Mark::Point.parse(rows.cell(0)) else { return true };
    let is_edge = Mark::Point.parse(next.cell(0)).is_some_and(|x| (x - 1.0).abs() < 0.02);
    let blanks = next.blanks;
    x > 10.0 && (is_edge || (next.advance() && next.blanks > blanks))
}

/// The rows, standing on the last header before the first point.
fn find_header(text: &str, delimiter: char, loose: bool) -> Option<Rows<'_>> {
    let mut rows = Rows::new(text, delimiter);
    let mut header: Option<Rows> = None;
    for _ in 0..MAX_TITLE_ROWS {
        if !rows.advance() {
            break;
        }
        let has_numbers = rows.cells.iter().filter(|cell| is_number(cell)).count() >= 2;
        if header.is_some() && has_numbers && !rows.is_comment() {
            return header;
        }
        if !(loose && has_numbers) && Titles::of(&rows, loose).axes().count() >= 2 {
            header = Some(rows.clone());
        }
    }
    header.filter(|_| delimiter != ' ')
}

/// The delimiter that makes points of the most rows near the start.
fn delimiter_of(text: &str) -> char {
    let points = |delimiter: &char| {
        let mut rows = Rows::new(text, *delimiter);
        let rows = std::iter::from_fn(|| rows.advance().then(|| is_point(&rows)));
        rows.take(2 * MAX_TITLE_ROWS).filter(|is_point| *is_point).count()
    };
    // "1,5 2,5" can be cut at its commas too, so they come last among equals.
    [',', ' ', '|', ';', '\t']
        .into_iter()
        .filter(|d| *d != ' ' || !text.contains(", ") || points(&',') == 0)
        .max_by_key(points)
        .unwrap_or(',')
}
