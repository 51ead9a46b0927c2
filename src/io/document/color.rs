//! Colours as text.

use std::fmt;

use ::color::{ColorSpaceTag, DynamicColor, HueDirection, Srgb};

use crate::Color;
use crate::io::error::Error;
use crate::io::reading::text::quote;

/// Reads a CSS colour: a name, `#rgb`, `#rgba`, `#rrggbb`, `#rrggbbaa`, or a function such as
/// `rgb(…)`, `hsl(…)`, `oklch(…)`, `color(…)` or `color-mix(…)`. `none` is transparent, and what
/// sRGB cannot show is clipped.
///
/// # Errors
/// If the text is none of these.
pub fn parse_color(text: &str) -> Result<Color, Error> {
    let text = text.trim();
    if text.eq_ignore_ascii_case("none") {
        return Ok(Color::TRANSPARENT);
    }
    let classic =
        text.parse::<svgtypes::Color>().ok().map(|c| Color::rgba(c.red, c.green, c.blue, c.alpha));
    let found = classic.or_else(|| {
        let [r, g, b, a] =
            modern(&text.to_ascii_lowercase(), 0)?.to_alpha_color::<Srgb>().components.map(channel);
        Some(Color::rgba(r, g, b, a))
    });
    found.ok_or_else(|| {
        Error::invalid(format!(
            "{} is not a CSS colour such as teal, #1f77b4 or rgba(0, 0, 0, 0.5)",
            quote(text)
        ))
    })
}

fn modern(text: &str, depth: u32) -> Option<DynamicColor> {
    let Some((name @ ("color-mix" | "light-dark"), rest)) = text.split_once('(') else {
        return ::color::parse_color(text).ok();
    };
    let mut open = 0;
    let is_comma = |c| {
        open += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && open == 0
    };
    let arguments: Vec<_> = rest.strip_suffix(')')?.split(is_comma).map(str::trim).collect();
    match (name, &arguments[..]) {
        _ if depth > 8 => None,
        ("light-dark", [light, _]) => modern(light, depth + 1),
        ("color-mix", [method, a, b]) => mix(method.strip_prefix("in ")?, [a, b], depth + 1),
        _ => None,
    }
}

fn mix(space: &str, parts: [&str; 2], depth: u32) -> Option<DynamicColor> {
    let [(a, first), (b, second)] = parts.map(|part| {
        let share = |word: &str| Some(word.strip_suffix('%')?.parse::<f32>().ok()? / 100.0);
        let trailing = part.rsplit_once(' ').and_then(|(color, word)| Some((color, share(word)?)));
        let leading = || part.split_once(' ').and_then(|(word, color)| Some((color, share(word)?)));
        trailing.or_else(leading).map_or((part, None), |(color, share)| (color.trim(), Some(share)))
    });
    let first = first.unwrap_or(1.0 - second.unwrap_or(0.5));
    let total = first + second.unwrap_or(1.0 - first);
    let space = match space.trim() {
        "hsl" => ColorSpaceTag::Hsl,
        "hwb" => ColorSpaceTag::Hwb,
        other => other.parse().ok()?,
    };
    let between = modern(a, depth)?.interpolate(modern(b, depth)?, space, HueDirection::Shorter);
    (total > 0.0).then(|| between.eval(1.0 - first / total).multiply_alpha(total.min(1.0)))
}

/// Prints `#rrggbb`, and the opacity too unless it is full.
pub(crate) struct Hex(pub Color);

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Color { r, g, b, a } = self.0;
        write!(f, "#{r:02x}{g:02x}{b:02x}")?;
        if a < 255 { write!(f, "{a:02x}") } else { Ok(()) }
    }
}

/// A channel from 0 to 1 as a byte.
pub(crate) fn channel(value: f32) -> u8 {
    (value * 255.0).round() as u8
}

/// White is the pen of programs with a dark screen. On paper it is black.
pub(crate) fn on_paper(color: Color) -> Color {
    if color.r.min(color.g).min(color.b) == 255 { Color::rgba(0, 0, 0, color.a) } else { color }
}
