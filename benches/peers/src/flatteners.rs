//! The 2D peers, each with its data in its own form and an output that it reuses.

use std::ops::Range;

use deboor::Scene;
use deboor::glam::DVec3;
use kurbo::{Affine, BezPath, PathEl, Shape};
use lyon_geom::{CubicBezierSegment, QuadraticBezierSegment};
use vello_common::fearless_simd::Level;
use vello_common::flatten::{self, FlattenCtx};
use vello_common::geometry::RectU16;

use crate::cpu::Contestant;
use crate::{TOLERANCE, outline};

fn range(ends: &[u32], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}

type LyonPoint = lyon_geom::Point<f32>;

/// An element of a path, with the point where it starts.
enum LyonEvent {
    Start(LyonPoint),
    Line(LyonPoint),
    Quadratic(QuadraticBezierSegment<f32>),
    Cubic(CubicBezierSegment<f32>),
}

impl LyonEvent {
    /// Moves the `pen` to the element's end.
    #[inline]
    fn new(element: PathEl, pen: &mut LyonPoint) -> Self {
        let point = |point: kurbo::Point| lyon_geom::point(point.x as f32, point.y as f32);
        let to = element.end_point().map_or(*pen, point);
        let from = std::mem::replace(pen, to);
        match element {
            PathEl::MoveTo(_) => Self::Start(to),
            PathEl::LineTo(_) | PathEl::ClosePath => Self::Line(to),
            PathEl::QuadTo(a, _) => {
                Self::Quadratic(QuadraticBezierSegment { from, ctrl: point(a), to })
            }
            PathEl::CurveTo(a, b, _) => {
                Self::Cubic(CubicBezierSegment { from, ctrl1: point(a), ctrl2: point(b), to })
            }
        }
    }

    #[inline]
    fn flatten(&self, points: &mut Vec<LyonPoint>, ends: &mut Vec<u32>) {
        let tolerance = TOLERANCE as f32;
        match self {
            Self::Start(point) => {
                ends.extend((!points.is_empty()).then_some(points.len() as u32));
                points.push(*point);
            }
            Self::Line(point) => points.push(*point),
            Self::Quadratic(it) => {
                it.for_each_flattened(tolerance, &mut |line| points.push(line.to))
            }
            Self::Cubic(it) => it.for_each_flattened(tolerance, &mut |line| points.push(line.to)),
        }
    }
}

pub struct Lyon {
    events: Vec<LyonEvent>,
    pub points: Vec<LyonPoint>,
    /// Where each polyline's points end.
    pub ends: Vec<u32>,
}

impl Lyon {
    pub fn new(paths: &[BezPath]) -> Self {
        let mut pen = LyonPoint::zero();
        let events = paths.iter().flatten().map(|it| LyonEvent::new(it, &mut pen)).collect();
        Self { events, points: Vec::new(), ends: Vec::new() }
    }

    fn refill(&mut self, fill: impl FnOnce(&[LyonEvent], &mut Vec<LyonPoint>, &mut Vec<u32>)) {
        // A local vector keeps its length in a register.
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        self.ends.clear();
        fill(&self.events, &mut points, &mut self.ends);
        self.ends.push(points.len() as u32);
        self.points = points;
    }
}

impl Contestant for Lyon {
    fn run(&mut self) {
        self.refill(|events, points, ends| events.iter().for_each(|it| it.flatten(points, ends)));
    }

    fn run_whole(&mut self, scene: &Scene) {
        let mut pen = LyonPoint::zero();
        self.refill(|_, points, ends| {
            outline::elements(scene, |it| LyonEvent::new(it, &mut pen).flatten(points, ends));
        });
    }

    fn counts(&self) -> [usize; 2] {
        [self.ends.len(), self.points.len() - self.ends.len()]
    }

    fn polyline(&self, index: usize) -> Vec<DVec3> {
        let points = self.points[range(&self.ends, index)].iter();
        points.map(|point| DVec3::new(point.x.into(), point.y.into(), 0.0)).collect()
    }
}

pub struct Kurbo {
    /// All paths in one, for a single call.
    joined: Vec<PathEl>,
    points: Vec<kurbo::Point>,
    ends: Vec<u32>,
}

impl Kurbo {
    pub fn new(paths: &[BezPath]) -> Self {
        Self { joined: paths.iter().flatten().collect(), points: Vec::new(), ends: Vec::new() }
    }
}

fn convert(scene: &Scene, joined: &mut Vec<PathEl>) {
    joined.clear();
    outline::elements(scene, |element| joined.push(element));
}

impl Contestant for Kurbo {
    fn run(&mut self) {
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        self.ends.clear();
        kurbo::flatten(self.joined.iter().copied(), TOLERANCE, |element| {
            if matches!(element, PathEl::MoveTo(_)) && !points.is_empty() {
                self.ends.push(points.len() as u32);
            }
            points.extend(element.end_point());
        });
        self.ends.push(points.len() as u32);
        self.points = points;
    }

    fn run_whole(&mut self, scene: &Scene) {
        convert(scene, &mut self.joined);
        self.run();
    }

    fn counts(&self) -> [usize; 2] {
        [self.ends.len(), self.points.len() - self.ends.len()]
    }

    fn polyline(&self, index: usize) -> Vec<DVec3> {
        let points = self.points[range(&self.ends, index)].iter();
        points.map(|point| DVec3::new(point.x, point.y, 0.0)).collect()
    }
}

/// vello_common flattens for filling, at a fixed 0.25 px: it closes every path with one more line.
pub struct VelloCommon<'a> {
    paths: &'a [BezPath],
    /// All paths in one, for a single call.
    joined: Vec<PathEl>,
    level: Level,
    context: FlattenCtx,
    lines: Vec<flatten::Line>,
}

impl<'a> VelloCommon<'a> {
    const VIEW: RectU16 = RectU16 { x0: 0, y0: 0, x1: u16::MAX, y1: u16::MAX };

    /// A margin, since it drops what lies above or to the left of its view.
    const SHIFT: f64 = 16.0;

    /// `None` if a path leaves its largest view.
    pub fn new(paths: &'a [BezPath]) -> Option<Self> {
        let view = kurbo::Rect::new(-Self::SHIFT, -Self::SHIFT, 65_000.0, 65_000.0);
        paths.iter().all(|path| view.contains_rect(path.bounding_box())).then(|| Self {
            paths,
            joined: paths.iter().flatten().collect(),
            level: Level::new(),
            context: FlattenCtx::default(),
            lines: Vec::new(),
        })
    }

    fn shift() -> Affine {
        Affine::translate((Self::SHIFT, Self::SHIFT))
    }

    fn is_open(path: &BezPath) -> bool {
        let end =
            |element: Option<&PathEl>| element.and_then(|it| (Self::shift() * *it).end_point());
        end(path.elements().first()) != end(path.elements().last())
    }
}

impl Contestant for VelloCommon<'_> {
    fn run(&mut self) {
        let path = self.joined.iter().copied();
        flatten::fill(
            self.level,
            path,
            Self::shift(),
            &mut self.lines,
            &mut self.context,
            Self::VIEW,
        );
    }

    fn run_whole(&mut self, scene: &Scene) {
        convert(scene, &mut self.joined);
        self.run();
    }

    fn counts(&self) -> [usize; 2] {
        let closing = self.paths.iter().filter(|path| Self::is_open(path)).count();
        [self.paths.len(), self.lines.len() - closing]
    }

    /// Its output does not mark where paths end, so this flattens one path again.
    fn polyline(&self, index: usize) -> Vec<DVec3> {
        let (path, mut lines, mut context) =
            (&self.paths[index], Vec::new(), FlattenCtx::default());
        flatten::fill(self.level, path, Self::shift(), &mut lines, &mut context, Self::VIEW);
        lines.truncate(lines.len() - usize::from(Self::is_open(path)));
        let points =
            lines.iter().take(1).map(|line| line.p0).chain(lines.iter().map(|line| line.p1));
        let unshift = |value: f32| f64::from(value) - Self::SHIFT;
        points.map(|point| DVec3::new(unshift(point.x), unshift(point.y), 0.0)).collect()
    }
}
