//! Reads the outline of every painted shape, in CSS pixels with y down.

use std::fmt;

use encoding_rs::Encoding;
use glam::{DAffine2, DVec2};
use usvg::tiny_skia_path::{PathSegment, Point};
use usvg::{Group, LineCap, Node, roxmltree};

use super::survey::survey;
use crate::io::builder::{Builder, Name};
use crate::io::color::channel;
use crate::io::error::{Error, Result};
use crate::io::outline::Outline;
use crate::io::{Up, text};
use crate::scene::{Cap, Dash, Unit};
use crate::{Color, Style};

/// The deepest nesting of elements.
pub(super) const MAX_DEPTH: u32 = 1024;

/// usvg would turn markers into shapes, and drop a shape whose clip, mask or filter is empty.
const NO_EFFECTS: &str = "* { marker: none !important; clip-path: none !important; \
    mask: none !important; filter: none !important }";

/// What a shape takes from the groups around it.
#[derive(Clone)]
struct Context {
    transform: DAffine2,
    opacity: f32,
    name: Name,
}

pub(in crate::io) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let tree = parse(&builder.text(bytes, declared_encoding(bytes)), builder)?;
    builder.set_up(Up::NegativeY);
    builder.progress(4, 5);
    let context = Context { transform: DAffine2::IDENTITY, opacity: 1.0, name: None };
    read_group(tree.root(), &context, builder)
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // Text that needs this label is neither UTF-8 nor UTF-16, whatever the label says.
    Encoding::for_label(label.as_bytes()).filter(|found| !found.name().starts_with("UTF"))
}

fn parse(text: &str, builder: &mut Builder) -> Result<usvg::Tree> {
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let text = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { text };
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let xml = roxmltree::Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let line = match error {
            UnclosedRootNode | UnexpectedEndOfStream => text.lines().count(),
            _ => error.pos().row as usize,
        };
        Error::invalid(format!("line {line}: this is not well-formed XML: {error}"))
    })?;
    survey(&xml, builder)?;
    builder.progress(1, 5);
    let options = usvg::Options {
        font_size: 16.0,
        style_sheet: Some(NO_EFFECTS.into()),
        max_depth: MAX_DEPTH,
        ..Default::default()
    };
    // No image is opened: a drawing has no business reading other files.
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_data = Box::new(|_, _, _, _| None);
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    usvg::Tree::from_xmltree(&xml, &options, &resolvers).map_err(|error| match error {
        usvg::Error::ElementsLimitReached
        | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => Error::limit(format!(
            "it is past the limits of a million elements and {MAX_DEPTH} levels"
        )),
        _ => Error::invalid(error),
    })
}

fn read_group(group: &Group, outer: &Context, builder: &mut Builder) -> Result<()> {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = group.transform();
    let local = DAffine2::from_cols_array(&[sx, ky, kx, sy, tx, ty].map(f64::from));
    let context = Context {
        transform: outer.transform * local,
        opacity: outer.opacity * group.opacity().get(),
        name: name(group.id(), outer),
    };
    for node in group.children() {
        match node {
            Node::Group(group) => read_group(group, &context, builder)?,
            Node::Path(path) if path.is_visible() => {
                let before = builder.document.scene.len();
                let place = fmt::from_fn(|f| match path.id() {
                    "" => write!(f, "the shape after the first {before} curves"),
                    id => write!(f, "the shape {}", text::quote(id)),
                });
                builder.entity(place, |builder| read_path(path, &context, builder))?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn name(id: &str, context: &Context) -> Name {
    if id.is_empty() { context.name.clone() } else { Some(id.into()) }
}

fn read_path(path: &usvg::Path, context: &Context, builder: &mut Builder) -> Result<()> {
    let Some(style) = style(path, context) else { return Ok(()) };
    let at = |p: Point| context.transform.transform_point2(DVec2::new(p.x.into(), p.y.into()));
    let mut outline = Outline::default();
    for segment in path.data().segments() {
        match segment {
            PathSegment::MoveTo(p) => outline.move_to(at(p)),
            PathSegment::LineTo(p) => outline.segment(&[at(p)]),
            PathSegment::QuadTo(a, p) => outline.segment(&[a, p].map(at)),
            PathSegment::CubicTo(a, b, p) => outline.segment(&[a, b, p].map(at)),
            PathSegment::Close => outline.close(),
        }
    }
    outline.add_to(builder, &style, &name(path.id(), context))
}

/// The shape's stroke, or a line of one pixel in the colour of its fill.
fn style(path: &usvg::Path, context: &Context) -> Option<Style> {
    let fill = path.fill().map(|fill| color(fill.paint(), fill.opacity().get() * context.opacity));
    let outline = fill.map(|color| Style::new(color, 1.0));
    let Some(stroke) = path.stroke() else { return outline };
    let color = color(stroke.paint(), stroke.opacity().get() * context.opacity);
    // A white or clear stroke around a fill is a gap between shapes. It is the fill that is seen.
    let is_unseen = |color: Color| color.a == 0 || color.r.min(color.g).min(color.b) == 255;
    if is_unseen(color) && fill.is_some_and(|fill| !is_unseen(fill)) {
        return outline;
    }
    let scale = context.transform.matrix2.determinant().abs().sqrt() as f32;
    let cap = match stroke.linecap() {
        LineCap::Butt => Cap::Butt,
        LineCap::Round => Cap::Round,
        LineCap::Square => Cap::Square,
    };
    let mut style =
        Style::new(color, stroke.width().get() * scale).with_unit(Unit::World).with_cap(cap);
    if let Some(lengths) = stroke.dasharray() {
        let lengths: Vec<_> = lengths.iter().take(Dash::MAX_LENGTHS).map(|l| l * scale).collect();
        let dash = Dash::new(lengths, Unit::World).with_offset(stroke.dashoffset() * scale);
        style.dash = Some(dash).filter(|dash| dash.period().is_normal());
    }
    Some(style)
}

/// A gradient gives the mean of its stops, and a pattern grey.
fn color(paint: &usvg::Paint, opacity: f32) -> Color {
    let channels = |c: usvg::Color, alpha: f32| {
        (glam::Vec3::new(c.red.into(), c.green.into(), c.blue.into()) / 255.0).extend(alpha)
    };
    let mean = |stops: &[usvg::Stop]| {
        let colors = stops.iter().map(|stop| channels(stop.color(), stop.opacity().get()));
        colors.sum::<glam::Vec4>() / stops.len() as f32
    };
    let color = match paint {
        usvg::Paint::Color(color) => channels(*color, 1.0),
        usvg::Paint::LinearGradient(gradient) => mean(gradient.stops()),
        usvg::Paint::RadialGradient(gradient) => mean(gradient.stops()),
        usvg::Paint::Pattern(_) => glam::Vec4::new(0.5, 0.5, 0.5, 1.0),
    };
    let [r, g, b, a] = color.with_w(color.w * opacity).to_array().map(channel);
    Color::rgba(r, g, b, a)
}
