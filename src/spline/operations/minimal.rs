//! Knot removal, degree reduction and the minimal form.
//!
//! Each step undoes one corner cut and leaves one equation over. Its residual, times a basis
//! function, is all that the step changes, so summing residuals bounds each segment's error.

use glam::{DVec3, DVec4};

use super::form::Form;
use crate::spline::bounds::project;
use crate::spline::cutting::{Front, Integrals};
use crate::spline::space::Space;
use crate::spline::{Curve, Error};

/// How far a lossless step may move the curve, relative to its extent. It leaves room for the
/// rounding that a dozen steps in a row amplify.
const SLACK: f64 = 1e-10;

/// The same relative to its largest coordinate, whose rounding is in the input already.
const ROUNDING: f64 = 1e-13;

impl Curve {
    /// The curve without every knot, and for `multidegree` every degree, that its shape does not
    /// need. It moves by at most 1e-10 of its extent plus 1e-13 of its largest coordinate. If
    /// anything is removed, unclamped ends become clamped.
    ///
    /// A degree is kept if the continuity of the segment's joints is that high.
    ///
    /// # Errors
    /// As [`Curve::to_bspline`].
    pub fn minimal(&self) -> Result<Self, Error> {
        let mut compactor = Compactor::new(self);
        compactor.remove_all();
        compactor.finish().map(|curve| curve.unwrap_or_else(|| self.clone()))
    }

    /// Undoes one insertion of a knot at this parameter, or beside it by rounding, within the
    /// bound of [`Curve::minimal`].
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] if there is no knot or the shape needs it.
    pub fn with_knot_removed(&self, parameter: f64) -> Result<Self, Error> {
        self.net().locate(parameter)?;
        let [start, end] = self.domain();
        let mut at = [parameter];
        self.net().snap_to_breaks(&mut at);
        let at = if at == [start] { end } else { at[0] };
        let mut compactor = Compactor::new(self);
        // A tensioned joint goes whole or not at all.
        let steps = if self.has_tensions() { 3 } else { 1 };
        let given = compactor.given.clone();
        let most = move |end: f64| {
            let joint = given.breaks[1..].partition_point(|&other| other < end);
            given.shared.get(joint).map_or(0, |shared| shared + if end == at { steps } else { 0 })
        };
        compactor.smooth(compactor.lossless, &most);
        compactor.most_at_seam = most(end);
        let refusal =
            || Error::invalid("knot", format!("{parameter:?} has none that the shape can spare"));
        compactor.finish()?.ok_or_else(refusal)
    }
}

/// A segment during compaction.
#[derive(Clone, Copy, Debug)]
struct Segment {
    end: f64,
    degree: usize,
    /// The points shared with the next one.
    shared: usize,
    /// A bound on its distance from the given curve.
    error: f64,
}

impl Segment {
    fn advance(&self) -> usize {
        self.degree + 1 - self.shared
    }
}

/// A curve on its way to fewer points. A closed one is cut open, and closed again at the end.
pub(super) struct Compactor<'a> {
    curve: &'a Curve,
    given: Space,
    pub form: Form,
    errors: Vec<f64>,
    gauge: Gauge,
    pub lossless: f64,
    /// How far joining the seam C¹ may move the curve.
    pub seam_tolerance: f64,
    most_at_seam: usize,
    /// Whether the breaks are still the curve's.
    pub keeps_parameters: bool,
}

/// Turns a change of a homogeneous point into a bound on the change of the curve.
#[derive(Clone, Copy)]
struct Gauge {
    center: DVec3,
    radius: f64,
    /// No weight may fall below this; `None` without weights.
    lightest: Option<f64>,
}

impl Gauge {
    fn of(&self, change: DVec4) -> f64 {
        let Some(lightest) = self.lightest else { return change.truncate().length() };
        ((change.truncate() - self.center * change.w).length() + self.radius * change.w.abs())
            / lightest
    }
}

impl<'a> Compactor<'a> {
    pub fn new(curve: &'a Curve) -> Self {
        let given = Form::new(curve);
        let form = given.opened();
        let hull = form.points.iter().map(|&point| project(point));
        let (low, high) =
            hull.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(a, b), p| (a.min(p), b.max(p)));
        let lightest = form.points.iter().fold(f64::INFINITY, |w, point| point.w.min(w));
        let (extent, size) = ((high - low).max_element(), low.abs().max(high.abs()).max_element());
        let lossless = SLACK * extent + ROUNDING * size;
        let lightest = form.rational.then_some(lightest);
        Self {
            curve,
            given: given.space,
            errors: vec![0.0; form.space.degrees.len()],
            form,
            gauge: Gauge { center: low.midpoint(high), radius: low.distance(high) / 2.0, lightest },
            lossless,
            seam_tolerance: lossless,
            most_at_seam: usize::MAX,
            keeps_parameters: true,
        }
    }

    /// Takes every lossless step.
    pub fn remove_all(&mut self) {
        // The clear cases go first: a doubtful step could spoil their digits.
        for tolerance in [self.lossless * 1e-3, self.lossless] {
            loop {
                let before = self.form.points.len();
                if self.curve.type_name() == "multidegree" {
                    self.sweep(|sweep| while sweep.lower(tolerance) {});
                }
                self.smooth(tolerance, &|_| usize::MAX);
                if self.form.points.len() == before {
                    break;
                }
            }
        }
    }

    /// Raises the continuity of each joint, up to `most(break)` shared points.
    pub fn smooth(&mut self, tolerance: f64, most: &impl Fn(f64) -> usize) {
        self.sweep(|sweep| while sweep.smooth(tolerance, most) {});
    }

    /// Visits the segments from left to right, and merges those that are one polynomial.
    fn sweep(&mut self, mut visit: impl FnMut(&mut Sweep)) {
        let space = &self.form.space;
        let mut segments: Vec<Segment> = Vec::with_capacity(self.errors.len());
        for (j, (&degree, &error)) in space.degrees.iter().zip(&self.errors).enumerate() {
            let shared = space.shared.get(j).copied().unwrap_or(0);
            let merged = segments.pop_if(|last| last.degree == degree && last.advance() == 0);
            let error = merged.map_or(error, |last| last.error.max(error));
            segments.push(Segment { end: space.breaks[j + 1], degree, shared, error });
        }
        let mut sweep = Sweep {
            integrals: Integrals::new(&space.lengths(), space),
            points: Front::new(std::mem::take(&mut self.form.points)),
            segments: Front::new(segments),
            gauge: self.gauge,
            index: 0,
            first: 0,
        };
        while sweep.segment(sweep.index).is_some() {
            visit(&mut sweep);
            sweep.advance();
        }
        let (segments, space) = (sweep.segments.into_vec(), &mut self.form.space);
        space.breaks.splice(1.., segments.iter().map(|segment| segment.end));
        space.degrees = segments.iter().map(|segment| segment.degree).collect();
        space.shared =
            segments[..segments.len() - 1].iter().map(|segment| segment.shared).collect();
        self.errors = segments.iter().map(|segment| segment.error).collect();
        self.form.points = sweep.points.into_vec();
    }

    /// The open form with the smoothest seam that keeps the shape.
    fn closed(&self) -> Option<Form> {
        let (open, degrees) = (&self.form, &self.form.space.degrees);
        let mut cut = open.clone();
        cut.space.shared.push(0);
        // A B-spline keeps a knot at its seam.
        let most =
            degrees[0].min(degrees[degrees.len() - 1]) + usize::from(!self.curve.is_bspline());
        let close = |shared: usize| {
            let mut space = open.space.clone();
            space.shared.push(shared);
            let form = (space.dimension() >= 2).then(|| cut.fitted(space))?;
            let (points, mut first) = (form.opened().points, 0);
            let tolerance = if shared <= 2 { self.seam_tolerance } else { self.lossless };
            let is_near = |(j, &error): (usize, &f64)| {
                let mut range = first..=first + degrees[j];
                first += open.space.advance(j);
                range.all(|i| {
                    let change = self.gauge.of(points[i] - open.points[i]);
                    change <= self.lossless * 1e-2 || error + change <= tolerance
                })
            };
            let is_valid = form.points.iter().all(|point| point.w > 0.0);
            (is_valid && self.errors.iter().enumerate().all(is_near)).then_some(form)
        };
        (1..=most.min(self.most_at_seam)).map_while(close).last()
    }

    /// The result, if it has fewer points or segments than the curve.
    pub fn finish(self) -> Result<Option<Curve>, Error> {
        let curve = self.curve;
        let Some(form) = (if self.given.is_closed() { self.closed() } else { Some(self.form) })
        else {
            return Ok(None);
        };
        let result = if curve.has_tensions() && self.keeps_parameters {
            if form.space.degrees.len() < 2 && curve.is_closed() {
                return Ok(None);
            }
            curve.rejointed(&form.space.breaks, &form.opened().to_bspline()?.net())?
        } else {
            form.to_curve(curve)?
        };
        let size = |curve: &Curve| (curve.points().len(), curve.span_count());
        Ok((size(&result) < size(curve)).then_some(result))
    }
}

/// One pass over an open form; `first` is the first point of segment `index`.
struct Sweep {
    integrals: Integrals,
    points: Front<DVec4>,
    segments: Front<Segment>,
    gauge: Gauge,
    index: usize,
    first: usize,
}

impl Sweep {
    fn segment(&mut self, index: usize) -> Option<Segment> {
        self.segments.reach(index + 1).get(index).copied()
    }

    fn current(&mut self) -> &mut Segment {
        &mut self.segments.reach(self.index + 1)[self.index]
    }

    fn advance(&mut self) {
        let own = *self.current();
        if own.advance() == 0
            && self.segment(self.index + 1).is_some_and(|next| next.degree == own.degree)
        {
            self.segments.remove(self.index);
            self.current().error = self.current().error.max(own.error);
        } else {
            (self.index, self.first) = (self.index + 1, self.first + own.advance());
        }
    }

    /// Lowers the segment by one degree, if it can.
    fn lower(&mut self, tolerance: f64) -> bool {
        let Segment { degree, shared, .. } = *self.current();
        let before =
            self.index.checked_sub(1).and_then(|j| self.segment(j)).map_or(0, |s| s.shared);
        let done = degree > 1
            && shared.max(before) <= degree
            && self.step(self.first, degree - 1, tolerance);
        self.current().degree -= usize::from(done);
        done
    }

    /// Raises the continuity at the segment's end by one order, if it can.
    fn smooth(&mut self, tolerance: f64, most: impl Fn(f64) -> usize) -> bool {
        let (own, Some(next)) = (*self.current(), self.segment(self.index + 1)) else {
            return false;
        };
        let done = own.shared <= own.degree.min(next.degree)
            && own.shared < most(own.end)
            && self.step(self.first + own.advance() - 1, own.shared, tolerance);
        self.current().shared += usize::from(done);
        done
    }

    fn step(&mut self, first: usize, order: usize, tolerance: f64) -> bool {
        let step = self.integrals.step(first, order, false);
        let undone = step.undo(self.points.reach(first + order + 2));
        let change = self.gauge.of(undone.residual);
        // The segments that the residual's basis function covers.
        let point = first + undone.spare;
        let (mut low, mut start) = (self.index, self.first);
        while let Some(before) = low.checked_sub(1).and_then(|j| self.segment(j))
            && start + before.shared > point
        {
            (low, start) = (low - 1, start - before.advance());
        }
        let (mut high, mut start) = (self.index, self.first);
        while let Some(segment) = self.segment(high).filter(|_| start <= point) {
            (high, start) = (high + 1, start + segment.advance());
        }
        let covered = &mut self.segments.reach(high)[low..high];
        let is_valid = undone.points[..=order].iter().all(|point| point.w > 0.0);
        if !(is_valid && covered.iter().all(|segment| segment.error + change <= tolerance)) {
            return false;
        }
        covered.iter_mut().for_each(|segment| segment.error += change);
        self.integrals.step(first, order, true);
        step.replace(&mut self.points, &undone);
        true
    }
}
