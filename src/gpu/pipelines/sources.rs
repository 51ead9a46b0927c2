//! Which files make up each shader, and the constants that specialise it.

use std::fmt::Write;

use super::unroll::{select_lines, unroll};
use crate::gpu::resident::records::*;

macro_rules! files {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl"))),+) };
}

/// What a compute pipeline does, or which draw a render pipeline is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Stage {
    Gather,
    MarkExact,
    Cull,
    Count(Kind),
    Settle,
    Scan,
    Measure(Kind),
    Emit(Kind),
    March(Kind),
    FindPhases(Kind),
    SpliceExact,
    FindOverlaps,
    Pick,
    Evaluate(Kind),
    Slim,
    Stroke,
    Probe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shader {
    pub stage: Stage,
    mode: u32,
}

impl Stage {
    /// The stage for these flags. Those that matter little stay variables, so that few variants are
    /// compiled.
    pub fn with(self, flags: u32) -> Shader {
        let passes = MASKED | CORES | EDGES | ONLY_OPAQUE | ONLY_TRANSLUCENT;
        let constant = match self {
            Self::Cull | Self::Count(_) => CAMERA | PERSPECTIVE | CLIPPED,
            Self::March(_) => CAMERA | PERSPECTIVE | CLIPPED | DETAILS,
            Self::Emit(_) if flags & DASHES == 0 => CAMERA | DETAILS,
            Self::Emit(_) => CAMERA | DETAILS | DASHES | PERSPECTIVE,
            Self::Measure(_) | Self::FindPhases(_) | Self::FindOverlaps | Self::Pick => PERSPECTIVE,
            Self::Slim => PERSPECTIVE | LEVEL | WORLD_WIDTH | CLOSED | SHADED | passes,
            Self::Stroke => PERSPECTIVE | CLOSED | SHADED | NOT_SLIM | passes,
            _ => 0,
        };
        Shader { stage: self, mode: flags & constant }
    }

    /// The entry point of a compute stage, its kind, and its text after the shared records.
    fn parts(self) -> (&'static str, Option<Kind>, &'static str) {
        match self {
            Self::Gather => ("gather", None, files!("resident/bound_points")),
            Self::MarkExact => {
                ("mark_exact", None, files!("compute/bindings", "compute/deep_zoom"))
            }
            Self::Cull => {
                ("cull", None, files!("compute/bindings", "compute/placement", "compute/cull"))
            }
            Self::Count(kind) => (
                "count",
                Some(kind),
                files!(
                    "compute/bindings",
                    "compute/placement",
                    "compute/de_boor",
                    "compute/hull",
                    "compute/chords",
                    "compute/trim",
                    "compute/fit",
                    "compute/count"
                ),
            ),
            Self::March(kind) => (
                "march",
                Some(kind),
                files!(
                    "compute/bindings",
                    "compute/placement",
                    "compute/de_boor",
                    "compute/hull",
                    "compute/chords",
                    "compute/rounds",
                    "compute/arguments",
                    "compute/march",
                    "compute/small_scene"
                ),
            ),
            Self::Settle => {
                ("settle", None, files!("compute/bindings", "compute/rounds", "compute/settle"))
            }
            Self::Scan => {
                ("scan", None, files!("compute/bindings", "compute/arguments", "compute/scan"))
            }
            Self::Measure(kind) => (
                "measure",
                Some(kind),
                files!("compute/bindings", "compute/de_boor", "compute/dash"),
            ),
            Self::FindPhases(kind) => (
                "find_phases",
                Some(kind),
                files!("compute/bindings", "compute/de_boor", "compute/dash", "compute/phase"),
            ),
            Self::Emit(kind) => (
                "emit",
                Some(kind),
                files!("compute/bindings", "compute/de_boor", "compute/dash", "compute/emit"),
            ),
            Self::SpliceExact => {
                ("splice_exact", None, files!("compute/bindings", "compute/deep_zoom"))
            }
            Self::FindOverlaps => (
                "find_overlaps",
                None,
                files!("compute/bindings", "draw/screen", "compute/overlap"),
            ),
            Self::Pick => ("pick", None, files!("compute/bindings", "draw/screen", "compute/pick")),
            Self::Evaluate(kind) => (
                "evaluate",
                Some(kind),
                files!("compute/bindings", "compute/de_boor", "compute/evaluate"),
            ),
            Self::Probe => ("", None, files!("draw/probe")),
            Self::Slim => (
                "",
                None,
                files!("draw/screen", "draw/quad", "draw/paint", "draw/output", "draw/slim"),
            ),
            Self::Stroke => (
                "",
                None,
                files!(
                    "draw/screen",
                    "draw/quad",
                    "draw/paint",
                    "draw/output",
                    "draw/coverage",
                    "draw/stroke"
                ),
            ),
        }
    }

    pub fn entry(self) -> &'static str {
        self.parts().0
    }
}

impl Shader {
    /// The draw for these flags of strokes, frame and pass. Either flat cap counts as butt.
    pub fn draw(flags: u32) -> Self {
        let flags = flags | if flags & SQUARE_CAP == 0 { 0 } else { BUTT_CAP };
        if flags & NOT_SLIM == 0 {
            Stage::Slim.with(flags)
        } else {
            Stage::Stroke.with(flags | CLOSED)
        }
    }

    pub fn has(self, flags: u32) -> bool {
        self.mode & flags != 0
    }

    pub fn source(self, backend: wgpu::Backend) -> String {
        let mut source = String::new();
        let mut define = |name: &str, value: &dyn std::fmt::Display| {
            writeln!(source, "const {name} = {value};").expect("a string takes any text");
        };
        CONSTANTS.iter().for_each(|(name, value)| define(name, &format_args!("{value}u")));
        LENGTHS.iter().for_each(|(name, value)| define(name, &format_args!("{value}i")));
        define("MODE", &format_args!("{}u", self.mode));
        let (_, kind, text) = self.stage.parts();
        let degree = kind.map_or(0, Kind::degree) as i32;
        if let Some(kind) = kind {
            define("KIND", &format_args!("{}u", kind.code()));
            define("ANY_DEGREE", &kind.takes_any());
            define("DEGREE", &format_args!("{degree}i"));
            define("RATIONAL", &kind.is_rational());
        }
        // wgpu's GLSL for a sample mask does not compile.
        let has_mask = backend != wgpu::Backend::Gl;
        let has = |flag: &str| match flag {
            "SAMPLE_MASK" => self.has(MASKED) && has_mask,
            "SAMPLE_INDEX" => self.has(MASKED) && !has_mask,
            _ => {
                let found = CONSTANTS.iter().find(|(name, _)| *name == flag);
                self.has(found.expect("a line depends on known flags").1)
            }
        };
        // The points of a window that each `advance` loads start at FIRST_NEW.
        let (window, first_new) = match kind {
            None => ("", 0),
            Some(kind) if kind.takes_any() => (files!("compute/any_degree"), 0),
            Some(_) => (files!("compute/sliding"), degree),
        };
        let own = [("DEGREE", degree), ("INTERVALS", 2 * degree - 1), ("FIRST_NEW", first_new)];
        let text =
            unroll(&select_lines(&[window, text].concat(), has), &[&LENGTHS[..], &own].concat());
        source + files!("resident/records", "compute/state") + &text
    }
}
