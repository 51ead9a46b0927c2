//! MD-splines, after Sederberg, Zheng and Song, "Knot intervals and multi-degree splines" (2003).
//!
//! Vertex i is *slot* 2i and edge i is slot 2i + 1. A segment of degree k in slot s is controlled
//! by points (s − k)/2 to (s + k)/2.

use glam::DVec3;

use super::{Expansion, bspline, md_mixed, wrapped};
use crate::spline::stencil::Row;
use crate::spline::{Error, Point, check, point};

/// The knot interval and the degree on a vertex or an edge of an [`Md`] polygon.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// The parameter length of the segment; with 0 there is no segment.
    pub interval: f64,
    /// Even on a vertex, odd on an edge.
    pub degree: usize,
}

impl Label {
    /// A segment of this length and degree.
    pub fn new(interval: f64, degree: usize) -> Self {
        Self { interval, degree }
    }
}

/// Sederberg's multi-degree spline: a polygon whose vertices and edges carry the segments.
///
/// The degrees of the segments lie in {1, n} or in {1, 2, 3}. Neighbouring segments share a point.
/// On an open polygon the first segment starts at the first point and the last ends at the last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Md {
    /// The control points.
    pub points: Vec<DVec3>,
    /// Whether the points were given as x and y alone.
    pub planar: bool,
    /// Whether the polygon wraps around.
    pub closed: bool,
    /// One entry a point. Empty: no vertex has a label.
    pub vertices: Vec<Option<Label>>,
    /// One entry an edge. Empty: no edge has a label.
    pub edges: Vec<Option<Label>>,
}

impl Md {
    /// An open polygon with no labels yet.
    pub fn new<P: Point>(points: impl IntoIterator<Item = P>) -> Self {
        let points = point::collect(points);
        Self { points, planar: P::PLANAR, closed: false, vertices: Vec::new(), edges: Vec::new() }
    }

    /// Sets the labels of the vertices.
    #[must_use]
    pub fn with_vertices(self, vertices: impl Into<Vec<Option<Label>>>) -> Self {
        Self { vertices: vertices.into(), ..self }
    }

    /// Sets the labels of the edges.
    #[must_use]
    pub fn with_edges(self, edges: impl Into<Vec<Option<Label>>>) -> Self {
        Self { edges: edges.into(), ..self }
    }

    /// Closes or opens the polygon.
    #[must_use]
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    fn slot_count(&self) -> isize {
        (self.vertices.len() + self.edges.len()) as isize
    }

    fn label(&self, slot: isize) -> Option<Label> {
        if !self.closed && !(0..self.slot_count()).contains(&slot) {
            return None;
        }
        wrapped(if slot % 2 == 0 { &self.vertices } else { &self.edges }, slot.div_euclid(2))
    }

    pub(in crate::spline) fn interval(&self, slot: isize) -> f64 {
        self.label(slot).map_or(0.0, |label| label.interval)
    }

    pub(super) fn is_line(&self, slot: isize) -> bool {
        self.label(slot).is_some_and(|label| label.degree == 1)
    }

    /// The slots and labels of the segments.
    pub(super) fn segments(&self) -> Vec<(isize, Label)> {
        let labels = (0..self.slot_count()).filter_map(|slot| Some((slot, self.label(slot)?)));
        labels.filter(|(_, label)| label.interval > 0.0).collect()
    }

    /// Each segment's slot and degree, with those of the next one around the polygon.
    pub(super) fn joints(&self) -> Vec<[(isize, usize); 2]> {
        let mut slots: Vec<_> =
            self.segments().iter().map(|&(s, label)| (s, label.degree)).collect();
        if self.closed {
            slots.push((slots[0].0 + self.slot_count(), slots[0].1));
        }
        slots.windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// The degree of each segment of a valid curve, and the points that each joint would share in
    /// a `multidegree` curve, whose continuity cannot exceed a degree.
    pub(in crate::spline) fn degrees_and_shared(&self) -> (Vec<usize>, Vec<usize>) {
        let degrees: Vec<usize> = self.segments().iter().map(|(_, label)| label.degree).collect();
        let is_mixed = degrees.contains(&2) && degrees.contains(&3);
        let continuity = |joint @ [(a, p), (b, q)]: [(isize, usize); 2]| match is_mixed {
            true => md_mixed::continuity(self, joint),
            false => ((p + q - (b - a) as usize) / 2).min(p).min(q),
        };
        (degrees, self.joints().into_iter().map(|joint| continuity(joint) + 1).collect())
    }

    fn check_labels(&mut self) -> Result<(), Error> {
        let count = self.points.len();
        check::at_least("points", count, 2)?;
        let edge_count = count - usize::from(!self.closed);
        let lists =
            [("vertices", &mut self.vertices, count), ("edges", &mut self.edges, edge_count)];
        for (parity, (field, labels, count)) in lists.into_iter().enumerate() {
            if labels.is_empty() {
                labels.resize(count, None);
            }
            check::count(field, labels.len(), count)?;
            for (i, label) in labels.iter().enumerate() {
                let Some(Label { interval, degree }) = *label else { continue };
                check::degree(field, degree)?;
                let fault = if degree % 2 != parity {
                    format!("degree {degree}; vertices take even degrees and edges odd ones")
                } else if !(0.0..=check::LIMIT).contains(&interval) {
                    format!("interval {interval:?}; it must be finite and not negative")
                } else {
                    continue;
                };
                return Err(Error::invalid(field, format!("entry {i} has {fault}")));
            }
        }
        check::intervals(LABELS, (0..self.slot_count()).map(|slot| self.interval(slot)))
    }

    pub(in crate::spline) fn expand(&mut self) -> Result<Expansion, Error> {
        self.check_labels()?;
        let segments = self.segments();
        let name = |slot: isize| {
            let index = slot % self.slot_count() / 2;
            format!("{} {index}", if slot % 2 == 0 { "vertex" } else { "edge" })
        };
        let mut curved: Vec<usize> = segments.iter().map(|(_, label)| label.degree).collect();
        curved.retain(|&degree| degree > 1);
        curved.sort_unstable();
        curved.dedup();
        if curved.len() > 1 && curved != [2, 3] {
            let reason = format!(
                "degrees {curved:?} do not mix: an md curve takes {{1, n}} or {{1, 2, 3}}; \
                 the type multidegree takes any"
            );
            return Err(Error::invalid(LABELS, reason));
        }
        for [(a, p), (b, q)] in self.joints() {
            if b - a > (p + q) as isize {
                let reason = format!("the segments of {} and {} share no point", name(a), name(b));
                return Err(Error::invalid(LABELS, reason));
            }
        }
        let ((first, a), (last, b)) = (segments[0], segments[segments.len() - 1]);
        let last_slot = self.slot_count() - 1;
        if !self.closed && (first != a.degree as isize || last + b.degree as isize != last_slot) {
            let reason = format!(
                "an open polygon is clamped: the segment of {} must start at the first point, \
                 and that of {} end at the last",
                name(first),
                name(last)
            );
            return Err(Error::invalid(LABELS, reason));
        }
        Ok(match curved[..] {
            [] => self.expand_lines(1),
            [degree] => self.expand_lines(degree),
            _ => md_mixed::expand(self),
        })
    }

    /// Degrees {1, n}: each line becomes a segment of degree n between zero intervals.
    fn expand_lines(&self, degree: usize) -> Expansion {
        let zeros = || std::iter::repeat_n(0.0, (degree - 1) / 2);
        let mut intervals = Vec::new();
        // For each edge that is a line, the place of its own interval.
        let mut lines = vec![None; self.points.len()];
        for slot in 0..self.slot_count() {
            let interval = self.interval(slot);
            if self.is_line(slot) && interval > 0.0 {
                intervals.extend(zeros());
                lines[slot as usize / 2] = Some(intervals.len() as isize);
                intervals.extend([interval].into_iter().chain(zeros()));
            } else if slot as usize % 2 == degree % 2 {
                intervals.push(interval);
            }
        }
        let interval = |i: isize| match self.closed || (0..intervals.len() as isize).contains(&i) {
            true => wrapped(&intervals, i),
            false => 0.0,
        };
        let n = degree as isize;
        let (mut rows, mut parts) = (Vec::new(), Vec::new());
        for (point, line) in (0..).zip(lines) {
            rows.push(Row::<2>::point(point));
            let Some(own) = line else { continue };
            parts.clear();
            parts.extend((1..=n).map(|j| (own - n + j..own + j).map(interval).sum::<f64>()));
            rows.extend(
                (1..degree)
                    .map(|j| Row::on_edge(point, parts[..j].iter().sum(), parts[j..].iter().sum())),
            );
        }
        if self.closed {
            let lap = |i: isize| i.div_euclid(rows.len() as isize) * self.points.len() as isize;
            return bspline::periodic(degree, &intervals, |i| wrapped(&rows, i).shifted(lap(i)));
        }
        let mut knots = vec![0.0; rows.len() + degree + 1];
        for j in 1..knots.len() {
            knots[j] = knots[j - 1] + interval(j as isize - 1 - (n + 1) / 2);
        }
        Expansion { degree, knots, closed: false, stencil: rows.into_iter().collect() }
    }
}

const LABELS: &str = "vertices and edges";
