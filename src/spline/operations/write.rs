//! From a [`Form`] back to a curve.

use glam::DVec3;

use super::form::Form;
use crate::spline::bounds::project;
use crate::spline::{BSpline, Curve, Definition, Error, Label, Md, MultiDegree};

impl Form {
    /// The curve in the type of `like` if that can hold it, and otherwise as
    /// [`Form::to_multidegree`] gives it.
    pub fn to_curve(&self, like: &Curve) -> Result<Curve, Error> {
        let has_one_degree =
            self.space.degrees.iter().all(|&degree| degree == self.space.degrees[0]);
        match like.source().map(|source| &source.definition) {
            None | Some(Definition::BSpline(_)) if has_one_degree => self.to_bspline(),
            Some(Definition::Md(_)) => self.to_md().map_or_else(|| self.to_multidegree(), Ok),
            _ => self.to_multidegree(),
        }
    }

    /// A `multidegree` curve, or a `bspline` if there are weights or a jump.
    pub fn to_multidegree(&self) -> Result<Curve, Error> {
        if self.rational || self.has_jump() {
            return self.to_bspline();
        }
        let space = &self.space;
        let continuity: Vec<usize> = space.shared.iter().map(|shared| shared - 1).collect();
        let curve = MultiDegree::new(self.positions(), &*space.degrees, continuity);
        let curve = curve.with_breaks(&*space.breaks).with_closed(space.is_closed());
        Curve::new(MultiDegree { planar: self.planar, ..curve })
    }

    /// A `bspline` of the top degree: closed if the form is, starts at 0 and has no jump.
    pub fn to_bspline(&self) -> Result<Curve, Error> {
        let form = self.refined(self.space.net());
        if form.space.is_closed() && form.space.breaks[0] == 0.0 && !form.has_jump() {
            return form.into_closed_bspline();
        }
        let form = form.opened();
        Curve::new(form.polygon().with_knots(form.space.knots()))
    }

    fn into_closed_bspline(mut self) -> Result<Curve, Error> {
        let (degree, count) = (self.space.degrees[0], self.points.len());
        let mut intervals = Vec::with_capacity(count);
        for (segment, length) in exact_lengths(&self.space.breaks).enumerate() {
            intervals.push(length);
            intervals.extend(std::iter::repeat_n(0.0, self.space.advance(segment) - 1));
        }
        // The first segment's interval belongs to point degree / 2. Only zeros may come before
        // it, so the points make up for those that the seam lacks.
        let zeros = (degree / 2).min(self.space.advance(self.space.degrees.len() - 1) - 1);
        intervals.rotate_right(zeros);
        self.points.rotate_left((degree / 2 - zeros) % count);
        Curve::new(self.polygon().with_intervals(intervals))
    }

    /// The `md` curve, if there is one. With degrees in {1, n}, and no two segments in one slot,
    /// an MD-spline has the same basis as this form.
    fn to_md(&self) -> Option<Curve> {
        let (space, count, top) = (&self.space, self.points.len(), self.space.top_degree());
        if space.breaks[0] != 0.0
            || self.has_jump()
            || space.degrees.iter().any(|&p| p != 1 && p != top)
        {
            return None;
        }
        let (closed, mut points) = (space.is_closed(), self.positions());
        // A closed curve's domain starts with its lowest slot.
        let turn = if closed { space.degrees[0] / 2 } else { 0 };
        points.rotate_left(turn % count);
        let mut slots = [vec![None; count], vec![None; count - usize::from(!closed)]];
        let mut first = 0;
        for (segment, length) in exact_lengths(&space.breaks).enumerate() {
            let degree = space.degrees[segment];
            let slot = slots[degree % 2].get_mut(first + degree / 2 - turn)?;
            if slot.replace(Label::new(length, degree)).is_some() {
                return None;
            }
            first += space.advance(segment);
        }
        let [vertices, edges] = slots;
        Curve::new(Md { points, planar: self.planar, closed, vertices, edges }).ok()
    }

    fn positions(&self) -> Vec<DVec3> {
        self.points.iter().map(|&p| if self.rational { project(p) } else { p.truncate() }).collect()
    }

    /// A B-spline of the first segment's degree with these points and weights.
    pub fn polygon(&self) -> BSpline {
        let weights = self.points.iter().filter(|_| self.rational).map(|point| point.w).collect();
        BSpline {
            planar: self.planar,
            weights,
            ..BSpline::new(self.space.degrees[0], self.positions())
        }
    }
}

/// Intervals whose running sums from 0 give back the breaks; where rounding allows no such
/// interval, the sum is one bit larger, so that the domain never shrinks.
pub(super) fn exact_lengths(breaks: &[f64]) -> impl Iterator<Item = f64> {
    breaks[1..].iter().scan(0.0, |sum: &mut f64, &end| {
        let mut length = end - *sum;
        if *sum + length < end {
            length = length.next_up();
        } else if *sum + length.next_down() == end && *sum + length > end {
            length = length.next_down();
        }
        *sum += length;
        Some(length)
    })
}
