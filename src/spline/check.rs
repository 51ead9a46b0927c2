//! The checks that several curve types share.

use glam::DVec3;

use super::{Error, MAX_DEGREE};

/// The largest magnitude of a coordinate, weight or parameter, so that products fit in f64.
pub(super) const LIMIT: f64 = 1e150;

fn out_of_range(field: &'static str, index: usize, value: impl std::fmt::Debug) -> Error {
    Error::invalid(
        field,
        format!("entry {index} is {value:?}; it must be finite, within ±{LIMIT:e}"),
    )
}

pub(super) fn is_usable(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(LIMIT)).all()
}

pub(super) fn point(field: &'static str, index: usize, point: DVec3) -> Result<(), Error> {
    if is_usable(point) { Ok(()) } else { Err(out_of_range(field, index, point.to_array())) }
}

/// Whether no value is NaN or larger than `limit`. With no early exit, it runs in vector lanes.
pub(super) fn all_within(values: &[f64], limit: f64) -> bool {
    values.iter().fold(true, |all, value| all & (value.abs() <= limit))
}

pub(super) fn points(points: &[DVec3]) -> Result<(), Error> {
    if all_within(bytemuck::cast_slice(points), LIMIT) {
        return Ok(());
    }
    points.iter().enumerate().try_for_each(|(index, &value)| point("points", index, value))
}

pub(super) fn numbers(field: &'static str, values: &[f64]) -> Result<(), Error> {
    match values.iter().position(|value| value.is_nan() || value.abs() > LIMIT) {
        None => Ok(()),
        Some(index) => Err(out_of_range(field, index, values[index])),
    }
}

pub(super) fn count(field: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected {
        return Ok(());
    }
    Err(Error::invalid(field, format!("expected {expected} entries, found {found}")))
}

pub(super) fn at_least(field: &'static str, found: usize, least: usize) -> Result<(), Error> {
    if found >= least {
        return Ok(());
    }
    Err(Error::invalid(field, format!("expected at least {least} entries, found {found}")))
}

pub(super) fn index(what: &'static str, index: usize, count: usize) -> Result<(), Error> {
    if index < count { Ok(()) } else { Err(Error::NoSuch { what, index, count }) }
}

/// `found` is a float so that the caller's products cannot wrap.
pub(super) fn limit(what: &'static str, found: f64, limit: usize) -> Result<(), Error> {
    if found <= limit as f64 {
        return Ok(());
    }
    Err(Error::Limit { what, found: found as u64, limit: limit as u64 })
}

pub(super) fn degree(field: &'static str, degree: usize) -> Result<(), Error> {
    if (1..=MAX_DEGREE).contains(&degree) { Ok(()) } else { Err(Error::Degree { field, degree }) }
}

pub(super) fn breaks(breaks: &[f64]) -> Result<(), Error> {
    at_least("breaks", breaks.len(), 2)?;
    numbers("breaks", breaks)?;
    match breaks.windows(2).position(|pair| pair[0] >= pair[1]) {
        None => Ok(()),
        Some(i) => Err(Error::invalid(
            "breaks",
            format!(
                "must increase, but entry {} is {:?} after {:?}",
                i + 1,
                breaks[i + 1],
                breaks[i]
            ),
        )),
    }
}

/// Checks that intervals are non-negative, and that each positive one advances their sum.
pub(super) fn intervals(
    field: &'static str,
    intervals: impl Iterator<Item = f64>,
) -> Result<(), Error> {
    let mut sum = 0.0;
    for interval in intervals {
        let next = sum + interval;
        if interval.is_nan() || interval < 0.0 || next > LIMIT {
            let reason = format!("interval {interval:?} is negative, too large or not a number");
            return Err(Error::invalid(field, reason));
        }
        if interval > 0.0 && next == sum {
            let reason = format!("interval {interval:?} is too small to advance parameter {sum:?}");
            return Err(Error::invalid(field, reason));
        }
        sum = next;
    }
    if sum > 0.0 { Ok(()) } else { Err(Error::invalid(field, "no interval is positive")) }
}
