//! Polylines, as arrays or as a file.

use std::borrow::Cow;
use std::path::PathBuf;

use deboor::io::{Document, Format, PolylineWriter};
use deboor::scene::{Polyline, Sampling, TessellateOptions};
use numpy::PyArray1;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Vector, prefer_huge_pages};
use crate::engines::Done;
use crate::error::{Result, invalid};
use crate::runtime::{Runtime, interruptible};
use crate::scene::Scene;

/// The coordinates, the offsets, the curves and the parameters.
pub type Arrays<'py> = (Vector<'py>, Vector<'py, i64>, Vector<'py, i64>, Vector<'py>);

#[derive(Default)]
pub struct Lines {
    coordinates: Vec<f64>,
    offsets: Vec<i64>,
    curves: Vec<i64>,
    parameters: Vec<f64>,
    max_points: usize,
}

impl Lines {
    pub fn new(max_points: usize) -> Self {
        Self { max_points, ..Self::default() }
    }

    fn len(&self) -> usize {
        self.coordinates.len() / 3
    }

    fn reserve(&mut self, more: usize, with_parameters: bool) -> Result<()> {
        let limit = self.max_points;
        if self.len().saturating_add(more) > limit {
            return Err(invalid(format!(
                "max_points: the polylines have more than {limit} points"
            )));
        }
        let before = self.coordinates.capacity();
        let reserved = self.coordinates.try_reserve(more.saturating_mul(3));
        if self.coordinates.capacity() > before {
            prefer_huge_pages(&mut self.coordinates);
        }
        let reserved =
            reserved.and(self.parameters.try_reserve(if with_parameters { more } else { 0 }));
        Ok(reserved.map_err(|_| PyMemoryError::new_err("the polylines do not fit in memory"))?)
    }

    pub fn push(&mut self, polyline: Polyline<'_>) -> Result<()> {
        self.reserve(polyline.points.len(), polyline.parameters.is_some())?;
        if !polyline.continues {
            self.offsets.push(self.len() as i64);
            self.curves.push(polyline.curve as i64);
        }
        self.coordinates.extend_from_slice(bytemuck::cast_slice(polyline.points));
        self.parameters.extend_from_slice(polyline.parameters.unwrap_or_default());
        Ok(())
    }

    pub fn into_arrays(mut self, py: Python<'_>) -> Arrays<'_> {
        self.offsets.push(self.len() as i64);
        let Self { coordinates, offsets, curves, parameters, .. } = self;
        let [coordinates, parameters] = [coordinates, parameters].map(|mut numbers| {
            numbers.shrink_to_fit();
            PyArray1::from_vec(py, numbers)
        });
        (coordinates, PyArray1::from_vec(py, offsets), PyArray1::from_vec(py, curves), parameters)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SamplingFields {
    tolerance: Option<f64>,
    segments: Option<u32>,
    parameters: bool,
    backend: String,
}

impl SamplingFields {
    fn options(&self, document: &Document) -> TessellateOptions {
        let sampling =
            self.segments.map(Sampling::Segments).or(self.tolerance.map(Sampling::Tolerance));
        let sampling = sampling.unwrap_or_else(|| document.default_sampling());
        TessellateOptions::new(sampling).with_parameters(self.parameters)
    }
}

fn as_curves(document: &Document) -> Result<Cow<'_, Document>> {
    Ok(match document.surfaces.is_empty() {
        true => Cow::Borrowed(document),
        false => Cow::Owned(document.clone().with_isolines()?),
    })
}

/// The polylines, and the tolerance that they meet.
#[pyfunction]
pub fn tessellate<'py>(
    py: Python<'py>,
    scene: &Scene,
    fields: SamplingFields,
    max_points: usize,
) -> Result<Done<(Arrays<'py>, f64)>> {
    let (document, runtime, backend) =
        (scene.document(), Runtime::get(py)?, fields.backend.parse()?);
    let ((lines, summary), adapter, warnings) = interruptible(py, move |interrupt| {
        let document = as_curves(&document)?;
        let (scene, options) = (&document.scene, fields.options(&document));
        let start = || {
            // Equal steps can be counted ahead.
            let steps = |steps| {
                let shown = scene.iter().filter(|item| item.visible);
                shown.map(|item| item.curve.span_count() * steps as usize + 1).sum()
            };
            let mut lines = Lines::new(max_points);
            lines.reserve(fields.segments.map_or(0, steps), fields.parameters)?;
            Ok(lines)
        };
        runtime.engines.run(&runtime.pool, backend, |engine| {
            engine.tessellate(scene, &options, start, |lines, polyline| {
                interrupt.as_result()?;
                lines.push(polyline)
            })
        })
    })?;
    Ok(((lines.into_arrays(py), summary.tolerance), adapter, warnings))
}

/// Returns the tolerance that was met.
#[pyfunction]
pub fn write_polylines(
    py: Python<'_>,
    scene: &Scene,
    path: PathBuf,
    fields: SamplingFields,
) -> Result<Done<f64>> {
    let (document, runtime, backend) =
        (scene.document(), Runtime::get(py)?, fields.backend.parse()?);
    interruptible(py, move |interrupt| {
        let document = match Format::from_path(&path).is_some_and(Format::holds_meshes) {
            true => Cow::Borrowed(&*document),
            false => as_curves(&document)?,
        };
        let options = fields.options(&document);
        runtime.engines.run(&runtime.pool, backend, |engine| {
            let start = || -> Result<_> { Ok(PolylineWriter::create(&path, &document)?) };
            let (mut writer, summary) =
                engine.tessellate(&document.scene, &options, start, |writer, polyline| {
                    interrupt.as_result()?;
                    Ok(writer.write(polyline)?)
                })?;
            let (_, met) = writer.write_meshes(&document, options.sampling)?;
            writer.finish()?;
            Ok(summary.tolerance.max(met))
        })
    })
}
