//! Reads a PLY file's edges as polylines.

use glam::DVec3;

use super::chains::chains;
use super::header::{self, Element};
use crate::io::document::color::{channel, on_paper};
use crate::io::error::{Error, Result, bail};
use crate::io::reading::array::{Cursor, Kind, whole};
use crate::io::reading::builder::Builder;
use crate::io::reading::bytes;
use crate::io::reading::columns::{Columns, Numbers};
use crate::io::reading::shapes::paint_along;
use crate::io::reading::text::quote;
use crate::scene::Paint;
use crate::{Color, Style};

const CHANNELS: [&[&str]; 4] =
    [&["red", "diffuse_red"], &["green", "diffuse_green"], &["blue", "diffuse_blue"], &["alpha"]];

/// The rows of an element that were read, with a number for each property.
struct Table<'a> {
    element: &'a Element,
    numbers: Vec<f64>,
    channels: [Option<usize>; 4],
}

impl Table<'_> {
    fn len(&self) -> usize {
        self.numbers.len() / self.element.properties.len()
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.numbers[row * self.element.properties.len() + column]
    }

    fn color(&self, row: usize) -> Option<Color> {
        let byte = |column: usize| match self.element.properties[column].kind {
            Kind::F32 | Kind::F64 => channel(self.at(row, column) as f32),
            Kind::U16 => (self.at(row, column) / 257.0).round() as u8,
            _ => self.at(row, column) as u8,
        };
        let [r, g, b, a] = self.channels.map(|column| column.map(byte));
        Some(Color::rgba(r?, g?, b?, a.unwrap_or(255)))
    }

    /// The properties that are no part of the geometry or the colour.
    fn others(&self, used: &[usize]) -> impl Iterator<Item = (usize, &str)> {
        let is_other =
            move |column: &usize| !used.contains(column) && !self.channels.contains(&Some(*column));
        let properties = self.element.properties.iter().enumerate();
        let single = properties.filter(move |(column, p)| p.length.is_none() && is_other(column));
        single
            .map(|(column, p)| (column, p.name.as_str()))
            .filter(|(_, n)| !["nx", "ny", "nz"].contains(n))
    }
}

pub(in crate::io) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let is_binary = header::read(bytes).is_ok_and(|(_, cursor)| cursor.endian.is_some());
    let text = (!is_binary).then(|| builder.text(bytes, None));
    let (elements, mut cursor) = header::read(text.as_ref().map_or(bytes, |text| text.as_bytes()))?;
    let (mut vertices, mut edges) = (None, None);
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let slot = match element.name.as_str() {
            "vertex" => Some(&mut vertices),
            "edge" => Some(&mut edges),
            _ => None,
        };
        let channels = CHANNELS.map(|names| element.find(names));
        let table = Table { element, numbers: Vec::new(), channels };
        let table = slot.map(|slot| slot.insert(table));
        if let Err(error) = read_rows(element, &mut cursor, table, builder) {
            builder.fault(error.at(cursor.place()))?;
            break;
        }
    }
    match (vertices, edges) {
        (Some(vertices), Some(edges)) => add(&vertices, &edges, bytes.len(), builder),
        _ => Ok(()),
    }
}

/// Reads an element's rows into the table, or counts them as skipped. A list is passed over.
fn read_rows(
    element: &Element,
    cursor: &mut Cursor,
    mut table: Option<&mut Table>,
    builder: &mut Builder,
) -> Result<()> {
    for row in 0..element.count {
        let blame = |error: Error| error.at(format_args!("{} {row}", quote(&element.name)));
        for property in &element.properties {
            let number = cursor.number(property.length.unwrap_or(property.kind)).map_err(blame)?;
            if property.length.is_some() {
                let bad = || Error::invalid(format!("{number} is not the length of a list"));
                whole(number)
                    .ok_or_else(bad)
                    .and_then(|n| cursor.array(property.kind, n))
                    .map_err(blame)?;
            }
            if let Some(table) = &mut table {
                table.numbers.push(number);
            }
        }
        if table.is_none() {
            builder.skip(&element.name);
        }
    }
    Ok(())
}

fn add(vertices: &Table, edges: &Table, file_size: usize, builder: &mut Builder) -> Result<()> {
    let [Some(x), Some(y), z] = ["x", "y", "z"].map(|name| vertices.element.find(&[name])) else {
        bail!("its vertices have no properties x and y");
    };
    let [Some(from), Some(to)] =
        [["vertex1", "v1"], ["vertex2", "v2"]].map(|n| edges.element.find(&n))
    else {
        bail!("its edges have no properties vertex1 and vertex2");
    };
    let (mut rows, mut pairs, count) = (Vec::new(), Vec::new(), vertices.len());
    for row in 0..edges.len() {
        let ends = [from, to].map(|column| edges.at(row, column));
        match ends.map(|end| whole(end).filter(|vertex| *vertex < count)) {
            [Some(a), Some(b)] => {
                rows.push(row);
                pairs.push([a, b]);
            }
            _ => builder.fault(format_args!(
                "edge {row} is left out: it joins {} and {}, and there are {count} vertices",
                ends[0], ends[1]
            ))?,
        }
    }
    let mut columns = Columns::default();
    vertices
        .others(&[x, y, z.unwrap_or(x)])
        .for_each(|(column, name)| columns.push(builder, name, column));
    edges
        .others(&[from, to])
        .for_each(|(_, name)| builder.skip(&format!("edge property {}", quote(name))));
    // Edges may share their vertices, but each gets a copy of the values.
    bytes::check_unpacked(file_size, 2 * pairs.len() as u64 * columns.point_size())?;

    let color = |edge: usize| edges.color(rows[edge]);
    for (first, chain) in chains(&pairs, count, |a, b| color(a) == color(b)) {
        let paint = match color(first) {
            Some(color) => on_paper(color).into(),
            None => match paint_along(chain.iter().map_while(|vertex| vertices.color(*vertex))) {
                Paint::Solid(color) => on_paper(color).into(),
                gradient => gradient,
            },
        };
        let at = |vertex: &usize, column: usize| vertices.at(*vertex, column);
        let point = |v| DVec3::new(at(v, x), at(v, y), z.map_or(0.0, |z| at(v, z)));
        let numbers =
            |column: &usize| Numbers::Along(chain.iter().map(|v| at(v, *column)).collect());
        builder.entity(format_args!("the line through edge {}", rows[first]), |builder| {
            let points = chain.iter().map(point).collect();
            columns.add_strand(builder, points, Style::new(paint, 1.0), &None, numbers)
        })?;
        builder.progress(first, pairs.len());
    }
    Ok(())
}
