//! The form that every curve expands to: an open B-spline of one degree.

use glam::{DVec3, DVec4};

use super::Error;

/// The highest degree of a curve.
pub const MAX_DEGREE: usize = 15;

/// A curve's expanded form: n control points and n + degree + 1 knots, clamped or not.
///
/// The net of a closed curve repeats points so that it is written as an open one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Net<'a> {
    /// From 1 to [`MAX_DEGREE`].
    pub degree: usize,
    /// The control points, not multiplied by their weights. A plane curve has z = 0.
    pub points: &'a [DVec3],
    /// One positive weight a point, if the curve is rational.
    pub weights: Option<&'a [f64]>,
    /// Non-decreasing. The domain runs from `knots[degree]` to `knots[points.len()]`.
    pub knots: &'a [f64],
    /// Whether the curve ends where it starts.
    pub closed: bool,
}

/// A non-empty knot span of a [`Net`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The first of the degree + 1 points that control it.
    pub first: usize,
    /// The parameter at its start.
    pub start: f64,
    /// The parameter at its end.
    pub end: f64,
    /// Whether a polyline starts here: at the first span, and after a jump.
    pub starts_run: bool,
}

impl Span {
    /// The parameter `share` of the way along; exactly an end for 0 and 1.
    pub(super) fn at(&self, share: f64) -> f64 {
        (self.start * (1.0 - share) + self.end * share).clamp(self.start, self.end)
    }
}

impl<'a> Net<'a> {
    /// The non-empty spans, in order.
    pub fn spans(&self) -> impl Iterator<Item = Span> + use<'a> {
        let (degree, knots) = (self.degree, self.knots);
        let mut previous = None;
        (0..self.points.len() - degree).filter_map(move |first| {
            let (start, end) = (knots[first + degree], knots[first + degree + 1]);
            (start < end).then(|| Span {
                first,
                start,
                end,
                // Spans that share no point do not meet.
                starts_run: previous.replace(first).is_none_or(|p| first > p + degree),
            })
        })
    }

    /// The first and the last parameter.
    pub fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.points.len()]]
    }

    /// The first control point of the non-empty span that holds `parameter`.
    pub(crate) fn locate(&self, parameter: f64) -> Result<usize, Error> {
        let domain = self.domain();
        if !(domain[0]..=domain[1]).contains(&parameter) {
            return Err(Error::OutsideDomain { parameter, domain });
        }
        let inner = &self.knots[self.degree + 1..self.points.len()];
        Ok(inner.partition_point(|&knot| knot <= parameter && knot < domain[1]))
    }

    /// The homogeneous polar value, measured from `origin`, of the non-empty span that starts at
    /// control point `first`: de Boor's algorithm with `argument(level)` at each level.
    pub(crate) fn blossom(
        &self,
        first: usize,
        origin: DVec3,
        argument: impl Fn(usize) -> f64,
    ) -> DVec4 {
        de_boor(
            self.local(first, origin),
            &self.knots[first + 1..=first + 2 * self.degree],
            argument,
        )
    }

    /// The homogeneous points of the span that starts at control point `first`.
    pub(super) fn local(&self, first: usize, origin: DVec3) -> [DVec4; MAX_DEGREE + 1] {
        let mut points = [DVec4::ZERO; MAX_DEGREE + 1];
        for (i, point) in points[..=self.degree].iter_mut().enumerate() {
            *point = self.homogeneous(first + i, origin);
        }
        points
    }

    /// Control point `index` as (w x, w y, w z, w), measured from `origin`.
    pub(crate) fn homogeneous(&self, index: usize, origin: DVec3) -> DVec4 {
        let weight = self.weights.map_or(1.0, |weights| weights[index]);
        ((self.points[index] - origin) * weight).extend(weight)
    }

    /// The Bézier form of the non-empty span that starts at control point `first`, measured from
    /// `origin`. An origin near the span keeps the digits of far coordinates.
    pub(crate) fn bezier(&self, first: usize, origin: DVec3) -> Bezier {
        self.bezier_of(first, self.local(first, origin))
    }

    /// The Bézier form of that span if it had these homogeneous control points.
    #[inline]
    pub(super) fn bezier_of(&self, first: usize, mut points: [DVec4; MAX_DEGREE + 1]) -> Bezier {
        let degree = self.degree;
        let knots = &self.knots[first + 1..=first + 2 * degree];
        let (start, end) = (knots[degree - 1], knots[degree]);
        // Insert each end until it has full multiplicity, unless it has that already.
        if knots[0] < start {
            for level in 1..degree {
                for i in 0..degree - level {
                    let (low, high) = (knots[i + level - 1], knots[i + degree]);
                    points[i] = cut(points[i], points[i + 1], start - low, high - start);
                }
            }
        }
        if end < knots[2 * degree - 1] {
            for level in 1..degree {
                for i in (level + 1..=degree).rev() {
                    let high = knots[i + degree - level];
                    points[i] = cut(points[i - 1], points[i], end - start, high - end);
                }
            }
        }
        Bezier { degree, points }
    }
}

/// The polar value of a span with these points and the 2 × degree knots that act on it.
pub(super) fn de_boor(
    mut points: [DVec4; MAX_DEGREE + 1],
    knots: &[f64],
    argument: impl Fn(usize) -> f64,
) -> DVec4 {
    let degree = knots.len() / 2;
    for level in 0..degree {
        let t = argument(level);
        for i in 0..degree - level {
            let (low, high) = (knots[i + level], knots[i + degree]);
            points[i] = cut(points[i], points[i + 1], t - low, high - t);
        }
    }
    points[0]
}

/// The point that cuts `a b` as `left : right`; exactly an end if either part is zero.
pub(super) fn cut(a: DVec4, b: DVec4, left: f64, right: f64) -> DVec4 {
    let total = left + right;
    a * (right / total) + b * (left / total)
}

/// One span in Bézier form over [0, 1], with homogeneous points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bezier {
    degree: usize,
    points: [DVec4; MAX_DEGREE + 1],
}

impl Bezier {
    /// The degree + 1 points (w x, w y, w z, w).
    pub fn points(&self) -> &[DVec4] {
        &self.points[..=self.degree]
    }

    /// The homogeneous point at `t`, by de Casteljau's algorithm.
    pub fn point(&self, t: f64) -> DVec4 {
        let mut points = self.points;
        for count in (1..=self.degree).rev() {
            (0..count).for_each(|i| points[i] = points[i] * (1.0 - t) + points[i + 1] * t);
        }
        points[0]
    }

    /// The parts before and after `t`.
    pub fn split(&self, t: f64) -> (Self, Self) {
        let (mut before, mut after) = (*self, *self);
        for level in 1..=self.degree {
            for i in 0..=self.degree - level {
                after.points[i] = after.points[i] * (1.0 - t) + after.points[i + 1] * t;
            }
            before.points[level] = after.points[0];
        }
        (before, after)
    }

    /// The derivative of the homogeneous points; the degree must not be 0.
    pub(crate) fn derivative(mut self) -> Self {
        for i in 0..self.degree {
            self.points[i] = (self.points[i + 1] - self.points[i]) * self.degree as f64;
        }
        Self { degree: self.degree - 1, ..self }
    }

    /// The same shape with equal end weights, so that halving its parameter halves it fairly.
    pub(crate) fn balanced(mut self) -> Self {
        let (first, last) = (self.points[0].w, self.points[self.degree].w);
        if first != last {
            let (ratio, mut scale) = ((first / last).powf(1.0 / self.degree as f64), 1.0 / first);
            for point in &mut self.points[..=self.degree] {
                *point *= scale;
                scale *= ratio;
            }
        }
        self
    }

    /// The span whose points are `map` of these; a linear map gives the image of the curve.
    #[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only the back ends use it"))]
    pub fn map(mut self, map: impl Fn(DVec4) -> DVec4) -> Self {
        for point in &mut self.points[..=self.degree] {
            *point = map(*point);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bezier_forms_and_their_halves_agree_with_de_boor() {
        let mut rng = fastrand::Rng::with_seed(1);
        for degree in 1..=MAX_DEGREE {
            let count = degree + 8;
            let points: Vec<_> =
                (0..count).map(|_| DVec3::new(rng.f64(), rng.f64(), 1.0)).collect();
            let weights: Vec<_> = (0..count).map(|_| 0.5 + rng.f64()).collect();
            let mut knots: Vec<_> = (0..=count + degree).map(|_| f64::from(rng.u8(..20))).collect();
            knots.sort_by(f64::total_cmp);
            let net = Net {
                degree,
                points: &points,
                weights: Some(&weights),
                knots: &knots,
                closed: false,
            };
            for span in net.spans() {
                let bezier = net.bezier(span.first, DVec3::ONE);
                let (before, after) = bezier.split(0.25);
                for (found, s) in
                    [(bezier.point(0.3), 0.3), (before.point(0.4), 0.1), (after.point(0.2), 0.4)]
                {
                    let t = span.start + s * (span.end - span.start);
                    assert!(found.distance(net.blossom(span.first, DVec3::ONE, |_| t)) < 1e-13);
                }
            }
        }
    }
}
