//! Tessellation under a camera, in f64: all of it for the CPU back end, and for the GPU the chunks
//! that f32 cannot resolve.
//!
//! A span is halved until each part is hidden, or is near the view and about equally far from the
//! eye throughout. Such a part gets its vertices by curvature, and flat ones merge as in
//! shaders/compute/count.wgsl.

use glam::{DVec2, DVec3, DVec4, Vec3Swizzles, Vec4Swizzles};

use super::flatten::{ANY, Hull, Kind, March, equal_steps};
use super::length::Ruler;
use super::projection::{Projection, Rounding};
use super::{Style, Unit};
use crate::spline::{Bezier, Net, Span};

/// The longest chord, in pixels, that may stand for several spans whose colour or width varies.
pub(crate) const VARYING_CHORD: u32 = 8;
/// Enough to shrink the largest coordinate to the smallest view; it only ends a search that f64
/// has stalled.
const MAX_HALVINGS: u32 = 200;
/// A part that reaches out of the view is halved if it would need more equal steps than this.
const STEPS_PARTLY_HIDDEN: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct CutVertex {
    /// In view space.
    pub position: DVec3,
    /// The place of its span in the curve.
    pub span: usize,
    pub t: f64,
    /// Along the curve from the first span that was given, if the stroke is dashed.
    pub length: f64,
    pub starts_run: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Cut {
    pub vertices: Vec<CutVertex>,
    /// Whether the first vertex is the very start of the spans.
    pub from_start: bool,
    /// Whether the last vertex is their very end.
    pub to_end: bool,
    /// That of all the spans, hidden ones too, if the stroke is dashed.
    pub length: f64,
    /// The tolerance that was met.
    pub tolerance: f64,
}

impl Cut {
    pub fn segments(&self) -> usize {
        self.vertices.iter().filter(|vertex| !vertex.starts_run).count()
    }
}

/// What stays the same for all curves of a picture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutter {
    pub projection: Projection,
    pub tolerance: f64,
    depth_gain: f64,
    parametric: bool,
}

impl Cutter {
    /// With `shows_depth`, depth counts against the tolerance. With `parametric`, a point of a
    /// segment is also near the curve's point at the same parameter, as colour by a value needs.
    pub fn new(
        projection: Projection,
        tolerance: f64,
        shows_depth: bool,
        parametric: bool,
    ) -> Self {
        Self { projection, tolerance, depth_gain: projection.depth_gain(shows_depth), parametric }
    }

    /// Loosens the tolerance after a cut gave `excess` times too many segments; `false` if it is as
    /// loose as can matter.
    pub fn loosen(&mut self, excess: f64) -> bool {
        const COARSEST: f64 = 1e7;
        let before = self.tolerance;
        self.tolerance = (before * (1.2 * excess).powi(2)).min(COARSEST);
        before < COARSEST
    }

    /// Cuts `net`, whose first span is span `first_place` of its curve.
    pub fn cut(&self, net: Net, style: &Style, first_place: usize) -> Cut {
        let mut walk = Walk::new(self, style);
        for (place, span) in (first_place..).zip(net.spans()) {
            walk.cut.to_end &= !span.starts_run;
            walk.span(net, &span, place);
        }
        let first = walk.cut.vertices.first();
        walk.cut.from_start =
            first.is_some_and(|vertex| vertex.span == first_place && vertex.t == 0.0);
        walk.cut
    }
}

/// Flat parts that one chord stands for so far.
#[derive(Clone, Copy)]
struct Merge {
    start: DVec3,
    end: DVec3,
    error: f64,
    reach: f64,
}

struct Walk<'a> {
    cutter: &'a Cutter,
    rounding: Rounding,
    reach: f32,
    unit: Unit,
    dash_unit: Option<Unit>,
    longest_chord: f64,
    /// The z of measure space is this over w in perspective.
    depth_scale: Option<f64>,
    /// While the walk goes on, `to_end` says whether a run is open.
    cut: Cut,
    merge: Option<Merge>,
}

/// The span being cut.
struct Whole<'a> {
    ruler: Option<&'a Ruler>,
    place: usize,
    /// The rounding error in pixels, times w.
    rounding: f64,
}

impl<'a> Walk<'a> {
    fn new(cutter: &'a Cutter, style: &Style) -> Self {
        Self {
            cutter,
            rounding: cutter.projection.rounding(),
            reach: style.reach(),
            unit: style.unit,
            dash_unit: style.dash.as_ref().map(|dash| dash.unit),
            longest_chord: if style.varies() || cutter.parametric {
                VARYING_CHORD.into()
            } else {
                f64::INFINITY
            },
            depth_scale: None,
            cut: Cut { tolerance: cutter.tolerance, ..Cut::default() },
            merge: None,
        }
    }

    fn span(&mut self, net: Net, span: &Span, place: usize) {
        let projection = &self.cutter.projection;
        let bezier = net.bezier(span.first, projection.origin);
        let points = &net.points[span.first..=span.first + net.degree];
        let farthest = points
            .iter()
            .fold(DVec3::ZERO, |most, point| most.max((*point - projection.origin).abs()));
        let rounding = f64::EPSILON / 2.0
            * Rounding::factor(net.degree)
            * self.rounding.gain
            * farthest.length();
        let in_view = bezier.map(|point| (projection.linear * point.xyz()).extend(point.w));
        let ruler = self.dash_unit.map(|unit| Ruler::new(&bezier, unit, projection));
        let whole = Whole { ruler: ruler.as_ref(), place, rounding };
        match net.degree {
            2 => self.part::<3>(&whole, &in_view, [0.0, 1.0], 0),
            3 => self.part::<4>(&whole, &in_view, [0.0, 1.0], 0),
            _ => self.part::<ANY>(&whole, &in_view, [0.0, 1.0], 0),
        }
        self.cut.length += ruler.map_or(0.0, |ruler| ruler.total);
    }

    /// `N` is the capacity of a [`Hull`] for it.
    fn part<const N: usize>(
        &mut self,
        whole: &Whole,
        part: &Bezier,
        range: [f64; 2],
        halvings: u32,
    ) {
        let Cutter { projection, tolerance: allowed, .. } = self.cutter;
        let mut hull = [DVec4::ZERO; N];
        let hull = &mut hull[..part.points().len()];
        let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        let (mut depths, mut ws) = (Interval::EMPTY, Interval::EMPTY);
        for (measured, point) in hull.iter_mut().zip(part.points()) {
            *measured = self.measure(*point);
            depths.include(measured.w / point.w);
            ws.include(measured.w);
            let projected = measured.xyz() / measured.w;
            (low, high) = (low.min(projected), high.max(projected));
        }

        let limit = projection.limit(projection.in_pixels(self.reach, self.unit, depths.low));
        let sides = |point: &DVec4| {
            DVec4::from((point.xy(), -point.xy())) + limit.extend(limit.x).extend(limit.y) * point.w
        };
        let nearest_inside = hull.iter().map(sides).fold(DVec4::NEG_INFINITY, DVec4::max);
        let stalled = halvings == MAX_HALVINGS;
        // Dashes are measured from the near plane, so they need a vertex closer to it.
        let nearest = if self.dash_unit.is_some() { 0.9999 } else { 0.95 };
        let in_front = depths.low >= nearest * projection.near;
        if nearest_inside.min_element() < 0.0
            || depths.high < projection.near
            || (stalled && !in_front)
            || self.is_clipped(part)
        {
            self.cut.to_end = false;
            return;
        }

        let rounding = whole.rounding / depths.low.max(projection.near);
        let tolerance = (allowed - rounding).max(allowed / 4.0);
        let (start, end) =
            (hull[0].xyz() / hull[0].w, hull[hull.len() - 1].xyz() / hull[hull.len() - 1].w);
        let inner = hull[1..hull.len() - 1].iter();
        let flatness = inner
            .map(|point| distance_to_segment(point.xyz() / point.w, start, end))
            .fold(0.0, f64::max);
        let is_short = || low.distance(high) <= self.longest_chord;
        let flat = flatness <= tolerance
            && (!self.cutter.parametric
                || hull.len() == 2 && part.points()[0].w == part.points()[1].w
                || is_short());
        let curved = (!flat && in_front).then(|| in_tolerances::<N>(hull, tolerance));
        let steps = curved.map_or(1, |curved| equal_steps(curved.bend()) as u32);

        let extent: DVec2 = low.xy().abs().max(high.xy().abs());
        // Vertices end up in f32, which holds a few views' width to a small part of a pixel.
        let near_view = extent.cmple(limit + 2.0 * projection.half_size.max_element()).all();
        let even = flat
            || (ws.high <= 2.0 * ws.low
                && (extent.cmple(limit).all() || steps <= STEPS_PARTLY_HIDDEN));
        if !(in_front && near_view && even || stalled) {
            let (before, after) = part.split(0.5);
            let middle = range[0].midpoint(range[1]);
            self.part::<N>(whole, &before, [range[0], middle], halvings + 1);
            return self.part::<N>(whole, &after, [middle, range[1]], halvings + 1);
        }

        self.cut.tolerance = self.cut.tolerance.max(tolerance + rounding);
        if !self.cut.to_end {
            self.merge = None;
            self.push(whole, part.points()[0], range[0]);
            self.cut.to_end = true;
        } else if flat && self.try_merge([low, high], end, flatness, tolerance) {
            self.cut.vertices.pop();
            return self.push(whole, part.points()[hull.len() - 1], range[1]);
        } else if low == high && self.merge.is_none() {
            // A segment with no length would hide its neighbours from each other in the draw.
            return;
        }
        self.merge =
            flat.then_some(Merge { start, end, error: flatness, reach: low.distance(high) });
        if let Some(curved) = curved.filter(|_| steps > 1 && !stalled) {
            let is_parametric = self.cutter.parametric;
            let mut visit =
                |t: f64| self.push(whole, part.point(t), range[0] * (1.0 - t) + range[1] * t);
            match is_parametric {
                true => (1..steps).for_each(|step| visit(f64::from(step) / f64::from(steps))),
                false => inner_vertices(&curved, steps, visit),
            }
        }
        self.push(whole, part.points()[hull.len() - 1], range[1]);
    }

    /// Whether a part is beyond a clip plane by more than its stroke reaches.
    fn is_clipped(&self, part: &Bezier) -> bool {
        let projection = &self.cutter.projection;
        projection.clip.vectors().any(|plane| {
            let margin = |point: &DVec4| {
                let w = projection.w(point.xyz() / point.w);
                (projection.in_pixels(self.reach, self.unit, w) + 1.0) * w.abs()
            };
            let outside =
                |point: &DVec4| plane.dot(*point) / point.w < -plane.xy().length() * margin(point);
            part.points().iter().all(outside)
        })
    }

    /// From a weighted point in view space to one whose xyz / w is what the tolerance measures.
    fn measure(&mut self, point: DVec4) -> DVec4 {
        let Cutter { projection, depth_gain, .. } = self.cutter;
        if !projection.perspective {
            return point.with_z(point.z * depth_gain);
        }
        let scale = *self
            .depth_scale
            .get_or_insert_with(|| depth_gain * (point.z / point.w).max(projection.near));
        DVec4::new(point.x, point.y, scale * point.w, point.z)
    }

    fn try_merge(
        &mut self,
        [low, high]: [DVec3; 2],
        end: DVec3,
        flatness: f64,
        tolerance: f64,
    ) -> bool {
        let Some(merge) = &mut self.merge else { return false };
        let reach =
            merge.reach.max((low - merge.start).abs().max((high - merge.start).abs()).length());
        let error = (merge.error.max(flatness) + distance_to_segment(merge.end, merge.start, end))
            .min(reach);
        let merges = error <= tolerance && reach <= self.longest_chord.max(tolerance);
        if merges {
            *merge = Merge { start: merge.start, end, error, reach };
        }
        merges
    }

    fn push(&mut self, whole: &Whole, point: DVec4, t: f64) {
        let length = whole.ruler.map_or(0.0, |ruler| self.cut.length + ruler.to(t));
        let (position, starts_run) = (point.xyz() / point.w, !self.cut.to_end);
        self.cut.vertices.push(CutVertex { position, span: whole.place, t, length, starts_run });
    }
}

#[derive(Clone, Copy)]
struct Interval {
    low: f64,
    high: f64,
}

impl Interval {
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    fn include(&mut self, value: f64) {
        *self = Self { low: self.low.min(value), high: self.high.max(value) };
    }
}

pub(crate) fn distance_to_segment(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    let along = b - a;
    let t = (point - a).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    (point - a - along * t.clamp(0.0, 1.0)).length()
}

/// The curve of these homogeneous points, from zero and in units of the tolerance.
fn in_tolerances<const N: usize>(points: &[DVec4], tolerance: f64) -> Hull<f64, N> {
    let first = points[0];
    let kind = Kind {
        degree: points.len() as u8 - 1,
        spatial: points.iter().any(|point| point.z != 0.0),
        rational: points.iter().any(|point| point.w != first.w),
    };
    let mut hull = Hull { kind, rows: [[0.0; N]; 4] };
    for (i, point) in points.iter().enumerate() {
        (0..4).for_each(|row| hull.rows[row][i] = point[row] / first.w);
    }
    hull.rebase();
    hull.scale(tolerance.recip());
    hull
}

/// Visits the parameters between a curve's ends at which it needs vertices. They are fewer than its
/// equal `steps`.
fn inner_vertices<const N: usize>(hull: &Hull<f64, N>, steps: u32, mut visit: impl FnMut(f64)) {
    let mut march = March::new([0, steps], steps);
    while !march.is_done() {
        let deviation = hull.part(march.at, march.next).squared_deviation();
        if march.advance(deviation) {
            visit(march.at);
        }
    }
}
