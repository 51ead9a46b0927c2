//! The point of a curve that is nearest to a given one.

use glam::DVec3;

use super::bounds::project;
use super::{Curve, Error, Point, Span, bernstein, check};

/// The result of [`Curve::nearest`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// Its parameter.
    pub parameter: f64,
    /// The point of the curve.
    pub point: DVec3,
    /// Its distance from the given point.
    pub distance: f64,
}

impl Curve {
    /// The nearest point of the whole curve. It is found among all roots of the distance's
    /// derivative, so it is never just a local minimum.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the point is not finite.
    pub fn nearest(&self, point: impl Point) -> Result<Nearest, Error> {
        let (target, net) = (point.to_dvec3(), self.net());
        if !check::is_usable(target) {
            return Err(Error::invalid("point", "must be finite"));
        }
        let to_hull = |span: &Span| {
            let hull = net.points[span.first..=span.first + net.degree].iter();
            let (low, high) = hull
                .fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(low, high), &p| {
                    (low.min(p), high.max(p))
                });
            target.distance(target.clamp(low, high))
        };
        let mut best =
            Nearest { parameter: net.domain()[0], point: target, distance: f64::INFINITY };
        // The most promising span goes first, so that it rules out nearly all others.
        let promising = net.spans().min_by(|a, b| to_hull(a).total_cmp(&to_hull(b)));
        for span in promising.into_iter().chain(net.spans().filter(|&span| Some(span) != promising))
        {
            if to_hull(&span) >= best.distance {
                continue;
            }
            let bezier = net.bezier(span.first, target);
            let mut consider = |share: f64| {
                let offset = project(bezier.point(share));
                if offset.length() < best.distance {
                    let (point, distance) = (target + offset, offset.length());
                    best = Nearest { parameter: span.at(share), point, distance };
                }
            };
            consider(0.0);
            consider(1.0);
            let slope = bernstein::slope_numerator(bezier.points());
            let growth = bernstein::product(bezier.points(), &slope, |p, s| p.truncate().dot(s));
            bernstein::sign_changes(growth, [0.0, 1.0], &mut consider);
        }
        Ok(best)
    }
}
