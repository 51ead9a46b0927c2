//! Divides curves into pieces that f32 can resolve, each moved to the origin and scaled.
//!
//! Most pieces are whole chunks. One that is too large for the tolerance is divided into single
//! spans, and a span is halved until it is small enough or is as good as its chord.

use glam::{DVec3, Vec4Swizzles};

use crate::gpu::compute::frame::ROUNDOFF;
use crate::gpu::resident::chunks::{LEAST_RATIO, Stretch, UNEVEN_WEIGHTS, divide};
use crate::scene::cut::distance_to_segment;
use crate::scene::projection::Rounding;
use crate::scene::tessellation::{hull_box, length, weight_range};
use crate::scene::{Error, Sampling};
use crate::spline::{BSpline, Bezier, Curve, Net};

/// The share of the tolerance that f32 may take.
const ROUNDING_SHARE: f64 = 0.125;

#[derive(Debug)]
pub(super) struct Piece {
    /// Measured from `origin`, in `unit`.
    pub shape: Curve,
    pub origin: DVec3,
    pub unit: f64,
    /// The curve's own parameters at the ends of the piece's spans.
    pub breaks: Vec<f64>,
    /// Its ends in f64, which replace the device's.
    pub ends: [DVec3; 2],
    pub starts_run: bool,
    /// More vertices than it can take.
    pub most_vertices: f64,
}

/// Hands the pieces of `net` to `take`, in order. A tolerance is the unit of its pieces.
pub(super) fn for_each<E: From<Error>>(
    net: &Net,
    sampling: Sampling,
    take: &mut dyn FnMut(Piece) -> Result<(), E>,
) -> Result<(), E> {
    let mut stretches = Vec::new();
    divide(net, &mut stretches);
    for stretch in stretches {
        let part = stretch.net(net);
        if is_resolved(&part, sampling) {
            take(Piece::new(&part, sampling, !stretch.joined)?)?;
            continue;
        }
        for span in part.spans() {
            let starts_run = span.starts_run && !stretch.joined;
            let single = Stretch { first_point: span.first as u32, steps: 1, spans: 1, ..stretch }
                .net(&part);
            let origin = single.points[0];
            halve(
                &single.bezier(0, origin),
                origin,
                [span.start, span.end],
                sampling,
                starts_run,
                take,
            )?;
        }
    }
    Ok(())
}

fn is_resolved(net: &Net, sampling: Sampling) -> bool {
    let intervals =
        || net.knots.windows(2).map(|pair| pair[1] - pair[0]).filter(|interval| *interval > 0.0);
    let even_knots =
        intervals().fold(f64::INFINITY, f64::min) >= LEAST_RATIO * intervals().fold(0.0, f64::max);
    let ratio = weight_range(net).map_or(1.0, |[least, most]| most / least);
    even_knots
        && match sampling {
            Sampling::Tolerance(tolerance) => {
                ratio <= UNEVEN_WEIGHTS
                    && ROUNDOFF * Rounding::factor(net.degree) * radius(net)
                        <= ROUNDING_SHARE * tolerance
            }
            Sampling::Segments(_) => ratio * LEAST_RATIO <= 1.0,
        }
}

fn radius(net: &Net) -> f64 {
    let [low, high] = hull_box(net);
    length(high - low) / 2.0
}

fn halve<E: From<Error>>(
    bezier: &Bezier,
    origin: DVec3,
    [start, end]: [f64; 2],
    sampling: Sampling,
    starts_run: bool,
    take: &mut dyn FnMut(Piece) -> Result<(), E>,
) -> Result<(), E> {
    let points: Vec<DVec3> = bezier.points().iter().map(|point| point.xyz() / point.w).collect();
    let weights: Vec<f64> = bezier.points().iter().map(|point| point.w).collect();
    let knots = [vec![0.0; points.len()], vec![1.0; points.len()]].concat();
    let rational = weights.iter().any(|weight| (weight / weights[0] - 1.0).abs() > 1e-14);
    let net = Net {
        degree: points.len() - 1,
        points: &points,
        weights: rational.then_some(&weights),
        knots: &knots,
        closed: false,
    };
    let ends = [points[0], points[net.degree]];
    let mut piece = match sampling {
        Sampling::Tolerance(tolerance) if !is_resolved(&net, sampling) => {
            let [a, b] = ends.map(|end| end / tolerance);
            if points.iter().any(|point| distance_to_segment(*point / tolerance, a, b) > 0.5) {
                let ((before, after), middle) = (bezier.split(0.5), start.midpoint(end));
                halve(&before, origin, [start, middle], sampling, starts_run, take)?;
                return halve(&after, origin, [middle, end], sampling, false, take);
            }
            // A chord has only its ends, which stay in f64, so any unit will do.
            let chord = Net {
                degree: 1,
                points: &ends,
                weights: None,
                knots: &[0.0, 0.0, 1.0, 1.0],
                closed: false,
            };
            Piece::new(&chord, Sampling::Segments(1), starts_run)?
        }
        _ => Piece::new(&net, sampling, starts_run)?,
    };
    piece.origin += origin;
    piece.ends = piece.ends.map(|end| end + origin);
    piece.breaks = vec![start, end];
    take(piece)
}

impl Piece {
    fn new(net: &Net, sampling: Sampling, starts_run: bool) -> Result<Self, Error> {
        let [low, high] = hull_box(net);
        let breaks: Vec<f64> =
            net.spans().map(|span| span.start).chain([net.domain()[1]]).collect();
        let (unit, steps) = match sampling {
            Sampling::Tolerance(tolerance) => {
                let ratio = weight_range(net).map_or(1.0, |[least, most]| 2.0 * most / least);
                (
                    tolerance,
                    1.0 + (net.degree - 1) as f64 * (ratio * radius(net) / tolerance).sqrt(),
                )
            }
            Sampling::Segments(steps) => (radius(net).max(f64::MIN_POSITIVE), steps.into()),
        };
        let origin = low.midpoint(high);
        let end = |first: usize, index: usize| {
            let point = net.bezier(first, origin).points()[index];
            origin + point.xyz() / point.w
        };
        // A clamped end is its control point, to the last bit.
        let (last, degree) = (net.points.len() - 1, net.degree);
        let ends = [
            if net.knots[1] == net.knots[degree] { net.points[0] } else { end(0, 0) },
            if net.knots[last + 1] == net.knots[last + degree] {
                net.points[last]
            } else {
                end(last - degree, degree)
            },
        ];
        let most_vertices = 1.0 + steps * (breaks.len() - 1) as f64;
        Ok(Self {
            shape: local_curve(net, origin, unit)?,
            origin,
            unit,
            breaks,
            ends,
            starts_run,
            most_vertices,
        })
    }
}

/// `net` measured from `origin`, in `unit`.
pub(super) fn local_curve(net: &Net, origin: DVec3, unit: f64) -> Result<Curve, Error> {
    let spline = BSpline::new(net.degree, net.points.iter().map(|point| (*point - origin) / unit))
        .with_knots(net.knots);
    Ok(Curve::new(spline.with_weights(net.weights.unwrap_or_default()))?)
}
