//! Writes SVG: one path a curve or polyline, seen along z.

use std::collections::HashSet;
use std::io::{Result, Write};
use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4, Vec3Swizzles, Vec4Swizzles};

use super::{INKSCAPE, SVG};
use crate::io::document::color::Hex;
use crate::io::document::layers::Groups;
use crate::io::reading::shapes::main_color;
use crate::io::reading::text::{Exact, Joined, one_line};
use crate::io::writing::polylines::Encoder;
use crate::io::{Document, OutputFile, Units, Up};
use crate::scene::{Cap, Item, Join, Unit};
use crate::spline::{Bezier, Net};
use crate::{Color, Style};

/// Widths in pixels are written for a picture whose longer side has this many.
const PICTURE: f64 = 1000.0;

/// Viewers compute in f32, so a drawing this many of its sizes from the origin is moved there.
const FAR: f64 = 100.0;

/// A span is halved at most this often, which f64 can still tell apart.
const MAX_HALVINGS: u32 = 48;

/// What a group at the top sets for all its paths.
const DEFAULTS: &str = "fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\"";

pub(in crate::io) struct Writer {
    origin: DVec2,
    /// The length that stands for a pixel. On a page there is none, and such strokes do not scale.
    pixel: Option<f64>,
    is_flipped: bool,
    groups: Groups,
    /// The groups that are open, from the outermost. `None` holds the curves on no layer.
    open: Vec<Option<usize>>,
    opened: usize,
    ids: HashSet<Arc<str>>,
    title: Option<Arc<str>>,
    /// The first and the latest vertex of the open polyline.
    ends: Option<[DVec3; 2]>,
}

impl Writer {
    pub fn new(out: &mut OutputFile, document: &Document) -> Result<Self> {
        let (open, opened, ids, title, ends) = Default::default();
        let (is_flipped, groups) = (document.up != Up::NegativeY, document.groups.clone());
        let origin = DVec2::ZERO;
        let mut writer =
            Self { origin, pixel: None, is_flipped, groups, open, opened, ids, title, ends };
        let (view, sides) = match document.page() {
            Some(page) => ([0.0, 0.0, page.size.x, page.size.y], Some(page.sides.clone())),
            None => {
                let view = writer.fit(document);
                (
                    view,
                    document
                        .units
                        .map(|units| [view[2], view[3]].map(|side| true_length(side, units))),
                )
            }
        };
        write!(out, "<svg xmlns=\"{SVG}\"")?;
        if !writer.groups.list.is_empty() {
            write!(out, " xmlns:inkscape=\"{INKSCAPE}\"")?;
        }
        if let Some([width, height]) = sides {
            write!(out, " width=\"{width}\" height=\"{height}\"")?;
        }
        writeln!(out, " viewBox=\"{}\">", Joined(&view, " "))?;
        if writer.origin != DVec2::ZERO {
            let origin = writer.origin.to_array();
            writeln!(out, "<desc>The origin is at {}.</desc>", Joined(&origin, ", "))?;
        }
        Ok(writer)
    }

    /// Chooses the origin and the pixel, and returns the view box around the curves.
    fn fit(&mut self, document: &Document) -> [f64; 4] {
        let [low, high] = document.scene.bounds().unwrap_or_default().map(|corner| corner.xy());
        let size = Some((high - low).max_element()).filter(|size| *size > 0.0).unwrap_or(1.0);
        self.origin = if low.abs().max_element() > FAR * size { low } else { DVec2::ZERO };
        self.pixel = Some(size / PICTURE);
        let widths = document.chosen().map(|item| self.length(item.style.width, item.style.unit));
        let margin = 10.0 * size / PICTURE + f64::from(widths.fold(0.0, f32::max));
        let (low, high) = (low - self.origin - margin, high - self.origin + margin);
        [low.x, if self.is_flipped { -high.y } else { low.y }, high.x - low.x, high.y - low.y]
    }

    /// Closes and opens groups until those of the curve's layers are open.
    fn enter_layers(&mut self, out: &mut OutputFile, item: Option<&Item>) -> Result<()> {
        let layers = item.into_iter().flat_map(|item| self.groups.around(item.id));
        let mut wanted: Vec<_> = layers.map(|(index, _)| Some(index)).collect();
        wanted.reverse();
        wanted.resize(wanted.len().max(1), None);
        let shared = self.open.iter().zip(&wanted).take_while(|(a, b)| a == b).count();
        self.open.drain(shared..).try_for_each(|_| writeln!(out, "</g>"))?;
        for group in &wanted[shared..] {
            out.write_all(b"<g")?;
            if let Some(index) = group {
                // No curve's id starts with an underscore.
                self.opened += 1;
                write!(out, " id=\"_layer{}\" inkscape:groupmode=\"layer\"", self.opened)?;
                write!(out, " inkscape:label=\"{}\"", escaped(&self.groups.list[*index].label))?;
            }
            if self.open.is_empty() {
                let flip = if self.is_flipped { " transform=\"scale(1 -1)\"" } else { "" };
                write!(out, " {DEFAULTS}{flip}")?;
            }
            writeln!(out, ">")?;
            self.open.push(*group);
        }
        Ok(())
    }

    /// Whether SVG's own segments can hold this curve.
    pub fn is_exact(net: &Net) -> bool {
        net.degree == 1 || (net.degree <= 3 && net.weights.is_none())
    }

    /// Writes a curve: exactly if SVG can hold it, or else as lines within `tolerance`.
    pub fn curve(&mut self, out: &mut OutputFile, item: &Item, tolerance: f64) -> Result<()> {
        self.start_path(out, Some(item))?;
        let net = item.curve.net();
        for span in net.spans() {
            let bezier = net.bezier(span.first, self.origin.extend(0.0));
            if span.starts_run {
                write_command(out, 'M', &[plane(&bezier.points()[0])])?;
            }
            if Self::is_exact(&net) {
                write_exact(out, &bezier)?;
            } else {
                write_flattened(out, &bezier, tolerance, MAX_HALVINGS)?;
            }
        }
        self.end_path(out, net.closed)
    }

    fn length(&self, length: f32, unit: Unit) -> f32 {
        let pixel = self.pixel.filter(|_| unit == Unit::Pixels);
        pixel.map_or(length, |pixel| (f64::from(length) * pixel) as f32)
    }

    fn start_path(&mut self, out: &mut OutputFile, item: Option<&Item>) -> Result<()> {
        self.enter_layers(out, item)?;
        out.write_all(b"<path")?;
        self.title = item.and_then(|item| item.name.clone());
        if let Some(name) = &self.title {
            let is_id = name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
            if is_id && self.ids.insert(name.clone()) {
                write!(out, " id=\"{name}\"")?;
            }
        }
        if item.is_some_and(|item| !item.visible) {
            out.write_all(b" display=\"none\"")?;
        }
        self.write_style(out, item.map_or(&Style::default(), |item| &item.style))?;
        out.write_all(b" d=\"")
    }

    fn write_style(&self, out: &mut OutputFile, style: &Style) -> Result<()> {
        let color = main_color(style);
        let width = Exact(self.length(style.width, style.unit));
        write!(out, " stroke=\"{}\" stroke-width=\"{width}\"", Hex(Color { a: 255, ..color }))?;
        if color.a < 255 {
            write!(out, " stroke-opacity=\"{:.3}\"", f32::from(color.a) / 255.0)?;
        }
        match style.cap {
            Cap::Round => {}
            Cap::Butt => out.write_all(b" stroke-linecap=\"butt\"")?,
            Cap::Square => out.write_all(b" stroke-linecap=\"square\"")?,
        }
        match style.join {
            Join::Miter => {
                let limit = Exact(style.miter_limit);
                write!(out, " stroke-linejoin=\"miter\" stroke-miterlimit=\"{limit}\"")?;
            }
            Join::Bevel => out.write_all(b" stroke-linejoin=\"bevel\"")?,
            Join::Round => {}
        }
        if self.pixel.is_none() && style.unit == Unit::Pixels {
            out.write_all(b" vector-effect=\"non-scaling-stroke\"")?;
        }
        if let Some(dash) = &style.dash {
            let lengths: Vec<_> = dash.lengths.iter().map(|l| self.length(*l, dash.unit)).collect();
            let (lengths, offset) =
                (Joined(&lengths, " "), Exact(self.length(dash.offset, dash.unit)));
            write!(out, " stroke-dasharray=\"{lengths}\" stroke-dashoffset=\"{offset}\"")?;
        }
        Ok(())
    }

    fn end_path(&mut self, out: &mut OutputFile, closed: bool) -> Result<()> {
        let close = if closed { "Z" } else { "" };
        let Some(title) = self.title.take() else { return writeln!(out, "{close}\"/>") };
        writeln!(out, "{close}\"><title>{}</title></path>", escaped(&title))
    }
}

fn escaped(name: &str) -> String {
    // XML has no way to write these two.
    let name = one_line(name).replace(['\u{fffe}', '\u{ffff}'], " ");
    name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A length in the drawing's own unit if CSS has that, or else in millimetres.
fn true_length(length: f64, units: Units) -> String {
    match units.to_string() {
        name if ["cm", "in", "px", "pt"].contains(&name.as_str()) => format!("{length}{name}"),
        _ => format!("{}mm", length * units.millimetres()),
    }
}

fn plane(point: &DVec4) -> DVec2 {
    point.xy() / point.w
}

fn write_command(out: &mut OutputFile, letter: char, points: &[DVec2]) -> Result<()> {
    write!(out, "{letter}{}", Joined(bytemuck::cast_slice::<_, f64>(points), " "))
}

fn write_exact(out: &mut OutputFile, bezier: &Bezier) -> Result<()> {
    let points: Vec<_> = bezier.points().iter().map(plane).collect();
    // A line among cubics was raised to their degree, and only rounding bends it.
    let rounding = 8.0 * f64::EPSILON * points.iter().map(|p| p.length()).fold(0.0, f64::max);
    let is_even = |p: &[DVec2]| (p[0] + p[2]).distance(2.0 * p[1]) <= rounding;
    if points.windows(3).all(is_even) {
        write_command(out, 'L', &points[points.len() - 1..])
    } else {
        write_command(out, if points.len() == 3 { 'Q' } else { 'C' }, &points[1..])
    }
}

/// A span with positive weights stays in the hull of its points, so it is as near to its chord
/// as they are.
fn write_flattened(
    out: &mut OutputFile,
    bezier: &Bezier,
    tolerance: f64,
    halvings: u32,
) -> Result<()> {
    let points = bezier.points();
    let (start, end) = (plane(&points[0]), plane(&points[points.len() - 1]));
    let is_near = |point: DVec2| {
        let chord = end - start;
        let along = (point - start).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
        point.distance(start + chord * along.clamp(0.0, 1.0)) <= tolerance
    };
    if halvings == 0 || points.iter().map(plane).all(is_near) {
        return write_command(out, 'L', &[end]);
    }
    let (before, after) = bezier.split(0.5);
    write_flattened(out, &before, tolerance, halvings - 1)?;
    write_flattened(out, &after, tolerance, halvings - 1)
}

impl Encoder for Writer {
    fn begin(&mut self, out: &mut OutputFile, _: usize, item: Option<&Item>) -> Result<()> {
        self.start_path(out, item)
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        _: Option<&[f64]>,
    ) -> Result<()> {
        for point in points {
            let letter = if self.ends.is_none() { 'M' } else { 'L' };
            write_command(out, letter, &[point.xy() - self.origin])?;
            self.ends.get_or_insert([*point; 2])[1] = *point;
        }
        Ok(())
    }

    fn end(&mut self, out: &mut OutputFile) -> Result<()> {
        let closed = self.ends.take().is_some_and(|[first, last]| first == last);
        self.end_path(out, closed)
    }

    fn finish(&mut self, out: &mut OutputFile) -> Result<()> {
        writeln!(out, "{}</svg>", "</g>\n".repeat(self.open.len()))
    }
}
