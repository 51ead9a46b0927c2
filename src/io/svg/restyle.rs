//! Writes a document again for usvg, with its CSS worked out into plain attributes.
//!
//! What usvg's tree has no place for travels in what it has: a group's `id` is the key to a
//! [`Mark`], and `shape-rendering` tells a stroke that does not scale.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::rc::Rc;

use glam::DVec2;
use usvg::roxmltree::{Document, Node, NodeId};

use super::cascade::{Cascade, is_presentation, is_shape, translate};
use super::css::{self, Declaration, Scope};
use super::survey::{Ids, MAX_DEPTH, Place, target, too_large};
use super::transform::{self, Boxed};
use super::{INKSCAPE, SVG};
use crate::io::error::{Error, Result};
use crate::io::reading::builder::{Builder, Name};
use crate::io::reading::bytes;
use crate::io::reading::text::{Joined, quote};

/// Starts the ids that we make. The character is for private use.
const OURS: char = '\u{e000}';

/// usvg's own limit.
const MAX_ELEMENTS: usize = 1_000_000;

pub(super) enum Mark {
    /// With the name that the group gives its shapes.
    Layer {
        label: String,
        name: Name,
    },
    Transform(Boxed),
}

pub(super) type Marks = HashMap<String, Mark>;

/// The mark of a group that is a layer.
pub(super) fn layer(node: Node) -> Option<Mark> {
    let is_layer =
        node.has_tag_name("g") && node.attribute((INKSCAPE, "groupmode")) == Some("layer");
    let id = node.attribute("id");
    let label = || node.attribute((INKSCAPE, "label")).or(id).unwrap_or("layer").into();
    is_layer.then(|| Mark::Layer { label: label(), name: id.map(Into::into) })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Paint {
    None,
    Some,
    Unreadable,
}

/// What an element takes from those around it, or from the `use` that shows it.
#[derive(Clone)]
struct Inherited {
    scope: Rc<Scope>,
    fill: Paint,
    stroke: Paint,
    view: DVec2,
    is_copy: bool,
    depth: u32,
}

type Properties<'a> = BTreeMap<&'a str, String>;

struct Restyler<'a, 'b> {
    cascade: &'a Cascade<'a>,
    ids: &'a Ids<'a>,
    builder: &'a mut Builder<'b>,
    out: String,
    marks: Marks,
    /// A `use` gets a copy of its target for each way in which that inherits.
    copies: Vec<(Node<'a, 'a>, Inherited)>,
    copy_numbers: HashMap<(NodeId, *const Scope, Paint, Paint), usize>,
    elements: usize,
    warnings: usize,
}

pub(super) fn restyle<'a>(
    xml: &'a Document<'a>,
    cascade: &'a Cascade<'a>,
    ids: &'a Ids<'a>,
    builder: &'a mut Builder,
) -> Result<(String, Marks)> {
    let (out, marks, copies, copy_numbers) = Default::default();
    let mut restyler = Restyler {
        cascade,
        ids,
        builder,
        out,
        marks,
        copies,
        copy_numbers,
        elements: 0,
        warnings: 0,
    };
    let (scope, view) = (Rc::default(), DVec2::splat(100.0));
    let inherited =
        Inherited { scope, fill: Paint::Some, stroke: Paint::None, view, is_copy: false, depth: 0 };
    restyler.element(xml.root_element(), None, &inherited)?;
    restyler.out.truncate(restyler.out.len().saturating_sub("</svg>".len()));
    restyler.out += "<defs>";
    let mut number = 0;
    while let Some((node, inherited)) = restyler.copies.get(number).cloned() {
        restyler.element(node, Some(format!("{OURS}copy{number}")), &inherited)?;
        number += 1;
    }
    Ok((restyler.out + "</defs></svg>", restyler.marks))
}

/// usvg drops the ids within a copy, so the group of a [`Mark::Transform`] is known by a translation:
/// this in y, and its number in x.
const SIGN: f32 = 1.0 / (1_u128 << 100) as f32;

/// The transform that a group stands for, in place of its own.
pub(super) fn boxed_transform<'a>(group: &usvg::Group, marks: &'a Marks) -> Option<&'a Boxed> {
    let usvg::Transform { tx, ty, .. } = group.transform();
    match (ty == SIGN).then(|| marks.get(&format!("{OURS}{tx}")))?? {
        Mark::Transform(boxed) => Some(boxed),
        Mark::Layer { .. } => None,
    }
}

impl<'a> Restyler<'a, '_> {
    fn element(
        &mut self,
        node: Node<'a, 'a>,
        mut id: Option<String>,
        outer: &Inherited,
    ) -> Result<()> {
        let tag = node.tag_name().name();
        if !matches!(node.tag_name().namespace(), None | Some(SVG)) || tag == "style" {
            return Ok(());
        }
        self.elements += 1;
        bytes::check_unpacked(node.document().input_text().len(), self.out.len() as u64)?;
        if self.elements > 2 * MAX_ELEMENTS || outer.depth > MAX_DEPTH {
            return Err(too_large());
        }
        let mut inner = Inherited { depth: outer.depth + 1, ..outer.clone() };
        let style = css::uncommented(node.attribute("style").unwrap_or_default());
        let declarations = self.cascade.declarations(node, &style);
        let mut properties = self.properties(node, &declarations, &mut inner);
        if tag == "svg" {
            inner.view = view_size(node).unwrap_or(outer.view);
        }
        let is_root = node.parent_element().is_none();
        let boxed =
            resolve_transform(node, &mut properties, if is_root { inner.view } else { outer.view });
        let is_wrapped = boxed.is_some();
        if let Some(boxed) = boxed {
            let number = self.marks.len();
            self.mark(Mark::Transform(boxed));
            // A copy's id must be on its outermost element.
            self.out += "<g";
            self.attribute("id", &id.take().unwrap_or_default());
            _ = write!(self.out, "><g transform=\"translate({number} {SIGN:e})\">");
        }
        if !outer.is_copy {
            id = layer(node).map(|mark| self.mark(mark)).or(node.attribute("id").map(Into::into));
        }
        properties.extend(id.map(|id| ("id", id)));
        if properties.remove("vector-effect").is_some_and(|effect| effect == "non-scaling-stroke")
            && is_shape(node)
        {
            properties.insert("shape-rendering", "crispEdges".into());
        }
        let href = node.attributes().filter(|a| a.name() == "href").min_by_key(|a| a.namespace());
        let copy =
            target(node, self.ids).filter(|_| tag == "use").map(|target| self.copy(target, &inner));
        properties.extend(
            copy.or(href.filter(|_| tag != "image").map(|a| a.value().into()))
                .map(|to| ("href", to)),
        );

        _ = write!(self.out, "<{tag}");
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            let name = attribute.name();
            let is_done = ["id", "href", "style", "class", "shape-rendering"].contains(&name);
            if !is_done && !is_presentation(name) && !properties.contains_key(name) {
                self.attribute(name, attribute.value());
            }
        }
        properties.iter().for_each(|(name, value)| self.attribute(name, value));
        self.out.push('>');
        node.children()
            .filter(Node::is_element)
            .try_for_each(|child| self.element(child, None, &inner))?;
        write!(self.out, "</{tag}>{}", if is_wrapped { "</g></g>" } else { "" })
            .map_err(Error::invalid)
    }

    /// The strongest declaration of each property that has a meaning.
    fn properties<'c>(
        &mut self,
        node: Node,
        declarations: &[Declaration<'c>],
        inner: &mut Inherited,
    ) -> Properties<'c> {
        let is_variable = |declaration: &&Declaration| declaration.name.starts_with("--");
        let variables: HashMap<_, _> = declarations
            .iter()
            .filter(is_variable)
            .map(|d| (d.name.into(), d.value.into()))
            .collect();
        if !variables.is_empty() {
            inner.scope = Rc::new(Scope { variables, outer: Some(inner.scope.clone()) });
        }
        let (mut properties, mut unreadable) = (Properties::new(), BTreeMap::new());
        for &Declaration { name, value, .. } in declarations.iter().filter(|d| !is_variable(d)) {
            let computed = inner.scope.compute(value);
            if let Some(value) = computed.as_deref().and_then(|value| translate(name, value)) {
                properties.insert(name, value.into());
                continue;
            }
            unreadable.insert(name, value);
            // A variable fails too late for a weaker declaration to step in.
            if css::is_computed(value) {
                properties.remove(name);
            }
        }
        unreadable.retain(|name, _| !properties.contains_key(name));
        properties.retain(|_, value| !value.is_empty());
        for (name, paint) in [("fill", &mut inner.fill), ("stroke", &mut inner.stroke)] {
            *paint = match properties.get(name).map(String::as_str) {
                None if unreadable.contains_key(name) && *paint == Paint::None => Paint::Unreadable,
                None | Some("inherit") => *paint,
                Some("none") => Paint::None,
                Some(_) => Paint::Some,
            };
        }
        // A browser would draw nothing. A line in the wrong colour is the smaller loss.
        match (inner.fill, inner.stroke) {
            _ if !is_shape(node) => {}
            (Paint::None | Paint::Unreadable, Paint::Unreadable) => {
                _ = properties.insert("stroke", "currentColor".into())
            }
            (Paint::Unreadable, _) => _ = properties.insert("fill", "currentColor".into()),
            _ => {}
        }
        for (name, value) in unreadable {
            // The survey has told of a transform attribute. Finding a line takes a pass over the text.
            if !inner.is_copy && self.warnings < 5 && node.attribute("transform") != Some(value) {
                self.warnings += 1;
                self.builder.warn(format_args!(
                    "{}: {name}: {} cannot be read",
                    Place(node),
                    quote(value)
                ));
            }
        }
        properties
    }

    fn mark(&mut self, mark: Mark) -> String {
        let key = format!("{OURS}{}", self.marks.len());
        self.marks.insert(key.clone(), mark);
        key
    }

    /// The link to a copy of `target` that inherits this.
    fn copy(&mut self, target: Node<'a, 'a>, inherited: &Inherited) -> String {
        let key = (target.id(), Rc::as_ptr(&inherited.scope), inherited.fill, inherited.stroke);
        let number = self.copy_numbers.entry(key).or_insert_with(|| {
            self.copies.push((target, Inherited { is_copy: true, ..inherited.clone() }));
            self.copies.len() - 1
        });
        format!("#{OURS}copy{number}")
    }

    fn attribute(&mut self, name: &str, value: &str) {
        let value = value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        _ = write!(self.out, " {name}=\"{value}\"");
    }
}

/// Joins the transform properties into one matrix, unless that needs the element's own box.
fn resolve_transform(node: Node, properties: &mut Properties, view: DVec2) -> Option<Boxed> {
    let single = |name| Some(transform::of_property(name, &properties.remove(name)?));
    let mut list: String =
        ["translate", "rotate", "scale"].into_iter().filter_map(single).collect();
    list.extend(properties.remove("transform"));
    let is_own = properties.remove("transform-box").is_some_and(|kind| kind != "view-box");
    if list.is_empty() {
        return None;
    }
    if is_own && (is_shape(node) || ["g", "a", "use"].contains(&node.tag_name().name())) {
        return Some(Boxed {
            list,
            origin: properties.remove("transform-origin").unwrap_or_default(),
        });
    }
    let matrix = transform::parse(&list, view)?.to_cols_array();
    properties.insert("transform", format!("matrix({})", Joined(&matrix, " ")));
    None
}

/// The size that percentages inside an `svg` element refer to.
fn view_size(node: Node) -> Option<DVec2> {
    if let Some(Ok(view)) = node.attribute("viewBox").map(str::parse::<svgtypes::ViewBox>) {
        return Some(DVec2::new(view.w, view.h));
    }
    let side = |name| css::quantity(node.attribute(name)?, 0).filter(|side| side.1 != "%");
    Some(DVec2::new(side("width")?.0, side("height")?.0))
}
