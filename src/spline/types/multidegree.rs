//! Changeable-degree and multi-degree B-splines.

use glam::DVec3;

use super::{Expansion, wrapped};
use crate::spline::space::Space;
use crate::spline::stencil::{Row, Stencil};
use crate::spline::{Error, MAX_DEGREE, Point, check, point};

/// A spline with any degree for each segment and any continuity at each joint.
///
/// The first segment is controlled by the points from 0 on, and each segment shares
/// `continuity + 1` points with the next.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MultiDegree {
    /// As many as the sum of the degrees less that of the continuities, and one more if open.
    pub points: Vec<DVec3>,
    /// Whether the points were given as x and y alone.
    pub planar: bool,
    /// The increasing parameters of the segments' ends. Empty: 0, 1, 2, …
    pub breaks: Vec<f64>,
    /// One degree a segment.
    pub degrees: Vec<usize>,
    /// The order of continuity after each segment, at most the lower of the two degrees. On a
    /// closed curve the last is the seam.
    pub continuity: Vec<usize>,
    /// Whether the polygon wraps around.
    pub closed: bool,
}

impl MultiDegree {
    /// An open curve with segments of length 1.
    pub fn new<P: Point>(
        points: impl IntoIterator<Item = P>,
        degrees: impl Into<Vec<usize>>,
        continuity: impl Into<Vec<usize>>,
    ) -> Self {
        Self {
            points: point::collect(points),
            planar: P::PLANAR,
            breaks: Vec::new(),
            degrees: degrees.into(),
            continuity: continuity.into(),
            closed: false,
        }
    }

    /// Sets the breaks.
    #[must_use]
    pub fn with_breaks(self, breaks: impl Into<Vec<f64>>) -> Self {
        Self { breaks: breaks.into(), ..self }
    }

    /// Closes or opens the polygon.
    #[must_use]
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    pub(in crate::spline) fn space(&self) -> Space {
        let shared = self.continuity.iter().map(|order| order + 1).collect();
        Space { breaks: self.breaks.clone(), degrees: self.degrees.clone(), shared }
    }

    fn check(&mut self) -> Result<(), Error> {
        let count = self.degrees.len();
        check::at_least("degrees", count, 1)?;
        self.degrees.iter().try_for_each(|&degree| check::degree("degrees", degree))?;
        if self.breaks.is_empty() {
            self.breaks = (0..=count).map(|i| i as f64).collect();
        }
        check::count("breaks", self.breaks.len(), count + 1)?;
        check::breaks(&self.breaks)?;
        check::count("continuity", self.continuity.len(), count - usize::from(!self.closed))?;
        for (j, &order) in self.continuity.iter().enumerate() {
            let most = self.degrees[j].min(wrapped(&self.degrees, j as isize + 1));
            if order > most {
                let reason = format!("entry {j} is {order}, but its segments allow at most {most}");
                return Err(Error::invalid("continuity", reason));
            }
        }
        check::at_least("points", self.points.len(), 2)
    }

    pub(in crate::spline) fn expand(&mut self) -> Result<Expansion, Error> {
        self.check()?;
        let space = self.space();
        check::count("points", self.points.len(), space.dimension())?;
        let degree = space.top_degree();
        let net = space.net();
        // Rows no wider than the degree needs take a fraction of the memory.
        let stencil = match degree {
            ..4 => stencil::<4>(&space, &net),
            4..8 => stencil::<8>(&space, &net),
            _ => stencil::<{ MAX_DEGREE + 1 }>(&space, &net),
        };
        Ok(Expansion { degree, knots: net.knots(), closed: self.closed, stencil })
    }
}

/// The points of `net` as blends of at most `N` points of `space`.
fn stencil<const N: usize>(space: &Space, net: &Space) -> Stencil {
    let mut rows: Vec<Row<N>> = space.refine(net, Row::point);
    let seam = if net.is_closed() { net.shared[net.shared.len() - 1] } else { 0 };
    let (count, period) = (rows.len() as isize, space.dimension() as isize);
    for i in count..count + seam as isize {
        rows.push(wrapped(&rows[..count as usize], i).shifted(i / count * period));
    }
    Stencil::of(&rows)
}
