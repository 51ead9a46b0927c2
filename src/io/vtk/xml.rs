//! VTK's XML polydata: pieces of arrays, which lie inside their elements or after them all.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::blocks::{Packing, Stream};
use super::{Field, Piece, lines_ending_at, not_polydata};
use crate::io::error::{Error, Result, bail};
use crate::io::reading::array::{Array, Cursor, Kind, cut_short};
use crate::io::reading::builder::Builder;
use crate::io::reading::bytes::Endian;
use crate::io::reading::text::quote;

/// An array's element is the fifth down, and may hold two more levels of notes.
const MAX_DEPTH: usize = 16;

/// An element with its parent's name and the first text in it.
struct Element<'a> {
    tag: BytesStart<'a>,
    parent: Vec<u8>,
    text: &'a [u8],
}

impl Element<'_> {
    fn is(&self, name: &str) -> bool {
        self.tag.name().as_ref() == name.as_bytes()
    }

    fn get(&self, name: &str) -> Option<String> {
        let attribute = self.tag.try_get_attribute(name).ok()??;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        Some(value.unwrap_or_else(|_| String::from_utf8_lossy(&attribute.value)).trim().into())
    }

    fn count(&self, name: &str, default: usize) -> Result<usize> {
        let Some(text) = self.get(name).filter(|text| !text.is_empty()) else { return Ok(default) };
        text.parse().map_err(|_| Error::invalid(format!("{name}: {} is not a count", quote(&text))))
    }
}

pub(super) fn read<'a>(bytes: &'a [u8], builder: &mut Builder) -> Result<Vec<Piece<'a>>> {
    let elements = elements(bytes)?;
    let Some(root) = elements.first().filter(|root| root.is("VTKFile")) else {
        bail!("it starts with neither \"# vtk DataFile\" nor <VTKFile>");
    };
    if let Some(kind) = root.get("type").filter(|kind| kind != "PolyData") {
        return Err(not_polydata(&kind));
    }
    let is = |element: &Element, name, value| element.get(name).is_some_and(|found| found == value);
    let appended = elements.last().filter(|last| last.is("AppendedData"));
    let mut arrays = Arrays {
        appended: appended
            .map_or((&[][..], false), |data| (data.text, is(data, "encoding", "base64"))),
        packing: Packing {
            endian: if is(root, "byte_order", "BigEndian") { Endian::Big } else { Endian::Little },
            size_kind: if is(root, "header_type", "UInt64") { Kind::U64 } else { Kind::U32 },
            compressor: root.get("compressor").filter(|name| !name.is_empty()),
            file_size: bytes.len(),
            unpacked: 0,
        },
    };
    let runs = elements.chunk_by(|_, next| !next.is("Piece"));
    let pieces = runs.filter(|run| run[0].is("Piece")).enumerate();
    pieces
        .map(|(i, run)| {
            piece(run, &mut arrays, builder).map_err(|e| e.at(format_args!("piece {i}")))
        })
        .collect()
}

/// A piece from its element and those that follow.
fn piece<'a>(
    run: &[Element<'a>],
    arrays: &mut Arrays<'a>,
    builder: &mut Builder,
) -> Result<Piece<'a>> {
    let (mut piece, mut offsets) = (Piece::default(), Array::default());
    for element in run.iter().filter(|element| element.is("DataArray") || element.is("Array")) {
        let name = element.get("Name").unwrap_or_default();
        let is_on_points = element.parent == b"PointData";
        let mut read =
            || arrays.read(element).map_err(|e| e.at(format_args!("array {}", quote(&name))));
        match (&element.parent[..], name.as_str()) {
            (b"Points", _) => piece.points = read()?,
            (b"Lines", "connectivity") => piece.connectivity = read()?,
            (b"Lines", "offsets") => offsets = read()?,
            (b"PointData" | b"CellData", _) if kind(element).is_some() => {
                builder.entity(format_args!("array {}", quote(&name)), |_| {
                    let width = element.count("NumberOfComponents", 1)?.max(1);
                    let (name, array) = (name.clone(), arrays.read(element)?);
                    piece.fields.push(Field { name, width, array, is_on_points });
                    Ok(())
                })?;
            }
            (b"PointData" | b"CellData", _) => builder.skip(&format!("array {}", quote(&name))),
            _ => {}
        }
    }
    piece.lines = lines_ending_at(&offsets, 0, piece.connectivity.len())?;
    piece.vertices = run[0].count("NumberOfVerts", 0)?;
    builder.check_count("lines", run[0].count("NumberOfLines", 0)? as u64, piece.lines.len());
    for (name, kind) in [("Verts", "vertex"), ("Polys", "polygon"), ("Strips", "triangle strip")] {
        let count = run[0].count(&format!("NumberOf{name}"), 0)?;
        if count > 0 {
            let total = builder.document.skipped.entry(kind.into()).or_default();
            *total = total.saturating_add(count);
        }
    }
    Ok(piece)
}

fn kind(element: &Element) -> Option<Kind> {
    Kind::named(&element.get("type")?)
}

struct Arrays<'a> {
    /// The data after the elements, and whether it is base64.
    appended: (&'a [u8], bool),
    packing: Packing,
}

impl<'a> Arrays<'a> {
    fn read(&mut self, element: &Element<'a>) -> Result<Array<'a>> {
        let Some(kind) = kind(element) else { bail!("its type is not one of numbers") };
        let stream = match element.get("format").unwrap_or_default().as_str() {
            "appended" => {
                let data = self.appended.0.get(element.count("offset", 0)?..);
                Stream::new(data.ok_or_else(cut_short)?, self.appended.1)
            }
            "binary" => Stream::new(element.text, true),
            _ => {
                let words = element.text.split(u8::is_ascii_whitespace).filter(|w| !w.is_empty());
                return Cursor::new(element.text).array(kind, words.count());
            }
        };
        Ok(Array::new(self.packing.unpack(stream)?, kind, self.packing.endian))
    }
}

/// All elements in order. Appended data need not be XML, so it ends the list.
fn elements(bytes: &[u8]) -> Result<Vec<Element<'_>>> {
    let (mut reader, mut elements, mut open) = (Reader::from_reader(bytes), Vec::new(), Vec::new());
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            let before = bytes.iter().take(reader.error_position() as usize);
            let line = before.filter(|byte| **byte == b'\n').count() + 1;
            Error::invalid(format!("line {line}: the XML is damaged or cut short: {error}"))
        })?;
        let (is_open, end) = (matches!(event, Event::Start(_)), reader.buffer_position() as usize);
        let parent: Option<&mut Element> = open.last().and_then(|index| elements.get_mut(*index));
        match event {
            Event::Start(tag) | Event::Empty(tag) => {
                let name =
                    parent.map(|parent| parent.tag.name().0.iter().take(32).copied().collect());
                let mut element = Element { tag, parent: name.unwrap_or_default(), text: &[] };
                if element.is("AppendedData") {
                    element.text = bytes[end..].trim_ascii_start().get(1..).unwrap_or_default();
                    elements.push(element);
                    return Ok(elements);
                }
                open.extend(is_open.then_some(elements.len()));
                elements.push(element);
            }
            Event::Text(_) => {
                if let Some(parent) = parent.filter(|parent| parent.text.is_empty()) {
                    parent.text = bytes[start..end].trim_ascii();
                }
            }
            Event::End(_) => _ = open.pop(),
            Event::Eof if open.is_empty() => return Ok(elements),
            Event::Eof => return Err(cut_short()),
            _ => {}
        }
        if open.len() > MAX_DEPTH {
            return Err(Error::limit(format!("its elements nest more than {MAX_DEPTH} deep")));
        }
    }
}
