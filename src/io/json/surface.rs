//! The scene file's surfaces.

use std::io::{Result as IoResult, Write};

use glam::DVec3;

use super::definition::{self, Fields};
use super::parser::{Parser, required};
use super::style::{self, Look};
use super::{list, points, read_points};
use crate::io::SurfaceItem;
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Builder;
use crate::spline::{Definition, Surface, SurfaceDefinition};

pub(super) fn read(parser: &mut Parser, builder: &mut Builder) -> Result<()> {
    let (mut grid, mut u, mut v, mut isolines, mut look) =
        (None, None, None, None, Look::default());
    parser.fields(|parser, name| {
        match name {
            "points" => grid = Some(read_grid(parser)?),
            "u" => u = Some(read_direction(parser)?),
            "v" => v = Some(read_direction(parser)?),
            "isolines" => match parser.list(Parser::count)?[..] {
                [u, v] => isolines = Some([u, v]),
                _ => bail!("it needs two counts, for u and for v"),
            },
            _ => return look.read(parser, name),
        }
        Ok(true)
    })?;
    let mut definition =
        SurfaceDefinition::new(required(grid, "points")?, required(u, "u")?, required(v, "v")?);
    definition.isolines = isolines.unwrap_or(definition.isolines);
    let (surface, style) = (Surface::new(definition)?, look.style());
    style.validate()?;
    surface.points().iter().try_for_each(|row| crate::scene::check_range(row))?;
    builder.document.surfaces.push(SurfaceItem {
        surface,
        style,
        name: look.name,
        visible: !look.hidden,
    });
    Ok(())
}

fn read_grid(parser: &mut Parser) -> Result<Vec<Vec<DVec3>>> {
    let (mut all_planar, mut index) = (None, 0);
    parser.list(|parser| {
        let (row, planar) =
            read_points(parser).map_err(|error| error.at(format_args!("row {index}")))?;
        if !row.is_empty() && *all_planar.get_or_insert(planar) != planar {
            bail!("row {index}: the points must be all [x, y] or all [x, y, z]");
        }
        index += 1;
        Ok(row)
    })
}

fn read_direction(parser: &mut Parser) -> Result<Definition> {
    let mut fields = Fields::default();
    parser.fields(|parser, name| fields.read(parser, name))?;
    fields.definition(Vec::new(), false)
}

/// Writes the members of the surface's object.
pub(super) fn write(out: &mut impl Write, item: &SurfaceItem) -> IoResult<()> {
    let SurfaceDefinition { points: grid, u, v, isolines } = item.surface.definition();
    for (name, direction) in [("u", u), ("v", v)] {
        write!(out, "\"{name}\": {{")?;
        definition::write(out, &direction, false)?;
        out.write_all(b"}, ")?;
    }
    write!(out, "\"isolines\": {isolines:?}")?;
    style::write(out, item.name.as_deref(), &item.style, item.visible)?;
    write!(out, ", \"points\": {}", list(&grid, |row, f| write!(f, "\n{}", points(row, false))))
}
