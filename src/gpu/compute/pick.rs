//! Which curve is under the pointer.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};

use super::frame::Frame;
use crate::gpu::resident::records::PageState;
use crate::scene::projection::Projection;
use crate::scene::{CurveId, Scene};
use crate::spline::{Curve, Span};

/// Samples in each round of the search for the parameter; each round narrows it to two of them.
const SAMPLES: u32 = 32;
const ROUNDS: u32 = 12;

/// The curve that is seen at a pixel, or nearest to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The curve.
    pub id: CurveId,
    /// Its parameter at the point that is nearest on screen.
    pub parameter: f64,
    /// That point, in the world.
    pub position: DVec3,
    /// How far it is from the pixel, in pixels.
    pub distance: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Query {
    /// Tells its answer from those to earlier requests.
    pub serial: u64,
    pub pixel: DVec2,
    pub radius: f64,
    /// The curves of each page when the query ran.
    pub ids: Vec<Arc<Vec<CurveId>>>,
    /// Whether the host was writing control points, so that the scene's own are out of date.
    pub host_points: bool,
}

/// The segment that the GPU found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    id: CurveId,
    segment: PageState,
    projection: Projection,
    pixel: DVec2,
    host_points: bool,
}

impl Found {
    /// The best of the pages' finds, and of equals the topmost.
    pub fn best(pages: &[PageState], frame: Frame, query: &Query) -> Option<Self> {
        let Frame::Camera { projection, .. } = frame else { return None };
        let finds =
            pages.iter().zip(&query.ids).rev().filter(|(page, _)| page.pick_rank < u32::MAX);
        let (segment, ids) = finds.min_by_key(|(page, _)| page.pick_rank)?;
        let id = *ids.get(segment.pick_stroke as usize)?;
        Some(Self {
            id,
            segment: *segment,
            projection,
            pixel: query.pixel,
            host_points: query.host_points,
        })
    }

    /// `None` if the curve has since been removed or shortened.
    pub fn hit(&self, scene: &Scene) -> Option<Hit> {
        let curve = &scene.get(self.id).ok()?.curve;
        let [first, last] = self.segment.pick_ends.map(|span| span as usize);
        let spans: Vec<Span> =
            curve.net().spans().skip(first).take(last.checked_sub(first)? + 1).collect();
        let (first, last) = (spans.first()?, spans.last()?);
        let at = |span: &Span, t: f32| {
            (span.start + (span.end - span.start) * f64::from(t)).clamp(span.start, span.end)
        };
        let [from, to] = self.segment.pick_ts;
        if self.host_points {
            let (start, end) = (at(first, from), at(last, to));
            let parameter = start + (end - start) * f64::from(self.segment.pick_fraction);
            let position = self
                .projection
                .to_world()
                .transform_point3(Vec3::from(self.segment.pick_position).as_dvec3());
            return Some(Hit {
                id: self.id,
                parameter,
                position,
                distance: self.segment.pick_distance.into(),
            });
        }
        // At deep zoom f32 cannot tell the segment's ends apart, so look a little past them.
        let range = [at(first, from - f32::EPSILON), at(last, to + f32::EPSILON)];
        let parts = spans.iter().map(|span| [span.start.max(range[0]), span.end.min(range[1])]);
        parts
            .filter_map(|part| self.nearest(curve, part))
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    fn nearest(&self, curve: &Curve, [mut low, mut high]: [f64; 2]) -> Option<Hit> {
        let hit = |parameter: f64| {
            let position = curve.point(parameter).ok()?;
            let seen = self.projection.to_view(position);
            let distance = self.projection.pixel(seen).distance(self.pixel);
            (self.projection.w(seen) >= self.projection.near).then_some(Hit {
                id: self.id,
                parameter,
                position,
                distance,
            })
        };
        let mut best = None;
        for _ in 0..ROUNDS {
            let step = (high - low) / f64::from(SAMPLES);
            let samples = (0..=SAMPLES).filter_map(|i| hit((low + step * f64::from(i)).min(high)));
            let found = samples.chain(best).min_by(|a, b| a.distance.total_cmp(&b.distance))?;
            (low, high, best) = (
                (found.parameter - step).max(low),
                (found.parameter + step).min(high),
                Some(found),
            );
        }
        best
    }
}
