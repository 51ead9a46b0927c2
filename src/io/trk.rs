//! TrackVis tracks: a header of 1000 bytes, then each track's count, points and properties.

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::error::{Result, bail};
use super::reading::builder::Builder;
use super::reading::bytes::Endian;
use super::reading::columns::{Columns, Numbers};
use super::reading::text::quote;
use super::tck::tract_style;
use super::{Units, Up};

const HEADER: usize = 1000;

// Where the header's fields start.
const DIMENSIONS: usize = 6;
const VOXEL_SIZE: usize = 12;
const SCALARS: usize = 36;
const PROPERTIES: usize = 238;
const VOXEL_TO_RAS: usize = 440;
const VOXEL_ORDER: usize = 948;
const COUNT: usize = 988;
const VERSION: usize = 992;
const HEADER_SIZE: usize = 996;

/// The byte at which a value stands: within each point, or after a track's last one.
enum Source {
    Scalar(usize),
    Property(usize),
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    if !bytes.starts_with(b"TRACK") {
        bail!("it does not start with \"TRACK\"");
    }
    let Some((header, mut rest)) = bytes.split_at_checked(HEADER) else {
        bail!("the header is cut short at byte {}", bytes.len());
    };
    let is_order = |endian: &Endian| endian.i32(&header[HEADER_SIZE..]) == HEADER as i32;
    let Some(endian) = [Endian::Little, Endian::Big].into_iter().find(is_order) else {
        bail!("byte {HEADER_SIZE}: the header's size is not {HEADER}");
    };
    let [Ok(scalars), Ok(properties)] =
        [SCALARS, PROPERTIES].map(|at| usize::try_from(endian.i16(&header[at..])))
    else {
        bail!("the header has a negative count of scalars or properties");
    };
    let to_ras = to_ras(header, endian, builder)?;
    builder.set_up(Up::Z);

    let mut columns = Columns::default();
    for (name, first, width) in arrays(&header[SCALARS + 2..], scalars, "scalar") {
        columns.push_array(builder, &name, width, |i| Source::Scalar(4 * (3 + first + i)));
    }
    for (name, first, width) in arrays(&header[PROPERTIES + 2..], properties, "property") {
        columns.push_array(builder, &name, width, |i| Source::Property(4 * (first + i)));
    }

    let stride = 4 * (3 + scalars);
    let mut tracks = 0;
    while !rest.is_empty() {
        let track = rest.split_at_checked(4).and_then(|(count, rest)| {
            let size = usize::try_from(endian.i32(count)).ok()?.checked_mul(stride)?;
            let (points, rest) = rest.split_at_checked(size)?;
            Some((points, rest.split_at_checked(4 * properties)?))
        });
        let Some((points, (own, after))) = track else {
            let at = bytes.len() - rest.len();
            let cause = format!("the file is cut short or damaged in track {tracks}, at byte {at}");
            builder.fault(cause)?;
            break;
        };
        if !points.is_empty() {
            let place = |point| to_ras.transform_point3(endian.vec3(point).as_dvec3());
            let points = points.chunks_exact(stride);
            let numbers = |source: &Source| match *source {
                Source::Scalar(at) => {
                    Numbers::Along(points.clone().map(|p| endian.f32(&p[at..]).into()).collect())
                }
                Source::Property(at) => Numbers::Whole(endian.f32(&own[at..]).into()),
            };
            builder.entity(format_args!("track {tracks}"), |builder| {
                let points = points.clone().map(place).collect();
                columns.add_strand(builder, points, tract_style(), &None, numbers)
            })?;
        }
        (rest, tracks) = (after, tracks + 1);
        builder.progress(bytes.len() - rest.len(), bytes.len());
    }
    // A count of 0 means that it was not stored.
    match endian.i32(&header[COUNT..]).cast_unsigned() {
        0 => {}
        count => builder.check_count("tracks", count.into(), tracks),
    }
    Ok(())
}

/// The name, first place and width of each array among `count` numbers. The header has ten names
/// of 20 bytes; nibabel writes a width after a name's closing zero.
fn arrays(names: &[u8], count: usize, kind: &str) -> Vec<(String, usize, usize)> {
    let (mut names, mut arrays, mut first) = (names.chunks_exact(20).take(10), Vec::new(), 0);
    while first < count {
        let mut parts = names.next().unwrap_or_default().split(|byte| *byte == 0);
        let name = String::from_utf8_lossy(parts.next().unwrap_or_default());
        let width = parts.next().and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
        let (name, width) = match name.trim() {
            "" => (format!("{kind}_{first}"), 1),
            name => (name.into(), width.unwrap_or(1_usize).clamp(1, count - first)),
        };
        arrays.push((name, first, width));
        first += width;
    }
    arrays
}

/// The map to RAS+ mm from stored points, which are in mm from the corner of the first voxel.
fn to_ras(header: &[u8], endian: Endian, builder: &mut Builder) -> Result<DAffine3> {
    let size = endian.vec3(&header[VOXEL_SIZE..]).as_dvec3();
    if !size.is_finite() || !size.recip().is_finite() {
        bail!("byte {VOXEL_SIZE}: the voxel size {size} cannot be used");
    }
    let to_voxels =
        DAffine3::from_translation(DVec3::splat(-0.5)) * DAffine3::from_scale(size.recip());

    let rows = std::array::from_fn(|i| endian.f32(&header[VOXEL_TO_RAS + 4 * i..]).into());
    let mut matrix = DMat4::from_cols_array(&rows).transpose();
    if endian.i32(&header[VERSION..]) < 2 || matrix.w_axis.w == 0.0 {
        builder.warn("the header has no voxel-to-RAS matrix, so the points are in voxels");
        matrix = DMat4::IDENTITY;
    } else {
        builder.document.units = Some(Units::MILLIMETRES);
    }
    let linear = DMat3::from_mat4(matrix);
    if !matrix.is_finite() || linear.determinant() == 0.0 {
        bail!("byte {VOXEL_TO_RAS}: the voxel-to-RAS matrix is singular or not finite");
    }

    // The points follow the header's voxel order, and the matrix may follow another.
    let wanted = axes_of(linear);
    let mut reorder = [[0.0; 4]; 4];
    for (axis, (world, sign)) in voxel_order(&header[VOXEL_ORDER..][..3])?.into_iter().enumerate() {
        let other = wanted.iter().position(|wanted| wanted.0 == world).unwrap_or(axis);
        reorder[other][axis] = sign * wanted[other].1;
        if sign != wanted[other].1 {
            reorder[3][axis] = f64::from(endian.i16(&header[DIMENSIONS + 2 * axis..])) - 1.0;
        }
    }
    let affine =
        |m: DMat4| DAffine3::from_mat3_translation(DMat3::from_mat4(m), m.w_axis.truncate());
    Ok(affine(matrix) * affine(DMat4::from_cols_array_2d(&reorder)) * to_voxels)
}

/// For each voxel axis, the RAS axis that it runs along, and in which sense.
type Axes = [(usize, f64); 3];

fn voxel_order(letters: &[u8]) -> Result<Axes> {
    // LPS is TrackVis's own order.
    let letters = if letters[0] == 0 { b"LPS" } else { letters };
    let code = |i: usize| b"RLAPSI".iter().position(|c| c.eq_ignore_ascii_case(&letters[i]));
    match [0, 1, 2].map(code) {
        [Some(a), Some(b), Some(c)] if a / 2 != b / 2 && b / 2 != c / 2 && a / 2 != c / 2 => {
            Ok([a, b, c].map(|code| (code / 2, if code % 2 == 0 { 1.0 } else { -1.0 })))
        }
        _ => {
            let found = quote(&String::from_utf8_lossy(letters));
            bail!("byte {VOXEL_ORDER}: {found} is not a voxel order such as LPS")
        }
    }
}

fn axes_of(matrix: DMat3) -> Axes {
    let mut free = DVec3::ONE;
    [0, 1, 2].map(|axis| {
        let column = matrix.col(axis);
        let world = ((column.abs() + 1.0) * free).max_position();
        free[world] = 0.0;
        (world, column[world].signum())
    })
}
