//! Writes SVG: one path a curve or polyline, seen along z.

use std::collections::HashSet;
use std::io::{Result, Write};
use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4, Vec3Swizzles, Vec4Swizzles};

use crate::io::color::Hex;
use crate::io::polylines::Encoder;
use crate::io::shapes::main_color;
use crate::io::text::{Exact, Joined, one_line};
use crate::io::{Document, OutputFile, Up};
use crate::scene::{Cap, Item, Unit};
use crate::spline::{Bezier, Net};
use crate::{Color, Style};

/// Widths in pixels are written for a picture whose longer side has this many.
const PICTURE: f64 = 1000.0;

/// Viewers compute in f32, so a drawing this many of its sizes from the origin is moved there.
const FAR: f64 = 100.0;

/// A span is halved at most this often, which f64 can still tell apart.
const MAX_HALVINGS: u32 = 48;

pub(in crate::io) struct Writer {
    origin: DVec2,
    pixel: f64,
    ids: HashSet<Arc<str>>,
    title: Option<Arc<str>>,
    /// The first and the latest vertex of the open polyline.
    ends: Option<[DVec3; 2]>,
}

impl Writer {
    pub fn new(out: &mut OutputFile, document: &Document) -> Result<Self> {
        let [low, high] = document.scene.bounds().unwrap_or_default().map(|corner| corner.xy());
        let size = Some((high - low).max_element()).filter(|size| *size > 0.0).unwrap_or(1.0);
        let origin = if low.abs().max_element() > FAR * size { low } else { DVec2::ZERO };
        let writer =
            Self { origin, pixel: size / PICTURE, ids: HashSet::new(), title: None, ends: None };
        let widths =
            document.scene.iter().map(|item| writer.length(item.style.width, item.style.unit));
        let margin = 10.0 * writer.pixel + f64::from(widths.fold(0.0, f32::max));
        let (low, high) = (low - origin - margin, high - origin + margin);
        let (top, flip) = match document.up {
            Up::NegativeY => (low.y, ""),
            _ => (-high.y, " transform=\"scale(1 -1)\""),
        };
        let view = [low.x, top, high.x - low.x, high.y - low.y];
        writeln!(
            out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{}\">",
            Joined(&view, " ")
        )?;
        if origin != DVec2::ZERO {
            writeln!(out, "<desc>The origin is at {}.</desc>", Joined(&origin.to_array(), ", "))?;
        }
        writeln!(
            out,
            "<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\"{flip}>"
        )?;
        Ok(writer)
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
        if unit == Unit::Pixels { (f64::from(length) * self.pixel) as f32 } else { length }
    }

    fn start_path(&mut self, out: &mut OutputFile, item: Option<&Item>) -> Result<()> {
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
        // XML has no way to write the last two.
        let title = one_line(&title).replace(['\u{fffe}', '\u{ffff}'], " ");
        let title = title.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        writeln!(out, "{close}\"><title>{title}</title></path>")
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
        out.write_all(b"</g>\n</svg>\n")
    }
}
