//! Knots and weights as other programs compute and print them.

use glam::DVec3;

use super::shapes;
use crate::Curve;
use crate::io::error::Result;

/// A knot may fall by this share of the knots' range or size: what an f32 or six digits lose.
const FALL: f64 = 2e-6;

/// Knots are one if they differ by this share of their size, and are far from all others.
const RISE: f64 = 1e-12;

/// [`shapes::nurbs`], after mending what rounding and habit have done to the numbers.
pub(crate) fn nurbs(
    degree: usize,
    points: Vec<DVec3>,
    mut weights: Vec<f64>,
    mut knots: Vec<f64>,
) -> Result<Curve> {
    mend_weights(&mut weights);
    mend(&mut knots, degree);
    shapes::nurbs(degree, points, weights, knots)
}

/// Some writers mark "no weight" by −1, or by zeros throughout.
pub(crate) fn mend_weights(weights: &mut Vec<f64>) {
    if weights.iter().all(|weight| *weight == weights[0] && *weight <= 0.0) {
        weights.clear();
    }
    weights.iter_mut().filter(|weight| **weight == -1.0).for_each(|weight| *weight = 1.0);
}

/// Makes equal the knots that were meant to be. A true fall is left for the curve to refuse.
pub(crate) fn mend(knots: &mut [f64], degree: usize) {
    let [first, .., last] = *knots else { return };
    let size = first.abs().max(last.abs());
    let (fall, rise) = (FALL * (last - first).max(0.1 * size), RISE * size);
    let is_rounding = |a: f64, b: f64| (-fall..=rise).contains(&(b - a));
    if !knots.windows(2).any(|pair| pair[0] != pair[1] && is_rounding(pair[0], pair[1])) {
        return;
    }
    let mut start = 0;
    while start < knots.len() {
        let more = knots[start..].windows(2).take_while(|pair| is_rounding(pair[0], pair[1]));
        let end = start + 1 + more.count();
        let before = knots[..start].last().map_or(f64::INFINITY, |knot| knots[start] - knot);
        let after = knots.get(end).map_or(f64::INFINITY, |knot| knot - knots[end - 1]);
        // One more in the middle would be a jump, and at an end would drop a point.
        let most = degree + usize::from(start == 0 || end == knots.len());
        let cluster = &mut knots[start..end];
        let has_fall = !cluster.is_sorted();
        cluster.sort_by(f64::total_cmp);
        let width = cluster[cluster.len() - 1] - cluster[0];
        if has_fall || (cluster.len() <= most && width <= 1e-8 * before.min(after)) {
            cluster.fill(cluster[(cluster.len() - usize::from(start == 0)) / 2]);
        }
        start = end;
    }
    // A cluster that has moved may have passed a neighbour.
    for i in 1..knots.len() {
        if (-fall..0.0).contains(&(knots[i] - knots[i - 1])) {
            knots[i] = knots[i - 1];
        }
    }
}
