//! The properties of an element, as a browser finds them, and in words that usvg knows.

use std::borrow::Cow;

use glam::DVec2;
use simplecss::{AttributeOperator, PseudoClass, Selector};
use usvg::roxmltree::{Document, Node};

use super::css::{self, Declaration, Rule};
use super::transform;
use crate::io::document::color::{Hex, parse_color};

/// simplecss knows no `:root`. An attribute has the same specificity.
const ROOT: &str = "deboor-root";

/// The properties that bear on outlines and their strokes, and that usvg reads.
const KNOWN: [&str; 21] = [
    "fill",
    "stroke",
    "stroke-width",
    "stroke-opacity",
    "fill-opacity",
    "opacity",
    "color",
    "stroke-linecap",
    "stroke-linejoin",
    "stroke-miterlimit",
    "stroke-dasharray",
    "stroke-dashoffset",
    "stop-color",
    "stop-opacity",
    "display",
    "visibility",
    "font-size",
    "transform",
    "transform-origin",
    "background-color",
    "overflow",
];

/// Those that usvg does not read.
const NEW: [&str; 5] = ["vector-effect", "transform-box", "translate", "rotate", "scale"];

/// Attributes of shapes that CSS can set too.
const GEOMETRY: [&str; 10] = ["d", "cx", "cy", "r", "rx", "ry", "x", "y", "width", "height"];

pub(super) fn is_shape(node: Node) -> bool {
    let shapes = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
    shapes.contains(&node.tag_name().name())
}

fn property(name: &str) -> Option<&'static str> {
    KNOWN
        .iter()
        .chain(&NEW)
        .chain(&GEOMETRY)
        .copied()
        .find(|known| known.eq_ignore_ascii_case(name))
}

/// Whether a property can be given as an attribute.
pub(super) fn is_presentation(name: &str) -> bool {
    KNOWN.contains(&name) || name == "vector-effect"
}

/// The text of all style sheets, ready for [`Cascade::new`].
pub(super) fn style_sheets(xml: &Document) -> Vec<String> {
    let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
    let is_sheet =
        |node: &Node| node.has_tag_name("style") && node.attribute("type").is_none_or(is_css);
    let text = |sheet: Node| {
        let text: String =
            sheet.children().filter(Node::is_text).filter_map(|t| t.text()).collect();
        css::uncommented(&text).replace(":root", &format!("[{ROOT}]"))
    };
    xml.descendants().filter(is_sheet).map(text).collect()
}

pub(super) struct Cascade<'a> {
    rules: Vec<Rule<'a>>,
    /// Each with the place of its rule, from the weakest to the strongest.
    selectors: Vec<(Selector<'a>, usize)>,
}

impl<'a> Cascade<'a> {
    pub fn new(sheets: &'a [String]) -> Self {
        let mut rules = Vec::new();
        sheets.iter().for_each(|sheet| css::add_rules(sheet, 0, &mut rules));
        let mut selectors = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            let parsed = css::split(rule.selectors, b",").filter_map(Selector::parse);
            selectors.extend(parsed.map(|selector| (selector, index)));
        }
        selectors.sort_by_cached_key(|(selector, _)| selector.specificity());
        Self { rules, selectors }
    }

    pub fn selector_count(&self) -> usize {
        self.selectors.len()
    }

    /// Whether usvg by itself finds the same properties in this document.
    pub fn is_plain(&self, xml: &Document) -> bool {
        let is_plain_rule = |rule: &Rule| {
            let is_seen = !rule.is_nested && !rule.selectors.contains(ROOT);
            rule.declarations.iter().all(|d| is_plain(d) && (is_seen || property(d.name).is_none()))
        };
        let mut checked = "";
        let mut attributes = xml.descendants().flat_map(|node| node.attributes());
        self.rules.iter().all(is_plain_rule)
            && attributes.all(|attribute| match (attribute.name(), attribute.value()) {
                // Neighbours mostly share their style.
                ("style", style) => {
                    std::mem::replace(&mut checked, style) == style
                        || css::declarations(&css::uncommented(style)).all(|d| is_plain(&d))
                }
                (name, value) => {
                    !is_presentation(name)
                        || is_plain(&Declaration { name, value, important: false })
                }
            })
    }

    /// What is declared for an element, from the weakest to the strongest. `style` is its attribute.
    pub fn declarations<'b>(&'b self, node: Node<'b, '_>, style: &'b str) -> Vec<Declaration<'b>> {
        let attributes =
            node.attributes().filter(|a| a.namespace().is_none() && is_presentation(a.name()));
        let mut all: Vec<_> = attributes
            .map(|a| Declaration { name: a.name(), value: a.value().trim(), important: false })
            .collect();
        let matching =
            self.selectors.iter().filter(|(selector, _)| selector.matches(&Element(node)));
        all.extend(matching.flat_map(|(_, rule)| &self.rules[*rule].declarations));
        all.extend(css::declarations(style));
        all.retain_mut(|declaration| match property(declaration.name) {
            Some(name) => {
                declaration.name = name;
                is_shape(node) || !GEOMETRY.contains(&name)
            }
            None => declaration.name.starts_with("--"),
        });
        all.sort_by_key(|declaration| declaration.important);
        all
    }
}

fn is_plain(&Declaration { name, value, .. }: &Declaration) -> bool {
    match property(name) {
        // usvg gives up on a block at a variable.
        None => !name.starts_with("--"),
        Some("width" | "height") => true,
        Some(known) if !KNOWN.contains(&known) => value == "none",
        Some("transform") if value != "none" => value.parse::<svgtypes::Transform>().is_ok(),
        Some(known) => {
            known == name
                && !css::is_computed(value)
                && translate(name, value).is_some_and(|new| new == value)
        }
    }
}

/// A computed value as usvg spells it, or `None` if it has no meaning. It is empty if the property
/// is as good as not set.
pub(super) fn translate<'a>(name: &str, value: &'a str) -> Option<Cow<'a, str>> {
    let is = |keyword: &str| value.eq_ignore_ascii_case(keyword);
    Some(match name {
        _ if value.is_empty() || is("unset") || is("revert") => "".into(),
        _ if is("inherit") => "inherit".into(),
        "fill" if is("initial") => "black".into(),
        "stroke" if is("initial") => "none".into(),
        _ if is("initial") => "".into(),
        _ if is("none") => "none".into(),
        "fill" | "stroke" if value.starts_with("url(") => {
            let (server, fallback) = value.split_once(')')?;
            match fallback.trim() {
                _ if svgtypes::Paint::from_str(value).is_ok() => value.into(),
                fallback => {
                    format!("{server}) {}", color(fallback).unwrap_or("black".into())).into()
                }
            }
        }
        "fill" | "stroke" => {
            color(value).or(svgtypes::Paint::from_str(value).is_ok().then_some(value.into()))?
        }
        "color" | "stop-color" | "background-color" => color(value)?,
        "transform" => transform::parse(value, DVec2::ONE).map(|_| value.into())?,
        "d" => value.strip_prefix("path(")?.trim_matches([')', '"', '\'', ' ']).into(),
        _ => value.into(),
    })
}

fn color(value: &str) -> Option<Cow<'_, str>> {
    if value.eq_ignore_ascii_case("currentColor") {
        return Some("currentColor".into());
    }
    let color = parse_color(value).ok()?;
    let known = value.parse::<svgtypes::Color>().map(|c| [c.red, c.green, c.blue, c.alpha]);
    Some(if known.is_ok_and(|known| known == color.to_array()) {
        value.into()
    } else {
        Hex(color).to_string().into()
    })
}

struct Element<'a, 'b>(Node<'a, 'b>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        match name {
            ROOT => self.0.parent_element().is_none(),
            _ => self.0.attribute(name).is_some_and(|value| operator.matches(value)),
        }
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
