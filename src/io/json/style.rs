//! The fields that say how a curve looks.

use std::io::{Result as IoResult, Write};

use super::list;
use super::parser::{Parser, required};
use crate::io::document::color::{Hex, parse_color};
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Name;
use crate::io::reading::text::{Exact, Joined};
use crate::scene::{Cap, Dash, Join, Paint, Unit};
use crate::{Color, Style};

#[derive(Default)]
pub(super) struct Look {
    pub name: Name,
    pub hidden: bool,
    style: Style,
    opacity: Option<f64>,
}

impl Look {
    /// Reads a field's value, if the name is one of these.
    pub fn read(&mut self, parser: &mut Parser, name: &str) -> Result<bool> {
        let style = &mut self.style;
        match name {
            "name" | "visible" | "color" | "opacity" | "width" | "unit" | "taper" | "cap"
            | "join" | "miter_limit" | "dash"
                if parser.null() => {}
            "name" => self.name = Some(parser.string()?.into()),
            "visible" => self.hidden = !parser.bool()?,
            "color" => style.paint = read_paint(parser)?,
            "opacity" => match parser.number()? {
                // It is rounded to a byte, so one that rounding has put outside does no harm.
                opacity @ -1e-9..=1.000_000_001 => self.opacity = Some(opacity),
                opacity => bail!("{opacity} is not between 0 and 1"),
            },
            "width" => style.width = single(parser)?,
            "unit" => style.unit = parser.choice(Unit::NAMES)?,
            "taper" => style.taper = Some(parser.list(single)?.into()),
            "cap" => style.cap = parser.choice(Cap::NAMES)?,
            "join" => style.join = parser.choice(Join::NAMES)?,
            "miter_limit" => style.miter_limit = single(parser)?,
            "dash" => style.dash = Some(read_dash(parser)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn style(&self) -> Style {
        let Some(opacity) = self.opacity else { return self.style.clone() };
        Style { paint: self.style.paint.faded(opacity), ..self.style.clone() }
    }
}

fn single(parser: &mut Parser) -> Result<f32> {
    parser.number().map(|value| value as f32)
}

fn read_paint(parser: &mut Parser) -> Result<Paint> {
    if parser.peek() == Some(b'[') {
        return Ok(Paint::Gradient(parser.list(|parser| parse_color(&parser.string()?))?.into()));
    }
    match &*parser.string()? {
        "direction" => Ok(Paint::Direction { opacity: 255 }),
        color => parse_color(color).map(Paint::Solid),
    }
}

fn read_dash(parser: &mut Parser) -> Result<Dash> {
    if parser.peek() == Some(b'[') {
        return Ok(Dash::new(parser.list(single)?, Unit::Pixels));
    }
    let (mut lengths, mut offset, mut unit) = (None, 0.0, Unit::Pixels);
    parser.fields(|parser, name| {
        match name {
            "lengths" => lengths = Some(parser.list(single)?),
            "offset" => offset = single(parser)?,
            "unit" => unit = parser.choice(Unit::NAMES)?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(Dash::new(required(lengths, "lengths")?, unit).with_offset(offset))
}

/// Writes the fields that differ from their defaults, each after a comma.
pub(super) fn write(
    out: &mut impl Write,
    name: Option<&str>,
    style: &Style,
    visible: bool,
) -> IoResult<()> {
    if let Some(name) = name {
        out.write_all(b", \"name\": ")?;
        write_string(out, name)?;
    }
    if !visible {
        out.write_all(b", \"visible\": false")?;
    }
    match &style.paint {
        Paint::Solid(Color::BLACK) => {}
        Paint::Solid(color) => write!(out, ", \"color\": \"{}\"", Hex(*color))?,
        Paint::Gradient(colors) => {
            write!(
                out,
                ", \"color\": {}",
                list(colors, |color, f| write!(f, "\"{}\"", Hex(*color)))
            )?;
        }
        Paint::Direction { opacity: 255 } => out.write_all(b", \"color\": \"direction\"")?,
        Paint::Direction { opacity } => {
            write!(
                out,
                ", \"color\": \"direction\", \"opacity\": {:.3}",
                f64::from(*opacity) / 255.0
            )?;
        }
    }
    if style.width != 1.0 {
        write!(out, ", \"width\": {}", Exact(style.width))?;
    }
    if style.unit != Unit::default() {
        write!(out, ", \"unit\": \"{}\"", style.unit.name())?;
    }
    if let Some(taper) = &style.taper {
        write!(out, ", \"taper\": [{}]", Joined(taper, ", "))?;
    }
    if style.cap != Cap::default() {
        write!(out, ", \"cap\": \"{}\"", style.cap.name())?;
    }
    if style.join != Join::default() {
        write!(out, ", \"join\": \"{}\"", style.join.name())?;
    }
    if style.miter_limit != Style::default().miter_limit {
        write!(out, ", \"miter_limit\": {}", Exact(style.miter_limit))?;
    }
    if let Some(Dash { lengths, offset, unit }) = &style.dash {
        let (lengths, offset, unit) = (Joined(lengths, ", "), Exact(*offset), unit.name());
        write!(
            out,
            ", \"dash\": {{\"lengths\": [{lengths}], \"offset\": {offset}, \"unit\": \"{unit}\"}}"
        )?;
    }
    Ok(())
}

pub(super) fn write_string(out: &mut impl Write, text: &str) -> IoResult<()> {
    out.write_all(b"\"")?;
    for character in text.chars() {
        match character {
            '"' | '\\' => write!(out, "\\{character}")?,
            ..' ' => write!(out, "\\u{:04x}", u32::from(character))?,
            _ => write!(out, "{character}")?,
        }
    }
    out.write_all(b"\"")
}
