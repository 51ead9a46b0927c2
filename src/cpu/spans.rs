//! The spans of a share, a few at a time.
//!
//! Listing them all first would wait for memory with nothing to compute in the meantime.

use std::ops::Range;

use glam::DVec3;

use super::share::Parts;
use super::wide::LANES;
use crate::scene::Item;
use crate::scene::flatten::Kind;
use crate::spline::Net;

/// What acts on a non-empty span: degree + 1 points and 2 × degree knots, and maybe more.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window<'a> {
    pub points: &'a [DVec3],
    pub knots: &'a [f64],
    /// Empty unless the curve is rational.
    pub weights: &'a [f64],
}

/// Where the last vertex of a polyline lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LastVertex<'a> {
    /// At the end of its span.
    End,
    /// On a control point, where the span is clamped.
    Point(&'a DVec3),
    /// At the start of its span, which gives no other vertex. That is the first span of a closed
    /// curve again, so the polyline closes bit for bit.
    Start,
}

/// The end of a polyline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ending<'a> {
    /// How many curves lie between the share's start and this one.
    pub curve: u32,
    pub vertex: LastVertex<'a>,
}

/// The spans in the lanes of one vector.
#[derive(Clone, Copy, Debug)]
pub(super) struct Group<'a> {
    pub count: usize,
    /// A bit for each lane in which a polyline ends, and for each that only closes a curve.
    pub ends: u32,
    pub seams: u32,
    pub endings: [Ending<'a>; LANES],
}

impl<'a> Group<'a> {
    pub const EMPTY: Self = Self {
        count: 0,
        ends: 0,
        seams: 0,
        endings: [Ending { curve: 0, vertex: LastVertex::End }; LANES],
    };

    #[inline(always)]
    pub fn end(&mut self, lane: usize, ending: Ending<'a>) {
        self.endings[lane] = ending;
        self.ends |= 1 << lane;
        self.seams |= u32::from(matches!(ending.vertex, LastVertex::Start)) << lane;
    }

    #[inline(always)]
    pub fn ending(&self, lane: usize) -> Option<Ending<'a>> {
        (self.ends >> lane & 1 == 1).then(|| self.endings[lane % LANES])
    }
}

/// What a share holds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Census {
    /// The curves, hidden ones too, between its start and that of the next share.
    pub passed: usize,
    /// The visible curves that start in it.
    pub curves: u64,
    pub spans: u64,
}

pub(super) struct Spans<'a, I> {
    parts: Parts<I>,
    spatial: bool,
    pub census: Census,
    /// That of the current curve; `None` after the last.
    pub kind: Option<Kind>,
    net: Net<'a>,
    curve: u32,
    /// Its spans that are left, and whether its seam is.
    firsts: Range<usize>,
    closes: bool,
}

impl<'a, I: Iterator<Item = &'a Item>> Spans<'a, I> {
    /// Without `spatial`, z is left out.
    pub fn new(parts: Parts<I>, spatial: bool) -> Self {
        let net = Net { degree: 1, points: &[], weights: None, knots: &[], closed: false };
        let census = Census::default();
        let mut spans =
            Self { parts, spatial, census, kind: None, net, curve: 0, firsts: 0..0, closes: false };
        spans.next_curve();
        spans
    }

    #[inline(always)]
    fn next_curve(&mut self) {
        while let Some((item, firsts)) = self.parts.next() {
            self.curve = self.census.passed as u32;
            self.census.passed += usize::from(item.id != self.parts.share.end.id);
            if item.visible {
                self.census.curves += u64::from(firsts.start == 0);
                (self.net, self.firsts) = (item.curve.net(), firsts);
                let (spatial, rational) =
                    (self.spatial && !item.curve.is_planar(), self.net.weights.is_some());
                self.kind = Some(Kind { degree: self.net.degree as u8, spatial, rational });
                return;
            }
        }
        self.kind = None;
    }

    /// Lists the next spans, as long as they are of this kind. Unused lanes repeat the last.
    #[inline(always)]
    pub fn fill<const N: usize>(
        &mut self,
        kind: Kind,
        windows: &mut [Window<'a>; LANES],
        group: &mut Group<'a>,
    ) {
        let (degree, mut count) = (kind.points::<N>() - 1, 0);
        (group.ends, group.seams) = (0, 0);
        let window = |net: &Net<'a>, first: usize, window: &mut Window<'a>| {
            window.points = &net.points[first..first + degree + 1];
            window.knots = &net.knots[first + 1..first + 2 * degree + 2];
            if kind.rational {
                window.weights = &net.weights.unwrap_or_default()[first..];
            }
        };
        // Most spans have distinct knots, in the middle of a curve.
        if self.kind == Some(kind) && self.firsts.len() >= LANES {
            let (net, first) = (&self.net, self.firsts.start);
            let points = &net.points[first..][..degree + LANES];
            let knots = &net.knots[first + 1..][..2 * degree + LANES];
            let distinct = (0..LANES + 1)
                .fold(true, |all, i| all & (knots[degree + i - 1] < knots[degree + i]));
            if distinct && first + degree + LANES < net.points.len() {
                for (lane, window) in windows.iter_mut().enumerate() {
                    (window.points, window.knots) = (&points[lane..], &knots[lane..]);
                    if kind.rational {
                        window.weights = &net.weights.unwrap_or_default()[first + lane..];
                    }
                }
                (group.count, self.firsts.start) = (LANES, first + LANES);
                self.census.spans += LANES as u64;
                return;
            }
        }
        'curves: while self.kind == Some(kind) {
            let (net, curve) = (self.net, self.curve);
            let last_knot = net.knots[net.points.len()];
            for first in self.firsts.clone() {
                if count == LANES {
                    self.firsts.start = first;
                    break 'curves;
                }
                let knots = &net.knots[first + 1..first + 2 * degree + 2];
                let end = knots[degree];
                if knots[degree - 1] >= end {
                    continue;
                }
                window(&net, first, &mut windows[count]);
                // A knot that is there degree + 1 times is a jump.
                if end >= last_knot || end >= knots[2 * degree] {
                    self.closes = net.closed;
                    let is_clamped = end >= knots[2 * degree - 1];
                    let vertex = if is_clamped {
                        LastVertex::Point(&net.points[first + degree])
                    } else {
                        LastVertex::End
                    };
                    if !net.closed {
                        group.end(count, Ending { curve, vertex });
                    }
                }
                count += 1;
            }
            if self.closes {
                self.firsts = 0..0;
                if count == LANES {
                    break;
                }
                window(&net, net.spans().next().map_or(0, |span| span.first), &mut windows[count]);
                group.end(count, Ending { curve, vertex: LastVertex::Start });
                (self.closes, count) = (false, count + 1);
            }
            self.next_curve();
        }
        for lane in count.max(1)..LANES {
            windows[lane] = windows[lane - 1];
        }
        group.count = count;
        self.census.spans += (count as u32 - group.seams.count_ones()) as u64;
    }
}
