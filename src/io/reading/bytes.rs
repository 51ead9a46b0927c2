//! A file's bytes: loading, unpacking, and numbers of either byte order.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::io::error::{Error, Result};

/// The largest file that is read.
const MAX_FILE: u64 = 16 << 30;

/// Text packs about 10 : 1 and coordinates 2 : 1; only a made-up file nears deflate's 1032 : 1.
const MAX_RATIO: u64 = 100;

/// Up to this size, any ratio is unpacked.
const ANY_RATIO: u64 = 256 << 20;

pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    let too_large =
        || Error::limit(format!("the file is past the limit of {} GiB", MAX_FILE >> 30));
    if size > MAX_FILE {
        return Err(too_large());
    }
    let mut bytes = reserve(size)?;
    // A pipe has no size.
    file.take(MAX_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE { Err(too_large()) } else { Ok(bytes) }
}

/// An empty buffer with room for `size` bytes.
pub(crate) fn reserve(size: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size.try_into().unwrap_or(usize::MAX)).map_err(|_| {
        Error::limit(format!("out of memory: the system refuses another {} MiB", size >> 20))
    })?;
    Ok(bytes)
}

/// Refuses to unpack `packed` bytes to `unpacked` if that is past the limit.
pub(crate) fn check_unpacked(packed: usize, unpacked: u64) -> Result<()> {
    let limit = unpack_limit(packed);
    if unpacked <= limit {
        return Ok(());
    }
    Err(Error::limit(format!("it unpacks to more than the limit of {} MiB", limit >> 20)))
}

pub(crate) fn unpack_limit(packed: usize) -> u64 {
    (packed as u64).saturating_mul(MAX_RATIO).clamp(ANY_RATIO, MAX_FILE)
}

/// The content of a gzip file, or `None` for any other file.
pub(crate) fn gunzip(packed: &[u8]) -> Result<Option<Vec<u8>>> {
    let ([0x1f, 0x8b, ..], Some(trailer)) = (packed, packed.last_chunk()) else { return Ok(None) };
    let limit = unpack_limit(packed.len());
    let stream = || MultiGzDecoder::new(packed).take(limit + 1);
    let damaged = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::OutOfMemory => Error::limit("out of memory while unpacking"),
        _ => Error::invalid(format!("the gzip data is damaged or cut short: {error}")),
    };
    // The trailer of a damaged file is noise, so a large claim is counted before it is refused.
    if u64::from(u32::from_le_bytes(*trailer)) > limit {
        let size = std::io::copy(&mut stream(), &mut std::io::sink()).map_err(damaged)?;
        check_unpacked(packed.len(), size)?;
    }
    let mut bytes = Vec::new();
    stream().read_to_end(&mut bytes).map_err(damaged)?;
    check_unpacked(packed.len(), bytes.len() as u64)?;
    Ok(Some(bytes))
}

/// A byte order. Its methods read from the start of a slice that the caller knows to be long enough.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Endian {
    Little,
    Big,
}

impl Endian {
    fn little<const N: usize>(self, bytes: &[u8]) -> [u8; N] {
        let mut array = [0; N];
        array.copy_from_slice(&bytes[..N]);
        if self == Self::Big {
            array.reverse();
        }
        array
    }

    pub fn i16(self, bytes: &[u8]) -> i16 {
        i16::from_le_bytes(self.little(bytes))
    }

    pub fn i32(self, bytes: &[u8]) -> i32 {
        i32::from_le_bytes(self.little(bytes))
    }

    pub fn i64(self, bytes: &[u8]) -> i64 {
        i64::from_le_bytes(self.little(bytes))
    }

    pub fn f32(self, bytes: &[u8]) -> f32 {
        f32::from_le_bytes(self.little(bytes))
    }

    pub fn f64(self, bytes: &[u8]) -> f64 {
        f64::from_le_bytes(self.little(bytes))
    }

    /// Three f32.
    pub fn vec3(self, bytes: &[u8]) -> glam::Vec3 {
        glam::Vec3::new(self.f32(bytes), self.f32(&bytes[4..]), self.f32(&bytes[8..]))
    }
}
