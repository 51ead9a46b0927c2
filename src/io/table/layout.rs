//! Finds a table's delimiter and what its columns mean.

use super::number::is_number;
use super::rows::{DELIMITERS, Rows};
use crate::io::builder::Builder;
use crate::io::error::{Result, bail};
use crate::io::text::quote;

/// The header is looked for in this many rows.
const MAX_TITLE_ROWS: usize = 200;

const AXES: [&[&str]; 3] = [
    &["x", "easting", "east", "longitude", "lon"],
    &["y", "northing", "north", "latitude", "lat"],
    &["z", "elevation", "elev", "height", "altitude", "alt"],
];

/// The titles of columns that tell the curves apart, the surest first.
const CURVE_TITLES: [&str; 16] = [
    "polyline",
    "curve",
    "strand",
    "streamline",
    "track",
    "trajectory",
    "path",
    "contour",
    "spline",
    "series",
    "line",
    "group",
    "name",
    "label",
    "layer",
    "id",
];

/// Words that may stand beside the one that matters in a title, as in `pos_x` and `curve id`.
const FILLERS: [&str; 18] = [
    "pos",
    "position",
    "coord",
    "coordinate",
    "point",
    "points",
    "axis",
    "value",
    "id",
    "name",
    "no",
    "number",
    "index",
    "mm",
    "cm",
    "m",
    "in",
    "px",
];

pub(super) struct Layout<'a> {
    /// Stands before the first row of points.
    pub rows: Rows<'a>,
    /// The columns of x, y and maybe z.
    pub axes: Vec<usize>,
    /// The column that tells the curves apart, and the one that names them.
    pub curve: Option<usize>,
    pub name: Option<usize>,
    pub width: usize,
    pub header: Vec<String>,
}

impl<'a> Layout<'a> {
    pub fn of(text: &'a str, builder: &mut Builder) -> Result<Self> {
        let headers = DELIMITERS.iter().filter_map(|delimiter| find_header(text, *delimiter));
        // A title may speak of "x and y" too; the real header is the last.
        match headers.rev().max_by_key(|rows| rows.line) {
            Some(rows) => Self::by_header(rows, builder),
            None => Self::by_position(text, builder),
        }
    }

    fn by_header(rows: Rows<'a>, builder: &mut Builder) -> Result<Self> {
        let titles = titles(&rows);
        let mut axes = Vec::new();
        for names in AXES {
            let Some(name) = names.iter().find(|name| titles.iter().any(|title| title == *name))
            else {
                break;
            };
            let mut columns = (0..titles.len()).filter(|column| titles[*column] == *name);
            axes.extend(columns.next());
            if columns.next().is_some() {
                bail!("line {}: more than one column is called {name}", rows.line);
            }
        }
        let column = |name: &str| titles.iter().position(|title| title == name);
        let mut first = rows.clone();
        first.advance();
        let mut others = (0..titles.len()).filter(|column| !axes.contains(column));
        let curve = CURVE_TITLES.into_iter().find_map(column).or_else(|| {
            let only = others.next().filter(|_| others.next().is_none());
            only.filter(|column| first.cells.get(*column).is_some_and(|cell| !is_number(cell)))
        });
        let name = column("name").or(curve);
        for (index, title) in titles.iter().enumerate() {
            let is_used = axes.contains(&index) || [curve, name].contains(&Some(index));
            if !is_used && !["", "curve", "parameter"].contains(&title.as_str()) {
                builder.skip(&format!("column {}", quote(title)));
            }
        }
        let header = rows.cells.iter().map(|cell| cell.to_string()).collect();
        Ok(Self { rows, axes, curve, name, width: titles.len(), header })
    }

    /// With no header, the first row of numbers shows the layout.
    fn by_position(text: &'a str, builder: &mut Builder) -> Result<Self> {
        let mut rows = Rows::new(text, delimiter_of(text));
        let mut title = None;
        let first = loop {
            let mut next = rows.clone();
            if !next.advance() {
                bail!("it has no row with two or three numbers");
            }
            if !next.is_comment() {
                if is_point(&next) {
                    break next;
                }
                title = Some((next.line, next.cells.len()));
            }
            rows = next;
        };
        let (line, width) = (first.line, first.cells.len());
        let (axes, texts): (Vec<_>, Vec<_>) = (0..width).partition(|i| is_number(&first.cells[*i]));
        if axes.len() > 3 || texts.len() > 1 {
            let count = axes.len();
            bail!(
                "line {line}: there are {count} numbers in {width} columns; \
                 add a header that names x, y, z and curve"
            );
        }
        if let Some((line, _)) = title.filter(|(_, cells)| *cells == width) {
            builder.fault(format_args!(
                "line {line} is neither a point nor a header that names x and y; \
                 the columns are taken in order"
            ))?;
        }
        let curve = texts.first().copied();
        Ok(Self { rows, axes, curve, name: curve, width, header: Vec::new() })
    }
}

/// Whether the row has two numbers, and no more words than numbers.
fn is_point(rows: &Rows) -> bool {
    let numbers = rows.cells.iter().filter(|cell| is_number(cell)).count();
    numbers >= 2 && 2 * numbers > rows.cells.len()
}

/// The rows, standing on the last header before the first point.
fn find_header(text: &str, delimiter: char) -> Option<Rows<'_>> {
    let mut rows = Rows::new(text, delimiter);
    let mut header: Option<Rows> = None;
    for _ in 0..MAX_TITLE_ROWS {
        if !rows.advance() {
            break;
        }
        let titles = titles(&rows);
        let has = |names: &&[&str]| titles.iter().any(|title| names.contains(&title.as_str()));
        if AXES[..2].iter().all(has) {
            header = Some(rows.clone());
        } else if header.is_some()
            && !rows.is_comment()
            && rows.cells.iter().filter(|cell| is_number(cell)).count() >= 2
        {
            return header;
        }
    }
    header.filter(|_| delimiter != ' ')
}

/// The word that matters in each cell, in lower case: `X (mm)` gives `x`.
fn titles(rows: &Rows) -> Vec<String> {
    let title = |cell: &str| {
        let cell = cell.split(['(', '[']).next().unwrap_or_default().to_lowercase();
        let words: Vec<_> =
            cell.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
        let mut main = words.iter().filter(|word| !FILLERS.contains(word));
        match (main.next(), main.next()) {
            (Some(word), None) => word.to_string(),
            _ => words.join(" "),
        }
    };
    // Between spaces, a comment's mark and a unit in brackets are no columns.
    let is_column = |cell: &&str| {
        rows.delimiter != ' ' || !(["#", "//"].contains(cell) || cell.starts_with(['(', '[']))
    };
    rows.cells.iter().map(|cell| &**cell).filter(is_column).map(title).collect()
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
