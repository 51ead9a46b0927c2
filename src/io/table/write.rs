//! Polylines as CSV, one row a vertex.

use std::io::{Result, Write};

use glam::DVec3;

use super::FORMULA_STARTS;
use crate::io::OutputFile;
use crate::io::reading::text::{Exact, Joined, one_line};
use crate::io::writing::polylines::Encoder;
use crate::scene::Item;

const HEADER: &str = "polyline,curve,name,x,y,z";

#[derive(Default)]
pub(in crate::io) struct Polylines {
    count: u64,
    has_header: bool,
    /// The cells that all rows of this polyline start with.
    label: String,
}

impl Encoder for Polylines {
    fn begin(&mut self, _: &mut OutputFile, curve: usize, item: Option<&Item>) -> Result<()> {
        let name = item.and_then(|item| item.name.as_deref()).map(cell).unwrap_or_default();
        self.label = format!("{},{curve},{name}", self.count);
        Ok(())
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        parameters: Option<&[f64]>,
    ) -> Result<()> {
        if !std::mem::replace(&mut self.has_header, true) {
            writeln!(out, "{HEADER}{}", if parameters.is_some() { ",parameter" } else { "" })?;
        }
        for (index, point) in points.iter().enumerate() {
            write!(out, "{},{}", self.label, Joined(&point.to_array(), ","))?;
            if let Some(parameters) = parameters {
                write!(out, ",{}", Exact(parameters[index]))?;
            }
            out.write_all(b"\n")?;
        }
        Ok(())
    }

    fn end(&mut self, _: &mut OutputFile) -> Result<()> {
        self.count += 1;
        Ok(())
    }

    fn finish(&mut self, out: &mut OutputFile) -> Result<()> {
        if self.has_header { Ok(()) } else { writeln!(out, "{HEADER}") }
    }
}

/// A name as a quoted cell that no spreadsheet will run.
fn cell(name: &str) -> String {
    let name = one_line(name).replace('"', "\"\"");
    let guard = if name.trim_start().starts_with(FORMULA_STARTS) { "'" } else { "" };
    format!("\"{guard}{name}\"")
}
