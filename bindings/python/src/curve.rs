//! One curve: its queries and its operations.

use std::sync::Arc;

use deboor::glam::{DAffine3, DVec3};
use deboor::scene::Operations;
use deboor::{cpu, spline};
use numpy::{PyArray1, PyReadwriteArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Floats, Matrix, Points, Vector, flat, matrix};
use crate::definition::{Fields, fields};
use crate::error::{Result, invalid};
use crate::runtime::{Interrupt, Runtime, interruptible};

/// Work on fewer points than this is done before another thread would have started.
const QUICK: usize = 256;

/// The parameters between two looks for a signal, when a derivative of any order is evaluated.
const BATCH: usize = 1 << 20;

#[pyclass(frozen, eq, module = "deboor._native")]
#[derive(PartialEq)]
pub struct Curve(pub Arc<spline::Curve>);

impl From<spline::Curve> for Curve {
    fn from(curve: spline::Curve) -> Self {
        Self(Arc::new(curve))
    }
}

impl Curve {
    /// Does work whose time grows with the curve's points times `count`.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        count: usize,
        work: impl FnOnce(&spline::Curve, &Interrupt) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        if self.0.points().len().saturating_mul(count) < QUICK {
            return work(&self.0, &Interrupt::default());
        }
        let curve = self.0.clone();
        interruptible(py, move |interrupt| work(&curve, interrupt))
    }

    /// A query at each parameter, which is taken as [`cpu::evaluate`] takes it.
    fn at_each<T: Copy + Send + 'static>(
        &self,
        py: Python<'_>,
        parameters: &Floats,
        missing: T,
        query: fn(&spline::Curve, f64) -> std::result::Result<T, spline::Error>,
    ) -> Result<Vec<T>> {
        let parameters = flat(parameters)?.to_vec();
        self.run(py, parameters.len(), move |curve, interrupt| {
            let at = |t: f64| {
                interrupt.check();
                Ok(if t.is_nan() { missing } else { query(curve, curve.wrap_to_domain(t))? })
            };
            parameters.into_iter().map(at).collect()
        })
    }
}

#[pymethods]
impl Curve {
    #[new]
    fn new(py: Python<'_>, fields: Fields<'_>) -> Result<Self> {
        let definition = fields.definition()?;
        if definition.points().len() < 100 * QUICK {
            return Ok(spline::Curve::new(definition)?.into());
        }
        interruptible(py, |_| Ok(spline::Curve::new(definition)?.into()))
    }

    /// With no angles, a circle.
    #[staticmethod]
    fn arc(center: Vec<f64>, radius: f64, angles: Option<[f64; 2]>) -> Result<Self> {
        fn around(
            center: impl spline::Point,
            radius: f64,
            angles: Option<[f64; 2]>,
        ) -> Result<Curve> {
            Ok(match angles {
                Some([start, sweep]) => spline::Curve::arc(center, radius, start, sweep)?.into(),
                None => spline::Curve::circle(center, radius)?.into(),
            })
        }
        match center[..] {
            [x, y] => around([x, y], radius, angles),
            [x, y, z] => around([x, y, z], radius, angles),
            _ => Err(invalid("center: a point has 2 or 3 coordinates")),
        }
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        fields(py, &self.0.definition(), self.dimensions())
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Matrix<'py>> {
        matrix(py, self.0.points(), self.dimensions())
    }

    fn net<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Matrix<'py>, Vector<'py>, Option<Vector<'py>>)> {
        let (net, vector) = (self.0.net(), |numbers| PyArray1::from_slice(py, numbers));
        Ok((matrix(py, net.points, self.dimensions())?, vector(net.knots), net.weights.map(vector)))
    }

    fn type_name(&self) -> &'static str {
        self.0.type_name()
    }

    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn dimensions(&self) -> usize {
        if self.0.is_planar() { 2 } else { 3 }
    }

    fn domain(&self) -> (f64, f64) {
        self.0.domain().into()
    }

    fn is_closed(&self) -> bool {
        self.0.is_closed()
    }

    fn span_count(&self) -> usize {
        self.0.span_count()
    }

    fn bounds<'py>(&self, py: Python<'py>) -> Result<Matrix<'py>> {
        Ok(matrix(py, &self.run(py, 1, |curve, _| Ok(curve.bounds()))?, self.dimensions())?)
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        parameters: Floats<'_>,
        order: usize,
        mut output: PyReadwriteArrayDyn<'_, f64>,
    ) -> Result<()> {
        let (parameters, width) = (flat(&parameters)?, self.dimensions());
        let output = output.as_slice_mut().map_err(invalid)?;
        let evaluate = |parameters: &[f64], output: &mut [f64]| match width {
            2 => cpu::evaluate::<2>(&self.0, parameters, order, output.as_chunks_mut().0),
            _ => cpu::evaluate::<3>(&self.0, parameters, order, output.as_chunks_mut().0),
        };
        if parameters.len() < QUICK {
            return Ok(evaluate(parameters, output)?);
        }
        let (pool, batch) = (&Runtime::get(py)?.pool, BATCH / order.clamp(1, 1024));
        for (parameters, output) in parameters.chunks(batch).zip(output.chunks_mut(batch * width)) {
            py.detach(|| pool.install(|| evaluate(parameters, output)))?;
            py.check_signals()?;
        }
        Ok(())
    }

    fn tangents<'py>(&self, py: Python<'py>, parameters: Floats<'_>) -> Result<Matrix<'py>> {
        let tangents = self.at_each(py, &parameters, DVec3::NAN, spline::Curve::tangent)?;
        Ok(matrix(py, &tangents, self.dimensions())?)
    }

    fn curvatures<'py>(&self, py: Python<'py>, parameters: Floats<'_>) -> Result<Vector<'py>> {
        Ok(PyArray1::from_vec(
            py,
            self.at_each(py, &parameters, f64::NAN, spline::Curve::curvature)?,
        ))
    }

    fn length(&self, py: Python<'_>) -> Result<f64> {
        self.run(py, 1, |curve, _| Ok(curve.length()))
    }

    fn parameters_at_lengths<'py>(
        &self,
        py: Python<'py>,
        lengths: Floats<'_>,
    ) -> Result<Vector<'py>> {
        let lengths = flat(&lengths)?.to_vec();
        let count = lengths.len().max(1);
        let found =
            self.run(py, count, move |curve, _| Ok(curve.parameters_at_lengths(&lengths)?))?;
        Ok(PyArray1::from_vec(py, found))
    }

    fn equally_spaced<'py>(&self, py: Python<'py>, count: usize) -> Result<Matrix<'py>> {
        let points =
            self.run(py, count.max(1), move |curve, _| Ok(curve.equally_spaced(count)?))?;
        Ok(matrix(py, &points, self.dimensions())?)
    }

    /// For each point: the parameter, the distance, and x, y and z.
    fn nearest<'py>(&self, py: Python<'py>, points: Floats<'_>) -> Result<Vector<'py>> {
        let points = Points::of(&points)?.to_vec();
        let rows = self.run(py, points.len(), move |curve, interrupt| {
            let row = |point| {
                interrupt.check();
                let spline::Nearest { parameter, distance, point, .. } = curve.nearest(point)?;
                Ok([parameter, distance, point.x, point.y, point.z])
            };
            points.into_iter().map(row).collect::<Result<Vec<_>>>()
        })?;
        Ok(PyArray1::from_vec(py, rows.into_flattened()))
    }

    fn convert(&self, py: Python<'_>, operations: OperationFields) -> Result<Self> {
        let operations = operations.operations()?;
        let count = 1 + operations.insert_knots.len() + operations.remove_knots.len();
        self.run(py, count, move |curve, _| Ok(operations.apply(curve)?.into()))
    }

    /// `columns` are those of a matrix of 3 by 4.
    fn transformed(&self, py: Python<'_>, columns: [f64; 12]) -> Result<Self> {
        let transform = DAffine3::from_cols_array(&columns);
        self.run(py, 1, move |curve, _| Ok(curve.transformed(transform)?.into()))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct OperationFields {
    to: Option<String>,
    trim: Option<[f64; 2]>,
    insert_knot: Vec<f64>,
    remove_knot: Vec<f64>,
    halve: bool,
    elevate: Option<usize>,
    segment: Option<usize>,
    derivative: bool,
    minimal: bool,
    reparametrize: Option<f64>,
    reverse: bool,
}

impl OperationFields {
    pub fn operations(self) -> Result<Operations> {
        let mut operations = Operations::default();
        operations.to = self.to.map(|to| to.parse()).transpose()?;
        operations.trim = self.trim;
        operations.insert_knots = self.insert_knot;
        operations.remove_knots = self.remove_knot;
        operations.halve = self.halve;
        (operations.elevate, operations.segment) = (self.elevate, self.segment);
        operations.derivative = self.derivative;
        operations.minimal = self.minimal;
        operations.reparametrize = self.reparametrize;
        operations.reverse = self.reverse;
        Ok(operations)
    }
}
