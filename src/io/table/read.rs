//! Reads rows of points into one strand for each curve's name.

use glam::DVec3;

use super::airfoil;
use super::layout::Layout;
use super::marks::{decimal_marks, doubt_thousands};
use super::number::{Mark, is_missing};
use super::others::Others;
use super::rows::Rows;
use super::strands::{Block, Strand, Strands};
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Builder;
use crate::io::reading::columns::{self, Columns};
use crate::io::reading::shapes;
use crate::io::reading::text::quote;
use crate::{Curve, Style};

const TOTAL: &str = "the last row is left out: it is the sum of the others";

/// With `split`, a blank line starts a new curve.
pub(in crate::io) fn read(bytes: &[u8], split: bool, builder: &mut Builder) -> Result<()> {
    let text = builder.text(bytes, None);
    let layout = Layout::of(&text, builder)?;
    let (mut strands, others) = read_rows(&layout, text.len(), builder)?;
    let is_airfoil = take_airfoil(&mut strands, &layout);
    if let Some(title) = layout.title.as_ref().filter(|_| !is_airfoil)
        && title.cells.len() == layout.width
    {
        builder.fault(format_args!(
            "line {} is neither a point nor a header that names x and y; \
             the columns are taken in order",
            title.line
        ))?;
    }
    review(&mut strands, &layout, builder)?;
    let columns = others.into_columns(&layout, builder);
    for (index, block) in strands.blocks(split, builder).iter().enumerate() {
        builder.entity(format_args!("curve {index}"), |builder| {
            add(&mut strands.list[block.strand], block, is_airfoil, &columns, builder)
        })?;
    }
    Ok(())
}

fn read_rows(layout: &Layout, size: usize, builder: &mut Builder) -> Result<(Strands, Others)> {
    let [mark, others_mark] = decimal_marks(layout, builder)?;
    let (mut rows, mut strands) = (layout.rows.clone(), Strands::default());
    let (mut others, mut has_doubt, mut has_loss) = (Others::new(layout), false, false);
    while rows.advance() {
        let cell = |column: Option<usize>| column.map_or("", |column| rows.cell(column));
        let axes = || layout.axes.iter().map(|column| rows.cell(*column));
        match point(&rows, layout, mark) {
            Ok(point) if is_labelled_total(&rows) && is_sum(point, &strands.list) => {
                builder.warn(TOTAL);
            }
            Ok(point) => {
                has_doubt = has_doubt || doubt_thousands(&rows, layout, mark, builder)?;
                let (names, place) =
                    ([layout.curve, layout.name].map(cell), [rows.line, rows.blanks]);
                others.read(&rows, layout, others_mark, strands.push(point, names, place, builder));
            }
            Err(_) if rows.is_comment() && !is_missing(rows.cell(0)) => {}
            Err(_) if axes().any(is_missing) || rows.cells.iter().all(|cell| is_missing(cell)) => {
                strands.gap(cell(layout.curve));
                if !has_loss && axes().take(2).any(|cell| mark.parse(cell).is_some()) {
                    let word = quote(axes().find(|cell| is_missing(cell)).unwrap_or_default());
                    let cause = "is a coordinate, so the curve has a gap, as at every such row";
                    builder.fault(format_args!("line {}: {word} {cause}", rows.line))?;
                    has_loss = true;
                }
            }
            Err(_) if rows.cells.iter().eq(&layout.header) => {}
            // A row of units may follow the header.
            Err(_) if rows.line == layout.rows.line + 1 && axes().all(is_word) => {}
            Err(error) => builder.entity(format_args!("line {}", rows.line), |_| Err(error))?,
        }
        builder.progress(size - rows.bytes_left(), size);
    }
    Ok((strands, others))
}

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !cell.contains(char::is_numeric) && !cell.to_lowercase().contains("inf")
}

/// If the table is an airfoil's section, makes that one loop with the title for its name.
fn take_airfoil(strands: &mut Strands, layout: &Layout) -> bool {
    let [strand] = &mut strands.list[..] else { return false };
    if !layout.header.is_empty() || layout.width != 2 || !strand.gaps.is_empty() {
        return false;
    }
    let Some(points) = airfoil::section(&strand.points) else { return false };
    // Without a title, only the counts of the two halves show that it is one.
    if layout.title.is_none() && points == strand.points {
        return false;
    }
    strand.name = layout.title.as_ref().map(|title| title.cells.join(" ").into());
    strand.reshape(points);
    true
}

/// Mends or reports what can be seen only in the whole table.
fn review(strands: &mut Strands, layout: &Layout, builder: &mut Builder) -> Result<()> {
    if ends_with_total(&strands.list) {
        strands.list.pop();
        builder.warn(TOTAL);
    }
    match &strands.list[..] {
        [] => bail!(
            "it has no points{}",
            builder.document.warnings.first().map_or(String::new(), |w| format!(": {w}"))
        ),
        [only]
            if layout.header.is_empty()
                && layout.axes.len() == 3
                && looks_numbered(&only.points) =>
        {
            builder.warn(
                "its columns are read as x, y and z; \
                 if the first numbers the curves, add the header curve,x,y",
            );
        }
        all @ [_, _, ..] if all.iter().all(|strand| strand.points.len() == 1) => {
            builder.warn("every point has a name of its own, so they are read as one curve");
            strands.merge();
        }
        _ => {}
    }
    Ok(())
}

/// Adds a block's curve, which jumps at each gap.
fn add(
    strand: &mut Strand,
    block: &Block,
    is_airfoil: bool,
    columns: &Columns<usize>,
    builder: &mut Builder,
) -> Result<()> {
    let (mut start, end) = (block.points.start, block.points.end);
    let later = &strand.gaps[strand.gaps.partition_point(|gap| *gap <= start)..];
    let (mut runs, mut parameters, mut offset) = (Vec::<Curve>::new(), Vec::new(), 0.0);
    for end in later.iter().copied().take_while(|gap| *gap < end).chain([end]) {
        let points = match (start, end) == (0, strand.points.len()) && columns.is_empty() {
            true => std::mem::take(&mut strand.points),
            false => strand.points[start..end].into(),
        };
        let run = builder.strand(points, false)?;
        if !columns.is_empty() {
            let own = columns::parameters(&run, &strand.points[start..end]);
            parameters.extend(own.into_iter().map(|t| offset + t));
        }
        (start, offset) = (end, offset + run.domain()[1]);
        // A trailing edge stays sharp.
        runs.push(if is_airfoil { shapes::cornered(run)? } else { run });
    }
    let id = builder.add(shapes::with_jumps(runs)?, Style::default(), &strand.name)?;
    if !columns.is_empty() {
        let values = columns.values(&parameters.into(), |i| strand.numbers(*i, &block.points))?;
        builder.document.scene.set_values(id, values)?;
    }
    Ok(())
}

/// Whether the last curve is a spreadsheet's row of totals: one point, under a name of its own.
fn ends_with_total(strands: &[Strand]) -> bool {
    let Some((last, others)) = strands.split_last() else { return false };
    matches!(last.points[..], [total] if is_sum(total, others))
}

/// Whether the row is the last, and calls itself a total.
#[inline]
fn is_labelled_total(rows: &Rows) -> bool {
    let words = ["total", "sum", "gesamt", "somme", "итого", "合计", "合計"];
    let is_label = |cell: &str| words.iter().any(|word| cell.to_lowercase().contains(word));
    rows.bytes_left() < 1024
        && rows.cells.iter().any(|cell| is_label(cell))
        && !rows.clone().advance()
}

fn is_sum(total: DVec3, strands: &[Strand]) -> bool {
    let points = strands.iter().flat_map(|strand| &strand.points);
    points.clone().count() > 2 && total.distance(points.sum()) < 1e-4 * total.length()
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

fn point(rows: &Rows, layout: &Layout, mark: Mark) -> Result<DVec3> {
    if rows.cells.len() > layout.width {
        bail!("it has {} cells, and the table {} columns", rows.cells.len(), layout.width);
    }
    let mut point = DVec3::ZERO;
    for (axis, column) in layout.axes.iter().enumerate() {
        let cell = rows.cell(*column);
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
