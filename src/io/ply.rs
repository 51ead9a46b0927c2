//! Binary PLY, little-endian: polylines as edges, and meshes.

use std::io::{Error, Result, Seek, Write};

use glam::DVec3;

use super::OutputFile;
use super::polylines::Encoder;
use crate::scene::Item;

const HEAD: &str = "ply\nformat binary_little_endian 1.0\n";
const POSITION: &str = "property double x\nproperty double y\nproperty double z\n";

/// Readers expect indices of type `int`.
fn index(count: usize) -> Result<i32> {
    let limit = i32::MAX;
    count.try_into().map_err(|_| Error::other(format!("PLY holds at most {limit} vertices")))
}

fn write_position(out: &mut OutputFile, point: DVec3) -> Result<()> {
    out.write_all(point.to_array().map(f64::to_le_bytes).as_flattened())
}

pub(super) struct Polylines {
    vertices: i32,
    /// The vertex count after each polyline. The edges follow from these.
    ends: Vec<i32>,
}

impl Polylines {
    pub fn new(out: &mut OutputFile) -> Result<Self> {
        let empty = Self { vertices: 0, ends: Vec::new() };
        empty.write_header(out).map(|()| empty)
    }

    /// The comment keeps the header's length the same, so that the counts can be filled in last.
    fn write_header(&self, out: &mut OutputFile) -> Result<()> {
        let vertices = self.vertices.to_string();
        let edges = (self.vertices as usize - self.ends.len()).to_string();
        let padding = " ".repeat(20 - vertices.len() - edges.len());
        write!(
            out,
            "{HEAD}comment deboor{padding} polylines\nelement vertex {vertices}\n{POSITION}\
             element edge {edges}\nproperty int vertex1\nproperty int vertex2\nend_header\n"
        )
    }
}

impl Encoder for Polylines {
    fn begin(&mut self, _: &mut OutputFile, _: usize, _: Option<&Item>) -> Result<()> {
        Ok(())
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        _: Option<&[f64]>,
    ) -> Result<()> {
        self.vertices = index(self.vertices as usize + points.len())?;
        points.iter().try_for_each(|point| write_position(out, *point))
    }

    fn end(&mut self, _: &mut OutputFile) -> Result<()> {
        self.ends.push(self.vertices);
        Ok(())
    }

    fn finish(&mut self, out: &mut OutputFile) -> Result<()> {
        let mut start = 0;
        for &end in &self.ends {
            for vertex in start + 1..end {
                out.write_all([vertex - 1, vertex].map(i32::to_le_bytes).as_flattened())?;
            }
            start = end;
        }
        out.rewind()?;
        self.write_header(out)
    }
}
