//! VTK's legacy format: lines of keywords, each followed by its numbers as text or big-endian.

use std::ops::Range;

use super::{Field, Piece, lines_ending_at, not_polydata};
use crate::io::error::{Error, Result, bail};
use crate::io::reading::array::{Array, Cursor, Kind, cut_short};
use crate::io::reading::builder::Builder;
use crate::io::reading::bytes::Endian;
use crate::io::reading::text::quote;

/// The lines of the header: version, title, and `ASCII` or `BINARY`, with blank ones between.
const HEADER_LINES: usize = 8;

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    body(bytes).is_some_and(|cursor| cursor.endian.is_some())
}

/// A cursor that stands after the word `DATASET`.
fn body(bytes: &[u8]) -> Option<Cursor<'_>> {
    let mut cursor = Cursor::new(bytes);
    (0..HEADER_LINES).find_map(|_| {
        let endian = match cursor.line()?.to_ascii_uppercase().as_str() {
            "ASCII" => None,
            "BINARY" => Some(Endian::Big),
            _ => return None,
        };
        let mut body = cursor.clone();
        body.endian = endian;
        body.word().eq_ignore_ascii_case(b"DATASET").then_some(body)
    })
}

pub(super) fn read<'a>(bytes: &'a [u8], builder: &mut Builder) -> Result<Piece<'a>> {
    let Some(cursor) = body(bytes) else {
        bail!("the header is damaged or cut short: it needs ASCII or BINARY, and then DATASET");
    };
    let mut reader = Reader { cursor, piece: Piece::default(), rows: None, builder };
    let kind = reader.word()?;
    if !kind.eq_ignore_ascii_case("POLYDATA") {
        return Err(not_polydata(&kind));
    }
    while let Ok(keyword) = reader.word() {
        if let Err(error) = reader.section(&keyword.to_ascii_uppercase()) {
            let error = error.at(quote(&keyword)).at(reader.cursor.place());
            if reader.piece.lines.is_empty() {
                return Err(error);
            }
            reader.builder.fault(format_args!("{error}; the rest is left out"))?;
            break;
        }
    }
    Ok(reader.piece)
}

struct Reader<'a, 'b, 'c> {
    cursor: Cursor<'a>,
    piece: Piece<'a>,
    /// The rows of the arrays that follow, and whether they are those of points.
    rows: Option<(usize, bool)>,
    builder: &'b mut Builder<'c>,
}

impl<'a> Reader<'a, '_, '_> {
    fn word(&mut self) -> Result<String> {
        match self.cursor.word() {
            [] => Err(cut_short()),
            word => Ok(String::from_utf8_lossy(word).into()),
        }
    }

    /// Takes the next word if it is this one.
    fn eat(&mut self, keyword: &str) -> bool {
        let mut ahead = self.cursor.clone();
        let found = ahead.word().eq_ignore_ascii_case(keyword.as_bytes());
        if found {
            self.cursor = ahead;
        }
        found
    }

    fn count(&mut self) -> Result<usize> {
        let word = self.word()?;
        word.parse().map_err(|_| Error::invalid(format!("{} is not a count", quote(&word))))
    }

    fn section(&mut self, keyword: &str) -> Result<()> {
        let width = match keyword {
            "POINTS" => {
                let count = self.count()?;
                self.piece.points = self.typed_array(count, 3)?;
                return Ok(());
            }
            "VERTICES" | "LINES" | "POLYGONS" | "TRIANGLE_STRIPS" => return self.cells(keyword),
            "POINT_DATA" | "CELL_DATA" => {
                self.rows = Some((self.count()?, keyword == "POINT_DATA"));
                return Ok(());
            }
            "FIELD" => return self.fields(),
            "LOOKUP_TABLE" => {
                let (_, count) = (self.word()?, self.count()?);
                return self.array("unsigned_char", count, 4).map(drop);
            }
            "SCALARS" | "COLOR_SCALARS" | "TEXTURE_COORDINATES" => None,
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => Some(1),
            "VECTORS" | "NORMALS" => Some(3),
            "TENSORS6" => Some(6),
            "TENSORS" => Some(9),
            _ => bail!("it is not a keyword of polydata"),
        };
        let Some((rows, _)) = self.rows else { bail!("it must follow POINT_DATA or CELL_DATA") };
        let name = self.word()?;
        let (width, kind) = match (width, keyword) {
            (Some(width), _) => (width, self.word()?),
            (None, "COLOR_SCALARS") => (self.count()?, "unsigned_char".into()),
            (None, "TEXTURE_COORDINATES") => (self.count()?, self.word()?),
            (None, _) => {
                let kind = self.word()?;
                let width = self.cursor.clone().line().and_then(|rest| rest.parse().ok());
                if width.is_some() {
                    self.word()?;
                }
                if self.eat("LOOKUP_TABLE") {
                    self.word()?;
                }
                (width.unwrap_or(1), kind)
            }
        };
        let mut array = self.array(&kind, rows, width)?;
        // Colours run to 1 as text, and to 255 as bytes.
        if keyword == "COLOR_SCALARS" && self.cursor.endian.is_some() {
            let shares = (0..array.len()).flat_map(|i| (array.at(i) / 255.0).to_le_bytes());
            array = Array::new(shares.collect::<Vec<_>>(), Kind::F64, Endian::Little);
        }
        self.keep(&name, width, array);
        Ok(())
    }

    fn fields(&mut self) -> Result<()> {
        let (_, count) = (self.word()?, self.count()?);
        for _ in 0..count {
            let name = self.word()?;
            if name != "NULL_ARRAY" {
                let (width, rows) = (self.count()?, self.count()?);
                let array =
                    self.typed_array(rows, width).map_err(|error| error.at(quote(&name)))?;
                self.keep(&name, width, array);
            }
        }
        Ok(())
    }

    fn keep(&mut self, name: &str, width: usize, array: Array<'a>) {
        let name = unescaped(name);
        match self.rows {
            Some((_, is_on_points)) if array.len() > 0 => {
                self.piece.fields.push(Field { name, width, array, is_on_points });
            }
            _ => self.builder.skip(&format!("array {}", quote(&name))),
        }
    }

    /// Before version 5 each cell is a count and its indices; since, there are two arrays.
    fn cells(&mut self, keyword: &str) -> Result<()> {
        let (count, size) = (self.count()?, self.count()?);
        let (indices, cells) = if self.eat("OFFSETS") {
            let offsets = self.typed_array(count, 1)?;
            if !self.eat("CONNECTIVITY") {
                bail!("the file is cut short or damaged: CONNECTIVITY must follow OFFSETS");
            }
            let indices = self.typed_array(size, 1)?;
            let cells = lines_ending_at(&offsets, 1, indices.len())?;
            (indices, cells)
        } else {
            let indices = self.array("int", size, 1)?;
            let cells = counted_cells(&indices, count)?;
            (indices, cells)
        };
        let kind = match keyword {
            "LINES" => {
                (self.piece.connectivity, self.piece.lines) = (indices, cells);
                return Ok(());
            }
            "VERTICES" => {
                self.piece.vertices = cells.len();
                "vertex"
            }
            "POLYGONS" => "polygon",
            _ => "triangle strip",
        };
        cells.iter().for_each(|_| self.builder.skip(kind));
        Ok(())
    }

    fn typed_array(&mut self, rows: usize, width: usize) -> Result<Array<'a>> {
        let kind = self.word()?;
        self.array(&kind, rows, width)
    }

    /// The array that starts on the next line. One of text or bits is passed over, and is empty.
    fn array(&mut self, kind: &str, rows: usize, width: usize) -> Result<Array<'a>> {
        let (count, is_binary) = (rows.saturating_mul(width), self.cursor.endian.is_some());
        let kind = kind.to_ascii_lowercase();
        if is_binary || kind.ends_with("string") {
            self.cursor.line();
        }
        let mut array = Array::default();
        match kind.trim_start_matches("vtktype") {
            "string" | "utf8_string" => (0..count).try_for_each(|_| self.skip_string())?,
            "bit" if is_binary => _ = self.cursor.take(count.div_ceil(8))?,
            "bit" | "vtkidtype" => array = self.cursor.array(Kind::I32, count)?,
            name => match Kind::named(name) {
                Some(kind) => array = self.cursor.array(kind, count)?,
                None => bail!("{} is not a type of number", quote(name)),
            },
        }
        self.skip_metadata(width);
        Ok(array)
    }

    /// As text it is a line. In binary its length comes first, whose top bits tell its own size.
    fn skip_string(&mut self) -> Result<()> {
        if self.cursor.endian.is_none() {
            return self.cursor.line().map(drop).ok_or_else(cut_short);
        }
        let first = self.cursor.take(1)?[0];
        let more = self.cursor.take((8 >> (first >> 6)) - 1)?;
        let length = more.iter().fold(u64::from(first & 63), |n, byte| n << 8 | u64::from(*byte));
        self.cursor.take(length.try_into().unwrap_or(usize::MAX)).map(drop)
    }

    /// It ends at a blank line, but the name of a component may be blank too.
    fn skip_metadata(&mut self, width: usize) {
        if self.eat("METADATA") {
            self.cursor.line();
            while let Some(line) = self.cursor.line().filter(|line| !line.is_empty()) {
                if line == "COMPONENT_NAMES" {
                    (0..width).map_while(|_| self.cursor.line()).for_each(drop);
                }
            }
        }
    }
}

fn counted_cells(indices: &Array, count: usize) -> Result<Vec<Range<usize>>> {
    let mut next = 0;
    let cell = |cell: usize| {
        let end = indices.index(next).and_then(|size| size.checked_add(next + 1));
        match end.filter(|end| *end <= indices.len()) {
            Some(end) => Ok(std::mem::replace(&mut next, end) + 1..end),
            None => bail!("cell {cell} runs past the {} numbers of its list", indices.len()),
        }
    };
    (0..count).map(cell).collect()
}

/// A name with each `%20` and the like as the byte that it stands for.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}
