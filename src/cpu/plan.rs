//! The pieces of a share with their equal steps, in f64.
//!
//! With a tolerance, those steps only bound the work and the memory: vertices are placed later.

use fearless_simd::{Level, Simd};
use glam::DVec3;

use super::convert::{Consumer, convert};
use super::piece::{Piece, Rules, in_lane, last_vertex};
use super::share::Share;
use super::spans::{Census, Group};
use super::wide::{LANES, Wide};
use crate::scene::flatten::{Kind, Real, equal_steps};
use crate::scene::{Sampling, Scene};

/// Pieces are halved until their weights differ by no more than this.
pub(super) const WEIGHT_RATIO: f64 = 4.0;

/// A piece, from its start to just before its end. The last vertex of a polyline is one step of
/// its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub start: DVec3,
    pub range: [f64; 2],
    /// The steps of the plan before it.
    pub before: u64,
    pub steps: u32,
    /// Where its rows start in [`Plan::values`]: those that its kind has, one after the other.
    pub values: u32,
    pub kind: Kind,
    /// For the last vertex of a polyline: its curve, counted from the share's start.
    pub ends: Option<u32>,
}

/// Everything that is needed to make the vertices of a share, in any order.
#[derive(Debug)]
pub(super) struct Plan {
    pub stretches: Vec<Stretch>,
    /// The values of one piece lie [`LANES`] apart.
    pub values: Vec<f64>,
    pub census: Census,
    pub steps: u64,
    pub polylines: u64,
    /// With a fixed number of steps, how far they can be from the curves, apart from rounding.
    pub deviation: f64,
    /// A tolerance here is without the rounding.
    pub sampling: Sampling,
    rounding: f64,
    /// Where the last stretch ends.
    parameter: f64,
}

impl Plan {
    /// An empty plan. `rounding` is the part of a tolerance to leave unused.
    pub fn new(sampling: Sampling, rounding: f64) -> Self {
        let sampling = match sampling {
            Sampling::Tolerance(tolerance) => Sampling::Tolerance(tolerance - rounding),
            fixed => fixed,
        };
        let (stretches, values, census, parameter) = Default::default();
        Self {
            stretches,
            values,
            census,
            steps: 0,
            polylines: 0,
            deviation: 0.0,
            sampling,
            rounding,
            parameter,
        }
    }

    /// Makes it the plan of this share.
    pub fn fill(&mut self, scene: &Scene, share: &Share) {
        self.stretches.clear();
        self.values.clear();
        (self.steps, self.polylines) = (0, 0);
        let (weight_ratio, slack) = match self.sampling {
            Sampling::Tolerance(budget) => (WEIGHT_RATIO, budget),
            Sampling::Segments(_) => (f64::INFINITY, 0.0),
        };
        let rules = Rules {
            origin: DVec3::ZERO,
            spatial: true,
            weight_ratio,
            longest: f64::INFINITY,
            slack,
            grain: 0.0,
        };
        self.census = convert(Level::new(), scene, share, &rules, self).census;
    }

    #[inline(always)]
    fn push(&mut self, stretch: Stretch) {
        self.stretches.push(Stretch { before: self.steps, ..stretch });
        self.steps += u64::from(stretch.steps);
    }
}

impl Consumer for Plan {
    #[inline(always)]
    fn take<S: Simd, const N: usize>(&mut self, piece: &Piece<Wide<S>, N>, group: &Group<'_>) {
        let (mut scaled, kind, one) = (*piece, piece.hull.kind, piece.hull.constant(1.0));
        let steps = match self.sampling {
            Sampling::Tolerance(budget) => {
                scaled.hull.scale(budget.recip());
                let is_straight = scaled.hull.squared_thickness().at_most(one);
                Wide::pick(is_straight, one, equal_steps(scaled.hull.bend()))
            }
            Sampling::Segments(steps) => {
                scaled.hull.scale(self.rounding.recip());
                let (extent, steps) = (scaled.extent(), one.constant(steps.into()));
                let diameters = scaled.hull.dot(extent, extent).sqrt() * 2.0;
                for (bend, diameter) in
                    (scaled.hull.bend() / (steps * steps)).lanes().iter().zip(diameters.lanes())
                {
                    self.deviation = self.deviation.max(bend.min(*diameter) * self.rounding);
                }
                steps
            }
        };
        let first = self.values.len();
        for row in 0..4 {
            if kind.has(row) {
                let values = &piece.hull.rows[row][..=piece.hull.degree()];
                for value in values {
                    self.values.extend_from_slice(value.lanes());
                }
            }
        }

        let ends = piece.end();
        for lane in 0..group.count.min(LANES) {
            let (start, values) = (in_lane(&piece.start, lane), (first + lane) as u32);
            let (range, steps) =
                (piece.range.map(|end| end.lanes()[lane]), steps.lanes()[lane] as u32);
            let stretch = Stretch { start, range, before: 0, steps, values, kind, ends: None };
            if group.seams >> lane & 1 == 0 {
                self.push(stretch);
                self.parameter = range[1];
            }
            if let Some(ending) = group.ending(lane) {
                let start = last_vertex([&piece.start, &ends], lane, ending.vertex, DVec3::ZERO);
                self.push(Stretch {
                    start,
                    range: [self.parameter; 2],
                    steps: 1,
                    ends: Some(ending.curve),
                    ..stretch
                });
                self.polylines += 1;
            }
        }
    }
}
