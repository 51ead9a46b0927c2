//! Binary PLY, little-endian: polylines as edges, and meshes as faces.

use std::io::{Error, Result, Seek, Write};
use std::ops::Range;

use glam::DVec3;

use crate::io::OutputFile;
use crate::io::writing::polylines::Encoder;
use crate::scene::Item;
use crate::spline::Mesh;

/// The header is padded to this size, so that its counts can be filled in last.
const HEADER: usize = 400;

/// All vertices come first, so the edges and faces wait for the end. Readers expect indices of
/// type `int`.
pub(in crate::io) struct Writer {
    has_normals: bool,
    vertices: i32,
    polylines: Vec<Range<i32>>,
    faces: Vec<[i32; 3]>,
}

impl Writer {
    pub fn new(out: &mut OutputFile, has_normals: bool) -> Result<Self> {
        out.write_all(&[0; HEADER])?;
        Ok(Self { has_normals, vertices: 0, polylines: Vec::new(), faces: Vec::new() })
    }

    /// A polyline's vertices have the normal 0.
    fn write_vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        normals: &[DVec3],
    ) -> Result<()> {
        let too_many = |_| Error::other(format!("PLY holds at most {} vertices", i32::MAX));
        self.vertices = (self.vertices as usize + points.len()).try_into().map_err(too_many)?;
        for (index, point) in points.iter().enumerate() {
            out.write_all(point.to_array().map(f64::to_le_bytes).as_flattened())?;
            if self.has_normals {
                let normal = normals.get(index).copied().unwrap_or_default().as_vec3();
                out.write_all(normal.to_array().map(f32::to_le_bytes).as_flattened())?;
            }
        }
        Ok(())
    }

    fn header(&self) -> String {
        let mut text = format!("element vertex {}\n", self.vertices);
        text += "property double x\nproperty double y\nproperty double z\n";
        if self.has_normals {
            text += "property float nx\nproperty float ny\nproperty float nz\n";
            text += &format!("element face {}\n", self.faces.len());
            text += "property list uchar int vertex_indices\n";
        }
        let edges: usize = self.polylines.iter().map(|vertices| vertices.len() - 1).sum();
        if edges > 0 || !self.has_normals {
            text += &format!("element edge {edges}\nproperty int vertex1\nproperty int vertex2\n");
        }
        let text = format!(" deboor\n{text}end_header\n");
        let start = "ply\nformat binary_little_endian 1.0\ncomment";
        format!("{start}{text:>width$}", width = HEADER - start.len())
    }
}

impl Encoder for Writer {
    fn begin(&mut self, _: &mut OutputFile, _: usize, _: Option<&Item>) -> Result<()> {
        self.polylines.push(self.vertices..self.vertices);
        Ok(())
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        _: Option<&[f64]>,
    ) -> Result<()> {
        self.write_vertices(out, points, &[])
    }

    fn end(&mut self, _: &mut OutputFile) -> Result<()> {
        if let Some(polyline) = self.polylines.last_mut() {
            polyline.end = self.vertices;
        }
        Ok(())
    }

    fn mesh(&mut self, out: &mut OutputFile, _: usize, _: Option<&str>, mesh: &Mesh) -> Result<()> {
        let first = self.vertices;
        let face = |corners: &[u32; 3]| corners.map(|corner| first.wrapping_add_unsigned(corner));
        self.faces.extend(mesh.triangles.iter().map(face));
        self.write_vertices(out, &mesh.positions, &mesh.normals)
    }

    fn finish(&mut self, out: &mut OutputFile) -> Result<()> {
        for face in &self.faces {
            out.write_all(&[3])?;
            out.write_all(face.map(i32::to_le_bytes).as_flattened())?;
        }
        for vertex in self.polylines.iter().flat_map(|vertices| vertices.clone().skip(1)) {
            out.write_all([vertex - 1, vertex].map(i32::to_le_bytes).as_flattened())?;
        }
        out.rewind()?;
        out.write_all(self.header().as_bytes())
    }
}
