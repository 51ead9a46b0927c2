//! From a scene to Bézier pieces that equal steps suit.

use glam::{DVec3, DVec4};

use super::bernstein::BINOMIALS;
use super::bound::{self, project};
use crate::scene::Scene;
use crate::scene::tessellation::{length, visible_nets};
use crate::spline::{Bezier, Net, Span};

/// Pieces are halved until their weights differ by no more than this. A larger ratio gives fewer
/// pieces, but a looser bound and more uneven steps.
const WEIGHT_RATIO: f64 = 2.0;

/// A span with its place in the scene.
#[derive(Clone, Copy, Debug)]
pub(super) struct SceneSpan<'a> {
    pub curve: usize,
    pub net: Net<'a>,
    pub span: Span,
    /// Whether a polyline ends here: at the last span, and before a jump.
    pub ends_run: bool,
}

/// The spans of the visible curves, in order.
pub(super) fn spans(scene: &Scene) -> impl Iterator<Item = SceneSpan<'_>> {
    visible_nets(scene).flat_map(|(curve, net)| {
        let mut spans = net.spans().peekable();
        std::iter::from_fn(move || {
            let span = spans.next()?;
            let ends_run = spans.peek().is_none_or(|next| next.starts_run);
            Some(SceneSpan { curve, net, span, ends_run })
        })
    })
}

impl SceneSpan<'_> {
    /// The whole span as one piece.
    #[inline]
    pub fn piece(&self) -> Piece {
        let origin = self.net.points[self.span.first];
        let bezier = self.net.bezier(self.span.first, origin);
        let range = [self.span.start, self.span.end];
        Piece::new(origin, bezier, range, self.net.weights.is_some())
    }

    /// The last vertex of the polyline that ends here. A closed curve's is its first, bit for bit,
    /// and a clamped end is its control point.
    pub fn last_vertex(&self) -> DVec3 {
        if let Some(span) = self.net.spans().next().filter(|_| self.net.closed) {
            return Self { span, ..*self }.piece().start;
        }
        let origin = self.net.points[self.span.first + self.net.degree];
        origin + project(self.net.bezier(self.span.first, origin).points()[self.net.degree])
    }
}

/// A span or a part of one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub start: DVec3,
    /// Measured from `start`, with 1 as the largest weight.
    bezier: Bezier,
    /// The curve's parameters at the ends.
    pub range: [f64; 2],
    pub rational: bool,
}

impl Piece {
    #[inline(always)]
    fn new(origin: DVec3, bezier: Bezier, range: [f64; 2], rational: bool) -> Self {
        if !rational {
            let offset = bezier.points()[0].truncate();
            let bezier = bezier.map(|point| (point.truncate() - offset).extend(1.0));
            return Self { start: origin + offset, bezier, range, rational };
        }
        let offset = project(bezier.points()[0]);
        let largest = bezier.points().iter().fold(0.0, |most, point| point.w.max(most));
        let bezier =
            bezier.map(|point| (project(point) - offset).extend(1.0) * (point.w / largest));
        Self { start: origin + offset, bezier, range, rational }
    }

    /// The homogeneous Bézier points, measured from `start`.
    pub fn points(&self) -> &[DVec4] {
        self.bezier.points()
    }

    /// The points times their binomials.
    pub fn coefficients(&self) -> impl Iterator<Item = DVec4> {
        let binomials = &BINOMIALS[self.points().len() - 1];
        self.points().iter().zip(binomials).map(|(&point, &binomial)| point * binomial)
    }

    /// Measures the piece from `origin`, and then scales each axis.
    pub fn place(&mut self, origin: DVec3, axes: DVec3) {
        self.start = (self.start - origin) * axes;
        if self.points().iter().any(|point| point.truncate() * axes != point.truncate()) {
            self.bezier = self.bezier.map(|point| point * axes.extend(1.0));
        }
    }

    /// No point of the piece is farther than this from its start.
    pub fn radius(&self) -> f64 {
        let corner = |corner: DVec3, &point| corner.max(project(point).abs());
        length(self.points().iter().fold(DVec3::ZERO, corner))
    }

    /// N equal steps deviate by at most this over N², in units of `unit`.
    pub fn bend(&self, unit: f64) -> f64 {
        match self.rational {
            true => bound::rational_bend(self.points(), unit.recip()),
            false => bound::polynomial_bend(self.points(), unit.recip()),
        }
    }

    /// Visits the parts of this piece in order, each either straight to within `tolerance` (and
    /// then marked so), or with weights that vary little and a radius of at most `longest`. Their
    /// number grows with the logarithm of the ratio of the weights. The last one stays in `self`.
    pub fn split(
        &mut self,
        tolerance: f64,
        longest: Option<f64>,
        mut visit: impl FnMut(&Self, bool),
    ) {
        let mut pending = Vec::new();
        let piece = self;
        loop {
            let straight = bound::is_straight(piece.points(), tolerance.recip());
            let is_even = piece.points().iter().all(|point| point.w * WEIGHT_RATIO >= 1.0);
            if straight || is_even && longest.is_none_or(|longest| piece.radius() <= longest) {
                visit(piece, straight);
                let Some(next) = pending.pop() else { return };
                *piece = next;
            } else {
                let (before, after) = piece.bezier.split(0.5);
                let [low, high] = piece.range;
                let middle = low.midpoint(high);
                pending.push(Self::new(piece.start, after, [middle, high], piece.rational));
                *piece = Self::new(piece.start, before, [low, middle], piece.rational);
            }
        }
    }
}
