//! The 2D peers, each with its data ready in its own form and an output that it reuses.

use std::ops::Range;

use deboor::glam::DVec3;
use kurbo::{Affine, BezPath, PathEl, PathSeg, Shape};
use lyon_geom::{CubicBezierSegment, QuadraticBezierSegment};
use vello_common::fearless_simd::Level;
use vello_common::flatten::{self, FlattenCtx};
use vello_common::geometry::RectU16;

use crate::TOLERANCE;
use crate::cpu::Contestant;

fn range(ends: &[u32], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}

enum LyonEvent {
    Point(lyon_geom::Point<f32>),
    Quadratic(QuadraticBezierSegment<f32>),
    Cubic(CubicBezierSegment<f32>),
    End,
}

pub struct Lyon {
    events: Vec<LyonEvent>,
    points: Vec<lyon_geom::Point<f32>>,
    ends: Vec<u32>,
}

impl Lyon {
    pub fn new(paths: &[BezPath]) -> Self {
        let point = |point: kurbo::Point| lyon_geom::point(point.x as f32, point.y as f32);
        let mut events = Vec::new();
        for path in paths {
            events.extend(path.elements()[0].end_point().map(point).map(LyonEvent::Point));
            events.extend(path.segments().map(|segment| match segment {
                PathSeg::Line(line) => LyonEvent::Point(point(line.p1)),
                PathSeg::Quad(quad) => {
                    let [from, ctrl, to] = [quad.p0, quad.p1, quad.p2].map(point);
                    LyonEvent::Quadratic(QuadraticBezierSegment { from, ctrl, to })
                }
                PathSeg::Cubic(cubic) => {
                    let [from, ctrl1, ctrl2, to] =
                        [cubic.p0, cubic.p1, cubic.p2, cubic.p3].map(point);
                    LyonEvent::Cubic(CubicBezierSegment { from, ctrl1, ctrl2, to })
                }
            }));
            events.push(LyonEvent::End);
        }
        Self { events, points: Vec::new(), ends: Vec::new() }
    }
}

impl Contestant for Lyon {
    fn run(&mut self) {
        // A local vector keeps its length in a register.
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        self.ends.clear();
        let tolerance = TOLERANCE as f32;
        for event in &self.events {
            match event {
                LyonEvent::Point(point) => points.push(*point),
                LyonEvent::Quadratic(it) => {
                    it.for_each_flattened(tolerance, &mut |line| points.push(line.to));
                }
                LyonEvent::Cubic(it) => {
                    it.for_each_flattened(tolerance, &mut |line| points.push(line.to));
                }
                LyonEvent::End => self.ends.push(points.len() as u32),
            }
        }
        self.points = points;
    }

    fn counts(&self) -> [usize; 2] {
        [self.ends.len(), self.points.len() - self.ends.len()]
    }

    fn polyline(&self, index: usize) -> Vec<DVec3> {
        let points = self.points[range(&self.ends, index)].iter();
        points.map(|point| DVec3::new(point.x.into(), point.y.into(), 0.0)).collect()
    }
}

pub struct Kurbo<'a> {
    paths: &'a [BezPath],
    points: Vec<kurbo::Point>,
    ends: Vec<u32>,
}

impl<'a> Kurbo<'a> {
    pub fn new(paths: &'a [BezPath]) -> Self {
        Self { paths, points: Vec::new(), ends: Vec::new() }
    }
}

impl Contestant for Kurbo<'_> {
    fn run(&mut self) {
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        self.ends.clear();
        for path in self.paths {
            kurbo::flatten(path, TOLERANCE, |element| {
                if let PathEl::MoveTo(point) | PathEl::LineTo(point) = element {
                    points.push(point);
                }
            });
            self.ends.push(points.len() as u32);
        }
        self.points = points;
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
