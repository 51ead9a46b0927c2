//! Takes a polygon from one [`Space`] to another, by cutting its corners.

use glam::DVec4;

use super::cutting::{Cuts, Front, Integrals};
use super::space::Space;
use super::stencil::Blend;

impl Space {
    /// The control points in `fine` of the spline whose points here are `point(i)`. `fine` has the
    /// same breaks, no lower degree and no higher continuity. A closed space asks for points on
    /// both sides of its period.
    pub fn refine<P: Blend>(&self, fine: &Self, point: impl Fn(isize) -> P) -> Vec<P> {
        if !self.is_closed() {
            let mut points = Vec::with_capacity(fine.dimension());
            points.extend((0..self.dimension() as isize).map(point));
            return Cuts::between(&self.lengths(), self, fine).apply(points);
        }
        let [before, after] = self.margins();
        let ((lengths, coarse), (_, long)) =
            (self.unrolled(before, after), fine.unrolled(before, after));
        let offset = coarse.first(before) as isize;
        let points = (0..coarse.dimension() as isize).map(|i| point(i - offset)).collect();
        let mut points = Cuts::between(&lengths, &coarse, &long).apply(points);
        points.drain(..long.first(before));
        points.truncate(fine.dimension());
        points
    }

    /// The inverse of [`Space::refine`] between open spaces, for a spline that `coarse` holds.
    pub fn coarsen(&self, coarse: &Self, lengths: &[f64], points: Vec<DVec4>) -> Vec<DVec4> {
        let mut front = Front::new(points);
        Integrals::new(lengths, self).coarsen(self, coarse, |step| {
            let undone = step.undo(front.reach(step.first + step.order + 2));
            step.replace(&mut front, &undone);
        });
        front.into_vec()
    }

    /// For each point, what the leg after it is divided by in the derivative; 0 if there is none.
    pub fn slope_integrals(&self) -> Vec<f64> {
        if !self.is_closed() {
            return Integrals::new(&self.lengths(), self).into_first();
        }
        let [before, after] = self.margins();
        let (lengths, long) = self.unrolled(before, after);
        Integrals::new(&lengths, &long).into_first()[long.first(before)..][..self.dimension()]
            .into()
    }
}
