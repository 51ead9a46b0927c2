//! SPLINE and HELIX: by control points, or through fit points.

use glam::DVec3;

use super::groups::{Place, Record};
use crate::Curve;
use crate::io::error::{Result, bail};
use crate::io::reading::{knots, shapes};

const CLOSED: i64 = 1;
const PERIODIC: i64 = 2;
const SQUARE_ROOT_KNOTS: i64 = 64;
const UNIFORM_KNOTS: i64 = 128;

/// Fit points that are nearer than this share of the mean chord are one point, printed twice.
const REPEAT: f64 = 1e-5;

pub(super) fn curve(record: &Record) -> Result<Curve> {
    let closed = record.flags()? & (CLOSED | PERIODIC) != 0;
    let mut points = record.points(10)?;
    if points.is_empty() {
        return through_fit_points(record, closed);
    }
    let degree = shapes::degree(record.number_or(71, 3.0)?)?;
    let count = points.len();
    let (mut knots, mut weights) = (record.numbers(40)?, weights(record, count)?);
    match knots.len() {
        // The knots decide, since many exporters set the flags wrongly.
        found if found == count + degree + 1 => {}
        // One period of the knots, or none.
        found if closed && (found == count + 1 || found == 0) => {
            knots::mend(&mut knots, degree - 1);
            let mut intervals: Vec<_> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
            intervals.rotate_right(if found == 0 { 0 } else { degree / 2 % count });
            let curve = shapes::bspline(degree, points).with_weights(weights);
            return Ok(Curve::new(curve.with_intervals(intervals))?);
        }
        // The knots wrap around, but the points were not repeated to match.
        found if closed && found == count + 2 * degree + 1 && count >= degree => {
            points.extend_from_within(..degree);
            weights.extend_from_within(..degree.min(weights.len()));
        }
        _ => knots = shapes::with_end_knots(knots, count, degree),
    }
    knots::nurbs(degree, points, weights, knots)
}

/// A weight that follows its point may be left out if it is 1.
fn weights(record: &Record, count: usize) -> Result<Vec<f64>> {
    let mut weights = record.numbers(41)?;
    knots::mend_weights(&mut weights);
    if weights.is_empty() || weights.len() >= count {
        return Ok(weights);
    }
    let (mut placed, mut given) = (Vec::new(), weights.iter().copied());
    for group in &record.groups {
        match (group.code, placed.last_mut()) {
            (10, _) => placed.push(None),
            (41, Some(weight @ None)) => *weight = given.next(),
            (41, _) => return Ok(weights),
            _ => {}
        }
    }
    Ok(placed.into_iter().map(|weight| weight.unwrap_or(1.0)).collect())
}

/// The cubic through the points, with the knots that the flags name: by default, chord lengths.
fn through_fit_points(record: &Record, closed: bool) -> Result<Curve> {
    let mut points = record.points(11)?;
    points.dedup();
    let Some(&first) = points.first() else {
        bail!("it has neither control points nor fit points");
    };
    let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let near = (REPEAT * length / points.len() as f64).max(1e-15 * first.abs().max_element());
    points.dedup_by(|a, b| a.distance(*b) <= near);
    let last = points.len() - 1;
    if last > 1 && points[last].distance(first) <= near {
        points[last] = first;
    }
    // Before R2013, DWG tells of a closed spline only by repeating its first point.
    let is_dwg = matches!(record.place, Place::Handle(_));
    let closed = closed || (is_dwg && last > 1 && points[last] == first);

    let power = match record.flags()? & (SQUARE_ROOT_KNOTS | UNIFORM_KNOTS) {
        SQUARE_ROOT_KNOTS => 0.5,
        UNIFORM_KNOTS => 0.0,
        _ => 1.0,
    };
    // By chord length a curve's speed is about 1, so only a tangent's direction counts.
    let tangent = |code| {
        record.point_or(code, DVec3::ZERO).map(|given| {
            given.try_normalize().map(|direction| if power == 1.0 { direction } else { given })
        })
    };
    let (start_tangent, end_tangent) = (tangent(12)?, tangent(13)?);
    let is_periodic = closed && start_tangent.or(end_tangent).is_none();
    if last == 0 || (is_periodic && (power == 1.0 || last < 3 && points[last] == first)) {
        return shapes::smooth(points, closed, 0.0);
    }
    if closed && points[last] != first {
        points.push(first);
    }
    let mut breaks = Vec::new();
    if power != 1.0 {
        breaks.push(0.0);
        for (i, pair) in points.windows(2).enumerate() {
            breaks.push(breaks[i] + pair[0].distance(pair[1]).powf(power));
        }
    }
    points.truncate(points.len() - usize::from(is_periodic));
    let mut curve = shapes::interpolated(points).with_breaks(breaks).with_closed(is_periodic);
    (curve.start_tangent, curve.end_tangent) = (start_tangent, end_tangent);
    Ok(Curve::new(curve)?)
}
