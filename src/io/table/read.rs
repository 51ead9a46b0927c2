//! Reads rows of points into one strand for each curve's name.

use std::collections::HashMap;

use glam::DVec3;

use super::FORMULA_STARTS;
use super::layout::Layout;
use super::number::{Evidence, Mark};
use super::rows::Rows;
use crate::Style;
use crate::io::builder::{Builder, Name};
use crate::io::error::{Result, bail};
use crate::io::text::quote;

pub(in crate::io) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let text = builder.text(bytes, None);
    let layout = Layout::of(&text, builder)?;
    let mark = decimal_mark(&layout, builder)?;
    let (mut rows, mut strands) = (layout.rows.clone(), Strands::default());
    let mut has_doubt = false;
    while rows.advance() {
        let is_header = rows.cells.iter().eq(&layout.header);
        match point(&rows, &layout, mark) {
            Ok(point) => {
                has_doubt = has_doubt || doubt_thousands(&rows, &layout, mark, builder)?;
                strands.push(point, &rows, &layout);
            }
            Err(_) if is_header || rows.is_comment() => {}
            Err(error) => builder.entity(format_args!("line {}", rows.line), |_| Err(error))?,
        }
        builder.progress(text.len() - rows.bytes_left(), text.len());
    }
    let mut strands = strands.list;
    if ends_with_total(&strands) {
        strands.pop();
        builder.warn("the last row is left out: it is the sum of the others");
    }
    match &strands[..] {
        [] => bail!(
            "it has no points{}",
            builder.document.warnings.first().map_or(String::new(), |w| format!(": {w}"))
        ),
        [(_, points)]
            if layout.header.is_empty() && layout.axes.len() == 3 && looks_numbered(points) =>
        {
            builder.warn("its columns are read as x, y and z; if the first numbers the curves, add the header curve,x,y");
        }
        [_, _, ..] if strands.iter().all(|(_, points)| points.len() == 1) => {
            builder.warn("every point has a name of its own, so they are read as one curve");
            strands = vec![(None, strands.iter().map(|(_, points)| points[0]).collect())];
        }
        _ => {}
    }
    for (index, (name, points)) in strands.into_iter().enumerate() {
        builder.entity(format_args!("curve {index}"), |builder| {
            builder.add_strand(points, Style::default(), &name)
        })?;
    }
    Ok(())
}

/// Reports a number that was read as thousands, but that a slip of the hand would give too.
fn doubt_thousands(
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

/// Whether the last curve is a spreadsheet's row of totals: one point, under a name of its own.
fn ends_with_total(strands: &[(Name, Vec<DVec3>)]) -> bool {
    let Some(((_, last), others)) = strands.split_last() else { return false };
    let points = others.iter().flat_map(|(_, points)| points);
    matches!(last[..], [total] if points.clone().count() > 2
        && total.distance(points.sum()) < 1e-4 * total.length())
}

/// Whether x counts up from 0 or 1 in runs, as a column of curve numbers would.
fn looks_numbered(points: &[DVec3]) -> bool {
    let runs: Vec<_> = points.chunk_by(|a, b| a.x == b.x).collect();
    let counts_up = runs.windows(2).all(|pair| pair[1][0].x == pair[0][0].x + 1.0);
    runs.len() > 1
        && counts_up
        && [0.0, 1.0].contains(&points[0].x)
        && runs.iter().all(|run| run.len() > 1)
}

/// The first number that can be read in only one way decides for the file.
fn decimal_mark(layout: &Layout, builder: &mut Builder) -> Result<Mark> {
    let (mut rows, mut ambiguous) = (layout.rows.clone(), None);
    while rows.advance() {
        for cell in layout.axes.iter().filter_map(|axis| rows.cells.get(*axis)) {
            match Evidence::of(cell) {
                Evidence::For(mark) => return Ok(mark),
                Evidence::Ambiguous(mark) if ambiguous.is_none() => {
                    ambiguous = Some((mark, rows.line, quote(cell)))
                }
                _ => {}
            }
        }
    }
    // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
    match (ambiguous, rows.delimiter) {
        (Some((Mark::Comma, ..)), ';') => Ok(Mark::Comma),
        (Some((Mark::Comma, line, cell)), _) => bail!(
            "line {line}: the comma in {cell} may mark decimals or thousands; \
             save the numbers with a decimal point and no separators"
        ),
        (Some((Mark::Point, line, cell)), ';') => {
            builder
                .warn(format_args!("line {line}: the point in {cell} is read as a decimal point"));
            Ok(Mark::Point)
        }
        _ => Ok(Mark::Point),
    }
}

fn point(rows: &Rows, layout: &Layout, mark: Mark) -> Result<DVec3> {
    if rows.cells.len() > layout.width {
        bail!("it has {} cells, and the table {} columns", rows.cells.len(), layout.width);
    }
    let mut point = DVec3::ZERO;
    for (axis, column) in layout.axes.iter().enumerate() {
        let cell = rows.cells.get(*column).map_or("", |cell| cell);
        let name = ["x", "y", "z"][axis];
        point[axis] = match mark.parse(cell) {
            Some(number) => number,
            None if cell.is_empty() => bail!("{name} is missing"),
            None => bail!(
                "{name}: {} is not a finite number with a decimal {}",
                quote(cell),
                mark.name()
            ),
        };
    }
    Ok(point)
}

/// In the order of their first points. The rows of different curves may be mixed.
#[derive(Default)]
struct Strands {
    list: Vec<(Name, Vec<DVec3>)>,
    indices: HashMap<String, usize>,
    latest: (String, usize),
}

impl Strands {
    fn push(&mut self, point: DVec3, rows: &Rows, layout: &Layout) {
        let cell =
            |column: Option<usize>| column.and_then(|i| rows.cells.get(i)).map_or("", |cell| cell);
        let key = cell(layout.curve);
        // People name a curve on its first row only.
        if self.list.is_empty() || !(key.is_empty() || key == self.latest.0) {
            let index = *self.indices.entry(key.into()).or_insert_with(|| {
                let name = cell(layout.name);
                let unguarded =
                    name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS));
                self.list.push((
                    (!name.is_empty()).then(|| unguarded.unwrap_or(name).into()),
                    Vec::new(),
                ));
                self.list.len() - 1
            });
            self.latest = (key.into(), index);
        }
        self.list[self.latest.1].1.push(point);
    }
}
