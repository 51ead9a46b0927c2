//! DXF's lowest level: pairs of a group code and a value, gathered into records.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, WINDOWS_1252};
use glam::DVec3;

use crate::io::error::{Result, bail};
use crate::io::reading::bytes::Endian::Little;
use crate::io::reading::text::{self, quote};

pub(super) const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

#[derive(Clone, Copy)]
pub(super) enum Place {
    Line(usize),
    Byte(usize),
    Handle(u64),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(byte) => write!(f, "byte {byte}"),
            Self::Handle(handle) => write!(f, "handle {handle:X}"),
        }
    }
}

enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

pub(super) struct Group<'a> {
    pub code: i16,
    value: Value<'a>,
}

impl Group<'_> {
    pub fn text(&self) -> &str {
        match &self.value {
            Value::Text(text) => text,
            Value::Number(_) => "",
        }
    }

    pub fn number(&self) -> Result<f64> {
        let number = match &self.value {
            Value::Number(number) => Some(*number).filter(|number| number.is_finite()),
            // Some exporters write in their user's locale.
            Value::Text(text) => {
                text::number(text).or_else(|| text::number(&text.replace(',', ".")))
            }
        };
        let Some(number) = number else {
            bail!("group {}: {} is not a finite number", self.code, quote(self.text()));
        };
        Ok(number)
    }
}

/// A group with code 0, which tells the kind, and the groups up to the next such.
pub(super) struct Record<'a> {
    pub kind: String,
    pub place: Place,
    pub groups: Vec<Group<'a>>,
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} at {}", self.kind, self.place)
    }
}

impl Record<'_> {
    fn find(&self, code: i16) -> Option<&Group<'_>> {
        self.groups.iter().find(|group| group.code == code)
    }

    /// The first group with each code, in one pass.
    pub fn find_each<const N: usize>(&self, codes: [i16; N]) -> [Option<&Group<'_>>; N] {
        let mut found = [None; N];
        for group in &self.groups {
            if let Some(index) = codes.iter().position(|code| *code == group.code) {
                found[index].get_or_insert(group);
            }
        }
        found
    }

    /// The number that follows a variable's name in the header.
    pub fn variable(&self, name: &str) -> Option<f64> {
        let is_name = |group: &Group| group.code == 9 && group.text().eq_ignore_ascii_case(name);
        self.groups.get(self.groups.iter().position(is_name)? + 1)?.number().ok()
    }

    pub fn text(&self, code: i16) -> &str {
        self.find(code).map_or("", Group::text)
    }

    pub fn number(&self, code: i16) -> Result<Option<f64>> {
        self.find(code).map(Group::number).transpose()
    }

    pub fn number_or(&self, code: i16, default: f64) -> Result<f64> {
        Ok(self.number(code)?.unwrap_or(default))
    }

    pub fn required(&self, code: i16) -> Result<f64> {
        let Some(number) = self.number(code)? else { bail!("group {code} is missing") };
        Ok(number)
    }

    pub fn flags(&self) -> Result<i64> {
        Ok(self.number_or(70, 0.0)? as i64)
    }

    pub fn numbers(&self, code: i16) -> Result<Vec<f64>> {
        self.groups.iter().filter(|group| group.code == code).map(Group::number).collect()
    }

    /// The point whose x has this code; y and z follow in steps of 10.
    pub fn point_or(&self, code: i16, default: DVec3) -> Result<DVec3> {
        let coordinate = |axis: i16| self.number_or(code + 10 * axis, default[axis as usize]);
        Ok(DVec3::new(coordinate(0)?, coordinate(1)?, coordinate(2)?))
    }

    /// All points whose x has this code.
    pub fn points(&self, code: i16) -> Result<Vec<DVec3>> {
        let mut points = Vec::new();
        for group in &self.groups {
            match (group.code.checked_sub(code), points.last_mut()) {
                (Some(0), _) => points.push(DVec3::new(group.number()?, 0.0, 0.0)),
                (Some(10), Some(point)) => point.y = group.number()?,
                (Some(20), Some(point)) => point.z = group.number()?,
                _ => {}
            }
        }
        Ok(points)
    }
}

enum Source<'a> {
    Text { rest: &'a str, line: usize, double_spaced: bool },
    Binary { rest: &'a [u8], short_codes: bool, encoding: Option<&'static Encoding> },
}

pub(super) struct Records<'a> {
    source: Source<'a>,
    size: usize,
    /// The record whose groups are being read.
    open: Option<Record<'a>>,
    /// Place records by their handles, since the user has not seen these bytes.
    pub by_handle: bool,
}

impl<'a> Records<'a> {
    pub fn of_text(text: &'a str) -> Self {
        let double_spaced =
            text.trim_start().lines().skip(1).step_by(2).take(4).all(|l| l.trim().is_empty());
        Self {
            source: Source::Text { rest: text, line: 0, double_spaced },
            size: text.len(),
            open: None,
            by_handle: false,
        }
    }

    pub fn of_binary(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Self {
        let rest = &bytes[BINARY_MARK.len()..];
        // Up to R12 a code has one byte, so the first is followed at once by "SECTION".
        let source = Source::Binary { rest, short_codes: rest.get(1) != Some(&0), encoding };
        Self { source, size: bytes.len(), open: None, by_handle: false }
    }

    /// The bytes that have been read, and all of them.
    pub fn done(&self) -> (usize, usize) {
        let left = match self.source {
            Source::Text { rest, .. } => rest.len(),
            Source::Binary { rest, .. } => rest.len(),
        };
        (self.size - left, self.size)
    }

    pub fn place(&self) -> Place {
        match self.source {
            Source::Text { line, .. } => Place::Line(line),
            Source::Binary { .. } => Place::Byte(self.done().0),
        }
    }

    /// The next whole record. One that the end of the file may have cut is not whole.
    pub fn next(&mut self) -> Result<Option<Record<'a>>> {
        loop {
            if let Some(end) = self.open.take_if(|record| record.kind == "EOF") {
                return Ok(Some(end));
            }
            let Some(group) = self.group().map_err(|error| error.at(self.place()))? else {
                return Ok(self.open.take().filter(|record| record.kind == "ENDSEC"));
            };
            if group.code == 0 {
                let kind = group.text().to_ascii_uppercase();
                let next = Record { kind, place: self.place(), groups: Vec::with_capacity(16) };
                if let Some(whole) = self.open.replace(next) {
                    return Ok(Some(whole));
                }
            } else if let Some(record) = &mut self.open {
                if self.by_handle && group.code == 5 {
                    let handle = u64::from_str_radix(group.text(), 16);
                    record.place = handle.map_or(record.place, Place::Handle);
                }
                record.groups.push(group);
            }
        }
    }

    fn group(&mut self) -> Result<Option<Group<'a>>> {
        match &mut self.source {
            Source::Text { rest, line, double_spaced } => text_group(rest, line, *double_spaced),
            Source::Binary { rest, short_codes, encoding } => {
                let Some(code) = binary_code(rest, *short_codes) else { return Ok(None) };
                let Some(kind) = Kind::of(code) else { bail!("{code} is not a group code") };
                Ok(binary_value(rest, kind, *encoding).map(|value| Group { code, value }))
            }
        }
    }
}

fn text_group<'a>(
    rest: &mut &'a str,
    line: &mut usize,
    double_spaced: bool,
) -> Result<Option<Group<'a>>> {
    let mut lines = std::iter::from_fn(|| {
        let end = rest.bytes().position(|byte| byte == b'\n').map_or(rest.len(), |end| end + 1);
        let (text, after) = rest.split_at(end);
        (*rest, *line) = (after, *line + usize::from(end > 0));
        (end > 0).then(|| text.trim_ascii())
    });
    let Some(code) = lines.find(|text| !text.is_empty()) else { return Ok(None) };
    let Ok(code) = code.parse() else { bail!("{} is not a group code", quote(code)) };
    // Only text may be empty; any other blank line is a stray one.
    let value = match Kind::of(code) {
        Some(Kind::Text | Kind::Chunk) | None if code != 0 => lines.nth(double_spaced.into()),
        _ => lines.find(|text| !text.is_empty()),
    };
    Ok(value.map(|value| Group { code, value: Value::Text(value.into()) }))
}

#[derive(Clone, Copy)]
enum Kind {
    Text,
    Real,
    /// Of this many bytes.
    Integer(usize),
    Chunk,
}

impl Kind {
    fn of(code: i16) -> Option<Self> {
        Some(match code {
            310..=319 | 1004 => Self::Chunk,
            0..=9
            | 100..=109
            | 300..=369
            | 390..=399
            | 410..=419
            | 430..=439
            | 470..=481
            | 999..=1009 => Self::Text,
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Self::Real,
            290..=299 => Self::Integer(1),
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Self::Integer(2)
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => Self::Integer(4),
            160..=169 => Self::Integer(8),
            _ => return None,
        })
    }
}

fn binary_code(rest: &mut &[u8], short: bool) -> Option<i16> {
    match short.then(|| rest.split_off_first()) {
        Some(Some(255)) | None => rest.split_off(..2).map(|code| Little.i16(code)),
        Some(code) => code.map(|code| i16::from(*code)),
    }
}

fn binary_value<'a>(
    rest: &mut &'a [u8],
    kind: Kind,
    encoding: Option<&'static Encoding>,
) -> Option<Value<'a>> {
    Some(match kind {
        Kind::Text => {
            let bytes = rest.split_off(..=rest.iter().position(|byte| *byte == 0)?)?;
            // One value is too little to guess a code page from.
            let encoding = encoding.unwrap_or(WINDOWS_1252);
            Value::Text(text::decode(&bytes[..bytes.len() - 1], Some(encoding)).0)
        }
        Kind::Real => Value::Number(Little.f64(rest.split_off(..8)?)),
        Kind::Integer(size) => {
            let bytes = rest.split_off(..size)?;
            Value::Number(match size {
                1 => bytes[0].into(),
                2 => Little.i16(bytes).into(),
                _ => Little.i32(bytes).into(),
            })
        }
        Kind::Chunk => {
            let size = *rest.split_off_first()?;
            rest.split_off(..size.into()).map(|_| Value::Text("".into()))?
        }
    })
}
