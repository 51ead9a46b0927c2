//! A PLY file's header: the encoding, and the elements with their properties.

use crate::io::error::{Error, Result, bail};
use crate::io::reading::array::{Cursor, Kind};
use crate::io::reading::bytes::Endian;
use crate::io::reading::text::quote;

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    pub name: String,
    pub kind: Kind,
    /// For a list, the type of its length.
    pub length: Option<Kind>,
}

impl Element {
    /// The place of the single number with one of these names.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        let is_called = |p: &Property| names.iter().any(|name| p.name.eq_ignore_ascii_case(name));
        self.properties.iter().position(|property| property.length.is_none() && is_called(property))
    }
}

/// The elements, and a cursor at the first of their numbers.
pub(super) fn read(bytes: &[u8]) -> Result<(Vec<Element>, Cursor<'_>)> {
    let mut cursor = Cursor::new(bytes);
    if !cursor.word().eq_ignore_ascii_case(b"ply") {
        bail!("it does not start with \"ply\"");
    }
    let (mut elements, mut endian) = (Vec::<Element>::new(), None);
    for number in 1.. {
        let Some(line) = cursor.line() else {
            bail!("the header is cut short: it has no end_header")
        };
        let refuse = |rule| Error::invalid(format!("line {number}: {} {rule}", quote(&line)));
        let kind = |name| Kind::named(name).ok_or_else(|| refuse("has an unknown type"));
        let words: Vec<_> = line.split_ascii_whitespace().take(6).collect();
        let (name, kind, length) = match words[..] {
            ["end_header"] => break,
            ["format", format, ..] => {
                endian = match format {
                    "ascii" => None,
                    "binary_little_endian" => Some(Endian::Little),
                    "binary_big_endian" => Some(Endian::Big),
                    _ => return Err(refuse("is an unknown format")),
                };
                continue;
            }
            ["element", name, count] => {
                let count = count.parse().map_err(|_| refuse("should end in a count"))?;
                elements.push(Element { name: name.to_lowercase(), count, properties: Vec::new() });
                continue;
            }
            ["property", "list", length, own, name] => (name, kind(own)?, Some(kind(length)?)),
            ["property", own, name] => (name, kind(own)?, None),
            ["element" | "property", ..] => return Err(refuse("has too few or too many words")),
            _ => continue,
        };
        let element = elements.last_mut().ok_or_else(|| refuse("comes before any element"))?;
        element.properties.push(Property { name: name.into(), kind, length });
    }
    cursor.endian = endian;
    Ok((elements, cursor))
}
