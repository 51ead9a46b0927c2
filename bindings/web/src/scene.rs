//! A scene whose curves have numbers.

use std::borrow::Cow;

use deboor::glam::DVec3;
use deboor::io::{self, Appearance, Document, Format, ReadOptions};
use deboor::scene::{Item, Sampling, TessellateOptions};
use deboor::spline::BSpline;
use deboor::{Curve, CurveId, Style};
use js_sys::{Float64Array, Uint8Array, Uint32Array};
use wasm_bindgen::prelude::*;

use crate::Result;
use crate::lines::Lines;
use crate::memory::check_room;

/// What a control point or a curve takes at most while it is added and uploaded.
const POINT_BYTES: usize = 128;
const CURVE_BYTES: usize = 1024;
/// The same for a byte of a scene file.
const TEXT_BYTES: usize = 4;

#[wasm_bindgen]
pub struct Scene {
    pub(crate) document: Document,
    /// Every curve that it has ever had, in order. A curve's number is its place here.
    ids: Vec<CurveId>,
}

impl From<Document> for Scene {
    fn from(document: Document) -> Self {
        Self { ids: document.scene.iter().map(|item| item.id).collect(), document }
    }
}

fn parse(json: &[u8]) -> Result<Document> {
    Ok(io::read_bytes(json, Format::Json, &ReadOptions::default())?.with_isolines()?)
}

/// A curve of the scene file.
fn parse_curve(json: &str) -> Result<Item> {
    let document = parse(format!(r#"{{"version": 1, "curves": [{json}]}}"#).as_bytes());
    let first = document?.scene.iter().next().cloned();
    first.ok_or_else(|| JsError::new("there is no curve"))
}

fn numbers(array: &Float64Array) -> Result<Vec<f64>> {
    check_room(array.length(), POINT_BYTES / 2, "coordinates")?;
    Ok(array.to_vec())
}

pub fn point(coordinates: &[f64]) -> Result<DVec3> {
    match *coordinates {
        [x, y] => Ok(DVec3::new(x, y, 0.0)),
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err(JsError::new("a point has 2 or 3 coordinates")),
    }
}

fn points(array: &Float64Array, dimensions: usize) -> Result<Vec<DVec3>> {
    if !matches!(dimensions, 2 | 3) || !(array.length() as usize).is_multiple_of(dimensions) {
        return Err(JsError::new("points: each has `dimensions` coordinates, which is 2 or 3"));
    }
    numbers(array)?.chunks(dimensions).map(point).collect()
}

impl Scene {
    fn id(&self, number: usize) -> Result<CurveId> {
        let id = self.ids.get(number).filter(|id| self.document.scene.get(**id).is_ok());
        id.copied().ok_or_else(|| JsError::new(&format!("the scene has no curve {number}")))
    }

    fn item(&self, number: usize) -> Result<&Item> {
        Ok(self.document.scene.get(self.id(number)?)?)
    }

    pub fn number(&self, id: CurveId) -> u32 {
        self.ids.partition_point(|other| *other < id) as u32
    }

    fn push(&mut self, curve: Curve, style: Style) -> Result<CurveId> {
        let id = self.document.scene.add(curve, style)?;
        self.ids.push(id);
        Ok(id)
    }
}

#[wasm_bindgen]
impl Scene {
    #[wasm_bindgen(constructor)]
    pub fn new(json: Option<Uint8Array>) -> Result<Self> {
        let Some(json) = json else { return Ok(Document::default().into()) };
        check_room(json.length(), TEXT_BYTES, "bytes of curves")?;
        Ok(parse(&json.to_vec())?.into())
    }

    pub fn sample() -> Result<Self> {
        Ok(parse(io::SAMPLE.as_bytes())?.into())
    }

    pub fn add(&mut self, json: &str) -> Result<u32> {
        let Item { curve, style, name, visible, values, .. } = parse_curve(json)?;
        let id = self.push(curve, style)?;
        let scene = &mut self.document.scene;
        name.map(|name| scene.set_name(id, name)).transpose()?;
        scene.set_visible(id, visible)?;
        scene.set_values(id, values)?;
        Ok(self.number(id))
    }

    /// Adds all or none, each with the degree, the closing and the style of `like`. Returns the
    /// number of the first.
    #[wasm_bindgen(js_name = addBSplines)]
    pub fn add_bsplines(
        &mut self,
        like: &Template,
        coordinates: &Float64Array,
        dimensions: usize,
        offsets: &Uint32Array,
        weights: Option<Float64Array>,
    ) -> Result<usize> {
        check_room(offsets.length(), CURVE_BYTES, "curves")?;
        let (points, weights) =
            (points(coordinates, dimensions)?, weights.as_ref().map(numbers).transpose()?);
        if weights.as_ref().is_some_and(|weights| weights.len() != points.len()) {
            return Err(JsError::new("weights: there must be one for each point"));
        }
        let mut curves = Vec::new();
        for (index, [start, end]) in offsets.to_vec().array_windows().enumerate() {
            let part = *start as usize..*end as usize;
            let own = points.get(part.clone()).ok_or_else(|| {
                JsError::new("offsets: they must not decrease, nor pass the last point")
            })?;
            let mut curve = BSpline::new(like.degree, own).with_closed(like.closed);
            (curve.planar, curve.knots) = (dimensions == 2, like.knots.clone());
            curve.weights = weights.as_ref().map_or(Vec::new(), |weights| weights[part].into());
            let named = |error| JsError::new(&format!("curve {index}: {error}"));
            curves.push(Curve::new(curve).map_err(named)?);
        }
        let first = self.ids.len();
        for curve in curves {
            if let Err(error) = self.push(curve, like.style.clone()) {
                self.ids.drain(first..).for_each(|id| _ = self.document.scene.remove(id));
                return Err(error);
            }
        }
        Ok(first)
    }

    pub fn remove(&mut self, number: usize) -> Result {
        Ok(self.document.scene.remove(self.id(number)?).map(drop)?)
    }

    /// Fills the curves from `first` on, for as many as there are points.
    #[wasm_bindgen(js_name = setPoints)]
    pub fn set_points(
        &mut self,
        first: usize,
        coordinates: &Float64Array,
        dimensions: usize,
    ) -> Result {
        let points = points(coordinates, dimensions)?;
        let (mut rest, mut parts) = (&points[..], Vec::new());
        while !rest.is_empty() {
            let number = first + parts.len();
            let item = self.item(number)?;
            let count = item.curve.points().len();
            let own = rest.split_off(..count).ok_or_else(|| {
                JsError::new(&format!("points: curve {number} has {count}, and too few are left"))
            })?;
            parts.push((item.id, own));
        }
        Ok(parts.into_iter().try_for_each(|(id, own)| self.document.scene.set_points(id, own))?)
    }

    #[wasm_bindgen(js_name = setPoint)]
    pub fn set_point(&mut self, number: usize, index: usize, coordinates: &[f64]) -> Result {
        Ok(self.document.scene.set_point(self.id(number)?, index, point(coordinates)?)?)
    }

    #[wasm_bindgen(js_name = setTension)]
    pub fn set_tension(&mut self, number: usize, joint: usize, mu: f64, nu: f64) -> Result {
        Ok(self.document.scene.set_tension(self.id(number)?, joint, mu, nu)?)
    }

    #[wasm_bindgen(js_name = setStyle)]
    pub fn set_style(&mut self, number: usize, like: &Template) -> Result {
        Ok(self.document.scene.set_style(self.id(number)?, like.style.clone())?)
    }

    #[wasm_bindgen(js_name = setVisible)]
    pub fn set_visible(&mut self, number: usize, visible: bool) -> Result {
        Ok(self.document.scene.set_visible(self.id(number)?, visible)?)
    }

    #[wasm_bindgen(js_name = colorBy)]
    pub fn color_by(
        &mut self,
        by: Option<String>,
        map: Option<String>,
        range: Option<Vec<f64>>,
    ) -> Result {
        let mut look = Appearance::default();
        let range = range.map(<[f64; 2]>::try_from).transpose();
        look.range = range.map_err(|_| JsError::new("range: it is two numbers"))?;
        (look.color_by, look.colormap) = (by, map.as_deref().map(str::parse).transpose()?);
        let before = self.document.scene.coloring().cloned();
        self.document.scene.set_coloring(None)?;
        let mut document = Cow::Owned(std::mem::take(&mut self.document));
        let applied = look.apply(&mut document, [1, 1]);
        self.document = document.into_owned();
        Ok(applied.map(drop).inspect_err(|_| _ = self.document.scene.set_coloring(before))?)
    }

    pub fn size(&self) -> usize {
        self.document.scene.len()
    }

    pub fn numbers(&self) -> Vec<u32> {
        self.document.scene.iter().map(|item| self.number(item.id)).collect()
    }

    pub fn bounds(&self) -> Option<Vec<f64>> {
        Some(self.document.bounds()?.iter().flat_map(DVec3::to_array).collect())
    }

    pub fn describe(&self, number: usize) -> Result<Description> {
        let Item { curve, name, .. } = self.item(number)?;
        Ok(Description {
            kind: curve.type_name().into(),
            name: name.as_deref().map(Into::into),
            closed: curve.is_closed(),
            domain: curve.domain().into(),
            points: curve.points().iter().flat_map(DVec3::to_array).collect(),
        })
    }

    pub fn evaluate(&self, number: usize, parameter: f64, order: usize) -> Result<Vec<f64>> {
        let curve = &self.item(number)?.curve;
        Ok(curve.derivative(curve.snap_to_domain(parameter), order)?.to_array().into())
    }

    pub fn tessellate(&self, tolerance: Option<f64>) -> Result<Lines> {
        let scene = &self.document.scene;
        let own = |tolerance| TessellateOptions::new(Sampling::Tolerance(tolerance));
        let options = tolerance.map_or_else(|| TessellateOptions::for_scene(scene), own);
        let (numbers, mut lines) = (self.numbers(), Lines::default());
        let summary = deboor::cpu::tessellate(scene, &options, |polyline| {
            lines.push(numbers[polyline.curve], polyline.continues, polyline.points.iter().copied())
        })?;
        lines.tolerance = summary.tolerance;
        Ok(lines)
    }

    pub fn json(&self) -> Result<Vec<u8>> {
        let points = self.document.scene.iter().map(|item| item.curve.points().len() as u32);
        check_room(points.sum(), 2 * POINT_BYTES, "points as text")?;
        let mut json = Vec::new();
        self.document.write_json(&mut json)?;
        Ok(json)
    }
}

/// What many curves have in common.
#[wasm_bindgen]
pub struct Template {
    style: Style,
    degree: usize,
    closed: bool,
    knots: Vec<f64>,
}

#[wasm_bindgen]
impl Template {
    /// The style is that of `curve`, in the form of the scene file.
    #[wasm_bindgen(constructor)]
    pub fn new(curve: &str, degree: usize, closed: bool, knots: &Float64Array) -> Result<Self> {
        Ok(Self { style: parse_curve(curve)?.style, degree, closed, knots: numbers(knots)? })
    }
}

#[wasm_bindgen(getter_with_clone)]
pub struct Description {
    pub kind: String,
    pub name: Option<String>,
    pub closed: bool,
    pub domain: Vec<f64>,
    pub points: Vec<f64>,
}

/// Whether the file's reader is only in the large module.
#[wasm_bindgen(js_name = needsLargeReader)]
pub fn needs_large_reader(name: &str) -> bool {
    matches!(Format::from_path(name), Some(Format::Svg | Format::Dwg | Format::Font | Format::Usd))
}
