//! Derivatives, tangents, curvature and basis functions.

use glam::{DVec3, DVec4};

use super::{Curve, Definition, Error, MAX_DEGREE, Net, check};

impl Net<'_> {
    /// The homogeneous derivatives of orders 0 to `highest` (at most the degree; the rest are
    /// zero) of the span that starts at control point `first`, measured from `origin`.
    fn homogeneous_derivatives(
        &self,
        first: usize,
        origin: DVec3,
        parameter: f64,
        highest: usize,
    ) -> [DVec4; MAX_DEGREE + 1] {
        let mut points = self.local(first, origin);
        let mut knots = &self.knots[first + 1..=first + 2 * self.degree];
        let mut derivatives = [DVec4::ZERO; MAX_DEGREE + 1];
        for (derivative, degree) in
            derivatives.iter_mut().zip((0..=self.degree).rev()).take(highest + 1)
        {
            *derivative = super::net::de_boor(points, knots, |_| parameter);
            for i in 0..degree {
                points[i] =
                    (points[i + 1] - points[i]) * (degree as f64 / (knots[i + degree] - knots[i]));
            }
            knots = knots.get(1..knots.len().saturating_sub(1)).unwrap_or_default();
        }
        derivatives
    }

    /// A derivative of the span that starts at control point `first`; order 0 is the point.
    pub(super) fn derivative(&self, first: usize, parameter: f64, order: usize) -> DVec3 {
        self.derivative_from(first, self.points[first], parameter, order)
    }

    fn derivative_from(&self, first: usize, origin: DVec3, parameter: f64, order: usize) -> DVec3 {
        let degree = self.degree;
        let homogeneous = self.homogeneous_derivatives(first, origin, parameter, order.min(degree));
        let numerator = |k: usize| homogeneous.get(k).map_or(DVec3::ZERO, |value| value.truncate());
        let offset = if order == 0 { origin } else { DVec3::ZERO };
        if self.weights.is_none() {
            return numerator(order) + offset;
        }
        // Leibniz's rule for w C, solved for C's derivative from the last few; newest first.
        let mut recent = [DVec3::ZERO; MAX_DEGREE];
        for k in 0..=order {
            let (mut sum, mut binomial) = (numerator(k), 1.0);
            for i in 1..=degree.min(k) {
                binomial *= (k + 1 - i) as f64 / i as f64;
                sum -= recent[i - 1] * (binomial * homogeneous[i].w);
            }
            recent.rotate_right(1);
            recent[0] = sum / homogeneous[0].w;
            // Within a few thousand orders the values vanish or overflow, and stay so.
            if !sum.is_finite()
                || (k > degree && recent[..degree].iter().all(|&d| d == DVec3::ZERO))
            {
                break;
            }
        }
        recent[0] + offset
    }

    /// A derivative of each of the basis functions of the span that starts at point `first`.
    pub(super) fn basis(&self, first: usize, parameter: f64, order: usize) -> Vec<f64> {
        let count = self.degree + 1;
        let weights = self.weights.map(|weights| &weights[first..first + count]);
        let knots = &self.knots[first..first + 2 * count];
        // Three at a time, as the coordinates of a curve whose points are unit vectors.
        let three = |start: usize| {
            let mut points = [DVec3::ZERO; MAX_DEGREE + 3];
            points[start..start + 3].copy_from_slice(&DVec3::AXES);
            let net = Net { points: &points[..count], weights, knots, ..*self };
            net.derivative_from(0, DVec3::ZERO, parameter, order).to_array()
        };
        (0..count).step_by(3).flat_map(three).take(count).collect()
    }
}

impl Curve {
    /// The derivative of any order at a parameter; order 0 is the point.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] if the value overflows f64.
    pub fn derivative(&self, parameter: f64, order: usize) -> Result<DVec3, Error> {
        if order == 0 {
            return self.point(parameter);
        }
        let net = self.net();
        let value = net.derivative(net.locate(parameter)?, parameter, order);
        if value.is_finite() { Ok(value) } else { Err(overflow(parameter, order)) }
    }

    /// The unit vector along the curve. Where the speed is zero, it is the limit from the side
    /// that the point is taken from.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] if the whole segment is one point.
    pub fn tangent(&self, parameter: f64) -> Result<DVec3, Error> {
        let net = self.net();
        let first = net.locate(parameter)?;
        let from_left = parameter == net.domain()[1];
        let direction = |order: usize| {
            let value = net.derivative(first, parameter, order);
            let sign = if from_left && order.is_multiple_of(2) { -1.0 } else { 1.0 };
            (value / value.abs().max_element() * sign).try_normalize()
        };
        (1..=net.degree).find_map(direction).ok_or_else(|| stands_still(parameter))
    }

    /// The curvature: 1 over the radius of the osculating circle, and never negative.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] where the speed is zero.
    pub fn curvature(&self, parameter: f64) -> Result<f64, Error> {
        let (first, second) = (self.derivative(parameter, 1)?, self.derivative(parameter, 2)?);
        let speed = first.length();
        let curvature = (first / speed).cross(second / speed / speed).length();
        if curvature.is_finite() { Ok(curvature) } else { Err(stands_still(parameter)) }
    }

    /// The basis functions of the segment at a parameter, or their derivatives: pairs of an index
    /// into [`Curve::points`] and its factor, by ascending index. All other factors are zero.
    ///
    /// # Errors
    /// As [`Curve::derivative`], and [`Error::Invalid`] for an interpolant, whose points have no
    /// local basis: see [`Curve::to_tensioned`].
    pub fn basis(&self, parameter: f64, order: usize) -> Result<Vec<(usize, f64)>, Error> {
        if self.is_interpolant() {
            return Err(Error::invalid("type", "an interpolated curve has no local basis"));
        }
        let net = self.net();
        let first = net.locate(parameter)?;
        let mut terms = Vec::new();
        for (row, value) in (first..).zip(net.basis(first, parameter, order)) {
            if !value.is_finite() {
                return Err(overflow(parameter, order));
            }
            match self.source() {
                None => terms.push((row, value)),
                Some(source) => {
                    let row = source.stencil.terms(row, self.points().len());
                    terms.extend(
                        row.filter(|term| term.1 != 0.0).map(|(i, weight)| (i, weight * value)),
                    );
                }
            }
        }
        terms.sort_by_key(|term| term.0);
        let sum = |same: &[(usize, f64)]| (same[0].0, same.iter().map(|term| term.1).sum());
        Ok(terms.chunk_by(|a, b| a.0 == b.0).map(sum).collect())
    }

    /// The parameter ranges outside which moving one of [`Curve::points`] changes nothing: one,
    /// or two across the seam of a closed curve, or none.
    ///
    /// # Errors
    /// [`Error::NoSuch`].
    pub fn influence(&self, index: usize) -> Result<Vec<[f64; 2]>, Error> {
        check::index("point", index, self.points().len())?;
        let (net, [start, end]) = (self.net(), self.domain());
        let mut ranges: Vec<[f64; 2]> = Vec::new();
        for rows in self.rows_of(index).into_iter().filter(|rows| !rows.is_empty()) {
            let [low, high] =
                [rows.start, rows.end + net.degree].map(|i| net.knots[i].clamp(start, end));
            match ranges.last_mut() {
                Some(last) if last[1] >= low => last[1] = high,
                _ => ranges.extend((low < high).then_some([low, high])),
            }
        }
        Ok(ranges)
    }

    pub(super) fn is_interpolant(&self) -> bool {
        self.source().is_some_and(|source| matches!(source.definition, Definition::Interpolated(_)))
    }
}

fn overflow(parameter: f64, order: usize) -> Error {
    Error::invalid("derivative", format!("order {order} at {parameter:?} overflows f64"))
}

fn stands_still(parameter: f64) -> Error {
    Error::invalid("parameter", format!("the curve stands still at {parameter:?}"))
}
