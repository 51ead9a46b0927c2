//! TRX tractograms: a zip of little-endian arrays, whose names give their widths and types.

use std::io::Read;

use zip::ZipArchive;

use super::error::{Error, Result, bail};
use super::reading::array::{Array, Kind};
use super::reading::builder::{Builder, Name};
use super::reading::bytes::{self, Endian};
use super::reading::columns::{Columns, Numbers};
use super::reading::text::quote;
use super::tck::tract_style;
use super::{Units, Up, json};

/// A file of the archive: `folder/name.width.type`.
struct Entry {
    folder: String,
    name: String,
    width: usize,
    array: Array<'static>,
}

impl Entry {
    fn path(&self) -> String {
        quote(&format!("{}/{}", self.folder, self.name))
    }
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let (header, entries) = unpack(bytes, builder)?;
    builder.set_up(Up::Z);
    builder.document.units = Some(Units::MILLIMETRES);
    let declared = json::count_in(&header, "NB_STREAMLINES");
    let top = |name| entries.iter().find(|entry| entry.folder.is_empty() && entry.name == name);
    let (positions, offsets) = match [top("positions"), top("offsets")] {
        [Some(positions), Some(offsets)] if positions.width == 3 => {
            (&positions.array, &offsets.array)
        }
        _ if declared == Some(0) => return Ok(()),
        _ => bail!("the archive needs the arrays positions.3.TYPE and offsets.TYPE"),
    };
    // Older files leave out the last offset, which is the count of points.
    let points = positions.len() / 3;
    let has_end = offsets
        .len()
        .checked_sub(1)
        .is_some_and(|last| offsets.index(last) == Some(points) && declared != Some(offsets.len()));
    let tracks = offsets.len() - usize::from(has_end);

    let mut columns = Columns::default();
    for entry in &entries {
        let rows = match entry.folder.as_str() {
            "dpv" => points,
            "dps" => tracks,
            _ => continue,
        };
        if Some(entry.array.len()) == rows.checked_mul(entry.width) {
            columns.push_array(builder, &entry.name, entry.width, |part| (entry, part));
        } else {
            let (path, found) = (entry.path(), entry.array.len() / entry.width);
            builder.fault(format_args!("{path} is left out: it has {found} rows, not {rows}"))?;
        }
    }
    let names = names(&entries, tracks, builder)?;

    for track in 0..tracks {
        let end = if track + 1 < offsets.len() { offsets.index(track + 1) } else { Some(points) };
        let range = offsets.index(track).zip(end).filter(|&(a, b)| a <= b && b <= points);
        let Some(range) = range.map(|(start, end)| start..end) else {
            return builder.fault(format_args!(
                "the offsets are damaged at track {track}, or the positions are cut short"
            ));
        };
        let numbers = |&(Entry { folder, width, array, .. }, part): &(&Entry, usize)| {
            let number = |row: usize| array.at(row * width + part);
            match folder.as_str() {
                "dpv" => Numbers::Along(range.clone().map(number).collect()),
                _ => Numbers::Whole(number(track)),
            }
        };
        if !range.is_empty() {
            builder.entity(format_args!("track {track}"), |builder| {
                let points = range.clone().map(|point| positions.point(point)).collect();
                let name = names.get(track).unwrap_or(&None);
                columns.add_strand(builder, points, tract_style(), name, numbers)
            })?;
        }
        builder.progress(track, tracks);
    }
    for (what, count, found) in
        [("tracks", declared, tracks), ("points", json::count_in(&header, "NB_VERTICES"), points)]
    {
        builder.check_count(what, count.unwrap_or(found) as u64, found);
    }
    Ok(())
}

/// Each track is named after the smallest group that holds it. Empty if there are no groups.
fn names(entries: &[Entry], tracks: usize, builder: &mut Builder) -> Result<Vec<Name>> {
    let mut groups: Vec<_> = entries.iter().filter(|entry| entry.folder == "groups").collect();
    groups.sort_by_key(|group| group.array.len());
    let size = if groups.is_empty() { 0 } else { tracks };
    std::hint::black_box(bytes::reserve(size as u64 * size_of::<Name>() as u64)?);
    let mut names = vec![None; size];
    for group in groups {
        let name: Name = Some(group.name.as_str().into());
        for index in 0..group.array.len() {
            let Some(own) = group.array.index(index).and_then(|track| names.get_mut(track)) else {
                builder.fault(format_args!("{} lists a track that is not there", group.path()))?;
                break;
            };
            *own = own.take().or_else(|| name.clone());
        }
    }
    Ok(names)
}

/// The header and the arrays.
fn unpack(bytes: &[u8], builder: &mut Builder) -> Result<(String, Vec<Entry>)> {
    let broken = |error: &dyn std::fmt::Display| {
        Error::invalid(format!("it is not a zip archive, or is damaged or cut short: {error}"))
    };
    let mut archive = ZipArchive::new(std::io::Cursor::new(bytes)).map_err(|e| broken(&e))?;
    let claimed = archive.decompressed_size().unwrap_or_default();
    bytes::check_unpacked(bytes.len(), claimed.try_into().unwrap_or(u64::MAX))?;
    // Whoever zips a TRX folder by hand gets that folder too.
    let paths = archive.file_names().map(|path| path.replace('\\', "/"));
    let roots = paths.filter_map(|path| path.strip_suffix("header.json").map(String::from));
    let Some(root) = roots.min_by_key(String::len) else { bail!("the archive has no header.json") };

    let (mut header, mut entries, mut unpacked) = (String::new(), Vec::new(), 0);
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(|error| broken(&error))?;
        let (path, size) = (file.name().replace('\\', "/"), file.size());
        let Some(path) = path.strip_prefix(&root) else { continue };
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        if name.is_empty() || name.starts_with('.') {
            continue;
        }
        let shape = shape(name).filter(|_| ["", "dpv", "dps", "groups"].contains(&folder));
        if shape.is_none() && path != "header.json" {
            builder.skip(if folder.starts_with("dpg") { "value of a group" } else { "other file" });
            continue;
        }
        unpacked = size.saturating_add(unpacked);
        bytes::check_unpacked(bytes.len(), unpacked)?;
        // One byte more reaches the end, where the checksum is tested.
        let mut content = bytes::reserve(size + 1)?;
        file.take(size + 1).read_to_end(&mut content).map_err(|e| broken(&e).at(quote(path)))?;
        match shape {
            None => header = builder.text(&content, None).into(),
            Some((name, width, kind)) => {
                let array = Array::new(content, kind, Endian::Little);
                entries.push(Entry { folder: folder.into(), name: name.into(), width, array });
            }
        }
    }
    Ok((header, entries))
}

/// The name, width and type of an array, from its file's name.
fn shape(file: &str) -> Option<(&str, usize, Kind)> {
    let (rest, kind) = file.rsplit_once('.')?;
    let kind = if ["bit", "bool"].contains(&kind) { Kind::U8 } else { Kind::named(kind)? };
    let wide = rest.rsplit_once('.').and_then(|(name, width)| Some((name, width.parse().ok()?)));
    let (name, width) = wide.filter(|(_, width)| *width > 0).unwrap_or((rest, 1));
    Some((name, width, kind))
}
