//! Curves from the pen strokes of SVG paths and glyphs.

use glam::DVec2;

use super::builder::{Builder, Name};
use crate::io::error::Result;
use crate::spline::{BSpline, MultiDegree};
use crate::{Curve, Style};

/// Contours of Bézier segments. Each becomes one curve, with a parameter step of 1 a segment.
#[derive(Default)]
pub(crate) struct Outline {
    contours: Vec<Contour>,
}

struct Contour {
    points: Vec<DVec2>,
    degrees: Vec<usize>,
    closed: bool,
}

impl Outline {
    pub fn move_to(&mut self, point: DVec2) {
        self.contours.push(Contour { points: vec![point], degrees: Vec::new(), closed: false });
    }

    /// Adds a segment, by its Bézier points after the first.
    pub fn segment(&mut self, points: &[DVec2]) {
        if let Some(closed) = self.contours.last().filter(|contour| contour.closed) {
            self.move_to(closed.points[0]);
        }
        if let Some(contour) = self.contours.last_mut() {
            contour.points.extend(points);
            contour.degrees.push(points.len());
        }
    }

    /// Returns to the contour's start, by a line unless it is there already.
    pub fn close(&mut self) {
        let Some(contour) = self.contours.last_mut().filter(|contour| !contour.closed) else {
            return;
        };
        contour.closed = true;
        if contour.points.len() > 1 && contour.points.first() == contour.points.last() {
            contour.points.pop();
        } else {
            contour.degrees.push(1);
        }
    }

    pub fn add_to(self, builder: &mut Builder, style: &Style, name: &Name) -> Result<()> {
        let mut drawn = self.contours.into_iter().filter(|contour| !contour.degrees.is_empty());
        drawn.try_for_each(|contour| builder.add(contour.curve()?, style.clone(), name).map(drop))
    }
}

impl Contour {
    fn curve(self) -> Result<Curve> {
        let Self { points, degrees, closed } = self;
        let is_uniform = degrees.iter().all(|degree| *degree == degrees[0]);
        Ok(match (is_uniform, degrees[0]) {
            _ if points.len() == 1 => Curve::polyline([points[0]; 2]),
            (true, 1) => Curve::new(BSpline::new(1, points).with_closed(closed)),
            (true, degree) if !closed => Curve::bezier_chain(degree, points),
            _ => {
                let joints = vec![0; degrees.len() - usize::from(!closed)];
                Curve::new(MultiDegree::new(points, degrees, joints).with_closed(closed))
            }
        }?)
    }
}
