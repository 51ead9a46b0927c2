//! Has acadrust decode the records that bear on curves, and no others.
//!
//! It checks the counts in those, but not in all the rest: a damaged one in a viewport or in the
//! context of a text would cost it seconds, or ask for 16 GiB. Nor can what is not decoded fail.

use std::collections::HashSet;
use std::io::Cursor;

use acadrust::io::dwg::dwg_document_builder::DwgDocumentBuilder;
use acadrust::io::dwg::dwg_stream_readers::classes_reader::read_classes_with_encoding;
use acadrust::io::dwg::dwg_stream_readers::handle_reader::read_handles;
use acadrust::io::dwg::dwg_stream_readers::header_reader::read_header_with_encoding;
use acadrust::io::dwg::dwg_stream_readers::object_reader::DwgObjectReader;
use acadrust::io::dxf::code_page::{dwg_code_page_name, encoding_from_dwg_code_page};
use acadrust::notification::{Notification, NotificationType};
use acadrust::types::DxfVersion;
use acadrust::{CadDocument, DwgReadOptions, DwgReader, DxfError};

use crate::io::reading::bytes;

/// The type of a viewport's record.
const VIEWPORT: i16 = 34;

/// The classes of objects, as against entities, that we need.
const OBJECTS: [&str; 4] = ["SPATIAL_FILTER", "XRECORD", "DBCOLOR", "LAYOUT"];

/// Sound records add up to no more than their section. A few wrong places may add this much.
const OVERLAP: usize = 16;

/// The document, and what was lost of it.
pub(super) fn decode(file: &[u8]) -> Result<(CadDocument, Vec<String>), DxfError> {
    let limit = bytes::unpack_limit(file.len()).try_into().unwrap_or(usize::MAX);
    let options = DwgReadOptions::failsafe().with_max_decompressed_bytes(limit);
    let mut reader = DwgReader::from_stream_with_options(Cursor::new(file), options);
    if file.starts_with(b"AC1009") {
        // R12 has no sections, and none of those records.
        let document = reader.read()?;
        let losses = document.notifications.iter().filter_map(loss).collect();
        return Ok((document, losses));
    }
    let info = reader.read_file_header()?;
    let version = DxfVersion::parse(&info.version_string).unwrap_or(DxfVersion::Unknown);
    let (release, encoding) =
        (info.acad_maintenance_version, encoding_from_dwg_code_page(info.code_page));
    let mut section = |name| reader.get_section_buffer(name, &info);
    let (mut document, mut losses) = (CadDocument::with_version(version), Vec::new());
    (document.maintenance_version, document.dwg_source_version) = (release, Some(version));

    match section("AcDb:Classes")
        .and_then(|data| read_classes_with_encoding(&data, version, release, encoding))
    {
        Ok(classes) => document.classes = classes,
        Err(error) => losses.push(format!("its classes cannot be read: {error}")),
    }
    match section("AcDb:Header")
        .and_then(|data| read_header_with_encoding(&data, version, release, encoding))
    {
        Ok(header) => document.header = header,
        Err(error) => {
            document.header.insertion_units = 0;
            losses.push(format!("its header, with its units, cannot be read: {error}"));
        }
    }
    document.header.code_page = dwg_code_page_name(info.code_page).into();

    let mut places = read_handles(&section("AcDb:Handles")?)?;
    places.values_mut().for_each(|place| *place = place.wrapping_sub(info.objects_base_offset));
    let objects = section("AcDb:AcDbObjects")?;
    let unused = document.classes.iter().filter(|class| {
        let is_context = class.dxf_name.to_ascii_uppercase().contains("CONTEXTDATA");
        is_context || !(class.is_an_entity || OBJECTS.contains(&class.dxf_name.as_str()))
    });
    let unused: HashSet<_> = unused.map(|class| class.class_number).chain([VIEWPORT]).collect();
    let index = DwgObjectReader::new(objects.clone(), version, Default::default())?;
    places.retain(|_, place| {
        !index.type_code_at(*place as usize).is_ok_and(|kind| unused.contains(&kind))
    });
    drop(index);
    // Each record is copied. A damaged list of places makes them overlap, any number of times.
    let sizes = places.values().filter_map(|place| record_size(&objects, *place));
    if sizes.fold(0, usize::saturating_add) > OVERLAP * objects.len() {
        return Err(DxfError::Parse("its list of records is damaged: they overlap".into()));
    }

    let mut builder = DwgDocumentBuilder::new(DwgObjectReader::with_encoding(
        objects, version, places, encoding,
    )?);
    builder.set_failsafe(true);
    let outcome = builder.build_with_stats(&mut document);
    losses.extend(reader.notifications.iter().chain(outcome.notifications.iter()).filter_map(loss));
    if outcome.decoded_records == 0 {
        return Err(DxfError::Parse(
            losses.into_iter().next().unwrap_or("it has no records".into()),
        ));
    }
    if outcome.skipped_records > 0 {
        losses.push(format!("{} of its records could not be decoded", outcome.skipped_records));
    }
    Ok((document, losses))
}

/// The size that the record at `place` claims, if it fits: 15 bits a word, the lowest first.
fn record_size(objects: &[u8], place: i64) -> Option<usize> {
    let rest = objects.get(usize::try_from(place).ok()?..)?;
    let mut size = 0_u64;
    for (word, shift) in rest.as_chunks().0.iter().zip([0, 15, 30, 45]) {
        let word = u16::from_le_bytes(*word);
        size |= u64::from(word & 0x7fff) << shift;
        if word >> 15 == 0 {
            break;
        }
    }
    usize::try_from(size).ok().filter(|size| *size <= rest.len())
}

/// What acadrust has passed over is in some of its warnings too.
fn loss(note: &Notification) -> Option<String> {
    let error = (note.notification_type == NotificationType::Error).then_some(&*note.message);
    note.message.strip_prefix("Failsafe: ").or(error).map(Into::into)
}
