//! Writes a document's curves as curves.

use std::borrow::Cow;
use std::io::{Result as IoResult, Write};
use std::path::Path;

use super::polylines::Encoder;
use crate::io::{Document, Error, Format, OutputFile, dxf, json, obj, svg};

/// How to write a document.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// How near the lines must be that stand for a curve that SVG cannot hold. The default is
    /// 1e-4 of the diagonal of the scene's bounds.
    pub tolerance: Option<f64>,
}

impl WriteOptions {
    /// The same options with a [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }
}

/// Writes a document, whole or not at all, and returns a warning for each thing that was lost.
///
/// `.json` keeps every curve as it is. `.dxf` and `.obj` hold exact curves. `.svg` holds exact paths
/// for plane polynomial curves up to cubic, and lines within the tolerance for the others. DXF and
/// SVG have the true size that [`Document::units`] gives, and are the right way up.
///
/// # Errors
/// For any other extension, a tolerance that cannot be met, or if the write fails.
pub fn write(
    path: impl AsRef<Path>,
    document: &Document,
    options: &WriteOptions,
) -> Result<Vec<String>, Error> {
    let path = path.as_ref();
    let format = Format::of_output(path, "curves", &["json", "dxf", "obj", "svg"])?;
    let mut out = OutputFile::create(path)?;
    let mut warnings = Vec::new();
    let mut document = Cow::Borrowed(document);
    if format != Format::Json && !document.surfaces.is_empty() {
        warnings.push("the surfaces are written as their isolines".into());
        let drawing = document.into_owned().with_isolines();
        document = Cow::Owned(drawing.map_err(|error| out.blame(error))?);
    }
    let document = &*document;
    let written = match format {
        Format::Dxf => write_dxf(&mut out, document),
        Format::Obj => {
            if let hidden @ 1.. = document.chosen().filter(|item| !item.visible).count() {
                warnings
                    .push(format!("OBJ cannot hide a curve: {hidden} hidden ones are left out"));
            }
            write_obj(&mut out, document)
        }
        Format::Svg => {
            let tolerance =
                svg_tolerance(document, options, &mut warnings).map_err(|e| out.blame(e))?;
            write_svg(&mut out, document, tolerance)
        }
        _ => json::write(&mut out, document),
    };
    written.map_err(|error| out.blame(error))?;
    out.commit().map(|()| warnings)
}

impl Document {
    /// Writes the document as a scene file, which [`read_bytes`](crate::io::read_bytes) reads back.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_json(&self, mut out: impl Write) -> IoResult<()> {
        json::write(&mut out, self)
    }
}

fn write_dxf(out: &mut OutputFile, document: &Document) -> IoResult<()> {
    let mut writer = dxf::Writer::new(out, document)?;
    document.chosen().try_for_each(|item| writer.curve(out, item))?;
    writer.finish(out)
}

fn write_obj(out: &mut OutputFile, document: &Document) -> IoResult<()> {
    let mut writer = obj::Writer::default();
    let mut visible = document.scene.iter().enumerate().filter(|(_, item)| item.visible);
    visible.try_for_each(|(index, item)| writer.curve(out, index, item))
}

fn write_svg(out: &mut OutputFile, document: &Document, tolerance: f64) -> IoResult<()> {
    let mut writer = svg::Writer::new(out, document)?;
    document.chosen().try_for_each(|item| writer.curve(out, item, tolerance))?;
    writer.finish(out)
}

/// The tolerance for the curves that SVG cannot hold, with a warning about them.
fn svg_tolerance(
    document: &Document,
    options: &WriteOptions,
    warnings: &mut Vec<String>,
) -> Result<f64, Error> {
    let boxes = document.chosen().map(|item| item.curve.bounds());
    let [low, high] = boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
    let largest = low.abs().max(high.abs()).max_element();
    // Finer than this gives millions of lines a span, or asks for digits that f64 lacks.
    let finest = (1e-12 * low.distance(high)).max(64.0 * f64::EPSILON * largest);
    let tolerance = options.tolerance.unwrap_or(finest.max(1e-4 * low.distance(high)));
    if tolerance < finest || !tolerance.is_finite() {
        let cause = format!("tolerance: {tolerance:e} cannot be met; the least is {finest:.1e}");
        return Err(Error::invalid(cause));
    }
    let inexact =
        document.chosen().filter(|item| !svg::Writer::is_exact(&item.curve.net())).count();
    if inexact > 0 {
        warnings.push(format!(
            "SVG has no weights and no degree above 3: {inexact} of the curves became lines within {tolerance:.3e}"
        ));
    }
    if low.z != 0.0 || high.z != 0.0 {
        warnings.push("SVG has no z: the curves are seen along it".into());
    }
    Ok(tolerance)
}
