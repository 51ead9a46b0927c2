//! Curves and styles from the forms in which files hold them, and back.

use glam::{DAffine3, DVec3};

use super::error::{Result, bail};
use crate::scene::{Paint, Unit};
use crate::spline::{BSpline, Interpolated, MAX_DEGREE, Net};
use crate::{Color, Curve, Style};

pub(super) fn is_flat(points: &[DVec3]) -> bool {
    points.iter().all(|point| point.z == 0.0)
}

/// A B-spline that takes over its list of points, and is a plane curve if they allow.
pub(super) fn bspline(degree: usize, points: Vec<DVec3>) -> BSpline {
    BSpline { points, ..BSpline::new(degree, [[0.0; 2]; 0]) }
}

/// An interpolant, in the same way.
pub(super) fn interpolated(points: Vec<DVec3>) -> Interpolated {
    Interpolated { points, ..Interpolated::new([[0.0; 2]; 0]) }
}

/// An open B-spline. Equal weights change nothing, and are dropped.
pub(super) fn nurbs(
    degree: usize,
    points: Vec<DVec3>,
    mut weights: Vec<f64>,
    knots: Vec<f64>,
) -> Result<Curve> {
    if weights.len() == points.len() && weights.iter().all(|w| *w == weights[0] && *w > 0.0) {
        weights.clear();
    }
    Ok(Curve::new(bspline(degree, points).with_weights(weights).with_knots(knots))?)
}

pub(super) fn placed(curve: Curve, transform: DAffine3) -> Result<Curve> {
    if transform == DAffine3::IDENTITY { Ok(curve) } else { Ok(curve.transformed(transform)?) }
}

/// A degree as a file gives it.
pub(super) fn degree(value: f64) -> Result<usize> {
    if value.fract() != 0.0 || !(1.0..=MAX_DEGREE as f64).contains(&value) {
        bail!("degree {value} is not between 1 and {MAX_DEGREE}");
    }
    Ok(value as usize)
}

/// Adds the first and the last knot, which have no effect and which some programs leave out.
pub(super) fn with_end_knots(knots: Vec<f64>, points: usize, degree: usize) -> Vec<f64> {
    match knots[..] {
        [first, .., last] if knots.len() + 1 == points + degree => {
            [&[first], &knots[..], &[last]].concat()
        }
        _ => knots,
    }
}

/// The part of a curve within a range. Ends that rounding has moved off the domain's stay there.
pub(super) fn trimmed(curve: Curve, range: [f64; 2]) -> Result<Curve> {
    let [first, last] = curve.domain();
    let rounding = 1e-6 * (last - first);
    let (start, end) = (range[0].min(range[1]), range[0].max(range[1]));
    let start = if start < first + rounding { first } else { start };
    let end = if end > last - rounding { last } else { end };
    if start >= end {
        bail!("its range {range:?} has no part in the domain of its knots, [{first:?}, {last:?}]");
    }
    if [start, end] == [first, last] { Ok(curve) } else { Ok(curve.trimmed(start, end)?) }
}

/// Lines through the points. A single point makes a curve of no length.
pub(super) fn polyline(mut points: Vec<DVec3>, closed: bool) -> Result<Curve> {
    if let [point] = points[..] {
        points.push(point);
    }
    Ok(Curve::new(bspline(1, points).with_closed(closed))?)
}

/// The spline through the points, by chord length. It is closed if they end where they start.
pub(super) fn smooth(mut points: Vec<DVec3>, closed: bool, tension: f64) -> Result<Curve> {
    points.dedup();
    let returns = points.len() > 3 && points.first() == points.last();
    points.truncate(points.len() - usize::from(returns));
    let closed = closed || returns;
    if points.len() < 3 || (closed && points.first() == points.last()) {
        return polyline(points, closed);
    }
    let joints = points.len() - if closed { 0 } else { 2 };
    Ok(Curve::new(interpolated(points).with_closed(closed).with_nu(vec![tension; joints]))?)
}

/// The paint for colours that are spread along a curve.
pub(super) fn paint_along(colors: impl Iterator<Item = Color> + Clone) -> Paint {
    let first = colors.clone().next().unwrap_or(Color::BLACK);
    if colors.clone().all(|color| color == first) {
        first.into()
    } else {
        Paint::Gradient(colors.collect())
    }
}

/// The style with widths in world units spread along its curve, unless none of them is positive.
pub(super) fn width_along(style: Style, widths: impl Iterator<Item = f32> + Clone) -> Style {
    let width = widths.clone().fold(0.0, f32::max);
    if !width.is_normal() {
        return style;
    }
    let factors = widths.map(|w| w.max(0.0) / width);
    let taper = factors.clone().any(|factor| factor < 1.0).then(|| factors.collect());
    Style { width, unit: Unit::World, taper, ..style }
}

/// The colour for a format that has only one for each curve.
pub(super) fn main_color(style: &Style) -> Color {
    match &style.paint {
        Paint::Solid(color) => *color,
        Paint::Gradient(colors) => colors[colors.len() / 2],
        Paint::Direction { opacity } => Color { a: *opacity, ..Color::BLACK },
    }
}

/// The parts of a net between its jumps, which other programs do not know.
pub(super) fn runs(net: Net<'_>) -> impl Iterator<Item = Net<'_>> {
    let mut spans = net.spans().peekable();
    std::iter::from_fn(move || {
        let first = spans.next()?;
        let last = std::iter::from_fn(|| spans.next_if(|span| !span.starts_run)).last();
        let (start, end) = (first.first, last.unwrap_or(first).first + net.degree + 1);
        Some(Net {
            points: &net.points[start..end],
            weights: net.weights.map(|weights| &weights[start..end]),
            knots: &net.knots[start..=end + net.degree],
            ..net
        })
    })
}
