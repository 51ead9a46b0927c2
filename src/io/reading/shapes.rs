//! Curves and styles from the forms in which files hold them, and back.

use glam::{DAffine3, DVec3};

use crate::io::error::{Result, bail};
use crate::scene::{Paint, Unit};
use crate::spline::{BSpline, Definition, Interpolated, MAX_DEGREE, Net};
use crate::{Color, Curve, Style};

pub(crate) fn is_flat(points: &[DVec3]) -> bool {
    points.iter().all(|point| point.z == 0.0)
}

/// A B-spline that takes over its list of points, and is a plane curve if they allow.
pub(crate) fn bspline(degree: usize, points: Vec<DVec3>) -> BSpline {
    BSpline { points, ..BSpline::new(degree, [[0.0; 2]; 0]) }
}

/// An interpolant, in the same way.
pub(crate) fn interpolated(points: Vec<DVec3>) -> Interpolated {
    Interpolated { points, ..Interpolated::new([[0.0; 2]; 0]) }
}

/// An open B-spline. Equal weights change nothing, and are dropped.
pub(crate) fn nurbs(
    degree: usize,
    points: Vec<DVec3>,
    mut weights: Vec<f64>,
    knots: Vec<f64>,
) -> Result<Curve> {
    if weights.len() == points.len() && weights.iter().all(|w| *w > 0.0) && Net::are_equal(&weights)
    {
        weights.clear();
    }
    Ok(Curve::new(bspline(degree, points).with_weights(weights).with_knots(knots))?)
}

pub(crate) fn placed(curve: Curve, transform: DAffine3) -> Result<Curve> {
    if transform == DAffine3::IDENTITY { Ok(curve) } else { Ok(curve.transformed(transform)?) }
}

/// A degree as a file gives it.
pub(crate) fn degree(value: f64) -> Result<usize> {
    if value.fract() != 0.0 || !(1.0..=MAX_DEGREE as f64).contains(&value) {
        bail!("degree {value} is not between 1 and {MAX_DEGREE}");
    }
    Ok(value as usize)
}

/// Adds the first and the last knot, which have no effect and which some programs leave out.
pub(crate) fn with_end_knots(knots: Vec<f64>, points: usize, degree: usize) -> Vec<f64> {
    match knots[..] {
        [first, .., last] if knots.len() + 1 == points + degree => {
            [&[first], &knots[..], &[last]].concat()
        }
        _ => knots,
    }
}

/// The part of a curve within a range. Ends that rounding has moved off the domain's stay there.
pub(crate) fn trimmed(curve: Curve, range: [f64; 2]) -> Result<Curve> {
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

/// The curve through a run of points, as the readers make it: lines, or with a `tension` the spline
/// of [`ReadOptions::smooth`](crate::io::ReadOptions::smooth). One point makes a curve of no length.
///
/// # Errors
/// If there is no point, or one is not finite.
pub fn strand(points: Vec<DVec3>, closed: bool, tension: Option<f64>) -> Result<Curve> {
    match tension {
        Some(tension) => smooth(points, closed, tension),
        None => polyline(points, closed),
    }
}

/// Lines through the points. A single point makes a curve of no length.
pub(crate) fn polyline(mut points: Vec<DVec3>, closed: bool) -> Result<Curve> {
    if let [point] = points[..] {
        points.push(point);
    }
    Ok(Curve::new(bspline(1, points).with_closed(closed))?)
}

/// Points differ only by rounding if they are this near, as a share of the chords beside them.
const REPEAT: f64 = 1e-4;

/// Drops the points that repeat the one before but for rounding, since the way between them is
/// noise. Returns what double precision cannot tell apart among them.
fn drop_repeats(points: &mut Vec<DVec3>) -> f64 {
    let size = points.iter().fold(0.0, |size: f64, point| size.max(point.abs().max_element()));
    let [double, single] = [16.0 * f64::EPSILON * size, 2.0 * f64::from(f32::EPSILON) * size];
    let chord = |a: DVec3, b: DVec3| (a - b).abs().max_element();
    let (mut kept, mut before) = (0, 0.0);
    for index in 1..points.len() {
        let own = chord(points[kept], points[index]);
        let after = points.get(index + 1).map_or(0.0, |next| chord(points[index], *next));
        if own > double.max(single.min(REPEAT * after.max(before))) {
            (kept, before) = (kept + 1, own);
            points[kept] = points[index];
        }
    }
    points.truncate(kept + 1);
    double
}

/// The spline through the points, by chord length. It is closed if they end where they start, or
/// would but for rounding.
pub(crate) fn smooth(mut points: Vec<DVec3>, closed: bool, tension: f64) -> Result<Curve> {
    if !points.iter().all(|point| point.is_finite()) {
        return polyline(points, closed);
    }
    let noise = drop_repeats(&mut points);
    let meets = |points: &[DVec3]| match *points {
        [first, second, .., last_but_one, last] => {
            let chord = first.distance(second).min(last.distance(last_but_one));
            first.distance(last) <= noise.max(REPEAT * chord)
        }
        [first, _, last] => closed && first.distance(last) <= noise,
        _ => false,
    };
    let returns = meets(&points);
    points.truncate(points.len() - usize::from(returns));
    let closed = closed || returns;
    if points.len() < 3 || (closed && points.first() == points.last()) {
        return polyline(points, closed);
    }
    let joints = points.len() - if closed { 0 } else { 2 };
    Ok(Curve::new(interpolated(points).with_closed(closed).with_nu(vec![tension; joints]))?)
}

/// A closed [`smooth`] curve with a corner where it starts. Any other stays as it is.
pub(crate) fn cornered(curve: Curve) -> Result<Curve> {
    let Definition::Interpolated(given @ Interpolated { closed: true, .. }) = &*curve.definition()
    else {
        return Ok(curve);
    };
    let points = [&given.points[..], &given.points[..1]].concat();
    Ok(Curve::new(interpolated(points).with_nu(&given.nu[1..]))?)
}

/// One curve that jumps from the end of each strand to the start of the next. Their parameters,
/// which start at 0, follow each other.
pub(crate) fn with_jumps(mut strands: Vec<Curve>) -> Result<Curve> {
    if let [_] = strands[..] {
        return Ok(strands.swap_remove(0));
    }
    let degree = strands.iter().map(Curve::degree).max().unwrap_or(1);
    let (mut points, mut knots) = (Vec::new(), vec![0.0; degree + 1]);
    for mut strand in strands {
        if strand.degree() < degree {
            strand = strand.elevated(degree - strand.degree())?;
        }
        if strand.is_closed() {
            strand = strand.to_clamped()?;
        }
        let (net, offset) = (strand.net(), knots[knots.len() - 1]);
        points.extend(net.points);
        knots.extend(net.knots[degree + 1..].iter().map(|knot| offset + knot));
    }
    nurbs(degree, points, Vec::new(), knots)
}

/// The paint for colours that are spread along a curve.
pub(crate) fn paint_along(colors: impl Iterator<Item = Color> + Clone) -> Paint {
    let first = colors.clone().next().unwrap_or(Color::BLACK);
    if colors.clone().all(|color| color == first) {
        first.into()
    } else {
        Paint::Gradient(colors.collect())
    }
}

/// The style with widths in world units spread along its curve, unless none of them is positive.
pub(crate) fn width_along(style: Style, widths: impl Iterator<Item = f32> + Clone) -> Style {
    let width = widths.clone().fold(0.0, f32::max);
    if !width.is_normal() {
        return style;
    }
    let factors = widths.map(|w| w.max(0.0) / width);
    let taper = factors.clone().any(|factor| factor < 1.0).then(|| factors.collect());
    Style { width, unit: Unit::World, taper, ..style }
}

/// The colour for a format that has only one for each curve.
pub(crate) fn main_color(style: &Style) -> Color {
    match &style.paint {
        Paint::Solid(color) => *color,
        Paint::Gradient(colors) => colors[colors.len() / 2],
        Paint::Direction { opacity } => Color { a: *opacity, ..Color::BLACK },
    }
}

/// The parts of a net between its jumps, which other programs do not know.
pub(crate) fn runs(net: Net<'_>) -> impl Iterator<Item = Net<'_>> {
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
