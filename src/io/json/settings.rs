//! The top-level fields that hold for the whole scene.

use std::io::{Result as IoResult, Write};

use super::list;
use super::parser::{Parser, required};
use super::style::write_string;
use crate::io::error::{Result, bail};
use crate::io::reading::text::Joined;
use crate::io::{Document, Units, Up};
use crate::scene::{Clip, Coloring};

/// Reads a field's value, if the name is one of these.
pub(super) fn read(parser: &mut Parser, name: &str, document: &mut Document) -> Result<bool> {
    match name {
        "units" | "shading" | "coloring" | "clip" if parser.null() => {}
        "up" => document.up = parser.string()?.parse()?,
        "units" => document.units = Some(parser.string()?.parse()?),
        "shading" => document.shading = Some(parser.string()?.trim().parse()?),
        "coloring" => document.scene.set_coloring(Some(read_coloring(parser)?))?,
        "clip" => document.clip = Clip::new(parser.list(numbers)?)?,
        "$schema" => _ = parser.string()?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn read_coloring(parser: &mut Parser) -> Result<Coloring> {
    let (mut by, mut map, mut range) = (None, None, None);
    parser.fields(|parser, name| {
        match name {
            "by" => by = Some(parser.string()?),
            "colormap" => map = parser.optional(|parser| Ok(parser.string()?.trim().parse()?))?,
            "range" => range = parser.optional(numbers)?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let coloring = Coloring::new((*required(by, "by")?).into());
    Ok(Coloring { map: map.unwrap_or_default(), range, ..coloring })
}

fn numbers<const N: usize>(parser: &mut Parser) -> Result<[f64; N]> {
    match parser.list(Parser::number)?.try_into() {
        Ok(numbers) => Ok(numbers),
        Err(other) => bail!("expected {N} numbers, found {}", other.len()),
    }
}

/// Writes the fields that say what the coordinates mean, each before a comma.
pub(super) fn write_space(out: &mut impl Write, up: Up, units: Option<Units>) -> IoResult<()> {
    if up != Up::Y {
        write!(out, "\"up\": \"{up}\", ")?;
    }
    units.map_or(Ok(()), |units| write!(out, "\"units\": \"{units}\", "))
}

/// The same for those that say how the scene is shown.
pub(super) fn write_look(out: &mut impl Write, document: &Document) -> IoResult<()> {
    if let Some(shading) = document.shading {
        write!(out, "\"shading\": \"{shading}\", ")?;
    }
    if let Some(Coloring { by, map, range }) = document.scene.coloring() {
        out.write_all(b"\"coloring\": {\"by\": ")?;
        write_string(out, &by.to_string())?;
        write!(out, ", \"colormap\": \"{map}\"")?;
        if let Some(range) = range {
            write!(out, ", \"range\": [{}]", Joined(range, ", "))?;
        }
        out.write_all(b"}, ")?;
    }
    match document.clip.planes() {
        [] => Ok(()),
        planes => {
            let planes = list(planes, |plane, f| write!(f, "[{}]", Joined(plane, ", ")));
            write!(out, "\"clip\": {planes}, ")
        }
    }
}
