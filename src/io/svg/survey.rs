//! Finds what usvg would pass over in silence: text, images, bad geometry and bad references.

use std::collections::HashMap;
use std::fmt;

use svgtypes::{SimplePathSegment, SimplifyingPathParser};
use usvg::roxmltree::{Attribute, Document, Node, NodeId};

use super::{css, transform};
use crate::io::error::{Error, Result, bail};
use crate::io::reading::builder::{Builder, Size};
use crate::io::reading::text::quote;

/// The deepest nesting of elements.
pub(super) const MAX_DEPTH: u32 = 1024;

/// Elements whose content is not drawn where it stands.
const TEMPLATES: [&str; 7] =
    ["defs", "symbol", "clipPath", "mask", "marker", "pattern", "metadata"];

/// usvg tries every CSS rule on every element. This many tries take it about a minute.
const MAX_MATCHES: u64 = 1_000_000_000;

/// The attributes that give the basic shapes their size and place.
const LENGTHS: [&str; 13] =
    ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "x1", "y1", "x2", "y2"];

pub(super) fn too_large() -> Error {
    Error::limit(format!("it is past the limits of a million elements and {MAX_DEPTH} levels"))
}

/// The first element with each id.
pub(super) type Ids<'a> = HashMap<&'a str, Node<'a, 'a>>;

/// The element that a `use` shows.
pub(super) fn target<'a>(node: Node, ids: &Ids<'a>) -> Option<Node<'a, 'a>> {
    ids.get(link(node).trim().strip_prefix('#')?).copied()
}

/// A plain `href` wins over XLink's.
fn link<'a>(node: Node<'a, '_>) -> &'a str {
    let links = node.attributes().filter(|attribute| attribute.name() == "href");
    links.min_by_key(|link| link.namespace()).map_or("", |link| link.value())
}

pub(super) fn survey<'a>(
    xml: &'a Document<'a>,
    rules: u64,
    builder: &mut Builder,
) -> Result<Ids<'a>> {
    let root = xml.root_element();
    if root.tag_name().name() != "svg" {
        bail!("the root element is {}, not \"svg\"", quote(root.tag_name().name()));
    }
    let (mut ids, mut elements) = (HashMap::new(), 0);
    for node in xml.descendants() {
        elements += u64::from(node.is_element());
        if let Some(id) = node.attribute("id") {
            ids.entry(id).or_insert(node);
        }
    }
    if rules.saturating_mul(elements) > MAX_MATCHES {
        return Err(Error::limit(format!(
            "its {rules} CSS rules times its {elements} elements are past the limit of {MAX_MATCHES}"
        )));
    }
    let mut survey = Survey { ids, sizes: HashMap::new(), builder };
    survey.visit(root, 0)?.check().map(|()| survey.ids)
}

struct Survey<'a, 'b, 'c> {
    ids: Ids<'a>,
    /// What each visited element with an id expands to; `None` while the visit is inside it.
    sizes: HashMap<NodeId, Option<Size>>,
    builder: &'b mut Builder<'c>,
}

impl<'a> Survey<'a, '_, '_> {
    fn visit(&mut self, node: Node<'a, 'a>, depth: u32) -> Result<Size> {
        if depth > MAX_DEPTH {
            return Err(
                Error::limit(format!("it is nested past the limit of {MAX_DEPTH}")).at(Place(node))
            );
        }
        if !node.has_attribute("id") {
            return self.measure(node, depth);
        }
        match self.sizes.get(&node.id()) {
            Some(Some(size)) => return Ok(*size),
            Some(None) => bail!("{}: it contains a reference to itself", Place(node)),
            None => self.sizes.insert(node.id(), None),
        };
        let size = self.measure(node, depth)?;
        self.sizes.insert(node.id(), Some(size));
        Ok(size)
    }

    fn measure(&mut self, node: Node<'a, 'a>, depth: u32) -> Result<Size> {
        if let Some(bad) = node.attributes().find(|attribute| !is_readable(node, attribute)) {
            self.fault(
                node,
                format_args!("{}: {} cannot be read", bad.name(), quote(bad.value())),
            )?;
        }
        if node.attributes().any(|attribute| names_marker(&attribute)) {
            self.builder.skip("marker");
        }
        let mut size = Size::default();
        match node.tag_name().name() {
            kind @ ("text" | "image" | "foreignObject" | "flowRoot") => self.builder.skip(kind),
            "use" => match target(node, &self.ids) {
                Some(target) => size = self.visit(target, depth + 1)?,
                None => {
                    self.fault(node, format_args!("{} is not in this file", quote(link(node))))?
                }
            },
            "path" => {
                size.curves = 1;
                for segment in SimplifyingPathParser::from(node.attribute("d").unwrap_or_default())
                {
                    size.points += 3;
                    match segment {
                        Ok(segment) if fits_f32(segment) => continue,
                        Ok(_) => {
                            self.fault(node, format_args!("it is left out: a number is beyond f32"))
                        }
                        Err(error) => self.fault(
                            node,
                            format_args!("its data is read only up to a fault: {error}"),
                        ),
                    }?;
                    break;
                }
            }
            "polyline" | "polygon" => {
                let points =
                    svgtypes::PointsParser::from(node.attribute("points").unwrap_or_default());
                size = Size { curves: 1, points: points.count() as u64 };
            }
            _ => {
                let is_drawn = |child: &Node| {
                    child.is_element() && !TEMPLATES.contains(&child.tag_name().name())
                };
                for child in node.children().filter(is_drawn) {
                    size.add(self.visit(child, depth + 1)?, 1);
                }
            }
        }
        Ok(size)
    }

    fn fault(&mut self, node: Node, cause: fmt::Arguments) -> Result<()> {
        self.builder.fault(format_args!("{}: {cause}", Place(node)))
    }
}

fn names_marker(attribute: &Attribute) -> bool {
    let is_marker =
        |(name, value): (&str, &str)| name.trim().starts_with("marker") && value.contains("url(");
    match attribute.name() {
        "style" => {
            attribute.value().split(';').filter_map(|rule| rule.split_once(':')).any(is_marker)
        }
        name => is_marker((name, attribute.value())),
    }
}

fn fits_f32(segment: SimplePathSegment) -> bool {
    use SimplePathSegment::{ClosePath, CurveTo, LineTo, MoveTo, Quadratic};
    let fit = |numbers: &[f64]| numbers.iter().all(|number| (*number as f32).is_finite());
    match segment {
        MoveTo { x, y } | LineTo { x, y } => fit(&[x, y]),
        Quadratic { x1, y1, x, y } => fit(&[x1, y1, x, y]),
        CurveTo { x1, y1, x2, y2, x, y } => fit(&[x1, y1, x2, y2, x, y]),
        ClosePath => true,
    }
}

/// False for an attribute that shapes or moves the element, but has no meaning.
fn is_readable(node: Node, attribute: &Attribute) -> bool {
    let value = attribute.value().trim();
    let is_shape = ["rect", "circle", "ellipse", "line"].contains(&node.tag_name().name());
    match attribute.name() {
        _ if attribute.namespace().is_some() || ["", "auto", "none"].contains(&value) => true,
        "transform" => {
            value.parse::<svgtypes::Transform>().is_ok()
                || css::is_computed(value)
                || transform::parse(value, glam::DVec2::ONE).is_some()
        }
        "points" => svgtypes::NumberListParser::from(value).all(|number| number.is_ok()),
        name if is_shape && LENGTHS.contains(&name) => value.parse::<svgtypes::Length>().is_ok(),
        _ => true,
    }
}

/// Prints an element's line. Finding it takes a pass over the text.
pub(super) struct Place<'a, 'b>(pub Node<'a, 'b>);

impl fmt::Display for Place<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.0.document().text_pos_at(self.0.range().start).row;
        write!(f, "the {} at line {line}", self.0.tag_name().name())
    }
}
