//! Writes curves and polylines as DXF entities, at their true size and with y up.

use std::collections::{BTreeMap, HashMap};
use std::io::{Error, Result, Write};

use glam::{DAffine3, DVec3};

use super::frame::{Frame, Head, MODEL_SPACE, write_point};
use super::line_type;
use super::simple::Simple;
use crate::io::document::layers::Groups;
use crate::io::reading::shapes::{is_flat, main_color, runs};
use crate::io::reading::text::{Exact, one_line};
use crate::io::writing::polylines::Encoder;
use crate::io::{Document, OutputFile, Units, Up};
use crate::scene::Item;
use crate::spline::Net;
use crate::{Color, Curve};

/// A POLYLINE's flags come before its vertices, so up to this many wait for its end.
const MAX_WAITING: usize = 1 << 18;

pub(in crate::io) struct Writer {
    groups: Groups,
    frame: Frame,
    /// From the document's coordinates to the file's.
    transform: DAffine3,
    /// Whether each layer is on, by its name in upper case.
    layers: BTreeMap<String, (String, bool)>,
    line_types: HashMap<Vec<u32>, usize>,
    /// That of the latest entity.
    layer: String,
    polyline: Polyline,
}

/// The POLYLINE that is being written.
#[derive(Default)]
struct Polyline {
    handle: u64,
    flat: bool,
    /// Whether its curve ends where it starts.
    returns: bool,
    /// Known once its flags are written.
    closed: Option<bool>,
    waiting: Vec<DVec3>,
}

impl Writer {
    pub fn new(out: &mut OutputFile, document: &Document) -> Result<Self> {
        let (units, transform) = placement(document);
        let mut layers = BTreeMap::from([("0".into(), ("0".into(), true))]);
        let mut line_types = HashMap::new();
        for item in document.chosen() {
            let name = layer_of(&document.groups, item);
            layers.entry(name.to_uppercase()).or_insert((name, false)).1 |= item.visible;
            if let Some(elements) = elements(item, transform) {
                let number = line_types.len() + 1;
                line_types.entry(elements).or_insert(number);
            }
        }
        let mut numbered: Vec<_> = line_types.iter().collect();
        numbered.sort_by_key(|(_, number)| **number);
        let line_type = |(bits, number): (&Vec<u32>, _)| {
            (format!("DASHES{number}"), bits.iter().copied().map(f32::from_bits).collect())
        };
        let [a, b] =
            document.scene.bounds().unwrap_or_default().map(|p| transform.transform_point3(p));
        let head = Head {
            units,
            bounds: [a.min(b), a.max(b)],
            layers: layers.values().map(|(name, is_on)| (name.as_str(), *is_on)).collect(),
            line_types: numbered.into_iter().map(line_type).collect(),
        };
        let (frame, (layer, polyline)) = (Frame::open(out, &head)?, Default::default());
        Ok(Self {
            groups: document.groups.clone(),
            frame,
            transform,
            layers,
            line_types,
            layer,
            polyline,
        })
    }

    fn entity(&mut self, out: &mut OutputFile, kind: &str, item: Option<&Item>) -> Result<()> {
        self.layer = item.map_or_else(|| "0".into(), |item| layer_of(&self.groups, item));
        self.frame.record(out, kind, MODEL_SPACE)?;
        write!(out, "100\nAcDbEntity\n8\n{}\n", self.layer)?;
        let Some(item) = item else { return Ok(()) };
        if let Some(number) = elements(item, self.transform).and_then(|e| self.line_types.get(&e)) {
            write!(out, "6\nDASHES{number}\n")?;
        }
        // Black is left to the layer's colour 7, which shows on a dark screen too.
        let Color { r, g, b, a } = main_color(&item.style);
        if [r, g, b] != [0; 3] {
            write!(out, "420\n{}\n", u32::from_be_bytes([0, r, g, b]))?;
        }
        if a < 255 {
            write!(out, "440\n{}\n", u32::from_be_bytes([2, 0, 0, a]))?;
        }
        // A user can switch a layer on again, but can hardly find an invisible entity.
        let is_on = || self.layers.get(&self.layer.to_uppercase()).is_none_or(|layer| layer.1);
        if !item.visible && is_on() { write!(out, "60\n1\n") } else { Ok(()) }
    }

    /// Writes a curve exactly, as one entity between each two jumps.
    pub fn curve(&mut self, out: &mut OutputFile, item: &Item) -> Result<()> {
        let moved =
            (self.transform != DAffine3::IDENTITY).then(|| item.curve.transformed(self.transform));
        let moved = moved.transpose().map_err(Error::other)?;
        runs(moved.as_ref().unwrap_or(&item.curve).net()).try_for_each(|net| {
            match Simple::of(&net) {
                Some(simple) => self.simple(out, item, simple),
                None => self.spline(out, item, &net),
            }
        })
    }

    fn simple(&mut self, out: &mut OutputFile, item: &Item, simple: Simple) -> Result<()> {
        let write_normal = |out: &mut OutputFile, normal| {
            if normal == DVec3::Z { Ok(()) } else { write_point(out, 210, normal) }
        };
        match simple {
            Simple::Line([start, end]) => {
                self.entity(out, "LINE", Some(item))?;
                write!(out, "100\nAcDbLine\n")?;
                write_point(out, 10, start)?;
                write_point(out, 11, end)
            }
            Simple::Space { points, closed } => {
                self.begin(out, 0, Some(item))?;
                self.polyline.waiting = points;
                self.write_waiting(out, closed, 0)?;
                self.end_vertices(out)
            }
            Simple::Arc { normal, center, radius, angles } => {
                self.entity(out, if angles.is_some() { "ARC" } else { "CIRCLE" }, Some(item))?;
                write!(out, "100\nAcDbCircle\n")?;
                write_point(out, 10, center)?;
                write!(out, "40\n{}\n", Exact(radius))?;
                write_normal(out, normal)?;
                let Some([start, end]) = angles else { return Ok(()) };
                write!(out, "100\nAcDbArc\n50\n{}\n51\n{}\n", Exact(start), Exact(end))
            }
            Simple::Plane { normal, elevation, vertices, closed } => {
                self.entity(out, "LWPOLYLINE", Some(item))?;
                write!(
                    out,
                    "100\nAcDbPolyline\n90\n{}\n70\n{}\n",
                    vertices.len(),
                    u8::from(closed)
                )?;
                if elevation != 0.0 {
                    write!(out, "38\n{}\n", Exact(elevation))?;
                }
                for vertex in vertices {
                    write!(out, "10\n{}\n20\n{}\n", Exact(vertex.point.x), Exact(vertex.point.y))?;
                    if vertex.bulge != 0.0 {
                        write!(out, "42\n{}\n", Exact(vertex.bulge))?;
                    }
                }
                write_normal(out, normal)
            }
        }
    }

    fn spline(&mut self, out: &mut OutputFile, item: &Item, net: &Net) -> Result<()> {
        self.entity(out, "SPLINE", Some(item))?;
        let flat = is_flat(net.points);
        let normal = if flat { "210\n0\n220\n0\n230\n1\n" } else { "" };
        let flags = 4 * u8::from(net.weights.is_some()) + 8 * u8::from(flat);
        write!(out, "100\nAcDbSpline\n{normal}70\n{flags}\n71\n{}\n", net.degree)?;
        write!(out, "72\n{}\n73\n{}\n74\n0\n", net.knots.len(), net.points.len())?;
        net.knots.iter().try_for_each(|knot| write!(out, "40\n{}\n", Exact(*knot)))?;
        for (index, point) in net.points.iter().enumerate() {
            write_point(out, 10, *point)?;
            if let Some(weights) = net.weights {
                write!(out, "41\n{}\n", Exact(weights[index]))?;
            }
        }
        Ok(())
    }

    /// Writes the flags if they are still due, and all waiting vertices but the last `held`.
    fn write_waiting(&mut self, out: &mut OutputFile, closed: bool, held: usize) -> Result<()> {
        let Polyline { handle, flat, waiting, closed: written, .. } = &mut self.polyline;
        if written.replace(closed).is_none() {
            let (class, flags) = if *flat { ("2d", 0) } else { ("3d", 8) };
            let flags = flags + u8::from(closed);
            write!(out, "100\nAcDb{class}Polyline\n66\n1\n10\n0\n20\n0\n30\n0\n70\n{flags}\n")?;
        }
        let (class, flags) = if *flat { ("2d", 0) } else { ("3dPolyline", 32) };
        for point in waiting.drain(..waiting.len() - held) {
            self.frame.record(out, "VERTEX", *handle)?;
            write!(
                out,
                "100\nAcDbEntity\n8\n{}\n100\nAcDbVertex\n100\nAcDb{class}Vertex\n",
                self.layer
            )?;
            write_point(out, 10, point)?;
            write!(out, "70\n{flags}\n")?;
        }
        Ok(())
    }

    fn end_vertices(&mut self, out: &mut OutputFile) -> Result<()> {
        self.frame.record(out, "SEQEND", self.polyline.handle)?;
        write!(out, "100\nAcDbEntity\n8\n{}\n", self.layer)
    }
}

/// The file's `$INSUNITS`, and the map to its coordinates. A unit that DXF lacks becomes
/// millimetres. A drawing with y down is turned over, about the middle of its page.
fn placement(document: &Document) -> (u8, DAffine3) {
    let (units, scale) = match document.units {
        Some(units) if units.to_dxf().is_none() => (Some(Units::MILLIMETRES), units.millimetres()),
        units => (units, 1.0),
    };
    let mut transform = DAffine3::from_scale(DVec3::splat(scale));
    if document.up == Up::NegativeY {
        let height = document.page().map_or(0.0, |page| page.size.y);
        transform *= DAffine3::from_translation(DVec3::Y * height)
            * DAffine3::from_scale(DVec3::new(1.0, -1.0, -1.0));
    }
    (units.and_then(Units::to_dxf).unwrap_or(0), transform)
}

fn elements(item: &Item, transform: DAffine3) -> Option<Vec<u32>> {
    line_type::elements(item.style.dash.as_ref()?, transform.matrix3.x_axis.x)
}

/// The curve's layer or name, less what a layer's name may not hold.
fn layer_of(groups: &Groups, item: &Item) -> String {
    let name = one_line(groups.layer_of(item).map_or("", |name| name));
    let allowed = |c| if "<>/\\\":;?*|,=`^".contains(c) { '_' } else { c };
    let name: String = name.chars().map(allowed).take(255).collect();
    if name.trim().is_empty() { "0".into() } else { name.trim().into() }
}

fn meet(a: DVec3, b: DVec3, points: &[DVec3], share: f64) -> bool {
    a.distance(b) <= share * points.iter().map(|p| p.abs().max_element()).fold(0.0, f64::max)
}

/// Whether the curve is one loop, up to rounding.
fn returns(curve: &Curve) -> bool {
    let [Ok(start), Ok(end)] = curve.domain().map(|t| curve.point(t)) else { return false };
    meet(start, end, curve.net().points, 1e-14) && runs(curve.net()).nth(1).is_none()
}

impl Encoder for Writer {
    // POLYLINE, unlike LWPOLYLINE, needs no count ahead of its vertices.
    fn begin(&mut self, out: &mut OutputFile, _: usize, item: Option<&Item>) -> Result<()> {
        self.entity(out, "POLYLINE", item)?;
        self.polyline = Polyline {
            handle: self.frame.last_handle,
            flat: item.is_some_and(|item| is_flat(item.curve.net().points)),
            returns: item.is_some_and(|item| returns(&item.curve)),
            ..Polyline::default()
        };
        Ok(())
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        _: Option<&[f64]>,
    ) -> Result<()> {
        self.polyline.waiting.extend(points.iter().map(|p| self.transform.transform_point3(*p)));
        if self.polyline.waiting.len() <= MAX_WAITING {
            return Ok(());
        }
        self.write_waiting(out, self.polyline.returns, 1)
    }

    fn end(&mut self, out: &mut OutputFile) -> Result<()> {
        let Polyline { returns, closed, waiting, .. } = &self.polyline;
        // The GPU computes the two ends of a loop apart, in f32.
        let rounding = if *returns { 1e-5 } else { 1e-14 };
        let closed = closed.unwrap_or_else(
            || matches!(waiting[..], [first, _, .., last] if meet(first, last, waiting, rounding)),
        );
        // The flag stands for the last vertex.
        self.write_waiting(out, closed, usize::from(closed))?;
        self.end_vertices(out)
    }

    fn finish(&mut self, out: &mut OutputFile) -> Result<()> {
        Frame::close(out)
    }
}
