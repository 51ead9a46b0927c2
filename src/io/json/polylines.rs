//! The polyline file.

use std::io::{Read, Result as IoResult, Seek, Write};

use glam::DVec3;

use super::parser::{Parser, required};
use super::{read_points, write_head};
use crate::Style;
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Builder;
use crate::io::reading::shapes;
use crate::io::reading::text::Joined;
use crate::io::writing::polylines::Encoder;
use crate::io::writing::scratch::Scratch;
use crate::io::{OutputFile, Units, Up};
use crate::scene::Item;

/// The text of a polyline's parameters waits for its points to end: in memory up to this size,
/// and past it in a file.
const MAX_WAITING: usize = 4 << 20;

pub(super) fn read_polyline(parser: &mut Parser, builder: &mut Builder) -> Result<()> {
    let (mut points, mut parameters) = (None, None);
    parser.fields(|parser, name| {
        match name {
            "curve" => _ = parser.count()?,
            "points" => points = Some(read_points(parser)?),
            "parameters" => parameters = Some(parser.list(Parser::number)?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let (points, _) = required(points, "points")?;
    let curve = match parameters {
        Some(t) if t.len() != points.len() => {
            bail!("parameters: there are {} for {} points", t.len(), points.len())
        }
        Some(t) if t.len() > 1 && t.is_sorted_by(|a, b| a < b) && !builder.options.smooth => {
            let knots = [&t[..1], &t, &t[t.len() - 1..]].concat();
            shapes::nurbs(1, points, Vec::new(), knots)?
        }
        _ => builder.strand(points, false)?,
    };
    builder.add(curve, Style::default(), &None).map(drop)
}

#[derive(Default)]
pub(in crate::io) struct Polylines {
    has_polylines: bool,
    has_points: bool,
    parameters: Vec<u8>,
    overflow: Option<Scratch>,
}

impl Polylines {
    pub fn new(out: &mut OutputFile, up: Up) -> IoResult<Self> {
        Self::with_units(out, up, None)
    }

    pub fn with_units(out: &mut OutputFile, up: Up, units: Option<Units>) -> IoResult<Self> {
        write_head(out, up, units)?;
        out.write_all(b"\"polylines\": [")?;
        Ok(Self::default())
    }
}

impl Encoder for Polylines {
    fn begin(&mut self, out: &mut OutputFile, curve: usize, _: Option<&Item>) -> IoResult<()> {
        let comma = if std::mem::replace(&mut self.has_polylines, true) { "," } else { "" };
        self.has_points = false;
        write!(out, "{comma}\n{{\"curve\": {curve}, \"points\": [")
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        parameters: Option<&[f64]>,
    ) -> IoResult<()> {
        if let Some(parameters) = parameters {
            let comma = if self.has_points { "," } else { "" };
            write!(self.parameters, "{comma}{}", Joined(parameters, ","))?;
        }
        if self.parameters.len() > MAX_WAITING {
            let overflow = self.overflow.take().map_or_else(|| out.scratch(), Ok)?;
            self.overflow.insert(overflow).file.write_all(&self.parameters)?;
            self.parameters.clear();
        }
        for point in points {
            let comma = if std::mem::replace(&mut self.has_points, true) { "," } else { "" };
            write!(out, "{comma}[{}]", Joined(&point.to_array(), ","))?;
        }
        Ok(())
    }

    fn end(&mut self, out: &mut OutputFile) -> IoResult<()> {
        if self.overflow.is_some() || !self.parameters.is_empty() {
            out.write_all(b"], \"parameters\": [")?;
        }
        if let Some(mut overflow) = self.overflow.take() {
            overflow.file.rewind()?;
            std::io::copy(Read::by_ref(&mut overflow.file), out)?;
        }
        out.write_all(&self.parameters)?;
        self.parameters.clear();
        out.write_all(b"]}")
    }

    fn finish(&mut self, out: &mut OutputFile) -> IoResult<()> {
        out.write_all(b"\n]}\n")
    }
}
