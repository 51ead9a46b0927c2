//! A stroke and a curve's values, as Python holds them.

use deboor::io::parse_color;
use deboor::scene::{Dash, Paint, Series, Values};
use deboor::{Color, Curve, Style};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Floats, flat};
use crate::error::Result;

#[derive(FromPyObject)]
pub enum GivenColor {
    Css(String),
    Bytes([u8; 4]),
}

impl GivenColor {
    pub fn color(&self) -> Result<Color> {
        Ok(match *self {
            Self::Css(ref text) => parse_color(text)?,
            Self::Bytes([r, g, b, a]) => Color::rgba(r, g, b, a),
        })
    }
}

/// The scene file's style fields. One that is `None` stays as it is, and an empty list removes a
/// taper or a dash.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct StyleFields {
    color: Option<Vec<GivenColor>>,
    opacity: Option<u8>,
    width: Option<f32>,
    unit: Option<String>,
    taper: Option<Vec<f32>>,
    cap: Option<String>,
    join: Option<String>,
    miter_limit: Option<f32>,
    dash: Option<(Vec<f32>, f32, String)>,
}

impl StyleFields {
    pub fn applied(&self, mut style: Style) -> Result<Style> {
        style.paint = match self.color.as_deref() {
            None => style.paint,
            Some([GivenColor::Css(text)]) if text == "direction" => {
                Paint::Direction { opacity: 255 }
            }
            Some([color]) => color.color()?.into(),
            Some(colors) => {
                Paint::Gradient(colors.iter().map(GivenColor::color).collect::<Result<_>>()?)
            }
        };
        style.width = self.width.unwrap_or(style.width);
        style.unit = self.unit.as_deref().map_or(Ok(style.unit), str::parse)?;
        style.cap = self.cap.as_deref().map_or(Ok(style.cap), str::parse)?;
        style.join = self.join.as_deref().map_or(Ok(style.join), str::parse)?;
        style.miter_limit = self.miter_limit.unwrap_or(style.miter_limit);
        if let Some(taper) = &self.taper {
            style.taper = (!taper.is_empty()).then(|| taper[..].into());
        }
        if let Some((lengths, offset, name)) = &self.dash {
            let dash = Dash::new(&lengths[..], name.parse()?).with_offset(*offset);
            style.dash = (!lengths.is_empty()).then_some(dash);
        }
        Ok(self.faded(style))
    }

    pub fn faded(&self, mut style: Style) -> Style {
        if let Some(opacity) = self.opacity {
            style.paint = style.paint.faded(f64::from(opacity) / 255.0);
        }
        style
    }
}

/// The inverse of [`StyleFields::applied`].
pub fn style_fields<'py>(py: Python<'py>, style: &Style) -> PyResult<Bound<'py, PyDict>> {
    let hex = |&Color { r, g, b, a }: &Color| match a {
        255 => format!("#{r:02x}{g:02x}{b:02x}"),
        _ => format!("#{r:02x}{g:02x}{b:02x}{a:02x}"),
    };
    let fields = PyDict::new(py);
    match &style.paint {
        Paint::Solid(color) => fields.set_item("color", hex(color))?,
        Paint::Gradient(colors) => {
            fields.set_item("color", Vec::from_iter(colors.iter().map(hex)))?
        }
        Paint::Direction { opacity } => {
            fields.set_item("color", "direction")?;
            fields.set_item("opacity", f64::from(*opacity) / 255.0)?;
        }
        _ => {}
    }
    fields.set_item("width", style.width)?;
    fields.set_item("unit", style.unit.name())?;
    fields.set_item("taper", style.taper.as_deref().unwrap_or_default())?;
    fields.set_item("cap", style.cap.name())?;
    fields.set_item("join", style.join.name())?;
    fields.set_item("miter_limit", style.miter_limit)?;
    fields.set_item("dash", style.dash.as_ref().map_or(&[][..], |dash| &dash.lengths))?;
    if let Some(dash) = &style.dash {
        fields.set_item("dash_offset", dash.offset)?;
        fields.set_item("dash_unit", dash.unit.name())?;
    }
    Ok(fields)
}

/// A value's name, its parameters unless it is spread over the curve, and its numbers.
pub type GivenSeries<'py> = (String, Option<Floats<'py>>, Floats<'py>);

pub fn series(
    name: impl Into<std::sync::Arc<str>>,
    curve: &Curve,
    numbers: &[f64],
) -> Result<Series> {
    Ok(match numbers {
        [number] => Series::constant(name, *number)?,
        _ => Series::spread(name, curve, numbers)?,
    })
}

pub fn values(given: &[GivenSeries], curve: &Curve) -> Result<Values> {
    let own = |(name, parameters, numbers): &GivenSeries| match parameters {
        Some(parameters) => Ok(Series::along(&**name, flat(parameters)?, flat(numbers)?)?),
        None => series(&**name, curve, flat(numbers)?),
    };
    Ok(Values::new(given.iter().map(own).collect::<Result<Vec<_>>>()?)?)
}

/// Each value as a number, or as a pair of its parameters and its numbers.
pub fn value_fields<'py>(py: Python<'py>, values: &Values) -> PyResult<Bound<'py, PyDict>> {
    let (fields, array) = (PyDict::new(py), |numbers| PyArray1::from_slice(py, numbers));
    for series in values.iter() {
        match series.parameters() {
            [] => fields.set_item(series.name(), series.numbers()[0])?,
            own => fields.set_item(series.name(), (array(own), array(series.numbers())))?,
        }
    }
    Ok(fields)
}
