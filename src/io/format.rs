//! The formats, and their extensions.

use std::fmt;
use std::path::Path;

use super::error::{Error, Result};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A scene file or a polyline file.
    Json,
    /// SVG and SVGZ. Reading needs the feature `svg`.
    Svg,
    /// DXF, text or binary.
    Dxf,
    /// DWG, with the feature `cad`.
    Dwg,
    /// TrueType and OpenType, also as WOFF and WOFF2, with the feature `font`.
    Font,
    /// Wavefront OBJ.
    Obj,
    /// USD as text, crate or package, with the feature `usd`.
    Usd,
    /// TrackVis tracks.
    Trk,
    /// MRtrix tracks.
    Tck,
    /// Cem Yuksel's hair format.
    Hair,
    /// A table of points: CSV, TSV or plain text.
    Table,
    /// PLY's edges. It is written in binary, with faces for surfaces.
    Ply,
    /// TRX tracks.
    Trx,
    /// VTK polydata, legacy or XML.
    Vtk,
}

const FORMATS: [(Format, &str, &[&str]); 14] = [
    (Format::Json, "JSON", &["json"]),
    (Format::Svg, "SVG", &["svg", "svgz"]),
    (Format::Dxf, "DXF", &["dxf"]),
    (Format::Dwg, "DWG", &["dwg"]),
    (Format::Font, "font", &["ttf", "otf", "ttc", "woff", "woff2"]),
    (Format::Obj, "OBJ", &["obj"]),
    (Format::Usd, "USD", &["usd", "usda", "usdc", "usdz"]),
    (Format::Trk, "TRK", &["trk"]),
    (Format::Tck, "TCK", &["tck"]),
    (Format::Trx, "TRX", &["trx"]),
    (Format::Vtk, "VTK", &["vtk", "vtp"]),
    (Format::Hair, "HAIR", &["hair"]),
    (Format::Table, "table", &["csv", "tsv", "txt", "dat"]),
    (Format::Ply, "PLY", &["ply"]),
];

/// A path's extension in lower case, before any `.gz`.
pub(super) fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    Some(name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.into())
}

impl Format {
    /// The format that a path's extension names, in any letter case and before any `.gz`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = extension(path.as_ref())?;
        FORMATS.iter().find(|(.., known)| known.contains(&&*extension)).map(|entry| entry.0)
    }

    /// Whether its files hold hair or tracts, which read best when lit as strands.
    pub(super) fn holds_strands(self) -> bool {
        matches!(self, Self::Trk | Self::Tck | Self::Trx | Self::Hair | Self::Usd)
    }

    /// Whether surfaces are written to it as meshes. Other formats take their isolines.
    pub fn holds_meshes(self) -> bool {
        matches!(self, Self::Obj | Self::Ply)
    }

    pub(super) fn of_input(path: &Path) -> Result<Self> {
        Self::from_path(path).ok_or_else(|| {
            let known: Vec<_> = FORMATS.iter().flat_map(|entry| entry.2).copied().collect();
            Error::unsupported(format!("the extension is none of .{}", known.join(", .")))
        })
    }

    /// Why this build has no reader for the format.
    #[cfg(not(all(feature = "cad", feature = "font", feature = "svg", feature = "usd")))]
    pub(super) fn unreadable(self) -> Error {
        let feature = match self {
            Self::Svg => "svg",
            Self::Dwg => "cad",
            Self::Font => "font",
            _ => "usd",
        };
        Error::unsupported(format!("reading it needs a build with the cargo feature `{feature}`"))
    }

    /// The format of an output, whose extension must be among `allowed`.
    pub(super) fn of_output(path: &Path, what: &str, allowed: &[&str]) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let is_allowed = allowed.iter().any(|known| extension.eq_ignore_ascii_case(known));
        Self::from_path(path).filter(|_| is_allowed).ok_or_else(|| {
            let message = format!("{what} can be written as .{}", allowed.join(", ."));
            Error::unsupported(message).in_file(path)
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FORMATS.iter().find(|entry| entry.0 == *self).map_or("", |entry| entry.1))
    }
}
