//! The five curve types: their fields, their validation and their expansion.

mod bspline;
mod interpolated;
mod md;
mod md_mixed;
mod multidegree;
mod tensioned;
mod tridiagonal;

use glam::DVec3;

pub use bspline::BSpline;
pub use interpolated::Interpolated;
pub(super) use interpolated::{chord_breaks, noise};
pub use md::{Label, Md};
pub use multidegree::MultiDegree;
pub use tensioned::{Ends, Tensioned};

use super::stencil::{Stencil, wrap};

/// The description of a curve, not yet validated. [`Curve::new`](super::Curve::new) takes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Definition {
    /// A B-spline or NURBS.
    BSpline(BSpline),
    /// Sederberg's MD-spline.
    Md(Md),
    /// A spline with a degree for each segment and a continuity for each joint.
    MultiDegree(MultiDegree),
    /// Cohen's locally tensioned cubic.
    Tensioned(Tensioned),
    /// A tensioned cubic through given points.
    Interpolated(Interpolated),
}

macro_rules! definitions {
    ($($type:ident $name:literal),+) => {
        $(impl From<$type> for Definition {
            fn from(definition: $type) -> Self {
                Self::$type(definition)
            }
        })+

        impl Definition {
            /// The `type` of the scene file.
            pub fn type_name(&self) -> &'static str {
                match self { $(Self::$type(_) => $name),+ }
            }

            /// The points.
            pub fn points(&self) -> &[DVec3] {
                match self { $(Self::$type(definition) => &definition.points),+ }
            }

            /// The points, to change.
            pub fn points_mut(&mut self) -> &mut Vec<DVec3> {
                match self { $(Self::$type(definition) => &mut definition.points),+ }
            }

            pub(crate) fn planar_mut(&mut self) -> &mut bool {
                match self { $(Self::$type(definition) => &mut definition.planar),+ }
            }
        }
    };
}

definitions!(
    BSpline "bspline",
    Md "md",
    MultiDegree "multidegree",
    Tensioned "tensioned",
    Interpolated "interpolated"
);

/// The net of a definition, for any points.
#[derive(Debug)]
pub(super) struct Expansion {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub closed: bool,
    pub stencil: Stencil,
}

/// The knots of a chain of Bézier segments.
pub(crate) fn bezier_knots(degree: usize, breaks: &[f64]) -> Vec<f64> {
    let mut knots = Vec::with_capacity(degree * breaks.len() + 2);
    knots.extend(breaks.first());
    for &knot in breaks {
        (0..degree).for_each(|_| knots.push(knot));
    }
    knots.extend(breaks.last());
    knots
}

/// `values[index]`, with indices that wrap.
pub(super) fn wrapped<T: Copy>(values: &[T], index: isize) -> T {
    values[wrap(index, values.len())]
}
