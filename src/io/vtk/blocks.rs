//! The binary data of VTK's XML files: raw or base64, whole or in compressed blocks.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use crate::io::error::{Error, Result, bail};
use crate::io::reading::array::{Kind, cut_short, whole};
use crate::io::reading::bytes::{self, Endian};
use crate::io::reading::text::quote;

/// How all arrays of a file are packed, and how many bytes they have come to.
pub(super) struct Packing {
    pub endian: Endian,
    /// The type of the sizes before each array.
    pub size_kind: Kind,
    pub compressor: Option<String>,
    pub file_size: usize,
    pub unpacked: u64,
}

/// Bytes that start with an array.
pub(super) struct Stream<'a> {
    rest: &'a [u8],
    /// For base64, what has been decoded but not taken.
    decoded: Option<Vec<u8>>,
}

impl<'a> Stream<'a> {
    pub fn new(rest: &'a [u8], is_base64: bool) -> Self {
        Self { rest, decoded: is_base64.then(Vec::new) }
    }

    fn take(&mut self, size: usize) -> Result<Cow<'a, [u8]>> {
        let Some(decoded) = &mut self.decoded else {
            return self.rest.split_off(..size).map(Cow::Borrowed).ok_or_else(cut_short);
        };
        // The sizes and the data may each be padded, so every four digits stand alone.
        let (mut bits, mut digits, mut padding) = (0_u32, 0, 0);
        while decoded.len() < size {
            let value = match *self.rest.split_off_first().ok_or_else(cut_short)? {
                digit @ b'A'..=b'Z' => digit - b'A',
                digit @ b'a'..=b'z' => digit - b'a' + 26,
                digit @ b'0'..=b'9' => digit - b'0' + 52,
                b'+' => 62,
                b'/' => 63,
                b'=' if digits >= 2 => {
                    padding += 1;
                    0
                }
                byte if byte.is_ascii_whitespace() => continue,
                _ => bail!("its base64 data is damaged or cut short"),
            };
            (bits, digits) = (bits << 6 | u32::from(value), digits + 1);
            if digits == 4 {
                decoded.extend(&bits.to_be_bytes()[1..4 - padding]);
                (digits, padding) = (0, 0);
            }
        }
        let spare = decoded.split_off(size);
        Ok(std::mem::replace(decoded, spare).into())
    }
}

impl Packing {
    pub fn unpack<'a>(&mut self, mut stream: Stream<'a>) -> Result<Cow<'a, [u8]>> {
        let first = self.size(&mut stream)?;
        let Some(compressor) = self.compressor.clone() else {
            let bytes = stream.take(first)?;
            self.charge(first)?;
            return Ok(bytes);
        };
        let (blocks, full, last) = (first, self.size(&mut stream)?, self.size(&mut stream)?);
        let packed_sizes =
            (0..blocks).map(|_| self.size(&mut stream)).collect::<Result<Vec<_>>>()?;
        let size_of = |block: usize| if block + 1 == blocks && last > 0 { last } else { full };
        let total = (0..blocks).map(size_of).fold(0, usize::saturating_add);
        self.charge(total)?;
        let mut bytes = bytes::reserve(total as u64)?;
        for (block, packed) in packed_sizes.into_iter().enumerate() {
            // Arrays can share their data, so the work of reading it counts too.
            let (data, start) = (stream.take(packed)?, bytes.len());
            self.charge(packed + self.size_kind.size())?;
            bytes.resize(start + size_of(block), 0);
            let room = &mut bytes[start..];
            let is_whole = match compressor.as_str() {
                "vtkZLibDataCompressor" => {
                    let mut decoder = ZlibDecoder::new(&*data);
                    decoder.read_exact(room).is_ok() && matches!(decoder.read(&mut [0]), Ok(0))
                }
                "vtkLZ4DataCompressor" => {
                    lz4_flex::block::decompress_into(&data, room).is_ok_and(|n| n == room.len())
                }
                other => {
                    let cause = "is not read; save the file with ZLib, LZ4 or no compression";
                    return Err(Error::unsupported(format!("{} {cause}", quote(other))));
                }
            };
            if !is_whole {
                bail!("its compressed block {block} is damaged");
            }
        }
        Ok(bytes.into())
    }

    fn size(&self, stream: &mut Stream) -> Result<usize> {
        let number = self.size_kind.read(self.endian, &stream.take(self.size_kind.size())?);
        whole(number).ok_or_else(|| Error::invalid(format!("{number} is not a size")))
    }

    fn charge(&mut self, size: usize) -> Result<()> {
        self.unpacked = self.unpacked.saturating_add(size as u64);
        bytes::check_unpacked(self.file_size, self.unpacked)
    }
}
