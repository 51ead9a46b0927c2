//! USD. openusd composes the layers; the meaning of transforms, instancers and curves is here.

mod assets;
mod curves;
mod layer_binary;
mod layer_text;
mod prims;
mod transform;
mod values;

use std::path::Path;

use glam::DAffine3;
use openusd::pcp;
use openusd::sdf::Value;

use super::error::{Error, Result, bail};
use super::reading::builder::Builder;
use super::reading::text::one_line;
use super::{Units, Up};
use crate::Color;
use prims::{Composer, Node};

/// The deepest nesting of prims, and of brackets in a text layer.
const MAX_DEPTH: usize = 256;

/// The unit of a stage that names none.
const DEFAULT_METRES: f64 = 0.01;

/// With no `path`, the stage can refer to no other file.
pub(super) fn read(bytes: &[u8], path: Option<&Path>, builder: &mut Builder) -> Result<()> {
    if builder.options.frame.is_some_and(|frame| !frame.is_finite()) {
        bail!("frame: it must be finite");
    }
    let stage = assets::open(bytes, path)?;
    match stage.stage_metadata("upAxis").map_err(damaged)? {
        Some(Value::Token(axis)) if axis.as_str() == "Z" => builder.set_up(Up::Z),
        Some(Value::String(axis)) if axis == "Z" => builder.set_up(Up::Z),
        _ => {}
    }
    let metres = match stage.stage_metadata("metersPerUnit").map_err(damaged)? {
        Some(Value::Double(metres)) => metres,
        Some(Value::Float(metres)) => metres.into(),
        Some(Value::Int64(metres)) => metres as f64,
        _ => DEFAULT_METRES,
    };
    builder.document.units = Units::from_millimetres(1000.0 * metres);
    let root = Composer::new(&stage, builder).root()?;
    for error in stage.composition_errors() {
        let message = one_line(&error.to_string());
        match error {
            pcp::Error::ArcCycle(_) | pcp::Error::SublayerCycle { .. } => {
                bail!("it contains itself: {message}")
            }
            _ => builder.fault(message)?,
        }
    }
    drop(stage);
    root.size.check()?;
    // Hermite curves come last, so that the others have the same numbers with them or without.
    [false, true].into_iter().try_for_each(|wants_hermite| {
        let (transform, color) = (DAffine3::IDENTITY, Color::BLACK);
        let context =
            Context { transform, color, is_guide: false, is_inactive: false, wants_hermite };
        expand(&root, "", context, builder)
    })
}

/// An error of openusd, with its chain of causes.
fn damaged(error: impl std::fmt::Display) -> Error {
    Error::invalid(one_line(&format!("{error:#}")))
}

/// What a prim takes from those above it.
#[derive(Clone, Copy)]
struct Context {
    transform: DAffine3,
    color: Color,
    is_guide: bool,
    is_inactive: bool,
    wants_hermite: bool,
}

fn expand(node: &Node, path: &str, outer: Context, builder: &mut Builder) -> Result<()> {
    if outer.wants_hermite && !node.holds_hermite {
        return Ok(());
    }
    let transform = node.transform.within(outer.transform);
    let color = node.color.unwrap_or(outer.color);
    let is_guide = node.is_guide.unwrap_or(outer.is_guide);
    if let Some(kind) = node.skipped.as_ref().filter(|_| !outer.wants_hermite) {
        builder.skip(kind);
    }
    let name = (!node.curves.is_empty()).then(|| path.into());
    for strand in node.curves.iter().filter(|_| node.is_hermite == outer.wants_hermite) {
        builder.entity(format_args!("a curve of {path}"), |builder| {
            let (curve, style) = strand.placed(transform, color)?;
            builder.add_as(curve, style, &name, !is_guide && !outer.is_inactive)
        })?;
    }
    for child in &node.children {
        let transform = transform * child.placement;
        let is_inactive = outer.is_inactive || child.is_inactive;
        let context = Context { transform, color, is_guide, is_inactive, ..outer };
        expand(&child.node, &format!("{path}/{}", child.name), context, builder)?;
    }
    Ok(())
}
