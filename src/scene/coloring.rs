//! Data as colour.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use glam::{DMat3, DVec3};

use super::{Color, Error, Scene};

/// Colours a scene's curves by a coordinate or by one of their values, in place of their paint.
/// They keep their opacity, and a curve that lacks the value keeps its paint.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coloring {
    /// The number that is shown.
    pub by: ColorBy,
    /// Its colours. The default is viridis.
    pub map: ColorMap,
    /// The numbers at the start and the end of the map; the first may be the larger. The default is
    /// the number's own range, which is searched anew after every edit.
    pub range: Option<[f64; 2]>,
}

impl Coloring {
    /// Viridis over the number's own range.
    pub fn new(by: ColorBy) -> Self {
        Self { by, map: ColorMap::default(), range: None }
    }

    /// The same colouring with another [`map`](Self::map).
    #[must_use]
    pub fn with_map(self, map: ColorMap) -> Self {
        Self { map, ..self }
    }

    /// The same colouring with a fixed [`range`](Self::range).
    #[must_use]
    pub fn with_range(self, range: [f64; 2]) -> Self {
        Self { range: Some(range), ..self }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        match self.range {
            Some([start, end]) if !(end - start).is_normal() => {
                Err(Error::invalid("range", "its ends must be finite, and must differ"))
            }
            _ => Ok(()),
        }
    }
}

impl Scene {
    /// The numbers at the start and the end of the [`coloring`](Self::coloring)'s map: its range, or
    /// else that of the visible curves. `None` if there is no colouring, or nothing to colour.
    pub fn color_range(&self) -> Option<[f64; 2]> {
        let coloring = self.coloring()?;
        let own = || match (&coloring.by, coloring.by.axis()) {
            (ColorBy::Value(name), _) => self.value_range(name),
            (_, axis) => axis.zip(self.bounds()).map(|(axis, box_)| box_.map(|end| end[axis])),
        };
        let widened = |[low, high]: [f64; 2]| {
            // A number that never changes takes the middle of the map.
            let margin =
                if high - low > 1e-12 * high.abs() + 1e-290 { 0.0 } else { high.abs().max(1.0) };
            [low - margin, high + margin]
        };
        coloring.range.or_else(|| own().map(widened))
    }
}

/// What a [`Coloring`] shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorBy {
    /// The x coordinate.
    X,
    /// The y coordinate.
    Y,
    /// The z coordinate.
    Z,
    /// The value with this name, along each curve.
    Value(Arc<str>),
}

impl ColorBy {
    /// The index of the coordinate, if it is one.
    pub fn axis(&self) -> Option<usize> {
        [Self::X, Self::Y, Self::Z].iter().position(|axis| axis == self)
    }
}

/// `x`, `y` and `z` in either case are the coordinates, and anything else is a value's name.
impl From<&str> for ColorBy {
    fn from(name: &str) -> Self {
        match name {
            "x" | "X" => Self::X,
            "y" | "Y" => Self::Y,
            "z" | "Z" => Self::Z,
            _ => Self::Value(name.into()),
        }
    }
}

impl fmt::Display for ColorBy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::X => "x",
            Self::Y => "y",
            Self::Z => "z",
            Self::Value(name) => name,
        })
    }
}

/// The colours for the numbers from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorMap {
    /// From purple through green to yellow, evenly to the eye.
    #[default]
    Viridis,
    /// From black through red to white, evenly to the eye.
    Magma,
    /// A smooth rainbow, for the most detail.
    Turbo,
    /// From blue through grey to red, for numbers on both sides of a middle.
    Coolwarm,
    /// From black to white.
    Gray,
}

impl ColorMap {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Viridis, Self::Magma, Self::Turbo, Self::Coolwarm, Self::Gray];

    /// Its name in options and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Viridis => "viridis",
            Self::Magma => "magma",
            Self::Turbo => "turbo",
            Self::Coolwarm => "coolwarm",
            Self::Gray => "gray",
        }
    }

    /// The colour at `fraction`. The ends hold beyond 0 and 1.
    pub fn color(self, fraction: f64) -> Color {
        let t = if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) };
        let [r, g, b] = match self {
            Self::Viridis => colorous::VIRIDIS.eval_continuous(t).as_array(),
            Self::Magma => colorous::MAGMA.eval_continuous(t).as_array(),
            Self::Turbo => colorous::TURBO.eval_continuous(t).as_array(),
            Self::Coolwarm => coolwarm(t),
            Self::Gray => [(255.0 * t).round() as u8; 3],
        };
        Color::rgb(r, g, b)
    }

    /// The colours that pictures use: entry `round(255 fraction)`.
    pub(crate) fn table(self) -> [Color; 256] {
        std::array::from_fn(|index| self.color(index as f64 / 255.0))
    }
}

impl fmt::Display for ColorMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads a [`name`](ColorMap::name), in any letter case.
impl FromStr for ColorMap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = if text.eq_ignore_ascii_case("grey") { "gray" } else { text };
        super::error::choose("colormap", text, Self::ALL, Self::name)
    }
}

/// K. Moreland, "Diverging Color Maps for Scientific Visualization" (2009): two straight lines in
/// the polar form of CIELAB. No crate under a licence like ours has its table.
fn coolwarm(t: f64) -> [u8; 3] {
    // Magnitude, saturation and hue, at the end and in the middle.
    let (end, middle) = match t < 0.5 {
        true => (DVec3::new(80.0, 1.08, -1.1), DVec3::new(88.0, 0.0, -1.661)),
        false => (DVec3::new(80.0, 1.08, 0.5), DVec3::new(88.0, 0.0, 1.061)),
    };
    let [m, s, h] = middle.lerp(end, (2.0 * t - 1.0).abs()).to_array();
    let [l, a, b] = [m * s.cos(), m * s.sin() * h.cos(), m * s.sin() * h.sin()];
    let y = (l + 16.0) / 116.0;
    let xyz =
        DVec3::new(y + a / 500.0, y, y - b / 200.0).powf(3.0) * DVec3::new(0.9505, 1.0, 1.089);
    let rows = [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.204, 1.057]];
    (DMat3::from_cols_array_2d(&rows).transpose() * xyz).to_array().map(|light| {
        let encoded =
            if light > 0.003_130_8 { 1.055 * light.powf(1.0 / 2.4) - 0.055 } else { 12.92 * light };
        (255.0 * encoded).round() as u8
    })
}
