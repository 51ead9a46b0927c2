//! Checks a binary layer's counts before openusd allocates for them.
//!
//! A failed allocation or an endless recursion aborts the program, and no caller can catch that.
//! So this walks all that openusd may decode, in its way, and holds each count against the bytes
//! that are there.

use std::collections::HashMap;

use super::MAX_DEPTH;
use crate::io::error::{Error, Result, bail};
use crate::io::reading::bytes;

/// LZ4 packs no better than this.
const LZ4_RATIO: u64 = 256;

/// Time samples share equal values, so one value may unpack to this many times a file's limit.
const SHARING: u64 = 16;

// The flags of a value's representation, which also holds its type and its place.
const ARRAY: u64 = 1 << 63;
const INLINED: u64 = 1 << 62;
const COMPRESSED: u64 = 1 << 61;

pub(super) fn check(file: &[u8]) -> Result<()> {
    let mut checker = Checker { file, minor_version: 0, sizes: HashMap::new() };
    checker.sections().map_err(|error| error.at("it is damaged or cut short"))
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    file: &'a [u8],
    at: u64,
}

impl<'a> Cursor<'a> {
    fn take(&mut self, count: u64, size: u64) -> Result<&'a [u8]> {
        let (start, end) = (self.at, self.at.saturating_add(count.saturating_mul(size)));
        if end > self.file.len() as u64 {
            bail!("byte {start}: {count} items of {size} bytes do not fit in the file");
        }
        self.at = end;
        Ok(&self.file[start as usize..end as usize])
    }

    fn number(&mut self, size: u64) -> Result<u64> {
        Ok(self.take(1, size)?.iter().rfold(0, |number, byte| number << 8 | u64::from(*byte)))
    }

    /// A count, and that many items.
    fn list(&mut self, size: u64) -> Result<&'a [u8]> {
        let count = self.number(8)?;
        self.take(count, size)
    }

    /// An LZ4 block that is to hold `count` items, each packed in at least `bits` before that.
    fn packed(&mut self, count: u64, bits: u64) -> Result<&'a [u8]> {
        let (start, block) = (self.at, self.list(1)?);
        if count.saturating_mul(bits) / 8 > LZ4_RATIO * block.len() as u64 {
            bail!("byte {start}: {count} items do not fit in {} packed bytes", block.len());
        }
        bytes::check_unpacked(self.file.len(), count.saturating_mul(bits.max(32)) / 32)?;
        Ok(block)
    }

    fn unpacked(&mut self, count: u64, bits: u64, room: u64) -> Result<Vec<u8>> {
        let (start, block) = (self.at, self.packed(count, bits)?);
        let mut content = bytes::reserve(room)?;
        content.resize(room as usize, 0);
        match block.split_first().map(|(_, block)| lz4_flex::decompress_into(block, &mut content)) {
            Some(Ok(size)) => content.truncate(size),
            _ => bail!("byte {start}: the packed data cannot be read"),
        }
        Ok(content)
    }

    /// Integers are steps: a common one, two bits each that tell their sizes, and the others.
    fn integers(&mut self, count: u64) -> Result<Vec<i32>> {
        { *self }.packed(count, 2)?;
        let content = self.unpacked(count, 2, 4 + count.div_ceil(4) + 4 * count)?;
        let mut steps = Cursor { file: &content, at: 0 };
        if count == 0 {
            return Ok(Vec::new());
        }
        let (common, codes) = (steps.number(4)? as i32, steps.take(count.div_ceil(4), 1)?);
        let mut value = 0_i32;
        let next = |index: usize| {
            value = value.wrapping_add(match codes[index / 4] >> (index % 4 * 2) & 3 {
                0 => common,
                1 => (steps.number(1)? as i8).into(),
                2 => (steps.number(2)? as i16).into(),
                _ => steps.number(4)? as i32,
            });
            Ok(value)
        };
        (0..count as usize).map(next).collect()
    }

    /// Follows an offset from its own place.
    fn jump(&mut self) -> Result<()> {
        let start = self.at;
        self.at = start.wrapping_add(self.number(8)?);
        Ok(())
    }
}

struct Checker<'a> {
    file: &'a [u8],
    minor_version: u64,
    /// The bytes that each value which holds others unpacks to.
    sizes: HashMap<u64, u64>,
}

impl<'a> Checker<'a> {
    fn at(&self, at: u64) -> Cursor<'a> {
        Cursor { file: self.file, at }
    }

    fn sections(&mut self) -> Result<()> {
        self.minor_version = self.at(9).number(1)?;
        if self.minor_version < 4 {
            return Err(Error::unsupported("binary USD before version 0.4 is not read"));
        }
        for entry in self.at(self.at(16).number(8)?).list(32)?.chunks(32).take(64) {
            let mut section = self.at(Cursor { file: entry, at: 16 }.number(8)?);
            match entry.split(|byte| *byte == 0).next().unwrap_or_default() {
                b"TOKENS" => {
                    let [_, size] = [section.number(8)?, section.number(8)?];
                    section.packed(size, 8)?;
                }
                b"STRINGS" => _ = section.list(4)?,
                b"FIELDS" => self.fields(section)?,
                b"PATHS" => paths(section)?,
                name @ (b"FIELDSETS" | b"SPECS") => {
                    let count = section.number(8)?;
                    for _ in 0..if name == b"SPECS" { 3 } else { 1 } {
                        section.packed(count, 2)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn fields(&mut self, mut section: Cursor) -> Result<()> {
        let count = section.number(8)?;
        section.packed(count, 2)?;
        for value in section.unpacked(count, 64, 8 * count)?.as_chunks().0 {
            let size = self.value(u64::from_le_bytes(*value), 0)?;
            bytes::check_unpacked(self.file.len(), size / SHARING)?;
        }
        Ok(())
    }

    /// About the bytes that a value unpacks to.
    fn value(&mut self, value: u64, depth: usize) -> Result<u64> {
        let (kind, mut data) = ((value >> 48) as u8, self.at(value & ((1 << 48) - 1)));
        if depth > MAX_DEPTH {
            bail!("byte {}: a value contains itself", data.at);
        }
        if let Some(size) = self.sizes.get(&value) {
            return Ok(*size);
        }
        let size = match kind {
            48 => return self.array(9, value, data),
            1..=30 | 56 | 57 if value & ARRAY != 0 => return self.array(kind, value, data),
            _ if value & INLINED != 0 && kind != 55 => return Ok(8),
            40 | 41 | 50 => return Ok(data.list(4)?.len() as u64),
            45 | 58 => return Ok(data.list(8)?.len() as u64),
            49 => return Ok(data.list(16)?.len() as u64),
            31 => self.dictionary(&mut data, depth)?,
            32..=39 | 54 | 55 => self.list_operation(kind, data, depth)?,
            46 => {
                data.jump()?;
                let mut size = self.value(data.number(8)?, depth + 1)?;
                data.jump()?;
                for sample in data.list(8)?.as_chunks().0 {
                    size = size.saturating_add(self.value(u64::from_le_bytes(*sample), depth + 1)?);
                }
                size
            }
            _ => return Ok(8),
        };
        self.sizes.insert(value, size);
        Ok(size)
    }

    fn array(&self, kind: u8, value: u64, mut data: Cursor) -> Result<u64> {
        if data.at == 0 {
            return Ok(8);
        }
        let size = match kind {
            1 | 2 => 1,
            7 => 2,
            5 | 6 | 9 | 56 => 8,
            13..=15 => 8 * u64::from(kind - 11).pow(2),
            16..=18 => 32 >> (kind - 16),
            // Vectors of 2, 3 and 4, each of f64, f32, f16 and i32.
            19..=30 => u64::from(2 + (kind - 19) / 4) * [8, 4, 2, 4][usize::from(kind - 19) % 4],
            _ => 4,
        };
        data.at += if self.minor_version < 5 { 4 } else { 0 };
        let count = data.number(if self.minor_version < 7 { 4 } else { 8 })?;
        let is_packed = value & COMPRESSED != 0 && count >= 4;
        match kind {
            3..=6 if is_packed && self.minor_version >= 5 => data.packed(count, 2)?,
            7..=9 | 56 if is_packed && self.minor_version >= 6 => {
                if data.number(1)? == u64::from(b't') {
                    let table = data.number(4)?;
                    data.take(table, size)?;
                }
                data.packed(count, 2)?
            }
            _ => data.take(count, size)?,
        };
        Ok(8 + count * size)
    }

    fn dictionary(&mut self, data: &mut Cursor, depth: usize) -> Result<u64> {
        let mut size = 8_u64;
        // An entry has at least a key, an offset and a value.
        { *data }.list(20)?;
        for _ in 0..data.number(8)? {
            data.take(1, 4)?;
            data.jump()?;
            size = size.saturating_add(self.value(data.number(8)?, depth + 1)?);
        }
        Ok(size)
    }

    fn list_operation(&mut self, kind: u8, mut data: Cursor, depth: usize) -> Result<u64> {
        let mut size = 8_u64;
        for _ in 0..(data.number(1)? & 0x7e).count_ones() {
            let item = match kind {
                35 => 32,
                55 if self.minor_version >= 8 => 24,
                37 | 39 | 55 => 8,
                _ => 4,
            };
            let mut references = data;
            size += data.list(item)?.len() as u64;
            // A reference ends in a dictionary of any length.
            if kind == 35 {
                for _ in 0..references.number(8)? {
                    references.take(1, 24)?;
                    size =
                        size.saturating_add(self.dictionary(&mut references, depth)?).min(1 << 62);
                }
                data = references;
            }
        }
        Ok(size)
    }
}

/// The paths are a tree, in which a jump tells of a child, a sibling or both. A wrong one makes
/// openusd walk parts of it again and again, or build ever longer paths.
fn paths(mut section: Cursor) -> Result<()> {
    let [slots, count] = [section.number(8)?, section.number(8)?];
    section.packed(count, 2)?;
    section.packed(count, 2)?;
    let jumps = section.integers(count)?;
    if slots > 2 * count + 1024 {
        bail!("it counts {slots} paths, but has {count}");
    }
    let (mut pending, mut visits) = (Vec::from_iter(jumps.first().map(|_| (0, 0))), 0);
    while let Some((index, depth)) = pending.pop() {
        visits += 1;
        match jumps.get(index).filter(|_| visits <= count && depth <= 4 * MAX_DEPTH) {
            None => bail!("its paths do not form a tree"),
            Some(0) => pending.push((index + 1, depth)),
            Some(-1) => pending.push((index + 1, depth + 1)),
            Some(&jump @ 1..) => {
                pending.extend([(index + jump as usize, depth), (index + 1, depth + 1)])
            }
            Some(_) => {}
        }
    }
    Ok(())
}
