//! What polar forms tell about single segments and joints.

use glam::{DVec3, DVec4};

use super::bounds::project;
use super::{Curve, Error, Net, check};

/// Differences below this share of the coordinates are taken for rounding.
const ROUNDING: f64 = 1e-13;

impl Curve {
    /// The polar form (blossom), at [`Curve::degree`] arguments, of the segment that holds
    /// `parameter`. Equal arguments give a point of the segment's polynomial, its two ends give its
    /// Bézier points, and consecutive knots give the net's points. A rational value is divided by
    /// its weight.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], or [`Error::Invalid`] for another number of arguments or a value
    /// that is not finite.
    pub fn polar_value(&self, parameter: f64, arguments: &[f64]) -> Result<DVec3, Error> {
        check::count("arguments", arguments.len(), self.degree())?;
        let net = self.net();
        let first = net.locate(parameter)?;
        let origin = net.points[first];
        let value = origin + project(net.blossom(first, origin, |level| arguments[level]));
        if value.is_finite() {
            Ok(value)
        } else {
            Err(Error::invalid("arguments", "the value is not finite"))
        }
    }

    /// The degree that the segment at a parameter really has, as far as f64 can tell: 2 for a
    /// quadratic written as a cubic, 0 for a point. For a rational curve it is that of the
    /// homogeneous coordinates.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`].
    pub fn true_degree(&self, parameter: f64) -> Result<usize, Error> {
        let net = self.net();
        let first = net.locate(parameter)?;
        let mut differences = net.bezier(first, DVec3::ZERO).points().to_vec();
        let largest = differences.iter().fold(DVec4::ZERO, |most, point| most.max(point.abs()));
        let mut noise = ROUNDING * DVec3::splat(size(&net, first) * largest.w).extend(largest.w);
        for degree in 0..net.degree {
            differences = differences.windows(2).map(|pair| pair[1] - pair[0]).collect();
            noise *= 2.0;
            if differences.iter().all(|difference| difference.abs().cmple(noise).all()) {
                return Ok(degree);
            }
        }
        Ok(net.degree)
    }

    /// The highest order up to which the derivatives from both sides of a parameter agree, as far
    /// as f64 can tell, up to [`Curve::degree`]. `None` at a jump and at the ends of an open curve.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`].
    pub fn continuity(&self, parameter: f64) -> Result<Option<usize>, Error> {
        let (net, [start, end]) = (self.net(), self.domain());
        net.locate(parameter)?;
        let sides = match (parameter == start || parameter == end, net.closed) {
            (true, false) => return Ok(None),
            (true, true) => [(net.locate(end)?, end), (net.locate(start)?, start)],
            _ => [
                (net.locate(parameter.next_down())?, parameter),
                (net.locate(parameter)?, parameter),
            ],
        };
        let length =
            |first: usize| net.knots[first + net.degree + 1] - net.knots[first + net.degree];
        let shorter = length(sides[0].0).min(length(sides[1].0));
        let mut noise = ROUNDING * size(&net, sides[0].0).max(size(&net, sides[1].0));
        for order in 0..=net.degree {
            let [left, right] = sides.map(|(first, at)| net.derivative(first, at, order));
            if left.distance(right) > noise + ROUNDING * left.length() {
                return Ok(order.checked_sub(1));
            }
            noise *= 2.0 * (net.degree - order) as f64 / shorter;
        }
        Ok(Some(net.degree))
    }
}

/// The largest coordinate among a span's control points.
fn size(net: &Net, first: usize) -> f64 {
    net.points[first..=first + net.degree]
        .iter()
        .fold(0.0, |size, p| p.abs().max_element().max(size))
}
