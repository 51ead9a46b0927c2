//! The scene file and the polyline file.

mod definition;
mod parser;
mod polylines;
mod settings;
mod style;
mod surface;
mod values;

use std::fmt;
use std::io::{Result as IoResult, Write};

use glam::DVec3;

use super::error::{Error, Result, bail};
use super::reading::builder::Builder;
use super::{Document, Units, Up};
use crate::Curve;
use definition::Fields;
use parser::{Parser, required, unknown_field};
pub(super) use polylines::Polylines;
use style::Look;

const VERSION: usize = 1;

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let text = builder.text(bytes, None);
    let mut parser = Parser::new(&text);
    read_file(&mut parser, builder).map_err(|error| {
        // Whatever we stumbled on in a newer file, its version is the cause.
        let mut newer = None;
        let _ = Parser::new(&text).members(|parser, name| match &*name {
            "version" => {
                newer = check_version(parser.count()?).err();
                bail!("the search is over")
            }
            _ => parser.skip(),
        });
        newer.unwrap_or_else(|| error.at(parser.place()))
    })
}

/// A whole number at the top level of another program's JSON, if it is there.
pub(super) fn count_in(text: &str, field: &str) -> Option<usize> {
    let mut count = None;
    let _ = Parser::new(text).members(|parser, name| match name == field {
        true => parser.count().map(|found| count = Some(found)),
        false => parser.skip(),
    });
    count
}

fn check_version(version: usize) -> Result<()> {
    match version {
        VERSION => Ok(()),
        0 => bail!("there is no version 0; the first is 1"),
        _ => Err(Error::unsupported(format!(
            "version {version} is newer than this program, which reads version {VERSION}"
        ))),
    }
}

fn read_file(parser: &mut Parser, builder: &mut Builder) -> Result<()> {
    let (mut version, mut content) = (None, None);
    parser.object(|parser, name| {
        let (element, read): (_, fn(&mut Parser, &mut Builder) -> Result<()>) = match name {
            "curves" => ("curve", read_curve),
            "surfaces" => ("surface", surface::read),
            "polylines" => ("polyline", polylines::read_polyline),
            "version" => {
                version = Some(parser.count().map_err(|error| error.at(name))?);
                return version.map_or(Ok(()), check_version);
            }
            _ => {
                let is_known = settings::read(parser, name, &mut builder.document);
                return match is_known.map_err(|error| error.at(name))? {
                    true => Ok(()),
                    false => Err(unknown_field(name)),
                };
            }
        };
        content = Some(());
        builder.document.is_polyline_file |= name == "polylines";
        let mut index = 0;
        parser.array(|parser| {
            read(parser, builder).map_err(|error| error.at(format_args!("{element} {index}")))?;
            index += 1;
            let (done, total) = parser.done();
            builder.progress(done, total);
            Ok(())
        })
    })?;
    required(version, "version")?;
    required(content, "curves")?;
    parser.end()
}

fn read_curve(parser: &mut Parser, builder: &mut Builder) -> Result<()> {
    let (mut fields, mut look, mut points) = (Fields::default(), Look::default(), None);
    let mut values = None;
    parser.fields(|parser, name| {
        match name {
            "points" => points = Some(read_points(parser)?),
            "values" => {
                let before = builder.document.scene.iter().next_back().map(|item| &item.values);
                values = parser.optional(|parser| values::Given::read(parser, before))?;
            }
            _ => return Ok(fields.read(parser, name)? || look.read(parser, name)?),
        }
        Ok(true)
    })?;
    let (points, planar) = required(points, "points")?;
    let curve = Curve::new(fields.definition(points, planar)?)?;
    let values = values.map(|values| values.along(&curve)).transpose()?;
    let id = builder.add(curve, look.style(), &look.name)?;
    if let Some(values) = values {
        builder.document.scene.set_values(id, values)?;
    }
    if look.hidden {
        builder.document.scene.set_visible(id, false)?;
    }
    Ok(())
}

/// A point, and whether it has only x and y.
#[inline]
fn read_point(parser: &mut Parser) -> Result<(DVec3, bool)> {
    let (mut point, mut count) = ([0.0; 3], 0);
    parser.array(|parser| {
        point[count.min(2)] = parser.number()?;
        count += 1;
        Ok(())
    })?;
    match count {
        2 | 3 => Ok((point.into(), count == 2)),
        _ => bail!("a point has 2 or 3 coordinates, not {count}"),
    }
}

/// Points, and whether they have only x and y.
fn read_points(parser: &mut Parser) -> Result<(Vec<DVec3>, bool)> {
    let (mut all_planar, mut index) = (None, 0);
    let points = parser.list(|parser| {
        let (point, planar) =
            read_point(parser).map_err(|e| e.at(format_args!("point {index}")))?;
        if *all_planar.get_or_insert(planar) != planar {
            bail!("point {index}: the points must be all [x, y] or all [x, y, z]");
        }
        index += 1;
        Ok(point)
    })?;
    Ok((points, all_planar.unwrap_or(true)))
}

pub(super) fn write(out: &mut impl Write, document: &Document) -> IoResult<()> {
    write_head(out, document.up, document.units)?;
    settings::write_look(out, document)?;
    out.write_all(b"\"curves\": [")?;
    for (index, item) in document.scene.iter().enumerate() {
        let planar = item.curve.is_planar();
        out.write_all(if index == 0 { b"\n{" } else { b",\n{" })?;
        definition::write(out, &item.curve.definition(), planar)?;
        style::write(out, item.name.as_deref(), &item.style, item.visible)?;
        values::write(out, &item.values, &item.curve)?;
        write!(out, ", \"points\": {}}}", points(item.curve.points(), planar))?;
    }
    for (index, item) in document.surfaces.iter().enumerate() {
        out.write_all(if index == 0 { b"\n], \"surfaces\": [\n{" } else { b",\n{" })?;
        surface::write(out, item)?;
        out.write_all(b"}")?;
    }
    out.write_all(b"\n]}\n")
}

fn write_head(out: &mut impl Write, up: Up, units: Option<Units>) -> IoResult<()> {
    write!(out, "{{\"version\": {VERSION}, ")?;
    settings::write_space(out, up, units)
}

/// Prints a JSON list.
fn list<T>(
    values: &[T],
    element: impl Fn(&T, &mut fmt::Formatter) -> fmt::Result,
) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_str("[")?;
        for (index, value) in values.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            element(value, f)?;
        }
        f.write_str("]")
    })
}

fn point(point: DVec3, planar: bool) -> impl fmt::Display {
    let count = if planar { 2 } else { 3 };
    fmt::from_fn(move |f| {
        write!(f, "[{}]", super::reading::text::Joined(&point.to_array()[..count], ", "))
    })
}

fn points(points: &[DVec3], planar: bool) -> impl fmt::Display {
    list(points, move |p, f| fmt::Display::fmt(&point(*p, planar), f))
}
