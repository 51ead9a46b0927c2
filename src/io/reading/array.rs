//! Arrays of numbers as binary files hold them, and a cursor for files that mix them with words.

use std::borrow::Cow;

use glam::DVec3;

use super::bytes::Endian;
use super::text::quote;
use crate::io::error::{Error, Result, bail};

/// The type of a stored number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    F32,
    F64,
}

impl Kind {
    /// The type that numpy's name or C's stands for, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "int8" | "char" | "signed_char" => Self::I8,
            "uint8" | "uchar" | "unsigned_char" => Self::U8,
            "int16" | "short" => Self::I16,
            "uint16" | "ushort" | "unsigned_short" => Self::U16,
            "int32" | "int" => Self::I32,
            "uint32" | "uint" | "unsigned_int" => Self::U32,
            "int64" | "long" => Self::I64,
            "uint64" | "unsigned_long" => Self::U64,
            "float16" => Self::F16,
            "float32" | "float" => Self::F32,
            "float64" | "double" => Self::F64,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The number at the start of `bytes`, which must be long enough.
    #[inline]
    pub fn read(self, endian: Endian, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => endian.i16(bytes).into(),
            Self::U16 => endian.i16(bytes).cast_unsigned().into(),
            Self::I32 => endian.i32(bytes).into(),
            Self::U32 => endian.i32(bytes).cast_unsigned().into(),
            Self::I64 => endian.i64(bytes) as f64,
            Self::U64 => endian.i64(bytes).cast_unsigned() as f64,
            Self::F16 => half(endian.i16(bytes).cast_unsigned()),
            Self::F32 => endian.f32(bytes).into(),
            Self::F64 => endian.f64(bytes),
        }
    }
}

fn half(bits: u16) -> f64 {
    let size = match bits & 0x7fff {
        0x7c00 => f32::INFINITY,
        0x7c01.. => f32::NAN,
        // Shifted to where an f32 has them, the bits lack only the difference of the two biases.
        bits => f32::from_bits(u32::from(bits) << 13) * 2_f32.powi(127 - 15),
    };
    f64::from(if bits >> 15 == 1 { -size } else { size })
}

/// A number as an index or a count, if it is one.
pub(crate) fn whole(number: f64) -> Option<usize> {
    Some(number as usize).filter(|index| *index as f64 == number)
}

pub(crate) struct Array<'a> {
    bytes: Cow<'a, [u8]>,
    kind: Kind,
    endian: Endian,
}

impl Default for Array<'_> {
    fn default() -> Self {
        Self::new(Vec::new(), Kind::U8, Endian::Little)
    }
}

impl<'a> Array<'a> {
    pub fn new(bytes: impl Into<Cow<'a, [u8]>>, kind: Kind, endian: Endian) -> Self {
        Self { bytes: bytes.into(), kind, endian }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.kind.size()
    }

    /// Entry `index`, which must be there.
    #[inline]
    pub fn at(&self, index: usize) -> f64 {
        self.kind.read(self.endian, &self.bytes[index * self.kind.size()..])
    }

    /// Entry `index` as an index itself, if it is there and is one.
    #[inline]
    pub fn index(&self, index: usize) -> Option<usize> {
        if index < self.len() { whole(self.at(index)) } else { None }
    }

    /// The three entries of point `index`.
    #[inline]
    pub fn point(&self, index: usize) -> DVec3 {
        DVec3::new(self.at(3 * index), self.at(3 * index + 1), self.at(3 * index + 2))
    }
}

/// Reads words, lines and numbers. The numbers are text, or binary in a byte order.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    bytes: &'a [u8],
    offset: usize,
    pub endian: Option<Endian>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0, endian: None }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    /// The line of a text file, or the byte of a binary one.
    pub fn place(&self) -> String {
        let lines = self.bytes[..self.offset].iter().filter(|byte| **byte == b'\n');
        match self.endian {
            None => format!("line {}", lines.count() + 1),
            Some(_) => format!("byte {}", self.offset),
        }
    }

    /// The rest of this line, unless the file has ended.
    pub fn line(&mut self) -> Option<Cow<'a, str>> {
        let line = self.rest().split_inclusive(|byte| *byte == b'\n').next()?;
        self.offset += line.len();
        Some(String::from_utf8_lossy(line.trim_ascii()))
    }

    /// The next word, which is empty at the end of the file.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        let rest = self.rest().trim_ascii_start();
        let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        self.offset = self.bytes.len() - rest.len() + length;
        &rest[..length]
    }

    pub fn take(&mut self, size: usize) -> Result<&'a [u8]> {
        let bytes = self.rest().get(..size).ok_or_else(cut_short)?;
        self.offset += size;
        Ok(bytes)
    }

    #[inline]
    pub fn number(&mut self, kind: Kind) -> Result<f64> {
        if let Some(endian) = self.endian {
            return Ok(kind.read(endian, self.take(kind.size())?));
        }
        match self.word() {
            [] => Err(cut_short()),
            word => match fast_float2::parse(word) {
                Ok(number) => Ok(number),
                Err(_) => bail!("{} is not a number", quote(&String::from_utf8_lossy(word))),
            },
        }
    }

    /// `count` numbers. Text takes memory only as it is read, whatever the count claims.
    pub fn array(&mut self, kind: Kind, count: usize) -> Result<Array<'a>> {
        if let Some(endian) = self.endian {
            return Ok(Array::new(self.take(count.saturating_mul(kind.size()))?, kind, endian));
        }
        let mut bytes = Vec::new();
        for _ in 0..count {
            bytes.extend(self.number(kind)?.to_le_bytes());
        }
        Ok(Array::new(bytes, Kind::F64, Endian::Little))
    }
}

pub(crate) fn cut_short() -> Error {
    Error::invalid("the file is cut short")
}
