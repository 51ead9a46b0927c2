//! Tensioned curves with other joints: the design polygon of a cubic that is known already.
//!
//! A segment's inner Bézier points mark its leg of the polygon as A : 1 : B, so each vertex lies
//! on the line through them, on both of its legs. The shorter reach gives the better digits.

use glam::DVec3;

use crate::spline::{Curve, Definition, Ends, Error, Interpolated, Net, Tensioned};

impl Curve {
    /// The design polygon of an interpolant: the `tensioned` curve that equals it.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless the curve is `interpolated` or `tensioned`.
    pub fn to_tensioned(&self) -> Result<Self, Error> {
        match &*self.definition() {
            Definition::Tensioned(_) => Ok(self.clone()),
            Definition::Interpolated(given) => self.designed(&given.breaks, false),
            _ => {
                Err(Error::invalid("type", format!("a {} curve has no tensions", self.type_name())))
            }
        }
    }

    /// A tensioned or interpolated curve with plain joints added at the sorted parameters.
    pub(super) fn with_joints(&self, parameters: &[f64]) -> Result<Self, Error> {
        let mut breaks: Vec<f64> = self.net().spans().map(|span| span.start).collect();
        breaks.extend(parameters.iter().chain(&[self.domain()[1]]));
        // The stable sort merges sorted runs in linear time.
        breaks.sort_by(f64::total_cmp);
        self.rejointed(&breaks, &self.net())
    }

    /// The curve in its own type with other breaks in the same domain. Each of the new segments
    /// lies within a span of `shape`.
    pub(super) fn rejointed(&self, breaks: &[f64], shape: &Net) -> Result<Self, Error> {
        let Definition::Interpolated(old) = &*self.definition() else {
            return self.designed_from(breaks, shape, false);
        };
        let (mu, nu) = self.tensions_at(breaks, old.closed);
        let stops = &breaks[..breaks.len() - usize::from(old.closed)];
        let points = stops.iter().map(|&t| self.point(t)).collect::<Result<_, _>>()?;
        let curve = Self::new(Interpolated { points, breaks: breaks.into(), mu, nu, ..*old });
        // Where μ ≠ 1, more points can make the system singular, or nearly so.
        let size = shape.points.iter().fold(0.0, |size, p| p.abs().max_element().max(size));
        let is_faithful = |curve: &Self| {
            let mut pairs = inner_points(breaks, shape).zip(curve.net().points.chunks_exact(3));
            pairs.all(|([x, y], found)| {
                x.distance(found[1]).max(y.distance(found[2])) <= 1e-10 * size
            })
        };
        curve.ok().filter(is_faithful).map_or_else(|| self.designed_from(breaks, shape, false), Ok)
    }

    /// The `tensioned` curve with these breaks; `clamp` if they span only a part of the domain.
    pub(super) fn designed(&self, breaks: &[f64], clamp: bool) -> Result<Self, Error> {
        self.designed_from(breaks, &self.net(), clamp)
    }

    /// The tensions of the joints of `breaks`: this curve's where it has a joint, or else plain.
    fn tensions_at(&self, breaks: &[f64], closed: bool) -> (Vec<f64>, Vec<f64>) {
        let definition = self.definition();
        let (old, mu, nu): (&[f64], &[f64], &[f64]) = match &*definition {
            Definition::Tensioned(curve) => (&curve.breaks, &curve.mu, &curve.nu),
            Definition::Interpolated(curve) => (&curve.breaks, &curve.mu, &curve.nu),
            _ => (&[], &[], &[]),
        };
        let mut known = old.iter().skip(1).zip(mu.iter().zip(nu)).peekable();
        let tensions = |at: &f64| {
            while known.next_if(|joint| joint.0 < at).is_some() {}
            known.next_if(|joint| joint.0 == at).map_or((1.0, 0.0), |(_, (&mu, &nu))| (mu, nu))
        };
        breaks[1..breaks.len() - usize::from(!closed)].iter().map(tensions).unzip()
    }

    fn designed_from(&self, domain: &[f64], shape: &Net, clamp: bool) -> Result<Self, Error> {
        let definition = self.definition();
        let old = match &*definition {
            Definition::Tensioned(old) if !clamp => Some(old),
            _ => None,
        };
        let closed = self.is_closed() && !clamp;
        let mut curve = Tensioned::new([DVec3::ZERO; 0]);
        (curve.planar, curve.breaks) = (self.is_planar(), domain.into());
        curve.ends = old.map_or(if closed { Ends::Closed } else { Ends::Clamped }, |old| old.ends);
        let mut outer = [self.point(domain[0])?, self.point(domain[domain.len() - 1])?];
        if let Some(old) = old.filter(|old| old.ends == Ends::Floating) {
            curve.breaks = [&old.breaks[..3], domain, &old.breaks[old.breaks.len() - 3..]].concat();
            outer = [old.points[0], old.points[old.points.len() - 1]];
        }
        (curve.mu, curve.nu) = self.tensions_at(&curve.breaks, closed);
        let legs: Vec<[DVec3; 2]> = inner_points(domain, shape).collect();
        let count = legs.len();
        // One vertex for each break of the domain.
        let vertex = |at: usize| {
            let joint = curve.joint((at + curve.lead()) as isize);
            let before = at.checked_sub(1).or(closed.then_some(count - 1)).map(|j| legs[j]);
            let before = before.map(|[x, y]| (joint.before, y + (y - x) * joint.before));
            let after = legs.get(at).map(|&[x, y]| (joint.after, x + (x - y) * joint.after));
            let nearer = before.into_iter().chain(after).min_by(|a, b| a.0.total_cmp(&b.0));
            nearer.map_or(DVec3::NAN, |(_, point)| point)
        };
        let mut vertices: Vec<DVec3> = (0..=count - usize::from(closed)).map(vertex).collect();
        if let Some(old) = old {
            keep_untouched(old, domain, &mut vertices);
        }
        if closed {
            vertices.rotate_right(1);
            curve.points = vertices;
        } else {
            curve.points = [&outer[..1], &vertices, &outer[1..]].concat();
        }
        Self::new(curve)
    }
}

/// Puts back, digit for digit, each vertex whose two segments are as they were.
fn keep_untouched(old: &Tensioned, domain: &[f64], vertices: &mut [DVec3]) {
    let closed = old.ends == Ends::Closed;
    let known = &old.breaks[old.lead()..old.breaks.len() - old.lead()];
    let neighbours = |breaks: &[f64], i: usize| {
        let before = i.checked_sub(1).or(closed.then_some(breaks.len() - 2));
        (before.map(|j| breaks[j]), breaks[i], breaks.get(i + 1).copied())
    };
    let mut place = 0;
    for (at, vertex) in vertices.iter_mut().enumerate() {
        place += known[place..].iter().take_while(|&&knot| knot < domain[at]).count();
        if neighbours(known, place) == neighbours(domain, at) {
            *vertex = old.points[(place + 1) % old.points.len()];
        }
    }
}

/// The inner Bézier points of a cubic over each of the segments between `breaks`.
fn inner_points(breaks: &[f64], shape: &Net) -> impl Iterator<Item = [DVec3; 2]> {
    let mut first = 0;
    breaks.windows(2).map(move |ends| {
        while shape.knots[first + 4] <= ends[0] {
            first += 1;
        }
        let origin = shape.points[first];
        [2, 1].map(|starts| {
            origin
                + shape
                    .blossom(first, origin, |level| ends[usize::from(level >= starts)])
                    .truncate()
        })
    })
}
