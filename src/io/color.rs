//! Colours as text.

use std::fmt;

use super::error::Error;
use super::text::quote;
use crate::Color;

/// Reads a CSS colour: a name, `#rgb`, `#rgba`, `#rrggbb`, `#rrggbbaa`, `rgb(…)` or `hsl(…)`.
/// `none` is transparent.
///
/// # Errors
/// If the text is none of these.
pub fn parse_color(text: &str) -> Result<Color, Error> {
    let text = text.trim();
    if text.eq_ignore_ascii_case("none") {
        return Ok(Color::TRANSPARENT);
    }
    match text.parse::<svgtypes::Color>() {
        Ok(color) => Ok(Color::rgba(color.red, color.green, color.blue, color.alpha)),
        Err(_) => Err(Error::invalid(format!(
            "{} is not a CSS colour such as teal, #1f77b4 or rgba(0, 0, 0, 0.5)",
            quote(text)
        ))),
    }
}

/// Prints `#rrggbb`, and the opacity too unless it is full.
pub(super) struct Hex(pub Color);

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Color { r, g, b, a } = self.0;
        write!(f, "#{r:02x}{g:02x}{b:02x}")?;
        if a < 255 { write!(f, "{a:02x}") } else { Ok(()) }
    }
}

/// A channel from 0 to 1 as a byte.
pub(super) fn channel(value: f32) -> u8 {
    (value * 255.0).round() as u8
}

/// White is the pen of programs with a dark screen. On paper it is black.
pub(super) fn on_paper(color: Color) -> Color {
    if color.r.min(color.g).min(color.b) == 255 { Color::rgba(0, 0, 0, color.a) } else { color }
}
