//! The true length of a file's unit.

use std::fmt;
use std::str::FromStr;

use crate::io::Error;
use crate::io::reading::text::{self, Exact, quote};

/// The length of one unit of a document's coordinates.
///
/// It prints and parses as a name such as `mm`, or as a multiple such as `0.5 m`.
///
/// ```
/// use deboor::io::Units;
///
/// assert_eq!("in".parse::<Units>()?.millimetres(), 25.4);
/// assert_eq!("100 cm".parse::<Units>()?.to_string(), "m");
/// # Ok::<(), deboor::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    millimetres: f64,
}

const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;

/// The name, the length in millimetres, DXF's `$INSUNITS` if it has one, and other spellings.
const NAMED: [(&str, f64, Option<u8>, &[&str]); 26] = [
    ("mm", 1.0, Some(4), &["millimetre", "millimeter"]),
    ("cm", 10.0, Some(5), &["centimetre", "centimeter"]),
    ("dm", 100.0, Some(14), &["decimetre", "decimeter"]),
    ("m", 1e3, Some(6), &["metre", "meter"]),
    ("dam", 1e4, Some(15), &[]),
    ("hm", 1e5, Some(16), &[]),
    ("km", 1e6, Some(7), &["kilometre", "kilometer"]),
    ("um", 1e-3, Some(13), &["µm", "μm", "micron", "micrometre", "micrometer"]),
    ("nm", 1e-6, Some(12), &["nanometre", "nanometer"]),
    ("angstrom", 1e-7, Some(11), &["å"]),
    ("in", 25.4, Some(1), &["inch", "inches"]),
    ("ft", 304.8, Some(2), &["foot", "feet"]),
    ("yd", 914.4, Some(10), &["yard"]),
    ("mi", 1_609_344.0, Some(3), &["mile"]),
    ("mil", 0.0254, Some(9), &["thou"]),
    ("uin", 2.54e-5, Some(8), &["microinch"]),
    ("us-in", SURVEY_FOOT / 12.0, Some(22), &[]),
    ("us-ft", SURVEY_FOOT, Some(21), &[]),
    ("us-yd", SURVEY_FOOT * 3.0, Some(23), &[]),
    ("us-mi", SURVEY_FOOT * 5280.0, Some(24), &[]),
    ("px", Units::PIXELS.millimetres, None, &["pixel"]),
    ("pt", 25.4 / 72.0, None, &["point"]),
    ("gigametre", 1e12, Some(17), &["gigameter"]),
    ("au", 1.495_978_707e14, Some(18), &[]),
    ("ly", 9.460_730_472_580_8e18, Some(19), &[]),
    ("parsec", 3.085_677_581_491_367e19, Some(20), &[]),
];

impl Units {
    /// Millimetres.
    pub const MILLIMETRES: Self = Self { millimetres: 1.0 };
    /// Inches.
    pub const INCHES: Self = Self { millimetres: 25.4 };
    /// CSS pixels, 96 to the inch.
    pub const PIXELS: Self = Self { millimetres: 25.4 / 96.0 };

    /// The unit of this length, if that is between 1e-30 and 1e30. A length that is a named unit's
    /// to the precision of an f32 is that unit.
    pub fn from_millimetres(length: f64) -> Option<Self> {
        let named = NAMED.iter().map(|unit| unit.1).find(|n| (length / n - 1.0).abs() < 2e-7);
        (1e-30..=1e30).contains(&length).then(|| Self { millimetres: named.unwrap_or(length) })
    }

    /// The length of one unit in millimetres.
    pub fn millimetres(self) -> f64 {
        self.millimetres
    }

    pub(crate) fn from_dxf(code: f64) -> Option<Self> {
        let unit = NAMED.iter().find(|unit| unit.2.map(f64::from) == Some(code))?;
        Some(Self { millimetres: unit.1 })
    }

    pub(crate) fn to_dxf(self) -> Option<u8> {
        NAMED.iter().find(|unit| unit.1 == self.millimetres)?.2
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match NAMED.iter().find(|unit| unit.1 == self.millimetres) {
            Some(unit) => f.write_str(unit.0),
            None => write!(f, "{} mm", Exact(self.millimetres)),
        }
    }
}

impl FromStr for Units {
    type Err = Error;

    fn from_str(given: &str) -> Result<Self, Error> {
        let lower = given.trim().to_lowercase();
        let start = lower.trim_end_matches(|c: char| c.is_alphabetic() || c == '-').len();
        let (factor, name) = lower.split_at(start);
        let factor = if factor.is_empty() { Some(1.0) } else { text::number(factor.trim()) };
        let is_spelling = |word: &&str| name == *word || name.strip_suffix('s') == Some(word);
        let unit = NAMED.iter().find(|unit| unit.0 == name || unit.3.iter().any(is_spelling));
        let units = factor.zip(unit).and_then(|(n, unit)| Self::from_millimetres(n * unit.1));
        units.ok_or_else(|| {
            Error::invalid(format!(
                "{} is not a length such as \"mm\", \"cm\", \"m\", \"in\", \"ft\", \"px\" or \"0.5 m\"",
                quote(given)
            ))
        })
    }
}
