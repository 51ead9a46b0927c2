//! Which files make up each shader, and the constants that specialise it.

use std::fmt::Write;

use super::layout::*;
use super::unroll::unroll;

macro_rules! files {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl"))),+) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    /// With the flags that it is specialised for; see [`Shader::count`].
    Cull(u32),
    Count(Kind, u32),
    Emit(Kind, u32),
    Evaluate(Kind),
    /// The stages that are the same for every degree.
    Common,
    Settle,
    Gather,
    Stroke(u32),
}

impl Shader {
    /// The cull stage, for a frame with a camera.
    pub fn cull(flags: u32) -> Self {
        Self::Cull(flags & PERSPECTIVE | CAMERA)
    }

    /// The count stage for a frame with these flags. Those that matter little stay variables, so
    /// that few variants are compiled.
    pub fn count(kind: Kind, flags: u32) -> Self {
        Self::Count(kind, flags & (CAMERA | PERSPECTIVE))
    }

    /// The de Boor stage, and the lengths of dashes.
    pub fn emit(kind: Kind, flags: u32) -> Self {
        Self::Emit(kind, if flags & DASHES == 0 { flags & (CAMERA | DETAILS) } else { flags })
    }

    /// The draw of strokes that have these flags among them. Either flat cap counts as butt.
    pub fn stroke(flags: u32) -> Self {
        let caps = if flags & (BUTT_CAP | SQUARE_CAP) == 0 { 0 } else { BUTT_CAP };
        Self::Stroke(flags & (DASHED | TRANSLUCENT | VARYING) | caps)
    }

    pub fn source(self) -> String {
        let mut source = String::new();
        let mut define = |name: &str, value: &dyn std::fmt::Display| {
            writeln!(source, "const {name} = {value};").expect("a string takes any text");
        };
        CONSTANTS.iter().for_each(|(name, value)| define(name, &format_args!("{value}u")));
        let (kind, stages) = match self {
            Self::Cull(_) => (None, files!("compute", "placement", "cull")),
            Self::Count(kind, _) => {
                (Some(kind), files!("compute", "placement", "de_boor", "hull", "count"))
            }
            Self::Emit(kind, _) => (Some(kind), files!("compute", "de_boor", "dash", "emit")),
            Self::Evaluate(kind) => (Some(kind), files!("compute", "de_boor", "evaluate")),
            Self::Common => {
                (None, files!("compute", "scan", "splice", "ranges", "screen", "overlap", "pick"))
            }
            Self::Settle => (None, files!("settle")),
            Self::Gather => (None, files!("gather")),
            Self::Stroke(_) => (None, files!("screen", "coverage", "stroke")),
        };
        let mode = match self {
            Self::Cull(mode) | Self::Count(_, mode) | Self::Emit(_, mode) | Self::Stroke(mode) => {
                mode
            }
            _ => 0,
        };
        define("MODE", &format_args!("{mode}u"));
        let degree = kind.map_or(0, Kind::degree) as i32;
        if let Some(kind) = kind {
            define("KIND", &format_args!("{}u", kind.0));
            define("DEGREE", &format_args!("{degree}i"));
            define("RATIONAL", &kind.is_rational());
        }
        let names = [("DEGREE", degree), ("INTERVALS", 2 * degree - 1)];
        source + files!("types", "state") + &unroll(stages, &names)
    }
}
