//! Measures how far a polyline is from its curve, knowing nothing of how it was made.

use crate::spline::Net;
use glam::DVec3;

/// The curve as one polyline for each part between jumps, probed to about `precision`.
pub fn trace(net: &Net<'_>, precision: f64) -> Vec<Vec<DVec3>> {
    const FIRST_STEPS: u32 = 8;
    let mut lines: Vec<Vec<DVec3>> = Vec::new();
    for span in net.spans() {
        let point = |s| span_point(net, span.first, s);
        if span.starts_run {
            lines.push(vec![point(0.0)]);
        }
        let last = lines.len() - 1;
        for step in 0..FIRST_STEPS {
            let range = [step, step + 1].map(|step| f64::from(step) / f64::from(FIRST_STEPS));
            refine(&point, range, range.map(point), precision, &mut lines[last]);
        }
    }
    lines
}

fn refine(
    point: &impl Fn(f64) -> DVec3,
    [low, high]: [f64; 2],
    [from, to]: [DVec3; 2],
    precision: f64,
    line: &mut Vec<DVec3>,
) {
    let middle = low.midpoint(high);
    let halfway = point(middle);
    // Uneven speed can hide a corner near an end, so such an interval is halved too.
    let is_even = halfway.distance(from.midpoint(to)) <= 0.25 * from.distance(to) + precision;
    if is_even && to_segment(halfway, from, to) <= precision || middle == low || middle == high {
        line.extend([halfway, to]);
    } else {
        refine(point, [low, middle], [from, halfway], precision, line);
        refine(point, [middle, high], [halfway, to], precision, line);
    }
}

/// De Boor's algorithm, at fraction `s` of the span that starts at control point `first`.
pub fn span_point(net: &Net<'_>, first: usize, s: f64) -> DVec3 {
    let (degree, knots) = (net.degree, &net.knots[first..]);
    let (start, end) = (knots[degree], knots[degree + 1]);
    let weighted = |index: usize| {
        net.points[index].extend(1.0) * net.weights.map_or(1.0, |weights| weights[index])
    };
    let mut points: [_; 16] = std::array::from_fn(|index| weighted(first + index.min(degree)));
    for level in 1..=degree {
        for i in (level..=degree).rev() {
            let left = (start - knots[i]) + s * (end - start);
            let right = (knots[i + degree + 1 - level] - end) + (1.0 - s) * (end - start);
            points[i] = (points[i - 1] * right + points[i] * left) / (left + right);
        }
    }
    points[degree].truncate() / points[degree].w
}

/// The largest distance from the trace of a curve to a polyline, or the other way round.
pub fn deviation(trace: &[DVec3], polyline: &[DVec3]) -> f64 {
    let probes = polyline.array_windows().flat_map(|[from, to]| {
        [0.0, 0.3, 0.5, 0.7, 1.0].map(|fraction| *from + (*to - *from) * fraction)
    });
    farthest(trace.iter().copied(), polyline).max(farthest(probes, trace))
}

/// The largest distance from any of the points to a polyline.
fn farthest(points: impl Iterator<Item = DVec3>, line: &[DVec3]) -> f64 {
    let count = line.len().saturating_sub(1);
    let (mut worst, mut hint) = (0.0, 0);
    for point in points {
        // The search starts at the last segment that was near, and ends at one that is near enough.
        let mut nearest = f64::INFINITY;
        let around = (0..count).flat_map(move |gap| [hint + gap, hint.wrapping_sub(gap + 1)]);
        for index in around.filter(|&index| index < count) {
            let distance = to_segment(point, line[index], line[index + 1]);
            if distance < nearest {
                (nearest, hint) = (distance, index);
            }
            if nearest <= worst {
                break;
            }
        }
        worst = nearest.max(worst);
    }
    worst
}

fn to_segment(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let (offset, along) = (point - from, to - from);
    let fraction = offset.dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    offset.distance(along * fraction.clamp(0.0, 1.0))
}
