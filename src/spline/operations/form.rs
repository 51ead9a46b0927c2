//! A curve of any type as a polygon in a [`Space`].

use glam::{DVec3, DVec4};

use super::boehm::with_knots;
use crate::spline::space::Space;
use crate::spline::types::wrapped;
use crate::spline::{Curve, Definition, Net};

/// A spline with a degree for each segment. Open forms are clamped; either kind may have jumps.
#[derive(Clone, Debug)]
pub(super) struct Form {
    pub space: Space,
    /// (w x, w y, w z, w), from the first point of the first segment. w is 1 unless `rational`.
    pub points: Vec<DVec4>,
    pub rational: bool,
    pub planar: bool,
}

impl Form {
    /// The curve with the degrees and continuities that its knots, labels or tensions promise.
    pub fn new(curve: &Curve) -> Self {
        let definition = curve.source().map(|source| &source.definition);
        if let Some(Definition::MultiDegree(given)) = definition {
            let points = given.points.iter().map(|point| point.extend(1.0)).collect();
            return Self { space: given.space(), points, rational: false, planar: given.planar };
        }
        let net = Self::of_net(curve);
        let mut space = net.space.clone();
        let tensions = |mu: &[f64], nu: &[f64], shared: &mut [usize]| {
            for ((shared, &mu), &nu) in shared.iter_mut().zip(mu).zip(nu) {
                *shared = if mu != 1.0 {
                    1
                } else if nu != 0.0 {
                    2
                } else {
                    3
                };
            }
        };
        match definition {
            Some(Definition::Md(md)) => (space.degrees, space.shared) = md.degrees_and_shared(),
            Some(Definition::Tensioned(given)) => {
                let lead = given.lead();
                tensions(&given.mu[lead..], &given.nu[lead..], &mut space.shared);
            }
            Some(Definition::Interpolated(given)) => {
                tensions(&given.mu, &given.nu, &mut space.shared)
            }
            _ => return net,
        }
        let mut common = net.space.clone();
        common.shared.iter_mut().zip(&space.shared).for_each(|(a, &b)| *a = b.min(*a));
        net.refined(common).fitted(space)
    }

    /// The curve's net, with one degree.
    pub fn of_net(curve: &Curve) -> Self {
        let (mut net, planar) = (curve.net(), curve.is_planar());
        net.weights = net.weights.filter(|weights| !Net::are_equal(weights));
        let (degree, rational, spans) =
            (net.degree, net.weights.is_some(), net.spans().collect::<Vec<_>>());
        let breaks = spans.iter().map(|span| span.start).chain([net.domain()[1]]).collect();
        let mut shared: Vec<_> =
            spans.windows(2).map(|s| s[0].first + degree + 1 - s[1].first).collect();
        let degrees = vec![degree; spans.len()];
        let periodic = net.closed && !is_clamped(&net);
        let mut points = match periodic {
            true => (0..net.points.len()).map(|i| net.homogeneous(i, DVec3::ZERO)).collect(),
            false => clamped_points(&net),
        };
        if net.closed {
            // The seam's multiplicity shows in the knots that end the domain.
            let end = net.domain()[1];
            let seam =
                net.knots[net.points.len()..].iter().take_while(|&&knot| knot == end).count();
            shared.push(degree + 1 - if periodic { seam.min(degree) } else { degree });
        }
        let space = Space { breaks, degrees, shared };
        points.truncate(space.dimension());
        Self { space, points, rational, planar }
    }

    pub fn with(&self, space: Space, points: Vec<DVec4>) -> Self {
        Self { space, points, rational: self.rational, planar: self.planar }
    }

    /// The same curve in a larger space with the same breaks.
    pub fn refined(&self, fine: Space) -> Self {
        let points = self.space.refine(&fine, |i| wrapped(&self.points, i));
        self.with(fine, points)
    }

    /// The same curve in a smaller space with the same breaks, which must hold it.
    pub fn fitted(&self, coarse: Space) -> Self {
        if coarse == self.space {
            return self.clone();
        }
        if !coarse.is_closed() {
            let points = self.space.coarsen(&coarse, &coarse.lengths(), self.points.clone());
            return self.with(coarse, points);
        }
        // Whole laps, each cut at the seam, are an open curve whose middle lap is the answer.
        let (lap, count) = (self.opened(), coarse.degrees.len());
        let [before, after] = coarse.margins().map(|margin| margin.next_multiple_of(count));
        let mut cut = lap.space;
        cut.shared.push(0);
        let ((lengths, long), (_, fine)) =
            (coarse.unrolled(before, after), cut.unrolled(before, after));
        let points = fine.coarsen(&long, &lengths, lap.points.repeat((before + after) / count + 1));
        let middle = points[before / count * coarse.dimension()..][..coarse.dimension()].to_vec();
        self.with(coarse, middle)
    }

    /// The same curve, cut at its seam if it has one.
    pub fn opened(&self) -> Self {
        let mut space = self.space.clone();
        let count = space.degrees.len();
        if let Some(seam) = space.shared.get_mut(count - 1) {
            *seam = 0;
        }
        let mut form = self.refined(space);
        form.space.shared.truncate(count - 1);
        form
    }

    /// The same curve with `shared(old)` points shared at each of the sorted parameters, which
    /// become breaks. Inside a segment `old` is its degree plus one. Open ends are left alone.
    pub fn broken_at(&self, parameters: &[f64], shared: impl Fn(usize) -> usize) -> Self {
        let old = &self.space;
        let mut coarse =
            Space { breaks: vec![old.breaks[0]], degrees: Vec::new(), shared: Vec::new() };
        let mut fine = Vec::new();
        let at_start = parameters.partition_point(|&t| t <= old.breaks[0]);
        let mut rest = parameters[at_start..].chunk_by(|a, b| a == b).peekable();
        for (j, (&degree, &end)) in old.degrees.iter().zip(&old.breaks[1..]).enumerate() {
            let mut add = |at: f64, old: Option<usize>, times: usize| {
                coarse.breaks.push(at);
                coarse.degrees.push(degree);
                coarse.shared.extend(old);
                fine.extend(old.map(|old| (0..times).fold(old, |now, _| shared(now))));
            };
            while let Some(same) = rest.next_if(|same| same[0] < end) {
                add(same[0], Some(degree + 1), same.len());
            }
            let at_end = rest.next_if(|same| same[0] == end).map_or(0, <[f64]>::len);
            let at_seam = if j + 1 == old.degrees.len() { at_start } else { 0 };
            add(end, old.shared.get(j).copied(), at_end + at_seam);
        }
        let fine = Space { shared: fine, ..coarse.clone() };
        self.with(coarse, self.points.clone()).refined(fine)
    }

    pub fn has_jump(&self) -> bool {
        self.space.shared.contains(&0)
    }
}

fn is_clamped(net: &Net) -> bool {
    let [start, end] = net.domain();
    net.knots[1] == start && net.knots[net.knots.len() - 2] == end
}

/// The points of the net's non-empty spans, once both ends of the domain have full multiplicity.
fn clamped_points(net: &Net) -> Vec<DVec4> {
    let missing = |end: f64| {
        let present = net.knots.iter().filter(|&&knot| knot == end).count();
        std::iter::repeat_n(end, net.degree.saturating_sub(present))
    };
    let [start, end] = net.domain();
    let (knots, mut points) =
        with_knots(net, &missing(start).chain(missing(end)).collect::<Vec<_>>());
    points.truncate(knots.partition_point(|&knot| knot < end));
    points.drain(..knots.partition_point(|&knot| knot <= start) - net.degree - 1);
    points
}
