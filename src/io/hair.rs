//! Cem Yuksel's hair format: a header of 128 bytes, then one array for each property.

use std::ops::Range;

use super::Up;
use super::document::color::{channel, on_paper};
use super::error::{Result, bail};
use super::reading::builder::Builder;
use super::reading::bytes::Endian::Little;
use super::reading::shapes::{paint_along, width_along};
use crate::{Color, Style};

const HEADER: usize = 128;

/// A property of points, with the header's value for points that have none of their own.
struct Property<'a> {
    values: &'a [u8],
    default: &'a [u8],
}

impl Property<'_> {
    fn at(&self, point: usize) -> &[u8] {
        let size = self.default.len();
        self.values.get(point * size..(point + 1) * size).unwrap_or(self.default)
    }
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    if !bytes.starts_with(b"HAIR") {
        bail!("it does not start with \"HAIR\"");
    }
    let Some((header, mut rest)) = bytes.split_at_checked(HEADER) else {
        bail!("the header is cut short at byte {}", bytes.len());
    };
    let [strands, declared_points, flags, default_segments] =
        [4, 8, 12, 16].map(|at| u64::from(Little.i32(&header[at..]).cast_unsigned()));
    let has = |bit: u32| u64::from(flags >> bit & 1 == 1);
    if has(1) == 0 {
        bail!("byte 12: the header says that there are no points");
    }
    let point_size = 12 + 4 * has(2) + 4 * has(3) + 12 * has(4);
    let stored = rest.len() as u64;
    let segments_of = |counts: &[u8], strand: usize| match counts.get(2 * strand..2 * strand + 2) {
        Some(count) => u64::from(Little.i16(count).cast_unsigned()),
        None => default_segments,
    };
    let points_in = |strands: u64| match has(0) {
        0 => strands.saturating_mul(default_segments + 1),
        _ => (0..strands.min(stored / 2) as usize).map(|i| segments_of(rest, i) + 1).sum(),
    };

    // The two counts and the file's length check each other: any two that agree decide.
    let fits = |strands: u64| {
        points_in(strands).saturating_mul(point_size).saturating_add(2 * has(0) * strands) == stored
    };
    let strands_by_points = match has(0) {
        0 => Some(declared_points / (default_segments + 1)),
        _ => stored.checked_sub(declared_points * point_size).map(|counts| counts / 2),
    };
    let declared_strands = strands;
    let (strands, points) =
        match [Some(strands), strands_by_points].into_iter().flatten().find(|n| fits(*n)) {
            Some(strands) => (strands, points_in(strands)),
            None => (strands, declared_points),
        };
    let needed = points.saturating_mul(point_size).saturating_add(2 * has(0) * strands);
    if stored < needed {
        let cause = format!("the file is cut short: {stored} of {needed} bytes follow the header");
        builder.fault(cause)?;
    }

    let mut take = |size: u64| {
        let (array, after) = rest.split_at(size.min(rest.len() as u64) as usize);
        rest = after;
        array
    };
    let counts = take(2 * has(0) * strands);
    let positions = take(12 * points);
    let thickness = Property { values: take(4 * has(2) * points), default: &header[20..24] };
    let transparency = Property { values: take(4 * has(3) * points), default: &header[24..28] };
    let color = Property { values: take(12 * has(4) * points), default: &header[28..40] };
    let style = |points: Range<usize>| {
        let colors = points.clone().map(|point| {
            let [r, g, b] = Little.vec3(color.at(point)).to_array().map(channel);
            let own = Color::rgba(r, g, b, channel(1.0 - Little.f32(transparency.at(point))));
            if color.values.is_empty() { on_paper(own) } else { own }
        });
        let widths = points.map(|point| Little.f32(thickness.at(point)));
        width_along(Style::new(paint_along(colors), 1.0), widths)
    };

    builder.set_up(Up::Z);
    let (mut start, mut found) = (0, 0);
    while (found as u64) < strands {
        let end = start as u64 + segments_of(counts, found) + 1;
        let Some(data) =
            usize::try_from(12 * end).ok().and_then(|end| positions.get(12 * start..end))
        else {
            break;
        };
        let strand = data.chunks_exact(12).map(|point| Little.vec3(point).as_dvec3()).collect();
        builder.entity(format_args!("strand {found}"), |builder| {
            builder.add_strand(strand, style(start..end as usize), &None)
        })?;
        (start, found) = (end as usize, found + 1);
        builder.progress(12 * start, positions.len());
    }
    builder.check_count("strands", declared_strands, found);
    builder.check_count("points", declared_points, start);
    if stored > needed {
        builder.warn(format_args!("{} bytes follow the last array", stored - needed));
    }
    Ok(())
}
