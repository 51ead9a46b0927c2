//! Reads the outline of every painted shape, in CSS pixels with y down.

use std::fmt;

use glam::{DAffine2, DVec2};
use usvg::tiny_skia_path::{PathSegment, Point};
use usvg::{Group, LineCap, LineJoin, Node, ShapeRendering, roxmltree};

use super::cascade::{Cascade, style_sheets};
use super::restyle::{Mark, Marks, boxed_transform, layer, restyle};
use super::survey::{Ids, MAX_DEPTH, survey, too_large};
use super::xml;
use crate::io::document::Page;
use crate::io::document::color::channel;
use crate::io::document::layers;
use crate::io::error::{Error, Result};
use crate::io::reading::builder::{Builder, Name};
use crate::io::reading::outline::Outline;
use crate::io::reading::text;
use crate::io::{Document, Units, Up};
use crate::scene::{Cap, Dash, Join, Unit};
use crate::{Color, Style};

/// usvg would turn markers into shapes, and drop a shape whose clip, mask or filter is empty.
const NO_EFFECTS: &str = "* { marker: none !important; clip-path: none !important; \
    mask: none !important; filter: none !important }";

struct Drawing {
    tree: usvg::Tree,
    marks: Marks,
    /// Whether `shape-rendering` has the meaning that restyling gives it.
    is_restyled: bool,
}

/// What a shape takes from the groups around it.
#[derive(Clone)]
struct Context<'a> {
    drawing: &'a Drawing,
    transform: DAffine2,
    opacity: f32,
    name: Name,
    layer: Option<usize>,
}

pub(in crate::io) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let text = builder.text(bytes, xml::declared_encoding(bytes));
    let drawing = &xml::parse(&text, |xml| prepare(xml, builder))?;
    drop(text);
    builder.set_up(Up::NegativeY);
    builder.document.units = Some(Units::PIXELS);
    builder.progress(4, 5);
    let transform = DAffine2::IDENTITY;
    let context = Context { drawing, transform, opacity: 1.0, name: None, layer: None };
    read_group(drawing.tree.root(), &context, builder)
}

fn prepare(xml: &roxmltree::Document, builder: &mut Builder) -> Result<Drawing> {
    let sheets = style_sheets(xml);
    let cascade = Cascade::new(&sheets);
    let ids = survey(xml, cascade.selector_count() as u64, builder)?;
    builder.progress(1, 5);
    let drawing = match layers_by_id(xml, &ids).filter(|_| cascade.is_plain(xml)) {
        Some(marks) => Drawing { tree: simplify(xml)?, marks, is_restyled: false },
        None => {
            let (text, marks) = restyle(xml, &cascade, &ids, builder)?;
            Drawing { tree: xml::parse(&text, simplify)?, marks, is_restyled: true }
        }
    };
    builder.document.page = Some(page(xml.root_element(), drawing.tree.size()));
    Ok(drawing)
}

/// The layers, if each has an id of its own.
fn layers_by_id(xml: &roxmltree::Document, ids: &Ids) -> Option<Marks> {
    let layers = xml.descendants().filter_map(|node| Some((node, layer(node)?)));
    let keyed = |(node, mark): (roxmltree::Node, Mark)| {
        Some((node.attribute("id").filter(|id| ids[id].id() == node.id())?.into(), mark))
    };
    layers.map(keyed).collect()
}

fn page(root: roxmltree::Node, size: usvg::Size) -> Page {
    use svgtypes::LengthUnit::{Cm, In, Mm, Pc, Pt};
    let side = |name, pixels: f32| {
        let is_true = |length: svgtypes::Length| matches!(length.unit, Mm | Cm | In | Pt | Pc);
        let given =
            root.attribute(name).map(str::trim).filter(|text| text.parse().is_ok_and(is_true));
        let exact = given.and_then(|text| super::css::quantity(text, 0));
        (
            exact.map_or(pixels.into(), |exact| exact.0),
            given.map_or(format!("{pixels}px"), Into::into),
        )
    };
    let ((x, width), (y, height)) = (side("width", size.width()), side("height", size.height()));
    Page { size: DVec2::new(x, y), sides: [width, height] }
}

fn simplify(xml: &roxmltree::Document) -> Result<usvg::Tree> {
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
    usvg::Tree::from_xmltree(xml, &options, &resolvers).map_err(|error| match error {
        usvg::Error::ElementsLimitReached
        | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => too_large(),
        _ => Error::invalid(error),
    })
}

fn local_transform(group: &Group) -> DAffine2 {
    let usvg::Transform { sx, ky, kx, sy, tx, ty } = group.transform();
    DAffine2::from_cols_array(&[sx, ky, kx, sy, tx, ty].map(f64::from))
}

/// The box around a group's shapes. usvg gives none if it has no area.
fn bounds(group: &Group, marks: &Marks, transform: DAffine2) -> Option<[DVec2; 2]> {
    let union = |a: [DVec2; 2], b: [DVec2; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let moved_box = |[low, high]: [DVec2; 2], by: DAffine2| {
        let corners = [low, high, low.with_x(high.x), low.with_y(high.y)];
        corners.map(|corner| [by.transform_point2(corner); 2]).into_iter().reduce(union)
    };
    let of_node = |node: &Node| match node {
        Node::Group(group) => {
            // One pass over a group serves for both its box and its transform.
            let Some(boxed) = boxed_transform(group, marks) else {
                return bounds(group, marks, transform * local_transform(group));
            };
            let [low, high] = bounds(group, marks, DAffine2::IDENTITY)?;
            moved_box([low, high], transform * boxed.within(low, high - low))
        }
        Node::Path(path) => {
            let own = path.data().compute_tight_bounds()?;
            let corner = |x: f32, y: f32| DVec2::new(x.into(), y.into());
            moved_box([corner(own.left(), own.top()), corner(own.right(), own.bottom())], transform)
        }
        _ => None,
    };
    group.children().iter().filter_map(of_node).reduce(union)
}

fn read_group(group: &Group, outer: &Context, builder: &mut Builder) -> Result<()> {
    let marks = &outer.drawing.marks;
    let local = match boxed_transform(group, marks) {
        None => local_transform(group),
        Some(boxed) => bounds(group, marks, DAffine2::IDENTITY)
            .map_or(DAffine2::IDENTITY, |[low, high]| boxed.within(low, high - low)),
    };
    let (transform, opacity) = (outer.transform * local, outer.opacity * group.opacity().get());
    let mut context = Context { transform, opacity, ..outer.clone() };
    match marks.get(group.id()) {
        None | Some(Mark::Transform(_)) => context.name = name(group.id(), outer),
        Some(Mark::Layer { label, name }) => {
            let list = &mut builder.document.groups.list;
            (context.name, context.layer) = (name.clone().or(context.name), Some(list.len()));
            list.push(layers::Group { label: label.as_str().into(), parent: outer.layer });
        }
    }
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
                if let Some(layer) = context.layer {
                    let Document { scene, groups, .. } = &mut builder.document;
                    let added = scene.iter().rev().take(scene.len() - before).map(|item| item.id);
                    groups.add(added, layer);
                }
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
    let (mut segments, mut start, mut size) =
        (path.data().segments().peekable(), Point::zero(), 0.0);
    while let Some(mut segment) = segments.next() {
        if let PathSegment::LineTo(end)
        | PathSegment::QuadTo(_, end)
        | PathSegment::CubicTo(.., end) = &mut segment
        {
            size = end.x.abs().max(end.y.abs()).max(size);
            // Steps that add up to the start but for rounding need no line to close them.
            if segments.peek() == Some(&PathSegment::Close)
                && end.distance(start) <= f32::EPSILON * size
            {
                *end = start;
            }
        }
        match segment {
            PathSegment::MoveTo(p) => {
                (start, size) = (p, 0.0);
                outline.move_to(at(p));
            }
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
    let (scale, unit) = match path.rendering_mode() {
        ShapeRendering::CrispEdges if context.drawing.is_restyled => (1.0, Unit::Pixels),
        _ => (context.transform.matrix2.determinant().abs().sqrt() as f32, Unit::World),
    };
    let cap = match stroke.linecap() {
        LineCap::Butt => Cap::Butt,
        LineCap::Round => Cap::Round,
        LineCap::Square => Cap::Square,
    };
    let mut style = Style::new(color, stroke.width().get() * scale).with_unit(unit).with_cap(cap);
    style.join = match stroke.linejoin() {
        LineJoin::Miter | LineJoin::MiterClip => Join::Miter,
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
    };
    style.miter_limit = stroke.miterlimit().get().min(f32::MAX);
    if let Some(lengths) = stroke.dasharray() {
        let lengths: Vec<_> = lengths.iter().take(Dash::MAX_LENGTHS).map(|l| l * scale).collect();
        let dash = Dash::new(lengths, unit).with_offset(stroke.dashoffset() * scale);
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
