//! The lines of VTK polydata, legacy or XML, with their arrays as values.

mod blocks;
mod legacy;
mod xml;

use std::ops::Range;

use super::Up;
use super::error::{Error, Result};
use super::reading::array::Array;
use super::reading::builder::Builder;
use super::reading::bytes;
use super::reading::columns::{Columns, Numbers};
use super::reading::text::quote;
use crate::Style;

/// What either form of the file holds.
#[derive(Default)]
struct Piece<'a> {
    points: Array<'a>,
    /// The lines' points, as indices.
    connectivity: Array<'a>,
    /// The part of the connectivity that each line takes. No two overlap.
    lines: Vec<Range<usize>>,
    /// The vertices, which come before the lines among the cells.
    vertices: usize,
    fields: Vec<Field<'a>>,
}

struct Field<'a> {
    name: String,
    width: usize,
    array: Array<'a>,
    /// Whether it has a row for each point, or else for each cell.
    is_on_points: bool,
}

impl Field<'_> {
    /// One component of a row, or with none its length.
    fn number(&self, row: usize, part: Option<usize>) -> f64 {
        let component = |part| self.array.at(row * self.width + part);
        part.map_or_else(|| (0..self.width).map(component).fold(0.0, f64::hypot), component)
    }
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    builder.set_up(Up::Z);
    // Only UTF-8 can have binary data in it.
    let text;
    let mut bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let is_legacy = |bytes: &[u8]| bytes.trim_ascii_start().starts_with(b"#");
    if bytes.iter().take(4).any(|byte| *byte == 0)
        || (is_legacy(bytes) && !legacy::is_binary(bytes))
    {
        text = builder.text(bytes, None);
        bytes = text.as_bytes();
    }
    let pieces = match is_legacy(bytes) {
        true => vec![legacy::read(bytes, builder)?],
        false => xml::read(bytes, builder)?,
    };
    let mut total = Total { file_size: bytes.len(), lines: 0, bytes: 0 };
    pieces.iter().try_for_each(|piece| piece.add_to(builder, &mut total))
}

/// What the pieces so far have come to.
struct Total {
    file_size: usize,
    lines: usize,
    bytes: u64,
}

fn not_polydata(kind: &str) -> Error {
    Error::unsupported(format!(
        "it holds {}, and only polydata is read; ParaView's Extract Surface makes that",
        quote(kind)
    ))
}

impl Piece<'_> {
    fn add_to(&self, builder: &mut Builder, total: &mut Total) -> Result<()> {
        let points = self.points.len() / 3;
        let mut columns = Columns::default();
        for field in self.fields.iter().filter(|_| !self.lines.is_empty()) {
            let cells = self.vertices.saturating_add(self.lines.len());
            let (rows, needed) =
                (field.array.len() / field.width, if field.is_on_points { points } else { cells });
            if rows < needed {
                let name = quote(&field.name);
                builder
                    .fault(format_args!("{name} is left out: it has {rows} rows, not {needed}"))?;
                continue;
            }
            if let 2 | 3 = field.width {
                columns.push(builder, &field.name, (field, None));
            }
            columns.push_array(builder, &field.name, field.width, |part| (field, Some(part)));
        }
        // Lines may share their points, but each gets a copy of the values.
        total.bytes += self.connectivity.len() as u64 * columns.point_size();
        bytes::check_unpacked(total.file_size, total.bytes)?;

        let mut indices = Vec::new();
        for (line, range) in self.lines.iter().enumerate().filter(|(_, range)| !range.is_empty()) {
            builder.entity(format_args!("line cell {}", total.lines + line), |builder| {
                indices.clear();
                for place in range.clone() {
                    let index = self.connectivity.index(place).filter(|index| *index < points);
                    indices.push(index.ok_or_else(|| {
                        let found = self.connectivity.at(place);
                        Error::invalid(format!("there is no point {found}: the count is {points}"))
                    })?);
                }
                let numbers = |&(field, part): &(&Field, _)| match field.is_on_points {
                    true => {
                        Numbers::Along(indices.iter().map(|i| field.number(*i, part)).collect())
                    }
                    false => Numbers::Whole(field.number(self.vertices + line, part)),
                };
                let points = indices.iter().map(|index| self.points.point(*index)).collect();
                columns.add_strand(builder, points, Style::default(), &None, numbers)
            })?;
            builder.progress(line, self.lines.len());
        }
        total.lines += self.lines.len();
        Ok(())
    }
}

/// The lines that end at each of `offsets` from entry `first` on, within `size` indices.
fn lines_ending_at(offsets: &Array, first: usize, size: usize) -> Result<Vec<Range<usize>>> {
    std::hint::black_box(bytes::reserve(offsets.len() as u64 * size_of::<Range<usize>>() as u64)?);
    let mut start = 0;
    let line = |entry: usize| match offsets.index(entry) {
        Some(end) if (start..=size).contains(&end) => Ok(std::mem::replace(&mut start, end)..end),
        _ => Err(Error::invalid(format!(
            "offset {entry} of the lines is less than the one before, or past their {size} indices"
        ))),
    };
    (first..offsets.len()).map(line).collect()
}
