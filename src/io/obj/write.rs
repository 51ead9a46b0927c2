//! Writes OBJ.

use std::io::{Result, Write};

use glam::DVec3;

use crate::io::OutputFile;
use crate::io::reading::shapes::runs;
use crate::io::reading::text::{Exact, Joined, one_line};
use crate::io::writing::polylines::Encoder;
use crate::scene::Item;
use crate::spline::Mesh;

#[derive(Default)]
pub(in crate::io) struct Writer {
    /// The vertices written so far, and how many of them earlier elements have used.
    vertices: usize,
    used: usize,
    normals: usize,
    curve: Option<usize>,
}

impl Writer {
    /// Writes a curve as exact NURBS.
    pub fn curve(&mut self, out: &mut OutputFile, index: usize, item: &Item) -> Result<()> {
        self.begin(out, index, Some(item))?;
        for net in runs(item.curve.net()) {
            for (i, point) in net.points.iter().enumerate() {
                write!(out, "v {}", Joined(&point.to_array(), " "))?;
                if let Some(weights) = net.weights {
                    write!(out, " {}", Exact(weights[i]))?;
                }
                writeln!(out)?;
            }
            self.vertices += net.points.len();
            let rational = if net.weights.is_some() { "rat " } else { "" };
            let domain = [net.knots[net.degree], net.knots[net.points.len()]];
            writeln!(out, "cstype {rational}bspline\ndeg {}", net.degree)?;
            write!(out, "curv {}", Joined(&domain, " "))?;
            self.write_indices(out)?;
            writeln!(out, "parm u {}\nend", Joined(net.knots, " "))?;
        }
        Ok(())
    }

    /// Ends a line with the vertices that no element has used yet.
    fn write_indices(&mut self, out: &mut OutputFile) -> Result<()> {
        let start = std::mem::replace(&mut self.used, self.vertices);
        (start + 1..=self.vertices).try_for_each(|vertex| write!(out, " {vertex}"))?;
        writeln!(out)
    }
}

/// Starts an object. A backslash would join the next line to its name, and `#` start a comment.
fn write_name(out: &mut OutputFile, name: Option<&str>, kind: &str, index: usize) -> Result<()> {
    match name.map(|name| one_line(name).replace(['\\', '#'], "_")) {
        Some(name) if !name.trim().is_empty() => writeln!(out, "o {name}"),
        _ => writeln!(out, "o {kind}_{index}"),
    }
}

impl Encoder for Writer {
    fn begin(&mut self, out: &mut OutputFile, curve: usize, item: Option<&Item>) -> Result<()> {
        if self.curve.replace(curve) == Some(curve) {
            return Ok(());
        }
        write_name(out, item.and_then(|item| item.name.as_deref()), "curve", curve)
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        _: Option<&[f64]>,
    ) -> Result<()> {
        self.vertices += points.len();
        points.iter().try_for_each(|point| writeln!(out, "v {}", Joined(&point.to_array(), " ")))
    }

    fn end(&mut self, out: &mut OutputFile) -> Result<()> {
        out.write_all(b"l")?;
        self.write_indices(out)
    }

    fn mesh(
        &mut self,
        out: &mut OutputFile,
        index: usize,
        name: Option<&str>,
        mesh: &Mesh,
    ) -> Result<()> {
        write_name(out, name, "surface", index)?;
        self.vertices(out, &mesh.positions, None)?;
        for normal in &mesh.normals {
            writeln!(out, "vn {}", Joined(&normal.as_vec3().to_array(), " "))?;
        }
        for triangle in &mesh.triangles {
            out.write_all(b"f")?;
            for corner in triangle.map(|corner| corner as usize + 1) {
                write!(out, " {}//{}", self.used + corner, self.normals + corner)?;
            }
            writeln!(out)?;
        }
        (self.used, self.normals, self.curve) =
            (self.vertices, self.normals + mesh.normals.len(), None);
        Ok(())
    }

    fn finish(&mut self, _: &mut OutputFile) -> Result<()> {
        Ok(())
    }
}
