//! Airfoil sections, in Selig's layout and in Lednicer's.

use glam::DVec3;

/// The section's points from the trailing edge over the top and back, if these rows are one.
pub(super) fn section(rows: &[DVec3]) -> Option<Vec<DVec3>> {
    from_halves(rows).or_else(|| is_loop(rows).then(|| rows.into()))
}

/// Lednicer: a row with two counts, then each side from the leading edge to the trailing one.
fn from_halves(rows: &[DVec3]) -> Option<Vec<DVec3>> {
    let (counts, points) = rows.split_first()?;
    if counts.x.min(counts.y) < 2.0 || counts.x.fract() != 0.0 {
        return None;
    }
    let (upper, lower) = points.split_at_checked(counts.x as usize)?;
    if lower.len() as f64 != counts.y {
        return None;
    }
    let lower = &lower[usize::from(upper[0] == lower[0])..];
    let points: Vec<_> = upper.iter().rev().chain(lower).copied().collect();
    spans_chord(&points).then_some(points)
}

/// Selig: one loop, which starts and ends at a sharp trailing edge.
fn is_loop(points: &[DVec3]) -> bool {
    let [first, second, .., last_but_one, last] = *points else { return false };
    let (top, bottom) = (second - first, last_but_one - last);
    let is_normalised = [1.0, 100.0].iter().any(|chord| (first.x / chord - 1.0).abs() < 0.02);
    is_normalised && spans_chord(points) && top.dot(bottom) > 0.0
}

/// Whether the points run from the end of a slender shape to its start at x = 0, and back.
fn spans_chord(points: &[DVec3]) -> bool {
    let (low, high) =
        points.iter().fold((points[0], points[0]), |(a, b), p| (a.min(*p), b.max(*p)));
    let size = high - low;
    let ends = [points[0].x, points[points.len() - 1].x];
    ends.iter().all(|x| high.x - x < 0.1 * size.x)
        && low.x.abs() < 0.05 * size.x
        && size.y < 0.7 * size.x
}
