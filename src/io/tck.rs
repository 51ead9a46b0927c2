//! MRtrix tracks: a text header, then triples of floats. NaN ends a track, infinity the file.

use glam::DVec3;

use super::error::{Error, Result, bail};
use super::reading::builder::Builder;
use super::reading::bytes::Endian;
use super::reading::text::quote;
use super::{Units, Up};
use crate::Style;
use crate::scene::Paint;

struct Header {
    endian: Endian,
    /// The bytes of one coordinate.
    width: usize,
    offset: usize,
    count: Option<u64>,
}

/// Tracts are shown in the colours of their direction.
pub(super) fn tract_style() -> Style {
    Style::new(Paint::Direction { opacity: 255 }, 1.0)
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let Header { endian, width, offset, count } = header(bytes)?;
    let Some(data) = bytes.get(offset..) else {
        bail!("the data should start at byte {offset}, but the file ends at {}", bytes.len());
    };
    builder.set_up(Up::Z);
    builder.document.units = Some(Units::MILLIMETRES);
    let (mut points, mut tracks, mut ended) = (Vec::new(), 0, false);
    let mut add = |builder: &mut Builder, points: &mut Vec<DVec3>| {
        tracks += 1;
        let track = points.clone();
        points.clear();
        if track.is_empty() {
            return Ok(());
        }
        builder.entity(format_args!("track {}", tracks - 1), |builder| {
            builder.add_strand(track, tract_style(), &None)
        })
    };
    for (index, triple) in data.chunks_exact(3 * width).enumerate() {
        let point = match width {
            4 => endian.vec3(triple).as_dvec3(),
            _ => DVec3::from_array([0, 8, 16].map(|at| endian.f64(&triple[at..]))),
        };
        if point.is_nan_mask().all() {
            add(builder, &mut points)?;
            builder.progress(index * 3 * width, data.len());
        } else if point.abs() == DVec3::INFINITY {
            ended = true;
            break;
        } else {
            points.push(point);
        }
    }
    if ended && !points.is_empty() {
        add(builder, &mut points)?;
    }
    if !ended {
        builder.fault(format_args!("the file is cut short in track {tracks}"))?;
    }
    if let Some(count) = count {
        builder.check_count("tracks", count, tracks);
    }
    Ok(())
}

fn header(bytes: &[u8]) -> Result<Header> {
    let mut lines = bytes.split(|byte| *byte == b'\n').map(String::from_utf8_lossy);
    if !bytes.starts_with(b"mrtrix tracks") {
        bail!("it does not start with \"mrtrix tracks\"");
    }
    let (mut datatype, mut offset, mut count) = (None, None, None);
    for number in 1.. {
        let Some(line) = lines.next() else { bail!("the header is cut short: it has no END") };
        if line.trim() == "END" {
            break;
        }
        let Some((key, value)) = line.split_once(':') else { continue };
        let value = value.trim();
        let refuse = |rule| Error::invalid(format!("line {number}: {} {rule}", quote(&line)));
        match key.trim().to_ascii_lowercase().as_str() {
            "count" => count = value.parse().ok(),
            "file" => {
                let start = value.strip_prefix('.').and_then(|start| start.trim().parse().ok());
                offset = Some(start.ok_or_else(|| refuse("should be \"file: . OFFSET\""))?);
            }
            "datatype" => {
                datatype = Some(match value.to_ascii_lowercase().as_str() {
                    "float32le" | "float32" => (Endian::Little, 4),
                    "float32be" => (Endian::Big, 4),
                    "float64le" | "float64" => (Endian::Little, 8),
                    "float64be" => (Endian::Big, 8),
                    _ => return Err(refuse("should be Float32 or Float64, with LE or BE")),
                });
            }
            _ => {}
        }
    }
    let Some((endian, width)) = datatype else { bail!("the header has no \"datatype\"") };
    let Some(offset) = offset else { bail!("the header has no \"file\" with the data's offset") };
    Ok(Header { endian, width, offset, count })
}
