//! Web fonts: WOFF and WOFF2 unpack to TrueType or OpenType.

use std::borrow::Cow;

use crate::io::error::{Error, Result, bail};
use crate::io::reading::bytes::{self, Endian};

/// The font inside a web font, or any other file as it is.
pub(super) fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(b"wOFF") && !bytes.starts_with(b"wOF2") {
        return Ok(bytes.into());
    }
    let size = |bytes: &[u8]| u64::from(Endian::Big.i32(bytes).cast_unsigned());
    let Some((header, directory)) =
        bytes.split_at_checked(44).filter(|(header, _)| size(&header[8..]) <= bytes.len() as u64)
    else {
        bail!("the file is cut short at byte {}", bytes.len());
    };
    let font = if bytes.starts_with(b"wOFF") {
        // The decoder limits WOFF2 itself, but believes the sizes of WOFF's tables.
        let tables =
            directory.chunks_exact(20).take(Endian::Big.i16(&header[12..]).cast_unsigned().into());
        let sizes = tables.map(|table| size(&table[8..]).max(size(&table[12..])));
        bytes::check_unpacked(bytes.len(), sizes.sum())?;
        wuff::decompress_woff1(bytes)
    } else {
        wuff::decompress_woff2(bytes)
    };
    font.map(Cow::Owned)
        .map_err(|_| Error::invalid("the web font is damaged: it cannot be unpacked"))
}
