//! MD-splines, after Sederberg, Zheng and Song, "Knot intervals and multi-degree splines" (2003).
//!
//! Vertex i is *slot* 2i and edge i is slot 2i + 1. A segment of degree k in slot s is controlled
//! by points (s − k)/2 to (s + k)/2.

use glam::DVec3;

use super::{Expansion, bspline, md_mixed, wrapped};
use crate::spline::stencil::{Row, Stencil};
use crate::spline::{Error, MAX_DEGREE, Point, check, point};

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

    pub(super) fn slot_count(&self) -> isize {
        (self.vertices.len() + self.edges.len()) as isize
    }

    #[inline]
    pub(super) fn label(&self, slot: isize) -> Option<Label> {
        if !self.closed && !(0..self.slot_count()).contains(&slot) {
            return None;
        }
        wrapped(if slot % 2 == 0 { &self.vertices } else { &self.edges }, slot >> 1)
    }

    pub(in crate::spline) fn interval(&self, slot: isize) -> f64 {
        self.label(slot).map_or(0.0, |label| label.interval)
    }

    /// The labels of all slots, in order.
    #[inline]
    pub(super) fn labels(&self) -> impl Iterator<Item = Option<Label>> {
        let lists = [&self.vertices[..], &self.edges[..]];
        (0..self.slot_count() as usize).map(move |slot| lists[slot % 2][slot / 2])
    }

    /// The slot and the degree of each segment.
    fn segments(&self) -> Vec<(isize, usize)> {
        let mut segments = Vec::with_capacity(self.slot_count() as usize);
        for (slot, label) in (0..).zip(self.labels()) {
            if let Some(label) = label.filter(|label| label.interval > 0.0) {
                segments.push((slot, label.degree));
            }
        }
        segments
    }

    /// Each of the segments with the next one around the polygon.
    fn joints(&self, segments: &[(isize, usize)]) -> impl Iterator<Item = [(isize, usize); 2]> {
        let seam =
            [segments[segments.len() - 1], (segments[0].0 + self.slot_count(), segments[0].1)];
        segments.array_windows().copied().chain(self.closed.then_some(seam))
    }

    /// The degree of each segment of a valid curve, and the points that each joint would share in
    /// a `multidegree` curve, whose continuity cannot exceed a degree.
    pub(in crate::spline) fn degrees_and_shared(&self) -> (Vec<usize>, Vec<usize>) {
        let segments = self.segments();
        let degrees: Vec<usize> = segments.iter().map(|segment| segment.1).collect();
        let is_mixed = degrees.contains(&2) && degrees.contains(&3);
        let continuity = |joint @ [(a, p), (b, q)]: [(isize, usize); 2]| match is_mixed {
            true => md_mixed::continuity(self, joint),
            false => ((p + q - (b - a) as usize) / 2).min(p).min(q),
        };
        (degrees, self.joints(&segments).map(|joint| continuity(joint) + 1).collect())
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
        check::intervals(LABELS, self.labels().map(|label| label.map_or(0.0, |it| it.interval)))
    }

    pub(in crate::spline) fn expand(&mut self) -> Result<Expansion, Error> {
        self.check_labels()?;
        let segments = self.segments();
        let name = |slot: isize| {
            let index = slot % self.slot_count() / 2;
            format!("{} {index}", if slot % 2 == 0 { "vertex" } else { "edge" })
        };
        let present = segments.iter().fold(0, |bits, (_, degree)| bits | 1 << degree);
        let curved: Vec<usize> =
            (2..=MAX_DEGREE).filter(|degree| present >> degree & 1 == 1).collect();
        if curved.len() > 1 && curved != [2, 3] {
            let reason = format!(
                "degrees {curved:?} do not mix: an md curve takes {{1, n}} or {{1, 2, 3}}; \
                 the type multidegree takes any"
            );
            return Err(Error::invalid(LABELS, reason));
        }
        for [(a, p), (b, q)] in self.joints(&segments) {
            if b - a > (p + q) as isize {
                let reason = format!("the segments of {} and {} share no point", name(a), name(b));
                return Err(Error::invalid(LABELS, reason));
            }
        }
        let ((first, a), (last, b)) = (segments[0], segments[segments.len() - 1]);
        let last_slot = self.slot_count() - 1;
        if !self.closed && (first != a as isize || last + b as isize != last_slot) {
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
            _ => md_mixed::expand(self, &segments),
        })
    }

    /// Degrees {1, n}: each line becomes a segment of degree n between zero intervals.
    fn expand_lines(&self, degree: usize) -> Expansion {
        let is_line =
            |label: &Option<Label>| label.is_some_and(|it| it.degree == 1 && it.interval > 0.0);
        let count =
            self.points.len() + self.edges.iter().filter(|it| is_line(it)).count() * (degree - 1);
        let mut intervals = Vec::with_capacity(count);
        // For each edge that is a line, the place of its own interval.
        let mut lines = vec![None; self.points.len()];
        for (slot, label) in self.labels().enumerate() {
            let (interval, zeros) = (label.map_or(0.0, |label| label.interval), (degree - 1) / 2);
            if is_line(&label) {
                lines[slot / 2] = Some((intervals.len() + zeros) as isize);
                (0..=2 * zeros)
                    .for_each(|i| intervals.push(if i == zeros { interval } else { 0.0 }));
            } else if slot % 2 == degree % 2 {
                intervals.push(interval);
            }
        }
        let interval = |i: isize| match intervals.get(i as usize) {
            Some(&interval) => interval,
            None if self.closed => wrapped(&intervals, i),
            None => 0.0,
        };
        let n = degree as isize;
        let (mut rows, mut parts) = (Vec::with_capacity(count), [0.0; MAX_DEGREE]);
        let parts = &mut parts[..degree];
        for (point, line) in (0..).zip(lines) {
            rows.push(Row::<2>::point(point));
            let Some(own) = line else { continue };
            for (j, part) in (1..).zip(&mut *parts) {
                *part = (own - n + j..own + j).map(interval).sum();
            }
            for j in 1..degree {
                rows.push(Row::on_edge(point, parts[..j].iter().sum(), parts[j..].iter().sum()));
            }
        }
        if self.closed {
            let row = |i: isize| match rows.get(i as usize) {
                Some(&row) => row,
                None => {
                    let laps = i.div_euclid(rows.len() as isize);
                    wrapped(&rows, i).shifted(laps * self.points.len() as isize)
                }
            };
            return bspline::periodic(degree, &intervals, row);
        }
        let mut knots = vec![0.0; rows.len() + degree + 1];
        for j in 1..knots.len() {
            knots[j] = knots[j - 1] + interval(j as isize - 1 - (n + 1) / 2);
        }
        Expansion { degree, knots, closed: false, stencil: Stencil::of(&rows) }
    }
}

const LABELS: &str = "vertices and edges";
