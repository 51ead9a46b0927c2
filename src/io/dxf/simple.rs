//! Finds the line, arc, circle or polyline that reads back as a given curve, with its parameters.
//!
//! Each guess is tested with the reader's own geometry, so a wrong one costs only a SPLINE.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3, DVec4, Vec3Swizzles, Vec4Swizzles};

use super::geometry::{Conics, Vertex, axes_of, circular_arc};
use crate::spline::Net;

/// What a few transforms lose, as a share of the largest coordinate.
const ROUNDING: f64 = 256.0 * f64::EPSILON;

/// All but a line and a polyline in space are in the object coordinates of their `normal`.
pub(super) enum Simple {
    Line([DVec3; 2]),
    Space {
        points: Vec<DVec3>,
        closed: bool,
    },
    /// A circle has no angles. They are in degrees.
    Arc {
        normal: DVec3,
        center: DVec3,
        radius: f64,
        angles: Option<[f64; 2]>,
    },
    Plane {
        normal: DVec3,
        elevation: f64,
        vertices: Vec<Vertex>,
        closed: bool,
    },
}

/// A conic's Bézier points, each followed by its weight.
type Segment = [DVec4; 3];

impl Simple {
    pub fn of(net: &Net) -> Option<Self> {
        let counts_up = |(span, i): (crate::spline::Span, u32)| {
            let is_near = |knot: f64, whole: f64| (knot - whole).abs() <= ROUNDING * whole;
            is_near(span.start, i.into()) && is_near(span.end, (i + 1).into())
        };
        if net.degree != 1 + usize::from(net.weights.is_some())
            || !net.spans().zip(0..).all(counts_up)
        {
            return None;
        }
        let rounding =
            ROUNDING * net.points.iter().map(|p| p.abs().max_element()).fold(0.0, f64::max);
        let is_level = net.points.iter().all(|p| (p.z - net.points[0].z).abs() <= rounding);
        if net.degree == 1 {
            return Some(Self::of_lines(net, is_level));
        }
        let normal = if is_level { DVec3::Z } else { normal(net.points)? };
        let finder = Finder::new(net, normal, rounding);
        // Many cutters ignore the normal, so in a level plane a clockwise arc is left to bulges.
        let flipped = || (!is_level).then(|| Finder::new(net, -normal, rounding).arc())?;
        finder.arc().or_else(flipped).or_else(|| finder.polyline())
    }

    fn of_lines(net: &Net, is_level: bool) -> Self {
        let closed = net.closed;
        let points = &net.points[..net.points.len() - usize::from(closed)];
        match *points {
            [start, end] if !closed => Self::Line([start, end]),
            _ if is_level => {
                let vertices =
                    points.iter().map(|p| Vertex { point: p.xy(), bulge: 0.0 }).collect();
                Self::Plane { normal: DVec3::Z, elevation: points[0].z, vertices, closed }
            }
            _ => Self::Space { points: points.to_vec(), closed },
        }
    }
}

/// The normal of the largest triangle that two simple searches find.
fn normal(points: &[DVec3]) -> Option<DVec3> {
    let longest = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
    let offsets = points.iter().map(|point| point - points[0]);
    let far = offsets.clone().max_by(longest)?;
    offsets.map(|offset| offset.cross(far)).max_by(longest)?.try_normalize()
}

fn segments(net: &Net, transform: DAffine3) -> Vec<Segment> {
    let plain = |p: DVec4| transform.transform_point3(p.xyz() / p.w).extend(p.w);
    let segment =
        |first| std::array::from_fn(|i| plain(net.bezier(first, DVec3::ZERO).points()[i]));
    net.spans().map(|span| segment(span.first)).collect()
}

/// Half the angle through which a segment turns, if it is an arc.
fn half_angle([start, corner, end]: &Segment) -> f64 {
    let (before, after) = ((corner - start).xy(), (end - corner).xy());
    before.perp_dot(after).atan2(before.dot(after)) / 2.0
}

/// The number with the fewest digits within `rounding` of `value`: the one that was typed.
fn tidy(value: f64, rounding: f64) -> f64 {
    let candidates = (0..15).map(|digits| 10_f64.powi(digits)).map(|s| (value * s).round() / s);
    candidates.into_iter().find(|near| (near - value).abs() <= rounding / 16.0).unwrap_or(value)
        + 0.0
}

struct Finder {
    /// In object coordinates.
    segments: Vec<Segment>,
    normal: DVec3,
    elevation: f64,
    closed: bool,
    rounding: f64,
}

impl Finder {
    fn new(net: &Net, normal: DVec3, rounding: f64) -> Self {
        let segments = segments(net, axes_of(normal).inverse());
        Self { elevation: segments[0][0].z, segments, normal, closed: net.closed, rounding }
    }

    /// A weight moves a point by its change times the segment's size at most.
    fn agree(&self, found: &[Segment], wanted: &[Segment]) -> bool {
        let is_same = |(found, wanted): (&Segment, &Segment)| {
            let size = wanted[0].xyz().distance(wanted[1].xyz());
            found.iter().zip(wanted).all(|(a, b)| {
                a.xyz().distance(b.xyz()).max((a.w - b.w).abs() * size) <= self.rounding
            })
        };
        found.len() == wanted.len() && found.iter().zip(wanted).all(is_same)
    }

    fn arc(&self) -> Option<Simple> {
        let [start, _, next] = self.segments[0].map(DVec4::xy);
        let half = half_angle(&self.segments[0]);
        let is_whole = 2.0 * half * self.segments.len() as f64 > TAU - 1e-6;
        if half <= 0.0 || self.segments.len() > 4 || is_whole != self.closed {
            return None;
        }
        let center = start.midpoint(next) + (next - start).perp() / (2.0 * half.tan());
        let center = center.map(|x| tidy(x, self.rounding));
        let radius = tidy(center.distance(start), self.rounding);
        let angle = |point: DVec2| {
            let degrees = (point - center).to_angle().to_degrees();
            tidy(degrees.rem_euclid(360.0), (self.rounding / radius).to_degrees()) % 360.0
        };
        let end = self.segments[self.segments.len() - 1][2].xy();
        let angles = (!self.closed).then(|| [angle(start), angle(end)]);
        let center = center.extend(self.elevation);
        let curve = circular_arc(DAffine3::IDENTITY, center, radius, angles).ok()?;
        self.agree(&segments(&curve.net(), DAffine3::IDENTITY), &self.segments)
            .then_some(Simple::Arc { normal: self.normal, center, radius, angles })
    }

    fn polyline(&self) -> Option<Simple> {
        let (mut vertices, mut rest) = (Vec::new(), &self.segments[..]);
        while !rest.is_empty() {
            // The reader halves an arc until its parts are quarter turns at most.
            let (count, vertex) =
                [4, 2, 1].into_iter().find_map(|n| Some((n, self.edge(rest.get(..n)?)?)))?;
            vertices.push(vertex);
            rest = &rest[count..];
        }
        if !self.closed {
            let point = self.segments[self.segments.len() - 1][2].xy();
            vertices.push(Vertex { point, bulge: 0.0 });
        }
        let (normal, elevation, closed) = (self.normal, self.elevation, self.closed);
        Some(Simple::Plane { normal, elevation, vertices, closed })
    }

    /// The vertex whose edge is these segments.
    fn edge(&self, wanted: &[Segment]) -> Option<Vertex> {
        let (point, end) = (wanted[0][0].xy(), wanted[wanted.len() - 1][2].xy());
        let bulge = (wanted.iter().map(half_angle).sum::<f64>() / 2.0).tan();
        let chord = point.distance(end);
        let bulge = if chord > self.rounding { tidy(bulge, self.rounding / chord) } else { 0.0 };
        let mut conics = Conics::default();
        conics.add_arc(Vertex { point, bulge }, end);
        let points = conics.points.iter().map(|p| p.xy()).chain([end]);
        let weights = conics.weights.iter().copied().chain([1.0]);
        let net: Vec<_> =
            points.zip(weights).map(|(p, w)| p.extend(self.elevation).extend(w)).collect();
        let found: Vec<_> = net.windows(3).step_by(2).map(|p| [p[0], p[1], p[2]]).collect();
        self.agree(&found, wanted).then_some(Vertex { point, bulge })
    }
}
