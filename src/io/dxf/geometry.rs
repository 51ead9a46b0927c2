//! DXF's curve entities as exact curves, in the coordinates of their block.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3Swizzles};

use super::groups::Record;
use super::spline;
use crate::Curve;
use crate::io::error::Result;
use crate::io::reading::shapes::{self, placed};
use crate::spline::bezier_knots;

// The flags of polylines, and one of vertices.
const CLOSED: i64 = 1;
const IN_SPACE: i64 = 8;
const MESH: i64 = 16 | 64;
const FRAME_VERTEX: i64 = 16;

/// A smaller bulge is a zero that was computed.
const STRAIGHT: f64 = 1e-15;

/// The entity's curve, or `None` if it is not one. A POLYLINE is followed by its `vertices`.
pub(super) fn curve(record: &mut Record, vertices: &[Record]) -> Result<Option<Curve>> {
    match record.kind.as_str() {
        "LINE" | "3DLINE" => {
            shapes::polyline(vec![position(record, 10)?, position(record, 11)?], false)
        }
        "CIRCLE" | "ARC" => arc(record),
        "ELLIPSE" => ellipse(record),
        "LWPOLYLINE" => light_polyline(record),
        "POLYLINE" if record.flags()? & MESH == 0 => polyline(record, vertices),
        "SPLINE" | "HELIX" => {
            // A helix is a spline, followed by parameters that use the same codes again.
            let end = record.groups.iter().position(|g| g.code == 100 && g.text() == "AcDbHelix");
            record.groups.truncate(end.unwrap_or(usize::MAX));
            spline::curve(record)
        }
        _ => return Ok(None),
    }
    .map(Some)
}

/// A point. Before R11 its z was the entity's elevation.
pub(super) fn position(record: &Record, code: i16) -> Result<DVec3> {
    record.point_or(code, DVec3::Z * record.number_or(38, 0.0)?)
}

/// The axes of the entity's object coordinate system, by the arbitrary axis algorithm.
pub(super) fn object_axes(record: &Record) -> Result<DAffine3> {
    record.point_or(210, DVec3::Z).map(axes_of)
}

pub(super) fn axes_of(normal: DVec3) -> DAffine3 {
    let z = normal.try_normalize().unwrap_or(DVec3::Z);
    let is_near_pole = z.xy().abs().max_element() < 1.0 / 64.0;
    let x = if is_near_pole { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    DAffine3::from_mat3(DMat3::from_cols(x, z.cross(x), z))
}

/// The unit circle from `start` anticlockwise to `end`. Ends a turn apart, up to the rounding of
/// a few digits, make the whole circle.
fn unit_arc(start: f64, end: f64) -> Result<Curve> {
    let end = if is_same_angle(start, end) { start } else { end };
    let sweep = (end - start).rem_euclid(TAU);
    let is_whole = ((end - start).abs() >= TAU && sweep < 1e-4) || TAU - sweep < 1e-9;
    if is_whole {
        return placed(Curve::circle(DVec2::ZERO, 1.0)?, DAffine3::from_rotation_z(start));
    }
    Ok(Curve::arc(DVec2::ZERO, 1.0, start, sweep)?)
}

fn is_same_angle(a: f64, b: f64) -> bool {
    (a - b).abs() <= 4.0 * f64::EPSILON * TAU
}

fn arc(record: &Record) -> Result<Curve> {
    let angles = match record.kind.as_str() {
        "ARC" => Some([record.number_or(50, 0.0)?, record.number_or(51, 360.0)?]),
        _ => None,
    };
    circular_arc(object_axes(record)?, position(record, 10)?, record.required(40)?.abs(), angles)
}

/// The angles are degrees, and a circle has none.
pub(super) fn circular_arc(
    axes: DAffine3,
    center: DVec3,
    radius: f64,
    angles: Option<[f64; 2]>,
) -> Result<Curve> {
    let [start, end] = angles.map_or([0.0, TAU], |angles| angles.map(f64::to_radians));
    let scale = DAffine3::from_scale(DVec3::splat(radius));
    placed(unit_arc(start, end)?, axes * DAffine3::from_translation(center) * scale)
}

/// Unlike an arc, an ellipse is in world coordinates, and its angles are radians.
fn ellipse(record: &Record) -> Result<Curve> {
    let normal = object_axes(record)?.matrix3.z_axis;
    let major = record.point_or(11, DVec3::ZERO)?;
    let minor =
        normal.cross(major).normalize_or_zero() * major.length() * record.number_or(40, 1.0)?;
    let (start, end) = (record.number_or(41, 0.0)?, record.number_or(42, TAU)?);
    let curve = unit_arc(start, if is_same_angle(start, end) { start + TAU } else { end })?;
    placed(curve, DAffine3::from_cols(major, minor, normal, position(record, 10)?))
}

/// A vertex of a plane polyline. The bulge is the tangent of a quarter of the angle of the arc
/// that starts here, positive for an anticlockwise one.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub point: DVec2,
    pub bulge: f64,
}

fn light_polyline(record: &Record) -> Result<Curve> {
    let mut vertices = Vec::new();
    for group in &record.groups {
        match (group.code, vertices.last_mut()) {
            (10, _) => {
                vertices.push(Vertex { point: DVec2::new(group.number()?, 0.0), bulge: 0.0 })
            }
            (20, Some(vertex)) => vertex.point.y = group.number()?,
            (42, Some(vertex)) => vertex.bulge = group.number()?,
            _ => {}
        }
    }
    plane_polyline(record, &vertices, record.number_or(38, 0.0)?)
}

fn polyline(record: &Record, records: &[Record]) -> Result<Curve> {
    let (mut points, mut vertices) = (Vec::new(), Vec::new());
    for vertex in records {
        if vertex.flags()? & FRAME_VERTEX == 0 {
            let point = position(vertex, 10)?;
            points.push(point);
            vertices.push(Vertex { point: point.xy(), bulge: vertex.number_or(42, 0.0)? });
        }
    }
    let flags = record.flags()?;
    if flags & IN_SPACE != 0 {
        return shapes::polyline(points, flags & CLOSED != 0);
    }
    let first = points.first().map_or(0.0, |point| point.z);
    plane_polyline(record, &vertices, record.number_or(30, record.number_or(38, first)?)?)
}

fn plane_polyline(record: &Record, vertices: &[Vertex], elevation: f64) -> Result<Curve> {
    let closed = record.flags()? & CLOSED != 0;
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    let edges = vertices.iter().zip(ends);
    let curve = if edges.clone().all(|(start, _)| start.bulge.abs() < STRAIGHT) {
        shapes::polyline(vertices.iter().map(|vertex| vertex.point.extend(0.0)).collect(), closed)?
    } else {
        let mut conics = Conics::default();
        edges.for_each(|(start, end)| conics.add_arc(*start, end.point));
        conics.into_curve((!closed).then(|| vertices[vertices.len() - 1].point))?
    };
    placed(curve, object_axes(record)? * DAffine3::from_translation(DVec3::Z * elevation))
}

/// Rational quadratic Bézier segments, each without its end point.
#[derive(Default)]
pub(super) struct Conics {
    pub points: Vec<DVec3>,
    pub weights: Vec<f64>,
}

impl Conics {
    /// Works from the chord, since the centre of a nearly straight arc is far away.
    pub fn add_arc(&mut self, Vertex { point: start, bulge }: Vertex, end: DVec2) {
        let (middle, outward) = (start.midpoint(end), (start - end).perp() / 2.0);
        let half_angle = 2.0 * bulge.atan();
        if half_angle.abs() > TAU / 8.0 + 1e-9 {
            let (apex, bulge) = (middle + outward * bulge, (half_angle / 4.0).tan());
            self.add_arc(Vertex { point: start, bulge }, apex);
            self.add_arc(Vertex { point: apex, bulge }, end);
        } else {
            self.points.extend([start, middle + outward * half_angle.tan()].map(|p| p.extend(0.0)));
            self.weights.extend([1.0, half_angle.cos()]);
        }
    }

    /// With no `end`, the curve is closed.
    fn into_curve(mut self, end: Option<DVec2>) -> Result<Curve> {
        let segments = self.points.len() / 2;
        let Some(end) = end else {
            let curve = shapes::bspline(2, self.points).with_weights(self.weights);
            return Ok(Curve::new(curve.with_intervals([0.0, 1.0].repeat(segments)))?);
        };
        self.points.push(end.extend(0.0));
        self.weights.push(1.0);
        let breaks: Vec<_> = (0..=segments).map(|i| i as f64).collect();
        shapes::nurbs(2, self.points, self.weights, bezier_knots(2, &breaks))
    }
}
