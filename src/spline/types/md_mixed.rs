//! MD-splines that mix quadratic and cubic segments, with or without lines.
//!
//! These are the paper's equations 11 to 14. Its rule for lines cannot be recovered from the text;
//! the margins here keep each segment's degree and join a line C¹.

use super::{Expansion, Label, Md};
use crate::spline::stencil::{Blend, Stencil};

type Row = crate::spline::stencil::Row<3>;

/// How many slots beyond the polygon's own the rules read.
const PADDING: isize = 4;

fn is_line(label: Option<Label>) -> bool {
    label.is_some_and(|label| label.degree == 1)
}

#[derive(Clone, Copy)]
struct Slot {
    interval: f64,
    /// The interval, unless it is a line's.
    cubic: f64,
    is_line: bool,
}

/// An edge's own interval between its margins, and the two points that it marks on the edge.
#[derive(Clone, Copy)]
struct Edge {
    slot: Slot,
    margins: [f64; 2],
    shares: [f64; 2],
}

impl Edge {
    /// The edge in the middle of five slots.
    #[inline(always)]
    fn new([before, start, slot, end, after]: [Slot; 5]) -> Self {
        let [left, right] = match slot.is_line {
            true => {
                [before.cubic / 3.0 + start.interval / 2.0, after.cubic / 3.0 + end.interval / 2.0]
            }
            false => [before.cubic + start.interval, after.cubic + end.interval],
        };
        let own = slot.interval;
        let shares = [left / (left + (own + right)), (left + own) / (left + own + right)];
        Self { slot, margins: [left, right], shares }
    }

    /// A mark of the edge, if that starts at point `from`.
    #[inline(always)]
    fn mark(&self, from: isize, which: usize) -> Row {
        Row::along_edge(from, self.shares[which])
    }
}

/// The Bézier points of the quadratic with interval `v` on point 0, between two edges; one point
/// three times if it is empty.
#[inline(always)]
fn corner(left: &Edge, v: f64, right: &Edge) -> [Row; 3] {
    let (a, b) = (left.slot.cubic, right.slot.cubic);
    let (before, after) = (left.mark(-1, 1), right.mark(0, 0));
    let middle = if left.slot.is_line {
        Row::on_edge(-1, left.margins[0] + left.slot.interval + v / 2.0, b / 3.0)
    } else if right.slot.is_line {
        Row::on_edge(0, a / 3.0, v / 2.0 + right.slot.interval + right.margins[1])
    } else if v == 0.0 {
        before.cut(after, a, b)
    } else {
        let of_before = b / (a + v + b) * ((2.0 * a + v) / (a + v)) / 2.0;
        let of_after = a / (a + v + b) * ((v + 2.0 * b) / (v + b)) / 2.0;
        match of_before + of_after {
            0.0 => Row::point(0),
            sides => Row::point(0).blend(before.cut(after, of_after, of_before), sides),
        }
    };
    let start = if a == 0.0 { before } else { before.cut(middle, 2.0 * a, 3.0 * v) };
    let end = if b == 0.0 { after } else { after.cut(middle, 2.0 * b, 3.0 * v) };
    [start, middle, end]
}

/// The polygon's slots and edges, from `PADDING` slots before the first on.
struct Polygon {
    slots: Vec<Slot>,
    edges: Vec<Edge>,
}

impl Polygon {
    fn new(md: &Md) -> Self {
        let slot = |slot| {
            let label = md.label(slot);
            let (interval, is_line) = (label.map_or(0.0, |label| label.interval), is_line(label));
            Slot { interval, cubic: if is_line { 0.0 } else { interval }, is_line }
        };
        let slots: Vec<Slot> = (-PADDING..md.slot_count() + PADDING).map(slot).collect();
        let edges = slots[1..].array_windows().step_by(2).map(|near| Edge::new(*near)).collect();
        Self { slots, edges }
    }

    fn interval(&self, slot: isize) -> f64 {
        self.slots[(slot + PADDING) as usize].interval
    }

    /// The edge that starts at point `from`.
    fn edge(&self, from: isize) -> &Edge {
        &self.edges[(from + 1) as usize]
    }

    fn corner(&self, vertex: isize) -> [Row; 3] {
        let [start, middle, end] =
            corner(self.edge(vertex - 1), self.interval(2 * vertex), self.edge(vertex));
        [start.shifted(vertex), middle.shifted(vertex), end.shifted(vertex)]
    }
}

/// The order of continuity between two neighbouring segments, given by slot and degree.
#[inline]
pub(super) fn continuity(md: &Md, [(a, p), (b, q)]: [(isize, usize); 2]) -> usize {
    let distance = (b - a) as usize;
    // Across an empty edge a quadratic meets its neighbour with another speed.
    let empty_edge = (a + 1..b).any(|slot| slot % 2 == 1 && !is_line(md.label(slot)));
    if distance == p + q || (empty_edge && (p == 2 || q == 2)) {
        0
    } else if (p, q, distance) == (3, 3, 2) {
        2
    } else {
        1
    }
}

/// Writes each segment at degree 3, without the Bézier points that continuity implies. The net is
/// clamped at the seam.
pub(super) fn expand(md: &Md, segments: &[(isize, usize)]) -> Expansion {
    let polygon = Polygon::new(md);
    let mut stencil = Stencil::with_capacity(3 * segments.len() + 1, 3);
    let mut knots = Vec::with_capacity(3 * segments.len() + 5);
    knots.extend([0.0; 4]);
    let (mut before, mut knot) = (None, 0.0);
    for (j, &(slot, degree)) in segments.iter().enumerate() {
        let after = segments.get(j + 1).map_or(0, |&next| continuity(md, [(slot, degree), next]));
        let (point, edge) = (slot / 2, polygon.edge(slot / 2));
        let (x, y) = (edge.mark(point, 0), edge.mark(point, 1));
        let [start, x, y, end] = match degree {
            1 => [x, x.cut(y, 1.0, 2.0), x.cut(y, 2.0, 1.0), y],
            2 => {
                let [start, middle, end] = polygon.corner(point);
                [start, start.cut(middle, 2.0, 1.0), middle.cut(end, 1.0, 2.0), end]
            }
            _ => {
                let start = if before.is_none() { polygon.corner(point)[2] } else { x };
                [start, x, y, if after == 0 { polygon.corner(point + 1)[0] } else { y }]
            }
        };
        if before.is_none() {
            stencil.push(start);
        }
        if before != Some(2) {
            stencil.push(x);
        }
        stencil.push(if after == 2 { Row::point(point + 1) } else { y });
        if after == 0 {
            stencil.push(end);
        }
        (before, knot) = (Some(after), knot + polygon.interval(slot));
        (after..3).for_each(|_| knots.push(knot));
    }
    knots.push(knot);
    Expansion { degree: 3, knots, closed: md.closed, stencil }
}
