//! Reads and writes files: scenes, drawings, fonts, strands and tables of points.
//!
//! Curves arrive exact, in the file's own coordinates. The extension tells the format, and any
//! file may be gzipped.
//!
//! ```
//! use deboor::io::{self, Format, ReadOptions};
//!
//! let document = io::read_bytes(io::SAMPLE.as_bytes(), Format::Json, &ReadOptions::default())?;
//! assert!(document.scene.iter().any(|item| item.curve.type_name() == "tensioned"));
//! # Ok::<(), io::Error>(())
//! ```
//!
//! [`write()`] saves curves as curves, and a [`PolylineWriter`] saves a tessellator's output.
//!
//! ```no_run
//! use deboor::io::{self, ReadOptions, WriteOptions};
//!
//! let document = io::read("font.otf", &ReadOptions::default().with_text("Spline"))?;
//! let losses = io::write("outlines.dxf", &document, &WriteOptions::default())?;
//! for warning in document.warnings.iter().chain(&losses) {
//!     eprintln!("{warning}");
//! }
//! # Ok::<(), io::Error>(())
//! ```

mod document;
#[cfg(feature = "cad")]
mod dwg;
mod dxf;
mod error;
#[cfg(feature = "font")]
mod font;
mod format;
mod hair;
mod json;
mod obj;
mod ply;
mod reading;
mod svg;
mod table;
mod tck;
mod trk;
mod trx;
#[cfg(feature = "usd")]
mod usd;
mod vtk;
mod writing;

use std::borrow::Cow;
use std::path::Path;

pub use document::appearance::Appearance;
pub use document::color::parse_color;
pub use document::layers::Layer;
pub use document::units::Units;
pub use document::{Document, ReadOptions, SurfaceItem};
pub use error::{Error, ErrorKind};
pub use format::Format;
use reading::builder::Builder;
use reading::bytes;
pub use reading::shapes::strand;
pub use writing::export::{WriteOptions, write};
pub use writing::output::OutputFile;
pub use writing::polylines::PolylineWriter;

pub use crate::scene::Up;

/// A scene file that shows all five types of curve.
pub const SAMPLE: &str = include_str!("../../assets/sample.json");

/// The name of the thread on which other crates parse a file. A panic there becomes an [`Error`],
/// so a panic hook may keep quiet about it.
pub const READER_THREAD: &str = "deboor reader";

/// Reads a file of any [`Format`].
///
/// # Errors
/// If the file cannot be opened, its format is unknown or not built in, it is damaged beyond use,
/// or it is past a limit. Lesser faults are [`Document::warnings`], unless the options are strict.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Document, Error> {
    let path = path.as_ref();
    let read = || {
        // A missing file is the likelier mistake, whatever its extension.
        path.metadata()?;
        let format = Format::of_input(path)?;
        parse(bytes::load(path)?.into(), format, Some(path), &options.for_file(path))
    };
    read().map_err(|error| error.in_file(path))
}

/// Reads a file's content from memory. It can refer to no other file.
///
/// # Errors
/// As [`read`].
pub fn read_bytes(bytes: &[u8], format: Format, options: &ReadOptions) -> Result<Document, Error> {
    parse(bytes.into(), format, None, options)
}

/// Reads a file's content from memory, as [`read`] would read a file of that name. It can refer to
/// no other file.
///
/// # Errors
/// As [`read`].
pub fn read_named(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Document, Error> {
    let read = |format| read_bytes(bytes, format, &options.for_file(name.as_ref()));
    Format::of_input(name.as_ref()).and_then(read).map_err(|error| error.in_file(name.as_ref()))
}

fn parse(
    mut bytes: Cow<[u8]>,
    format: Format,
    #[cfg_attr(not(feature = "usd"), expect(unused_variables))] path: Option<&Path>,
    options: &ReadOptions,
) -> Result<Document, Error> {
    if options.smooth && !(options.tension >= 0.0 && options.tension.is_finite()) {
        return Err(Error::invalid("tension: it must be finite and not negative"));
    }
    if let Some(unpacked) = bytes::gunzip(&bytes)? {
        bytes = unpacked.into();
    }
    if bytes.is_empty() {
        return Err(Error::invalid("the file is empty"));
    }
    let mut builder = Builder::new(options);
    match format {
        Format::Json => json::read(&bytes, &mut builder),
        Format::Trk => trk::read(&bytes, &mut builder),
        Format::Tck => tck::read(&bytes, &mut builder),
        Format::Trx => trx::read(&bytes, &mut builder),
        Format::Vtk => vtk::read(&bytes, &mut builder),
        Format::Ply => ply::read(&bytes, &mut builder),
        Format::Hair => hair::read(&bytes, &mut builder),
        Format::Dxf => dxf::read(&bytes, &mut builder),
        Format::Obj => obj::read(&bytes, &mut builder),
        Format::Table => table::read(&bytes, options.split_at_blank_lines, &mut builder),
        #[cfg(feature = "cad")]
        Format::Dwg => reading::guard::guarded(|| dwg::read(&bytes, &mut builder)),
        #[cfg(feature = "font")]
        Format::Font => reading::guard::guarded(|| font::read(&bytes, &mut builder)),
        #[cfg(feature = "svg")]
        Format::Svg => reading::guard::guarded(|| svg::read(&bytes, &mut builder)),
        #[cfg(feature = "usd")]
        Format::Usd => reading::guard::guarded(|| usd::read(&bytes, path, &mut builder)),
        #[cfg(not(all(feature = "cad", feature = "font", feature = "svg", feature = "usd")))]
        _ => Err(format.unreadable()),
    }?;
    if format != Format::Json && builder.document.scene.is_empty() {
        builder.warn("it has no curves");
    }
    builder.document.holds_strands = format.holds_strands();
    Ok(builder.finish())
}
