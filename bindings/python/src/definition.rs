//! A curve's definition as a dictionary with the scene file's fields.

use deboor::glam::DVec3;
use deboor::spline::{BSpline, Definition, Ends, Interpolated, Label, Md, MultiDegree, Tensioned};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Floats, Points, matrix, numbers};
use crate::error::{Result, invalid};

const ENDS: [(&str, Ends); 3] =
    [("clamped", Ends::Clamped), ("floating", Ends::Floating), ("closed", Ends::Closed)];

const NO_POINTS: [DVec3; 0] = [];

/// Each an interval and a degree.
type Labels = Vec<Option<(f64, usize)>>;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Fields<'py> {
    #[pyo3(item("type"))]
    kind: String,
    points: Floats<'py>,
    #[pyo3(default)]
    closed: bool,
    #[pyo3(default)]
    degree: usize,
    #[pyo3(default)]
    knots: Option<Floats<'py>>,
    #[pyo3(default)]
    weights: Option<Floats<'py>>,
    #[pyo3(default)]
    intervals: Option<Floats<'py>>,
    #[pyo3(default)]
    vertices: Labels,
    #[pyo3(default)]
    edges: Labels,
    #[pyo3(default)]
    degrees: Vec<usize>,
    #[pyo3(default)]
    continuity: Vec<usize>,
    #[pyo3(default)]
    breaks: Option<Floats<'py>>,
    #[pyo3(default)]
    mu: Option<Floats<'py>>,
    #[pyo3(default)]
    nu: Option<Floats<'py>>,
    #[pyo3(default)]
    ends: String,
    #[pyo3(default)]
    start_tangent: Option<Floats<'py>>,
    #[pyo3(default)]
    end_tangent: Option<Floats<'py>>,
}

/// Gives one of the five definitions its points.
macro_rules! with_points {
    ($definition:expr, $points:expr) => {{
        let mut definition = $definition;
        (definition.points, definition.planar) = ($points.to_vec(), $points.is_planar());
        deboor::spline::Definition::from(definition)
    }};
}
pub(crate) use with_points;

impl Fields<'_> {
    pub fn definition(self) -> Result<Definition> {
        let (points, closed) = (Points::of(&self.points)?, self.closed);
        let (breaks, mu, nu) = (numbers(&self.breaks)?, numbers(&self.mu)?, numbers(&self.nu)?);
        let labels = |given: Labels| -> Vec<_> {
            given.iter().map(|label| label.map(|(d, degree)| Label::new(d, degree))).collect()
        };
        let tangent = |given: &Option<Floats>| -> Result<_> {
            let given = given.as_ref().map(Points::of).transpose()?;
            Ok(given.and_then(|given| given.to_vec().pop()))
        };
        Ok(match self.kind.as_str() {
            "bspline" => {
                let curve = BSpline::new(self.degree, NO_POINTS)
                    .with_knots(numbers(&self.knots)?)
                    .with_weights(numbers(&self.weights)?)
                    .with_intervals(numbers(&self.intervals)?);
                with_points!(curve.with_closed(closed), points)
            }
            "md" => {
                let curve = Md::new(NO_POINTS)
                    .with_vertices(labels(self.vertices))
                    .with_edges(labels(self.edges));
                with_points!(curve.with_closed(closed), points)
            }
            "multidegree" => {
                let curve = MultiDegree::new(NO_POINTS, self.degrees, self.continuity);
                with_points!(curve.with_breaks(breaks).with_closed(closed), points)
            }
            "tensioned" => {
                let Some((_, ends)) = ENDS.iter().find(|(name, _)| *name == self.ends) else {
                    let ends = self.ends;
                    return Err(invalid(format!(
                        "ends: {ends:?} is none of clamped, floating, closed"
                    )));
                };
                let curve = Tensioned::new(NO_POINTS).with_breaks(breaks).with_mu(mu).with_nu(nu);
                with_points!(curve.with_ends(*ends), points)
            }
            "interpolated" => {
                let mut curve = Interpolated::new(NO_POINTS).with_mu(mu).with_nu(nu);
                curve.start_tangent = tangent(&self.start_tangent)?;
                curve.end_tangent = tangent(&self.end_tangent)?;
                with_points!(curve.with_breaks(breaks).with_closed(closed), points)
            }
            other => return Err(invalid(format!("type: {other:?} is no type of curve"))),
        })
    }
}

/// The inverse of [`Fields::definition`], for points of `width` coordinates.
pub fn fields<'py>(
    py: Python<'py>,
    definition: &Definition,
    width: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("type", definition.type_name())?;
    fields.set_item("points", matrix(py, definition.points(), width)?)?;
    let set_arrays = |arrays: &[(&str, &[f64])]| {
        let mut given = arrays.iter().filter(|(_, numbers)| !numbers.is_empty());
        given.try_for_each(|(name, numbers)| {
            fields.set_item(name, PyArray1::from_slice(py, numbers))
        })
    };
    match definition {
        Definition::BSpline(BSpline { degree, closed, knots, weights, intervals, .. }) => {
            fields.set_item("degree", degree)?;
            fields.set_item("closed", closed)?;
            set_arrays(&[("knots", knots), ("weights", weights), ("intervals", intervals)])?;
        }
        Definition::Md(Md { closed, vertices, edges, .. }) => {
            fields.set_item("closed", closed)?;
            for (name, labels) in [("vertices", vertices), ("edges", edges)] {
                let pairs = labels.iter().map(|label| label.map(|l| (l.interval, l.degree)));
                fields.set_item(name, pairs.collect::<Labels>())?;
            }
        }
        Definition::MultiDegree(MultiDegree { closed, degrees, continuity, breaks, .. }) => {
            fields.set_item("closed", closed)?;
            fields.set_item("degrees", degrees)?;
            fields.set_item("continuity", continuity)?;
            set_arrays(&[("breaks", breaks)])?;
        }
        Definition::Tensioned(Tensioned { ends, breaks, mu, nu, .. }) => {
            fields.set_item("ends", ENDS.iter().find(|end| end.1 == *ends).map(|end| end.0))?;
            set_arrays(&[("breaks", breaks), ("mu", mu), ("nu", nu)])?;
        }
        Definition::Interpolated(curve @ Interpolated { closed, breaks, mu, nu, .. }) => {
            fields.set_item("closed", closed)?;
            set_arrays(&[("breaks", breaks), ("mu", mu), ("nu", nu)])?;
            let tangents =
                [("start_tangent", curve.start_tangent), ("end_tangent", curve.end_tangent)];
            for (name, tangent) in tangents {
                tangent.map_or(Ok(()), |tangent| {
                    set_arrays(&[(name, &tangent.to_array()[..width])])
                })?;
            }
        }
        _ => {}
    }
    Ok(fields)
}
