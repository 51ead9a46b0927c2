//! Writes polylines as they come.

use std::fmt;
use std::io::Result as IoResult;
use std::path::Path;

use glam::DVec3;

use crate::io::{
    Document, Error, Format, OutputFile, SurfaceItem, Up, dxf, json, obj, ply, svg, table,
};
use crate::scene::{Item, Polyline};
use crate::spline::Mesh;

/// How one format writes polylines. Its constructor writes the file's head.
pub(crate) trait Encoder: Send + Sync {
    fn begin(&mut self, out: &mut OutputFile, curve: usize, item: Option<&Item>) -> IoResult<()>;
    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        parameters: Option<&[f64]>,
    ) -> IoResult<()>;
    fn end(&mut self, out: &mut OutputFile) -> IoResult<()>;
    fn finish(&mut self, out: &mut OutputFile) -> IoResult<()>;

    fn mesh(&mut self, _: &mut OutputFile, _: usize, _: Option<&str>, _: &Mesh) -> IoResult<()> {
        let cause = "meshes can be written as .obj, .ply";
        Err(std::io::Error::new(std::io::ErrorKind::Unsupported, cause))
    }
}

/// Writes polylines to a file one at a time, so that they need not fit in memory.
///
/// The file appears at [`finish`](Self::finish), and not at all without it.
pub struct PolylineWriter<'a> {
    out: OutputFile,
    encoder: Box<dyn Encoder>,
    items: Vec<&'a Item>,
    surfaces: &'a [SurfaceItem],
    in_polyline: bool,
}

impl<'a> PolylineWriter<'a> {
    /// Starts a `.json`, `.csv`, `.svg`, `.obj`, `.dxf` or `.ply` file for the polylines of this
    /// document's scene, which gives them their names and styles. SVG drops z.
    ///
    /// # Errors
    /// For any other extension, or if the file cannot be made.
    pub fn create(path: impl AsRef<Path>, document: &'a Document) -> Result<Self, Error> {
        let path = path.as_ref();
        let format =
            Format::of_output(path, "polylines", &["json", "csv", "svg", "obj", "dxf", "ply"])?;
        let mut out = OutputFile::create(path)?;
        let encoder = encoder(format, &mut out, document).map_err(|error| out.blame(error))?;
        Ok(Self {
            out,
            encoder,
            items: document.scene.iter().collect(),
            surfaces: &document.surfaces,
            in_polyline: false,
        })
    }

    /// Starts a `.json` polyline file, for polylines in any space.
    ///
    /// # Errors
    /// For any other extension, or if the file cannot be made.
    pub fn create_json(path: impl AsRef<Path>, up: Up) -> Result<Self, Error> {
        Format::of_output(path.as_ref(), "these polylines", &["json"])?;
        let mut out = OutputFile::create(path)?;
        let encoder = json::Polylines::new(&mut out, up).map_err(|error| out.blame(error))?;
        Ok(Self {
            out,
            encoder: Box::new(encoder),
            items: Vec::new(),
            surfaces: &[],
            in_polyline: false,
        })
    }

    /// Writes a polyline, or the next part of the last one.
    ///
    /// # Errors
    /// If a number is not finite, there is not one parameter a point, or the write fails.
    pub fn write(&mut self, polyline: Polyline<'_>) -> Result<(), Error> {
        let Polyline { curve, points, parameters, .. } = polyline;
        let fits = |t: &[f64]| t.len() == points.len() && t.iter().all(|t| t.is_finite());
        if !points.iter().all(|point| point.is_finite()) || !parameters.is_none_or(fits) {
            let cause = format!("curve {curve}: a vertex or its parameter is not a finite number");
            return Err(self.out.blame(Error::invalid(cause)));
        }
        self.encode(polyline).map_err(|error| self.out.blame(error))
    }

    /// Writes the mesh of the document's surface with this index, to an `.obj` or `.ply` file.
    ///
    /// # Errors
    /// For any other format, if there is no such surface, or if the write fails.
    pub fn write_mesh(&mut self, surface: usize, mesh: &Mesh) -> Result<(), Error> {
        let Some(item) = self.surfaces.get(surface) else {
            return Err(self.out.blame(Error::invalid(format!("there is no surface {surface}"))));
        };
        self.end_polyline()
            .and_then(|()| self.encoder.mesh(&mut self.out, surface, item.name.as_deref(), mesh))
            .map_err(|error| self.out.blame(error))
    }

    fn encode(&mut self, polyline: Polyline<'_>) -> IoResult<()> {
        if !polyline.continues {
            self.end_polyline()?;
        }
        if polyline.points.is_empty() {
            return Ok(());
        }
        if !std::mem::replace(&mut self.in_polyline, true) {
            let item = self.items.get(polyline.curve).copied();
            self.encoder.begin(&mut self.out, polyline.curve, item)?;
        }
        self.encoder.vertices(&mut self.out, polyline.points, polyline.parameters)
    }

    fn end_polyline(&mut self) -> IoResult<()> {
        if std::mem::take(&mut self.in_polyline) { self.encoder.end(&mut self.out) } else { Ok(()) }
    }

    /// Ends the file and puts it in its place.
    ///
    /// # Errors
    /// If the write fails.
    pub fn finish(mut self) -> Result<(), Error> {
        let ended = self.end_polyline().and_then(|()| self.encoder.finish(&mut self.out));
        ended.map_err(|error| self.out.blame(error))?;
        self.out.commit()
    }
}

impl fmt::Debug for PolylineWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolylineWriter").field("out", &self.out).finish_non_exhaustive()
    }
}

fn encoder(
    format: Format,
    out: &mut OutputFile,
    document: &Document,
) -> IoResult<Box<dyn Encoder>> {
    Ok(match format {
        Format::Table => Box::<table::Polylines>::default(),
        Format::Svg => Box::new(svg::Writer::new(out, document)?),
        Format::Obj => Box::<obj::Writer>::default(),
        Format::Dxf => Box::new(dxf::Writer::new(out, document)?),
        Format::Ply => Box::new(ply::Writer::new(out, !document.surfaces.is_empty())?),
        _ => Box::new(json::Polylines::with_units(out, document.up, document.units)?),
    })
}
