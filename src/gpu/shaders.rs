//! Which files make up each shader, and the constants that specialise it.

use std::fmt::Write;

use super::layout::{CONSTANTS, Kind};
use super::unroll::unroll;

macro_rules! files {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl"))),+) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    Count(Kind),
    Emit {
        kind: Kind,
        dashes: bool,
    },
    Evaluate(Kind),
    /// The stages that are the same for every degree.
    Common,
    Settle,
    Gather,
    Stroke {
        plain: bool,
    },
}

impl Shader {
    pub fn source(self) -> String {
        let mut source = String::new();
        let mut define = |name: &str, value: &dyn std::fmt::Display| {
            writeln!(source, "const {name} = {value};").expect("a string takes any text");
        };
        CONSTANTS.iter().for_each(|(name, value)| define(name, &format_args!("{value}u")));
        let (kind, stages) = match self {
            Self::Count(kind) => (Some(kind), files!("compute", "de_boor", "hull", "count")),
            Self::Emit { kind, dashes } => {
                define("DASHES", &dashes);
                (Some(kind), files!("compute", "de_boor", "dash", "emit"))
            }
            Self::Evaluate(kind) => (Some(kind), files!("compute", "de_boor", "evaluate")),
            Self::Common => {
                (None, files!("compute", "scan", "splice", "ranges", "screen", "overlap", "pick"))
            }
            Self::Settle => (None, files!("settle")),
            Self::Gather => (None, files!("gather")),
            Self::Stroke { plain } => {
                define("PLAIN", &plain);
                (None, files!("screen", "coverage", "stroke"))
            }
        };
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
