//! Points and derivatives of a curve, from the de Boor shader.

use glam::{DVec3, Vec4Swizzles};

use super::Headless;
use super::pieces::local_curve;
use crate::scene::tessellation::{hull_box, length};
use crate::scene::{Error, Scene, Style};
use crate::spline::{Curve, Net};

/// Spans for the device to evaluate, each moved to the origin and scaled.
#[derive(Default)]
struct Queries {
    scene: Scene,
    fractions: Vec<f32>,
    placements: Vec<(DVec3, f64)>,
}

impl Queries {
    /// Adds the one span of `net` at fraction `t`.
    fn push(&mut self, net: &Net, t: f64) -> Result<(), Error> {
        let [low, high] = hull_box(net);
        let (origin, unit) = (low.midpoint(high), length(high - low).max(f64::MIN_POSITIVE));
        self.scene.add(local_curve(net, origin, unit)?, Style::default())?;
        self.fractions.push(t as f32);
        self.placements.push((origin, unit));
        Ok(())
    }

    /// Adds the Bézier curve of `points`; one point is a constant, and none is zero.
    fn push_bezier(&mut self, mut points: Vec<DVec3>, t: f64) -> Result<(), Error> {
        points.resize(points.len().max(2), points.first().copied().unwrap_or_default());
        let knots = [vec![0.0; points.len()], vec![1.0; points.len()]].concat();
        self.push(
            &Net {
                degree: points.len() - 1,
                points: &points,
                weights: None,
                knots: &knots,
                closed: false,
            },
            t,
        )
    }
}

impl Headless {
    /// The points of `curve` at `parameters`, or its derivatives of `order`, computed in f32 by the
    /// shader that tessellates.
    ///
    /// # Errors
    /// [`Error::Curve`] for a parameter outside the domain or a derivative that f64 cannot hold,
    /// and [`Error::Device`] if the device fails.
    pub fn evaluate(
        &mut self,
        curve: &Curve,
        parameters: &[f64],
        order: usize,
    ) -> Result<Vec<DVec3>, Error> {
        let net = curve.net();
        let mut queries = Queries::default();
        let mut origins = Vec::new();
        // A rational curve needs every lower derivative of its numerator and its denominator.
        let lowest = if net.weights.is_some() { 1 } else { order };
        for &parameter in parameters {
            // The CPU refuses what no back end can give.
            curve.derivative(parameter, order)?;
            let first = net.locate(parameter)?;
            let points = first..=first + net.degree;
            let weights = net.weights.map(|weights| &weights[points.clone()]);
            let span = Net {
                points: &net.points[points],
                weights,
                knots: &net.knots[first..=first + 2 * net.degree + 1],
                ..net
            };
            let [start, end] = span.domain();
            let t = (parameter - start) / (end - start);
            queries.push(&span, t)?;
            origins.push(span.points[0]);
            for level in (0..=order.min(net.degree + 1)).filter(|_| order > 0) {
                if level == 0 || level >= lowest.min(net.degree + 1) {
                    let row = span.derived_bezier(0, span.points[0], level);
                    queries.push_bezier(row.iter().map(|point| point.xyz()).collect(), t)?;
                    queries.push_bezier(row.iter().map(|point| DVec3::X * point.w).collect(), t)?;
                }
            }
        }

        let points = self.points_at(&queries.scene, &queries.fractions)?;
        let placed = points.iter().zip(&queries.placements);
        let values: Vec<_> =
            placed.map(|(point, (origin, unit))| *origin + point.as_dvec3() * *unit).collect();
        let groups = values.chunks((values.len() / parameters.len().max(1)).max(1)).zip(origins);
        Ok(groups
            .map(|(values, origin)| match (order, net.weights) {
                (0, _) => values[0],
                (_, None) => values[3],
                _ => quotient_rule(values[0] - origin, &values[1..], order),
            })
            .collect())
    }
}

/// Derivative `order` of A / w, from `point` = A / w and the pairs A, w of each order; those past
/// the last pair are zero.
fn quotient_rule(point: DVec3, pairs: &[DVec3], order: usize) -> DVec3 {
    let given =
        |level: usize, part: usize| pairs.get(2 * level + part).copied().unwrap_or_default();
    let mut derivatives = vec![point];
    for level in 1..=order {
        let (mut sum, mut binomial) = (given(level, 0), 1.0);
        for i in 1..=level.min(pairs.len() / 2) {
            binomial *= (level + 1 - i) as f64 / i as f64;
            sum -= derivatives[level - i] * (binomial * given(i, 1).x);
        }
        derivatives.push(sum / given(0, 1).x);
    }
    derivatives[order]
}
