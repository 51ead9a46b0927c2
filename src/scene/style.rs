//! How a curve is stroked.

use std::sync::Arc;

use super::Error;

/// An sRGB colour with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
    /// Opacity.
    pub a: u8,
}

impl Color {
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(255, 255, 255);
    /// No colour at all.
    pub const TRANSPARENT: Self = Self::rgba(0, 0, 0, 0);

    /// An opaque colour.
    pub const fn rgb(r: u8, g: u8, b: u8) -> Self {
        Self::rgba(r, g, b, 255)
    }

    /// A colour with opacity `a`.
    pub const fn rgba(r: u8, g: u8, b: u8, a: u8) -> Self {
        Self { r, g, b, a }
    }

    /// Red, green, blue and opacity.
    pub const fn to_array(self) -> [u8; 4] {
        [self.r, self.g, self.b, self.a]
    }
}

/// The colour along a curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Paint {
    /// One colour.
    Solid(Color),
    /// Colours spread evenly over the curve's spans, and sampled at the polyline's vertices.
    Gradient(Arc<[Color]>),
    /// Red, green and blue from the x, y and z of the tangent, as tractograms are shown.
    Direction {
        /// 255 is opaque.
        opacity: u8,
    },
}

impl From<Color> for Paint {
    fn from(color: Color) -> Self {
        Self::Solid(color)
    }
}

impl Paint {
    /// The same paint with its opacity multiplied by `factor`.
    #[must_use]
    pub fn faded(&self, factor: f64) -> Self {
        let fade = |alpha: u8| (f64::from(alpha) * factor).round() as u8;
        let faded = |color: &Color| Color { a: fade(color.a), ..*color };
        match self {
            Self::Solid(color) => Self::Solid(faded(color)),
            Self::Gradient(colors) => Self::Gradient(colors.iter().map(faded).collect()),
            Self::Direction { opacity } => Self::Direction { opacity: fade(*opacity) },
        }
    }
}

/// The unit of a width or a dash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// Pixels of the target, at any zoom.
    #[default]
    Pixels,
    /// The unit of the curve's points.
    World,
}

/// The shape of the ends of a stroke and of its dashes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cap {
    /// A half disc.
    #[default]
    Round,
    /// Cut off at the end point.
    Butt,
    /// Cut off half the width past the end point.
    Square,
}

/// The shape of a stroke's corners, as in SVG. Where a curve is smooth, no join shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Join {
    /// An arc around the corner.
    #[default]
    Round,
    /// The edges run on until they meet, or form a bevel past [`Style::miter_limit`].
    Miter,
    /// A straight cut from one edge's end to the other's.
    Bevel,
}

/// Gives a choice the names that it has in options and files.
macro_rules! names {
    ($type:ident, $field:literal, $($variant:ident = $name:literal),+) => {
        impl $type {
            pub(crate) const NAMES: &[(&str, Self)] = &[$(($name, Self::$variant)),+];

            /// Its name in options and files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        /// Reads a [`name`](Self::name), in any letter case.
        impl std::str::FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                super::error::choose($field, text, Self::NAMES, |named| named.0).map(|named| named.1)
            }
        }
    };
}

names!(Unit, "unit", Pixels = "pixels", World = "world");
names!(Cap, "cap", Round = "round", Butt = "butt", Square = "square");
names!(Join, "join", Round = "round", Miter = "miter", Bevel = "bevel");

/// A dash pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dash {
    /// Lengths that are drawn and left out in turn: an even count, at most [`Dash::MAX_LENGTHS`].
    pub lengths: Arc<[f32]>,
    /// How far into the pattern the curve starts.
    pub offset: f32,
    /// Pixels follow the curve's length on screen, world units its length in space.
    pub unit: Unit,
}

impl Dash {
    /// The most lengths in a pattern.
    pub const MAX_LENGTHS: usize = 64;

    /// A pattern that starts with its first dash.
    pub fn new(lengths: impl Into<Arc<[f32]>>, unit: Unit) -> Self {
        Self { lengths: lengths.into(), offset: 0.0, unit }
    }

    /// The same pattern, entered `offset` from its start.
    #[must_use]
    pub fn with_offset(self, offset: f32) -> Self {
        Self { offset, ..self }
    }

    pub(crate) fn period(&self) -> f32 {
        self.lengths.iter().sum()
    }

    /// The offset within one period.
    pub(crate) fn start(&self) -> f32 {
        self.offset.rem_euclid(self.period())
    }

    /// Where each dash starts and ends in a period.
    pub(crate) fn extents(&self) -> impl Iterator<Item = [f32; 2]> {
        self.lengths.chunks_exact(2).scan(0.0, |at, pair| {
            let start = std::mem::replace(at, *at + pair[0] + pair[1]);
            Some([start, start + pair[0]])
        })
    }
}

/// A stroke: the points within half its width of the curve. The default is black and 1 px wide.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The colour.
    pub paint: Paint,
    /// The width, in [`unit`](Self::unit).
    pub width: f32,
    /// The unit of the width.
    pub unit: Unit,
    /// Factors of the width, spread evenly over the curve's spans and sampled at the polyline's
    /// vertices. `[1.0, 0.0]` ends in a point.
    pub taper: Option<Arc<[f32]>>,
    /// The shape of the ends.
    pub cap: Cap,
    /// The shape of the corners.
    pub join: Join,
    /// The longest mitre, from its inner corner to its tip, in widths. The default is 4.
    pub miter_limit: f32,
    /// The dashes, if the stroke is not solid.
    pub dash: Option<Dash>,
}

impl Default for Style {
    fn default() -> Self {
        Self::new(Color::BLACK, 1.0)
    }
}

impl Style {
    /// A solid stroke with round caps and joins, `width` pixels wide.
    pub fn new(paint: impl Into<Paint>, width: f32) -> Self {
        let (unit, cap, join, taper, dash) = Default::default();
        Self { paint: paint.into(), width, unit, taper, cap, join, miter_limit: 4.0, dash }
    }

    /// The same stroke with its width in `unit`.
    #[must_use]
    pub fn with_unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// The same stroke with a [`taper`](Self::taper).
    #[must_use]
    pub fn with_taper(self, factors: impl Into<Arc<[f32]>>) -> Self {
        Self { taper: Some(factors.into()), ..self }
    }

    /// The same stroke with other caps.
    #[must_use]
    pub fn with_cap(self, cap: Cap) -> Self {
        Self { cap, ..self }
    }

    /// The same stroke with other joins.
    #[must_use]
    pub fn with_join(self, join: Join) -> Self {
        Self { join, ..self }
    }

    /// The same stroke with another [`miter_limit`](Self::miter_limit).
    #[must_use]
    pub fn with_miter_limit(self, miter_limit: f32) -> Self {
        Self { miter_limit, ..self }
    }

    /// The same stroke with dashes.
    #[must_use]
    pub fn with_dash(self, dash: Dash) -> Self {
        Self { dash: Some(dash), ..self }
    }

    /// The farthest that ink lies from the curve, in the unit of the width.
    pub(crate) fn reach(&self) -> f32 {
        let factor =
            self.taper.as_ref().map_or(1.0, |taper| taper.iter().copied().fold(0.0, f32::max));
        let corner = if self.cap == Cap::Square { std::f32::consts::SQRT_2 } else { 1.0 };
        let tip = if self.join == Join::Miter { self.miter_limit } else { 1.0 };
        (self.width / 2.0 * factor * corner.max(tip)).min(f32::MAX)
    }

    /// Whether a true corner is drawn otherwise than a joint between the segments of a bend.
    pub(crate) fn shows_corners(&self) -> bool {
        self.join != Join::Round || self.dash.is_some()
    }

    /// Whether the colour or width changes along the curve in a way that a long chord would miss.
    pub(crate) fn varies(&self) -> bool {
        matches!(self.paint, Paint::Gradient(_)) || self.taper.is_some()
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let is_length = |x: &f32| x.is_finite() && *x >= 0.0;
        let require = |holds: bool, field, rule: &str| {
            if holds { Ok(()) } else { Err(Error::invalid(field, rule)) }
        };
        require(is_length(&self.width), "width", "must be finite and not negative")?;
        let valid = self.miter_limit.is_finite() && self.miter_limit >= 1.0;
        require(valid, "miter_limit", "must be finite and at least 1")?;
        if let Paint::Gradient(colors) = &self.paint {
            require(!colors.is_empty(), "gradient", "needs at least one colour")?;
        }
        if let Some(taper) = &self.taper {
            let valid = !taper.is_empty()
                && taper.iter().all(|f| is_length(&(f * self.width)) && *f >= 0.0);
            require(valid, "taper", "needs at least one factor, all finite and not negative")?;
        }
        if let Some(dash) = &self.dash {
            let count = dash.lengths.len();
            let rule = format!("needs an even count of lengths, at most {}", Dash::MAX_LENGTHS);
            require(count % 2 == 0 && count <= Dash::MAX_LENGTHS, "dash", &rule)?;
            let valid = dash.lengths.iter().all(is_length) && dash.period().is_normal();
            require(valid, "dash", "lengths must be finite, not negative and not all zero")?;
            require(dash.offset.is_finite(), "dash", "the offset must be finite")?;
        }
        Ok(())
    }
}
