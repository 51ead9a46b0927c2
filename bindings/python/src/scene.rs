//! A document whose curves are known by their places, and its files.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use deboor::glam::DAffine3;
use deboor::io::{self, Document, Format, ReadOptions, WriteOptions};
use deboor::scene::{Item, Values};
use deboor::{CurveId, Style};
use numpy::{PyArray1, PyReadonlyArrayDyn};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::arrays::{Floats, Matrix, Points, Vector, flat, matrix};
use crate::curve::{Curve, OperationFields};
use crate::engines::lock;
use crate::error::{Result, invalid};
use crate::many::Many;
use crate::runtime::interruptible;
use crate::style::{GivenSeries, StyleFields, style_fields, value_fields, values};

/// The lock is held only with the GIL. A long call works on the document as it was at its start,
/// and an edit in the meantime makes a copy.
#[pyclass(frozen, module = "deboor._native")]
pub struct Scene(Mutex<State>);

struct State {
    document: Arc<Document>,
    ids: Vec<CurveId>,
}

type Places<'py> = PyReadonlyArrayDyn<'py, i64>;

impl State {
    fn id(&self, place: i64) -> Result<CurveId> {
        let count = self.ids.len();
        let from_start = if place < 0 { place + count as i64 } else { place };
        let id = usize::try_from(from_start).ok().and_then(|place| self.ids.get(place));
        let missing =
            || PyIndexError::new_err(format!("there is no curve {place}: the count is {count}"));
        Ok(*id.ok_or_else(missing)?)
    }

    fn scene(&mut self) -> &mut deboor::Scene {
        &mut Arc::make_mut(&mut self.document).scene
    }
}

impl From<Document> for Scene {
    fn from(document: Document) -> Self {
        let ids = document.scene.iter().map(|item| item.id).collect();
        Self(Mutex::new(State { document: Arc::new(document), ids }))
    }
}

impl Scene {
    pub fn document(&self) -> Arc<Document> {
        lock(&self.0).document.clone()
    }

    fn inspect<T>(&self, place: i64, look: impl FnOnce(&Item) -> T) -> Result<T> {
        let state = lock(&self.0);
        Ok(look(state.document.scene.get(state.id(place)?)?))
    }

    /// Edits curves in turn, once all of them are known to be there.
    fn edit(
        &self,
        places: &[i64],
        mut edit: impl FnMut(&mut deboor::Scene, CurveId) -> Result<()>,
    ) -> Result<()> {
        let mut state = lock(&self.0);
        let ids: Vec<_> = places.iter().map(|place| state.id(*place)).collect::<Result<_>>()?;
        let scene = state.scene();
        ids.into_iter().try_for_each(|id| edit(scene, id))
    }

    /// Adds all of the curves or none, and returns the places before and after them.
    fn extend(
        &self,
        py: Python<'_>,
        curves: Vec<(deboor::Curve, Style, Values)>,
        names: Vec<String>,
    ) -> Result<(usize, usize)> {
        let names: Vec<Arc<str>> = names.into_iter().map(Into::into).collect();
        let (mut state, mut added, count) = (lock(&self.0), Vec::new(), curves.len());
        let scene = state.scene();
        let result = curves.into_iter().try_for_each(|(curve, style, values)| {
            let id = scene.add(curve, style)?;
            if let Some(name) = names.get(added.len()).or(names.first()) {
                scene.set_name(id, name.clone())?;
            }
            added.push(id);
            if values.is_empty() { Ok(()) } else { scene.set_values(id, values) }
        });
        if let Err(error) = result {
            added.iter().for_each(|id| _ = scene.remove(*id));
            drop(state);
            let failure = crate::error::Failure::from(error);
            return Err(if count > 1 { failure.in_curve(py, added.len()) } else { failure });
        }
        state.ids.extend(added);
        Ok((state.ids.len() - count, state.ids.len()))
    }
}

#[pymethods]
impl Scene {
    #[new]
    fn new() -> Self {
        Document::default().into()
    }

    fn copy(&self) -> Self {
        let state = lock(&self.0);
        Self(Mutex::new(State { document: state.document.clone(), ids: state.ids.clone() }))
    }

    fn count(&self) -> usize {
        lock(&self.0).ids.len()
    }

    fn add(
        &self,
        py: Python<'_>,
        curve: &Curve,
        style: StyleFields,
        name: Option<String>,
        series: Vec<GivenSeries<'_>>,
    ) -> Result<usize> {
        let own =
            ((*curve.0).clone(), style.applied(Style::default())?, values(&series, &curve.0)?);
        Ok(self.extend(py, vec![own], Vec::from_iter(name))?.0)
    }

    /// There is a name for each curve, one for all, or none.
    fn add_many(
        &self,
        py: Python<'_>,
        many: Many<'_>,
        names: Vec<String>,
    ) -> Result<(usize, usize)> {
        self.extend(py, many.build(py)?, names)
    }

    fn curve(&self, place: i64) -> Result<Curve> {
        self.inspect(place, |item| item.curve.clone().into())
    }

    fn style<'py>(&self, py: Python<'py>, place: i64) -> Result<Bound<'py, PyDict>> {
        Ok(style_fields(py, &self.inspect(place, |item| item.style.clone())?)?)
    }

    fn values<'py>(&self, py: Python<'py>, place: i64) -> Result<Bound<'py, PyDict>> {
        Ok(value_fields(py, &self.inspect(place, |item| item.values.clone())?)?)
    }

    fn names(&self) -> Vec<Option<String>> {
        self.document().scene.iter().map(|item| item.name.as_deref().map(Into::into)).collect()
    }

    fn visible<'py>(&self, py: Python<'py>) -> Vector<'py, bool> {
        PyArray1::from_iter(py, self.document().scene.iter().map(|item| item.visible))
    }

    fn layers<'py>(&self, py: Python<'py>) -> Vec<(String, Vector<'py, i64>)> {
        let document = self.document();
        let ids: Vec<_> = document.scene.iter().map(|item| item.id).collect();
        let place = |id: &CurveId| ids.partition_point(|other| other < id) as i64;
        let layers = document.layers().into_iter();
        layers
            .map(|layer| {
                (layer.name.to_string(), PyArray1::from_iter(py, layer.curves.iter().map(place)))
            })
            .collect()
    }

    fn value_names(&self) -> Vec<String> {
        self.document().scene.value_names().into_iter().map(Into::into).collect()
    }

    fn skipped(&self) -> std::collections::BTreeMap<String, usize> {
        self.document().skipped.clone()
    }

    fn bounds<'py>(&self, py: Python<'py>) -> Result<Option<Matrix<'py>>> {
        let document = self.document();
        let bounds = interruptible(py, move |_| Ok(document.bounds()))?;
        Ok(bounds.map(|corners| matrix(py, &corners, 3)).transpose()?)
    }

    fn units(&self) -> Option<String> {
        self.document().units.map(|units| units.to_string())
    }

    fn set_units(&self, units: Option<&str>) -> Result<()> {
        let units = units.map(str::parse).transpose()?;
        Arc::make_mut(&mut lock(&self.0).document).units = units;
        Ok(())
    }

    fn up(&self) -> String {
        self.document().up.to_string()
    }

    fn set_up(&self, up: &str) -> Result<()> {
        let up = up.parse()?;
        Arc::make_mut(&mut lock(&self.0).document).up = up;
        Ok(())
    }

    fn remove(&self, places: Places<'_>) -> Result<()> {
        // A curve may be named twice.
        self.edit(flat(&places)?, |scene, id| {
            _ = scene.remove(id);
            Ok(())
        })?;
        let mut state = lock(&self.0);
        state.ids = state.document.scene.iter().map(|item| item.id).collect();
        Ok(())
    }

    fn replace(&self, place: i64, curve: &Curve) -> Result<()> {
        self.edit(&[place], |scene, id| Ok(scene.replace(id, (*curve.0).clone()).map(drop)?))
    }

    fn set_style(&self, places: Places<'_>, style: StyleFields) -> Result<()> {
        self.edit(flat(&places)?, |scene, id| {
            Ok(scene.set_style(id, style.applied(scene.get(id)?.style.clone())?)?)
        })
    }

    fn set_name(&self, places: Places<'_>, name: &str) -> Result<()> {
        let name: Arc<str> = name.into();
        self.edit(flat(&places)?, |scene, id| Ok(scene.set_name(id, name.clone())?))
    }

    fn set_visible(&self, places: Places<'_>, visible: bool) -> Result<()> {
        self.edit(flat(&places)?, |scene, id| Ok(scene.set_visible(id, visible)?))
    }

    fn set_values(&self, place: i64, series: Vec<GivenSeries<'_>>) -> Result<()> {
        self.edit(&[place], |scene, id| {
            Ok(scene.set_values(id, values(&series, &scene.get(id)?.curve)?)?)
        })
    }

    fn set_point(&self, place: i64, index: usize, point: [f64; 3]) -> Result<()> {
        self.edit(&[place], |scene, id| Ok(scene.set_point(id, index, point)?))
    }

    fn set_points(&self, place: i64, points: Floats<'_>) -> Result<()> {
        let points = Points::of(&points)?.to_vec();
        self.edit(&[place], |scene, id| Ok(scene.set_points(id, &points)?))
    }

    fn set_tension(&self, place: i64, joint: usize, mu: f64, nu: f64) -> Result<()> {
        self.edit(&[place], |scene, id| Ok(scene.set_tension(id, joint, mu, nu)?))
    }

    /// `columns` are those of a matrix of 3 by 4.
    fn transform(&self, places: Places<'_>, columns: [f64; 12]) -> Result<()> {
        let transform = DAffine3::from_cols_array(&columns);
        self.edit(flat(&places)?, |scene, id| Ok(scene.transform(id, transform)?))
    }

    fn convert(&self, py: Python<'_>, operations: OperationFields) -> Result<(Self, Vec<String>)> {
        let (document, operations) = (self.document(), operations.operations()?);
        interruptible(py, move |interrupt| {
            let mut document = Arc::unwrap_or_clone(document);
            let warnings = document.convert(&operations, |_| interrupt.check())?;
            Ok((document.into(), warnings))
        })
    }

    fn write(&self, py: Python<'_>, path: PathBuf, tolerance: Option<f64>) -> Result<Vec<String>> {
        let (document, mut options) = (self.document(), WriteOptions::default());
        options.tolerance = tolerance;
        interruptible(py, move |_| Ok(io::write(path, &document, &options)?))
    }

    fn to_json<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        let document = self.document();
        let json = interruptible(py, move |_| {
            let (mut document, mut json) = (document, Vec::new());
            // A scene file cannot say that it came from a strand format.
            if let Some(shading) =
                Some(document.preferred_shading()).filter(|own| *own != Default::default())
            {
                Arc::make_mut(&mut document).shading = Some(shading);
            }
            document.write_json(&mut json).map_err(PyErr::from)?;
            Ok(json)
        })?;
        Ok(PyBytes::new(py, &json))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ReadFields {
    text: Option<String>,
    smooth: bool,
    tension: f64,
    hidden: bool,
    only: Vec<String>,
    except: Vec<String>,
    frame: Option<f64>,
    split_at_blank_lines: bool,
    strict: bool,
}

/// Reads the file at `path`, or `content` in the format of that path. Also returns the warnings.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    content: Option<&[u8]>,
    fields: ReadFields,
) -> Result<(Scene, Vec<String>)> {
    let mut options = ReadOptions::default()
        .with_smooth(fields.smooth)
        .with_tension(fields.tension)
        .with_hidden(fields.hidden)
        .with_split_at_blank_lines(fields.split_at_blank_lines)
        .with_strict(fields.strict);
    (options.text, options.frame) = (fields.text, fields.frame);
    (options.only, options.except) = (fields.only, fields.except);
    let content = content.map(Vec::from);
    interruptible(py, move |interrupt| {
        let interrupt = interrupt.clone();
        let options = options.with_progress(move |_| interrupt.check());
        let document = match (content, Format::from_path(&path)) {
            (None, _) => io::read(&path, &options)?,
            (Some(content), Some(format)) => io::read_bytes(&content, format, &options)?,
            (Some(_), None) => return Err(invalid("format: it is no extension that is read")),
        };
        let notices = document.notices();
        Ok((document.into(), notices))
    })
}
