//! Segments and joints, numbered alike for every type of curve. A segment is a non-empty span.

use deboor::Curve;
use deboor::glam::DVec3;
use deboor::spline::{Definition, Interpolated, Label, Md, Span, Tensioned};

use crate::failure::{Failure, Result};

pub fn span(curve: &Curve, segment: usize) -> Option<Span> {
    curve.net().spans().nth(segment)
}

pub fn segment_at(curve: &Curve, parameter: f64) -> usize {
    curve.net().spans().skip(1).take_while(|span| span.start <= parameter).count()
}

pub fn interval(curve: &Curve, segment: usize) -> f64 {
    span(curve, segment).map_or(1.0, |span| span.end - span.start)
}

/// The degree of each segment.
pub fn degrees(curve: &Curve) -> Vec<usize> {
    match curve.definition().into_owned() {
        Definition::Md(mut md) => labels(&mut md).map(|label| label.degree).collect(),
        Definition::MultiDegree(curve) => curve.degrees,
        _ => vec![curve.degree(); curve.span_count()],
    }
}

/// The ends of the segments.
pub fn joints(curve: &Curve) -> impl Iterator<Item = DVec3> {
    let starts = curve.net().spans().map(|span| span.start);
    starts.chain([curve.domain()[1]]).filter_map(|parameter| curve.point(parameter).ok())
}

/// A joint that has tensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    pub parameter: f64,
    pub mu: f64,
    pub nu: f64,
}

/// In the order of [`Curve::set_tension`]; none for a type that has no tensions.
pub fn tensions(curve: &Curve) -> Vec<Joint> {
    match &*curve.definition() {
        Definition::Tensioned(Tensioned { breaks, mu, nu, .. })
        | Definition::Interpolated(Interpolated { breaks, mu, nu, .. }) => (0..mu.len())
            .map(|i| Joint { parameter: breaks[i + 1], mu: mu[i], nu: nu[i] })
            .collect(),
        _ => Vec::new(),
    }
}

/// The index of the nearest of [`tensions`].
pub fn joint_near(curve: &Curve, parameter: f64) -> usize {
    let [start, end] = curve.domain();
    let period = if curve.is_closed() { end - start } else { f64::INFINITY };
    let distances = tensions(curve).into_iter().map(|joint| (joint.parameter - parameter).abs());
    let around = distances.map(|distance| distance.min(period - distance));
    around.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

/// The same points, with another interval for one segment. Later parameters shift.
pub fn with_interval(curve: &Curve, segment: usize, length: f64) -> Result<Curve> {
    let refuse = |rule| Failure::new(format_args!("interval: {length:?} {rule}"));
    if !(length > 0.0 && length.is_finite()) {
        return Err(refuse("is not a positive number"));
    }
    let span = span(curve, segment).ok_or_else(|| refuse("is for no segment"))?;
    let shift = |parameters: &mut [f64]| {
        for parameter in parameters.iter_mut().filter(|parameter| **parameter >= span.end) {
            *parameter = span.start + length + (*parameter - span.end);
        }
    };
    let set = |intervals: &mut dyn Iterator<Item = &mut f64>| {
        if let Some(interval) = intervals.filter(|interval| **interval > 0.0).nth(segment) {
            *interval = length;
        }
    };
    let mut definition = curve.definition().into_owned();
    match &mut definition {
        Definition::BSpline(curve) if curve.closed => set(&mut curve.intervals.iter_mut()),
        Definition::BSpline(curve) => shift(&mut curve.knots),
        Definition::Md(md) => set(&mut labels(md).map(|label| &mut label.interval)),
        Definition::MultiDegree(curve) => shift(&mut curve.breaks),
        Definition::Tensioned(curve) => shift(&mut curve.breaks),
        Definition::Interpolated(curve) => shift(&mut curve.breaks),
        _ => return Err(refuse("cannot be set on this type of curve")),
    }
    let edited = Curve::new(definition)?;
    if edited.span_count() != curve.span_count() {
        return Err(refuse("differs too much from the others: a segment would vanish"));
    }
    Ok(edited)
}

/// The labels that are segments, in their order along the polygon.
fn labels(md: &mut Md) -> impl Iterator<Item = &mut Label> {
    let mut edges = md.edges.iter_mut();
    let slots = md.vertices.iter_mut().flat_map(move |vertex| [Some(vertex), edges.next()]);
    slots.flatten().flatten().filter(|label| label.interval > 0.0)
}
