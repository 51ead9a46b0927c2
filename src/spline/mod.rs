//! Curves and surfaces in f64: five curve types, their expansion to B-spline nets, and the
//! operations on them.
//!
//! Describe a curve with [`BSpline`], [`Md`], [`MultiDegree`], [`Tensioned`] or [`Interpolated`],
//! and give that to [`Curve::new`]. Everything else is a method of [`Curve`] or [`Surface`].
//!
//! A *segment* is a non-empty knot span, counted from 0. Queries take a parameter. Operations
//! (`to_…`, `with_…`, `halved`, `minimal` and so on) return a new curve with the same shape and
//! parameters, unless they say otherwise. Only the `set_…` methods change a curve in place.
//!
//! ```
//! use deboor::Curve;
//!
//! let curve = Curve::bspline(2, [[0, 0], [1, 2], [2, 0]])?;
//! let cubic = curve.with_knots_inserted(&[0.25])?.elevated(1)?;
//! assert_eq!((cubic.points().len(), cubic.true_degree(0.5)?), (6, 2));
//! assert_eq!(cubic.to_multidegree()?.minimal()?.points().len(), 3);
//! assert!((cubic.nearest([1.0, 3.0])?.distance - 2.0).abs() < 1e-12);
//! # Ok::<(), deboor::spline::Error>(())
//! ```

mod bernstein;
mod bounds;
mod check;
mod curve;
mod cutting;
mod error;
mod evaluate;
mod length;
mod nearest;
mod net;
mod operations;
mod point;
mod polar;
mod refine;
mod shapes;
mod space;
mod stencil;
mod surface;
mod types;

pub use curve::Curve;
pub use error::Error;
pub use nearest::Nearest;
pub(crate) use net::Bezier;
pub use net::{MAX_DEGREE, Net, Span};
pub use operations::{intervals_from_knots, knots_from_intervals};
pub use point::Point;
pub use surface::{Direction, Mesh, Surface, SurfaceDefinition};
#[cfg(feature = "io")]
pub(crate) use types::bezier_knots;
pub use types::{BSpline, Definition, Ends, Interpolated, Label, Md, MultiDegree, Tensioned};
