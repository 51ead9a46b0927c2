//! USD. openusd composes the layers; the meaning of transforms, instancers and curves is here.

mod assets;
mod curves;
mod prims;
mod transform;
mod values;

use std::path::Path;

use glam::DAffine3;
use openusd::pcp;
use openusd::sdf::Value;

use super::Up;
use super::builder::Builder;
use super::error::{Error, Result, bail};
use super::text::one_line;
use crate::Color;
use prims::{Composer, Node};

/// With no `path`, the stage can refer to no other file.
pub(super) fn read(bytes: &[u8], path: Option<&Path>, builder: &mut Builder) -> Result<()> {
    let stage = assets::open(bytes, path)?;
    match stage.stage_metadata("upAxis").map_err(damaged)? {
        Some(Value::Token(axis)) if axis.as_str() == "Z" => builder.set_up(Up::Z),
        Some(Value::String(axis)) if axis == "Z" => builder.set_up(Up::Z),
        _ => {}
    }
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
    expand(&root, "", DAffine3::IDENTITY, Color::BLACK, builder)
}

/// An error of openusd, with its chain of causes.
fn damaged(error: impl std::fmt::Display) -> Error {
    Error::invalid(one_line(&format!("{error:#}")))
}

fn expand(
    node: &Node,
    path: &str,
    outer: DAffine3,
    color: Color,
    builder: &mut Builder,
) -> Result<()> {
    let transform = node.transform.within(outer);
    let color = node.color.unwrap_or(color);
    if let Some(kind) = &node.skipped {
        builder.skip(kind);
    }
    let name = (!node.curves.is_empty()).then(|| path.into());
    for strand in &node.curves {
        builder.entity(format_args!("a curve of {path}"), |builder| {
            let (curve, style) = strand.placed(transform, color)?;
            builder.add(curve, style, &name).map(drop)
        })?;
    }
    for child in &node.children {
        let path = format!("{path}/{}", child.name);
        expand(&child.node, &path, transform * child.placement, color, builder)?;
    }
    Ok(())
}
