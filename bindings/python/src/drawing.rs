//! Pictures.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use deboor::io::{Appearance, OutputFile};
use deboor::scene::{self, Clip, Dash, RenderOptions, Unit};
use deboor::{Camera, Error};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::Vector;
use crate::engines::Done;
use crate::error::Result;
use crate::lines::{Arrays, Lines};
use crate::runtime::{Runtime, interruptible};
use crate::scene::Scene;
use crate::style::GivenColor;

/// The options of `deboor render`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct RenderFields {
    size: [u32; 2],
    tolerance: f64,
    background: GivenColor,
    max_segments: Option<u64>,
    polylines: bool,
    depth: bool,
    backend: String,
    window: Option<[f64; 4]>,
    /// The eye and its target.
    sight: Option<[[f64; 3]; 2]>,
    up: Option<[f64; 3]>,
    fov: Option<f64>,
    near: Option<f64>,
    color: Option<GivenColor>,
    width: Option<f32>,
    cap: Option<String>,
    join: Option<String>,
    miter_limit: Option<f32>,
    dash: Option<Vec<f32>>,
    color_by: Option<String>,
    colormap: Option<String>,
    range: Option<[f64; 2]>,
    shading: Option<String>,
    clip: Option<Vec<[f64; 4]>>,
}

fn parsed<T: std::str::FromStr<Err = Error>>(name: &Option<String>) -> Result<Option<T>> {
    Ok(name.as_deref().map(str::parse).transpose()?)
}

impl RenderFields {
    fn appearance(&self) -> Result<Appearance> {
        let mut all = Appearance::default();
        all.camera = self.sight.map(|[eye, target]| {
            let camera = Camera::perspective(eye, target);
            let camera = self.up.map_or(camera, |up| camera.with_up(up));
            let camera = self.fov.map_or(camera, |fov| camera.with_fov(fov));
            self.near.map_or(camera, |near| camera.with_near(near))
        });
        all.color = self.color.as_ref().map(GivenColor::color).transpose()?;
        (all.window, all.width, all.miter_limit) = (self.window, self.width, self.miter_limit);
        (all.cap, all.join) = (parsed(&self.cap)?, parsed(&self.join)?);
        all.dash = self.dash.as_deref().map(|lengths| Dash::new(lengths, Unit::Pixels));
        (all.color_by, all.range) = (self.color_by.clone(), self.range);
        (all.colormap, all.shading) = (parsed(&self.colormap)?, parsed(&self.shading)?);
        all.clip = self.clip.clone().map(Clip::new).transpose()?;
        Ok(all)
    }
}

#[pyfunction]
pub fn render(py: Python<'_>, scene: &Scene, fields: RenderFields) -> Result<Done<Picture>> {
    let (document, runtime) = (scene.document(), Runtime::get(py)?);
    let (appearance, backend) = (fields.appearance()?, fields.backend.parse()?);
    let options = RenderOptions::default()
        .with_background(fields.background.color()?)
        .with_polylines(fields.polylines)
        .with_depth(fields.depth);
    interruptible(py, move |interrupt| {
        let mut document = Cow::Borrowed(&*document);
        let mut view = appearance.apply(&mut document, fields.size)?;
        (view.tolerance, view.max_segments) = (fields.tolerance, fields.max_segments);
        runtime.engines.run(&runtime.pool, backend, |engine| {
            interrupt.as_result()?;
            Ok(Picture(engine.render(&document.scene, &view, &options)?.into()))
        })
    })
}

#[pyclass(frozen, module = "deboor._native")]
pub struct Picture(Arc<scene::Picture>);

#[pymethods]
impl Picture {
    fn rgba<'py>(&self, py: Python<'py>) -> Vector<'py, u8> {
        PyArray1::from_slice(py, &self.0.rgba)
    }

    fn segments(&self) -> u64 {
        self.0.segments
    }

    fn tolerance(&self) -> f64 {
        self.0.tolerance
    }

    fn polylines<'py>(&self, py: Python<'py>) -> Result<Arrays<'py>> {
        let mut lines = Lines::new(usize::MAX);
        py.detach(|| self.0.polylines().try_for_each(|polyline| lines.push(polyline)))?;
        Ok(lines.into_arrays(py))
    }

    fn png<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        let (picture, mut png) = (self.0.clone(), Vec::new());
        let png = interruptible(py, move |_| {
            picture.write_png(&mut png).map_err(PyErr::from)?;
            Ok(png)
        })?;
        Ok(PyBytes::new(py, &png))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        let picture = self.0.clone();
        interruptible(py, move |interrupt| {
            let mut file = OutputFile::create(path)?;
            picture.write_png(&mut file).map_err(PyErr::from)?;
            interrupt.as_result()?;
            Ok(file.commit()?)
        })
    }
}
