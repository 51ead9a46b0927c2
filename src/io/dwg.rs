//! DWG. acadrust decodes it into DXF, so that both formats have one meaning here.

use std::io::Cursor;

use acadrust::notification::NotificationType;
use acadrust::{DwgReadOptions, DwgReader, DxfWriter};

use super::builder::Builder;
use super::error::{Error, Result, bail};
use super::{bytes, dxf, text};

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    if !bytes.starts_with(b"AC") {
        bail!("it does not start with a DWG version such as \"AC1032\"");
    }
    let damaged = |error| Error::invalid(format!("the DWG data cannot be read: {error}"));
    let limit = bytes::unpack_limit(bytes.len()).try_into().unwrap_or(usize::MAX);
    let options = DwgReadOptions::default().with_max_decompressed_bytes(limit);
    let mut reader = DwgReader::from_stream_with_options(Cursor::new(bytes), options);
    let outcome = reader.read_with_stats().map_err(damaged)?;
    for error in outcome.document.notifications.of_type(NotificationType::Error) {
        builder.fault(text::one_line(&error.message))?;
    }
    let lost = outcome.stats.skipped_source_records;
    if lost > 0 {
        builder.fault(format_args!("{lost} of its records could not be decoded"))?;
    }
    if !outcome.stats.stream_completed {
        builder.fault("the file is cut short or damaged")?;
    }
    let dxf = DxfWriter::new_binary(&outcome.document).write_to_vec().map_err(damaged)?;
    drop(outcome);
    dxf::read_decoded(&dxf, builder)
}
