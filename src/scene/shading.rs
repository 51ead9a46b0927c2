//! How strokes are lit. shaders/draw/paint.wgsl has the same formulas.

use std::fmt;
use std::str::FromStr;

use super::Error;

/// How strokes are lit. The light is at the eye.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// Not at all.
    #[default]
    Flat,
    /// As round pipes.
    Tube,
    /// By their tangents, as hair and tracts are usually shown: darker where they run in depth.
    Strand,
}

impl Shading {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Flat, Self::Tube, Self::Strand];

    /// Its name in options and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Flat => "flat",
            Self::Tube => "tube",
            Self::Strand => "strand",
        }
    }

    /// Lights sRGB fractions with straight alpha. `sine` is that of the angle between the tangent
    /// and the line of sight; the pixel is `across` pixels from the middle of a stroke of `radius`.
    #[cfg(feature = "cpu")]
    pub(crate) fn light(self, rgb: glam::Vec3, sine: f32, across: f32, radius: f32) -> glam::Vec3 {
        let facing = match self {
            Self::Flat => return rgb,
            Self::Tube => sine * (1.0 - (across / (radius + 0.5)).powi(2)).max(0.0).sqrt(),
            Self::Strand => sine,
        };
        let (diffuse, gloss) = (0.25 + 0.65 * facing * facing, 0.15 * facing.powi(32));
        (rgb * diffuse + gloss).min(glam::Vec3::ONE)
    }
}

impl fmt::Display for Shading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads a [`name`](Shading::name), in any letter case.
impl FromStr for Shading {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        super::error::choose("shading", text, Self::ALL, Self::name)
    }
}
