//! MD-splines that mix quadratic and cubic segments, with or without lines.
//!
//! These are the paper's equations 11 to 14. Its rule for lines cannot be recovered from the text;
//! the margins here keep each segment's degree and join a line C¹.

use super::{Expansion, Md};
use crate::spline::space::Space;
use crate::spline::stencil::Blend;

type Row = crate::spline::stencil::Row<3>;

/// The interval of an edge that is not a line.
fn cubic(md: &Md, slot: isize) -> f64 {
    if md.is_line(slot) { 0.0 } else { md.interval(slot) }
}

/// The parts of an edge before and after its own interval.
fn margins(md: &Md, slot: isize) -> [f64; 2] {
    let (edge, vertex) = if md.is_line(slot) { (3.0, 2.0) } else { (1.0, 1.0) };
    [-1, 1].map(|side| cubic(md, slot + 2 * side) / edge + md.interval(slot + side) / vertex)
}

/// The two points that an edge's own interval marks on it.
fn marks(md: &Md, slot: isize) -> [Row; 2] {
    let ([left, right], own, from) = (margins(md, slot), md.interval(slot), slot.div_euclid(2));
    [Row::on_edge(from, left, own + right), Row::on_edge(from, left + own, right)]
}

/// The Bézier points of the quadratic on a vertex; one point three times if it is empty.
fn corner(md: &Md, slot: isize) -> [Row; 3] {
    let (a, v, b) = (cubic(md, slot - 1), md.interval(slot), cubic(md, slot + 1));
    let (before, after, vertex) = (marks(md, slot - 1)[1], marks(md, slot + 1)[0], slot / 2);
    let middle = if md.is_line(slot - 1) {
        let left = margins(md, slot - 1)[0] + md.interval(slot - 1) + v / 2.0;
        Row::on_edge(vertex - 1, left, b / 3.0)
    } else if md.is_line(slot + 1) {
        Row::on_edge(vertex, a / 3.0, v / 2.0 + md.interval(slot + 1) + margins(md, slot + 1)[1])
    } else if v == 0.0 {
        before.cut(after, a, b)
    } else {
        let of_before = b / (a + v + b) * ((2.0 * a + v) / (a + v)) / 2.0;
        let of_after = a / (a + v + b) * ((v + 2.0 * b) / (v + b)) / 2.0;
        match of_before + of_after {
            0.0 => Row::point(vertex),
            sides => Row::point(vertex).blend(before.cut(after, of_after, of_before), sides),
        }
    };
    let end = |mark: Row, cubic: f64| match cubic {
        0.0 => mark,
        _ => mark.cut(middle, 2.0 * cubic, 3.0 * v),
    };
    [end(before, a), middle, end(after, b)]
}

/// A segment's Bézier points at degree 3.
fn bezier(md: &Md, slot: isize, degree: usize) -> [Row; 4] {
    if degree == 2 {
        let [start, middle, end] = corner(md, slot);
        return [start, start.cut(middle, 2.0, 1.0), middle.cut(end, 1.0, 2.0), end];
    }
    let [x, y] = marks(md, slot);
    match degree {
        1 => [x, x.cut(y, 1.0, 2.0), x.cut(y, 2.0, 1.0), y],
        _ => [corner(md, slot - 1)[2], x, y, corner(md, slot + 1)[0]],
    }
}

/// The order of continuity between two neighbouring segments, given by slot and degree.
pub(super) fn continuity(md: &Md, [(a, p), (b, q)]: [(isize, usize); 2]) -> usize {
    let distance = (b - a) as usize;
    // Across an empty edge a quadratic meets its neighbour with another speed.
    let empty_edge = (a + 1..b).any(|slot| slot % 2 == 1 && !md.is_line(slot));
    if distance == p + q || (empty_edge && (p == 2 || q == 2)) {
        0
    } else if (p, q, distance) == (3, 3, 2) {
        2
    } else {
        1
    }
}

pub(super) fn expand(md: &Md) -> Expansion {
    let segments = md.segments();
    let mut orders: Vec<usize> = md.joints().iter().map(|&joint| continuity(md, joint)).collect();
    // The net is clamped at the seam.
    orders.truncate(segments.len() - 1);
    let (mut rows, mut breaks) = (Vec::new(), vec![0.0]);
    for (j, &(slot, label)) in segments.iter().enumerate() {
        let [start, x, y, end] = bezier(md, slot, label.degree);
        let before = j.checked_sub(1).map(|joint| orders[joint]);
        rows.extend(before.is_none().then_some(start));
        rows.extend((before != Some(2)).then_some(x));
        match orders.get(j) {
            Some(2) => rows.push(Row::point(slot / 2 + 1)),
            Some(1) => rows.push(y),
            _ => rows.extend([y, end]),
        }
        breaks.push(breaks[j] + label.interval);
    }
    let shared = orders.iter().map(|order| order + 1).collect();
    let knots = Space { breaks, degrees: vec![3; segments.len()], shared }.knots();
    Expansion { degree: 3, knots, closed: md.closed, stencil: rows.into_iter().collect() }
}
