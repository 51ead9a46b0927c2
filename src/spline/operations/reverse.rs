//! A curve run backwards.

use super::form::Form;
use crate::spline::{Curve, Definition, Ends, Error, Md};

impl Curve {
    /// The curve run backwards over the same domain. Where the type stores intervals, their sum
    /// may differ in its last digit.
    ///
    /// # Errors
    /// As [`Curve::to_bspline`].
    pub fn reversed(&self) -> Result<Self, Error> {
        let (domain, closed) = (self.domain(), self.is_closed());
        let mut definition = self.definition().into_owned();
        match &mut definition {
            Definition::BSpline(curve) if !closed => {
                curve.points.reverse();
                curve.weights.reverse();
                mirror(&mut curve.knots, domain);
            }
            Definition::Md(curve) if can_reverse(curve) => reverse_md(curve),
            Definition::Tensioned(curve) => {
                curve.points.reverse();
                if curve.ends == Ends::Closed {
                    let turn = 3 % curve.points.len();
                    curve.points.rotate_right(turn);
                }
                mirror(&mut curve.breaks, domain);
                reverse_tensions(&mut curve.mu, &mut curve.nu, closed);
            }
            Definition::Interpolated(curve) => {
                curve.points[usize::from(closed)..].reverse();
                (curve.start_tangent, curve.end_tangent) =
                    (curve.end_tangent.map(|t| -t), curve.start_tangent.map(|t| -t));
                mirror(&mut curve.breaks, domain);
                reverse_tensions(&mut curve.mu, &mut curve.nu, closed);
            }
            _ => return reversed_form(Form::new(self), domain).to_curve(self),
        }
        Self::new(definition)
    }
}

fn reversed_form(mut form: Form, domain: [f64; 2]) -> Form {
    let (space, count) = (&mut form.space, form.points.len());
    let inner = space.degrees.len() - 1;
    mirror(&mut space.breaks, domain);
    space.degrees.reverse();
    space.shared[..inner].reverse();
    form.points.reverse();
    form.points.rotate_right(space.shared.get(inner).map_or(0, |seam| seam % count));
    form
}

/// Reflects sorted parameters so that the domain's ends swap exactly, and so that those that
/// differ inside it stay apart.
fn mirror(values: &mut [f64], [start, end]: [f64; 2]) {
    values.reverse();
    let given = values.to_vec();
    for value in values.iter_mut() {
        *value = match *value {
            t if t <= start => end + (start - t),
            t if t >= end => start - (t - end),
            t => (start + (end - t)).min(end),
        };
    }
    let inside = given.partition_point(|&t| t >= end)..given.partition_point(|&t| t > start);
    for i in inside.clone() {
        let is_repeat = given[i] == given[i - 1];
        values[i] = if is_repeat { values[i - 1] } else { values[i].max(values[i - 1].next_up()) };
    }
    for i in inside.rev() {
        let is_repeat = given[i] == given[i + 1];
        values[i] =
            if is_repeat { values[i + 1] } else { values[i].min(values[i + 1].next_down()) };
    }
}

/// Solves a joint's conditions for the derivatives before it.
fn reverse_tensions(mu: &mut [f64], nu: &mut [f64], closed: bool) {
    for (mu, nu) in mu.iter_mut().zip(nu.iter_mut()) {
        (*mu, *nu) = (mu.recip(), *nu / mu.powi(3));
    }
    let inner = mu.len() - usize::from(closed);
    mu[..inner].reverse();
    nu[..inner].reverse();
}

/// A closed polygon's slots start with a vertex and end with an edge, so it cannot be turned
/// round if both carry a segment.
fn can_reverse(curve: &Md) -> bool {
    !curve.closed || curve.interval(0) == 0.0 || curve.interval(-1) == 0.0
}

fn reverse_md(curve: &mut Md) {
    let keeps_first = curve.closed && curve.interval(0) == 0.0;
    let edges = curve.edges.len() - usize::from(curve.closed && !keeps_first);
    curve.points[usize::from(keeps_first)..].reverse();
    curve.vertices[usize::from(keeps_first)..].reverse();
    curve.edges[..edges].reverse();
}
