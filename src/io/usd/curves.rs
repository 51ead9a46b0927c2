//! BasisCurves, NurbsCurves and HermiteCurves, with their widths and colours.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::values::{Prim, counts, numbers, primvar, vectors, word_or};
use crate::io::document::color::{channel, on_paper};
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Builder;
use crate::io::reading::knots;
use crate::io::reading::shapes::{self, paint_along, width_along};
use crate::io::reading::text::quote;
use crate::scene::{Paint, Unit};
use crate::{Color, Curve, Style};

/// A curve in its prim's coordinates.
pub(super) struct Strand {
    pub curve: Curve,
    style: Style,
    has_color: bool,
}

impl Strand {
    pub fn placed(&self, transform: DAffine3, inherited: Color) -> Result<(Curve, Style)> {
        let mut style = self.style.clone();
        if !self.has_color {
            style.paint = inherited.into();
        }
        if style.unit == Unit::World {
            style.width *= transform.matrix3.determinant().abs().cbrt() as f32;
        }
        Ok((shapes::placed(self.curve.clone(), transform)?, style))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Linear,
    Bezier,
    BSpline,
    CatmullRom,
    Nurbs,
    Hermite,
}

#[derive(Clone, Copy, PartialEq)]
enum Wrap {
    Open,
    Periodic,
    Pinned,
}

#[derive(Clone, Copy)]
struct Form {
    basis: Basis,
    wrap: Wrap,
}

pub(super) fn read(prim: &Prim, kind: &str, builder: &mut Builder) -> Result<Vec<Strand>> {
    let (counts, points) = (counts(prim, "curveVertexCounts")?, vectors(prim, "points")?);
    let total = counts.iter().fold(0, |total: usize, count| total.saturating_add(*count));
    if total != points.len() {
        bail!("curveVertexCounts add up to {total}, but there are {} points", points.len());
    }
    let form = Form::of(prim, kind)?;
    let mut nurbs = (form.basis == Basis::Nurbs).then(|| Nurbs::of(prim, &counts)).transpose()?;
    let is_hermite = form.basis == Basis::Hermite;
    let tangents = if is_hermite { vectors(prim, "tangents")? } else { Vec::new() };
    if is_hermite && tangents.len() != total {
        bail!("it has {} tangents for {total} points", tangents.len());
    }
    let widths = match primvar(prim, "primvars:widths", numbers)? {
        none if none.is_empty() => numbers(prim, "widths")?,
        widths => widths,
    };
    let (colors, opacities) = (display_colors(prim)?, display_opacities(prim)?);
    let totals = [counts.len(), total, counts.iter().map(|count| form.joints(*count)).sum()];
    let mut share = Share { form, totals, curve: 0, vertices: 0..0, joints: 0..0 };
    let mut strands = Vec::with_capacity(counts.len());
    for (index, count) in counts.into_iter().enumerate() {
        share.curve = index;
        share.vertices = share.vertices.end..share.vertices.end + count;
        share.joints = share.joints.end..share.joints.end + form.joints(count);
        builder.entity(format_args!("curve {index} of {}", prim.usd.path()), |builder| {
            let points = points[share.vertices.clone()].to_vec();
            let curve = match &mut nurbs {
                Some(nurbs) => nurbs.next_curve(index, points, share.vertices.clone())?,
                None if is_hermite => hermite(&points, &tangents[share.vertices.clone()])?,
                None => form.curve(points, builder)?,
            };
            let (colors, opacities) = (share.of(&colors), share.of(&opacities));
            let has_color = !colors.is_empty() || !opacities.is_empty();
            let widths = share.of(&widths);
            let style = Style::new(paint(&colors, &opacities), 1.0);
            let style = width_along(style, widths.iter().map(|width| *width as f32));
            strands.push(Strand { curve, style, has_color });
            Ok(())
        })?;
    }
    Ok(strands)
}

/// Each segment runs over a parameter step of 1.
fn hermite(points: &[DVec3], tangents: &[DVec3]) -> Result<Curve> {
    if points.len() < 2 {
        bail!("it has {} points, and needs at least 2", points.len());
    }
    let around = |(p, tangent): (&DVec3, &DVec3)| [p - tangent / 3.0, *p, p + tangent / 3.0];
    let polygon = points.iter().zip(tangents).flat_map(around);
    Ok(Curve::bezier_chain(3, polygon.skip(1).take(3 * points.len() - 2))?)
}

impl Form {
    fn of(prim: &Prim, kind: &str) -> Result<Self> {
        if kind == "HermiteCurves" {
            return Ok(Self { basis: Basis::Hermite, wrap: Wrap::Open });
        }
        let basis = match word_or(prim, "basis", "bezier")?.as_str() {
            _ if kind == "NurbsCurves" => Basis::Nurbs,
            _ if word_or(prim, "type", "cubic")? == "linear" => Basis::Linear,
            "bezier" => Basis::Bezier,
            "bspline" => Basis::BSpline,
            "catmullRom" => Basis::CatmullRom,
            other => bail!("the basis {} is none of bezier, bspline and catmullRom", quote(other)),
        };
        let wrap = match word_or(prim, "wrap", "nonperiodic")?.as_str() {
            "nonperiodic" => Wrap::Open,
            "periodic" => Wrap::Periodic,
            "pinned" => Wrap::Pinned,
            other => bail!("the wrap {} is none of nonperiodic, periodic and pinned", quote(other)),
        };
        Ok(Self { basis, wrap })
    }

    /// Whether the curve passes nowhere near its first and last point.
    fn stops_short(self) -> bool {
        self.wrap == Wrap::Open && matches!(self.basis, Basis::BSpline | Basis::CatmullRom)
    }

    /// The number of segment ends, which is that of a `varying` primvar's values.
    fn joints(self, points: usize) -> usize {
        match self.basis {
            Basis::Bezier => points.div_ceil(3),
            _ if self.stops_short() || self.basis == Basis::Nurbs => points.saturating_sub(2),
            _ => points,
        }
    }

    fn curve(self, mut points: Vec<DVec3>, builder: &mut Builder) -> Result<Curve> {
        let (closed, count) = (self.wrap == Wrap::Periodic, points.len());
        let least = if self.stops_short() { 4 } else { 2 };
        Ok(match (self.basis, self.wrap) {
            (Basis::Linear, _) => builder.strand(points, closed)?,
            _ if count < least => bail!("it has {count} points, and needs at least {least}"),
            (Basis::Bezier, Wrap::Periodic) => Curve::bezier_loop(3, points)?,
            (Basis::Bezier, _) => Curve::bezier_chain(3, points)?,
            (Basis::CatmullRom, Wrap::Open) => {
                // The outer points only steer the ends.
                let segment =
                    |p: &[DVec3]| [p[1] + (p[2] - p[0]) / 6.0, p[2] - (p[3] - p[1]) / 6.0, p[2]];
                Curve::bezier_chain(
                    3,
                    [points[1]].into_iter().chain(points.windows(4).flat_map(segment)),
                )?
            }
            (Basis::CatmullRom, _) => {
                points.rotate_left(closed.into());
                Curve::catmull_rom(points, 0.0, closed)?
            }
            (_, Wrap::Periodic) => {
                // USD's first segment lies near its second point.
                points.rotate_left(1);
                Curve::new(shapes::bspline(3, points).with_closed(true))?
            }
            (_, wrap) => {
                if wrap == Wrap::Pinned {
                    points.push(2.0 * points[count - 1] - points[count - 2]);
                    points.insert(0, 2.0 * points[0] - points[1]);
                }
                let knots = (0..points.len() + 4).map(|i| i as f64 - 3.0).collect();
                shapes::nurbs(3, points, Vec::new(), knots)?
            }
        })
    }
}

struct Nurbs {
    orders: Vec<usize>,
    knots: std::vec::IntoIter<f64>,
    /// 2 if each curve's first and last knot are left out, as in Maya.
    omitted: usize,
    ranges: Vec<f64>,
    weights: Vec<f64>,
}

impl Nurbs {
    fn of(prim: &Prim, points: &[usize]) -> Result<Self> {
        let (mut orders, knots) = (counts(prim, "order")?, numbers(prim, "knots")?);
        if let [order] = orders[..] {
            orders = vec![order; points.len()];
        }
        if orders.len() != points.len() {
            bail!("it has {} orders for {} curves", orders.len(), points.len());
        }
        let needed = orders.iter().chain(points).fold(0, |sum: usize, n| sum.saturating_add(*n));
        let fits = |omitted: &usize| knots.len() + omitted * points.len() == needed;
        let Some(omitted) = [0, 2].into_iter().find(fits) else {
            bail!("it has {} knots, and needs {needed}", knots.len());
        };
        let weights = numbers(prim, "pointWeights")?;
        if !weights.is_empty() && weights.len() != points.iter().sum() {
            bail!("it has {} pointWeights, and not one for each point", weights.len());
        }
        Ok(Self {
            orders,
            knots: knots.into_iter(),
            omitted,
            ranges: numbers(prim, "ranges")?,
            weights,
        })
    }

    fn next_curve(
        &mut self,
        index: usize,
        points: Vec<DVec3>,
        vertices: Range<usize>,
    ) -> Result<Curve> {
        let order = self.orders[index];
        let knots =
            self.knots.by_ref().take((points.len() + order).saturating_sub(self.omitted)).collect();
        let degree = shapes::degree(order as f64 - 1.0)?;
        let knots = shapes::with_end_knots(knots, points.len(), degree);
        let curve = knots::nurbs(
            degree,
            points,
            self.weights.get(vertices).unwrap_or_default().into(),
            knots,
        )?;
        match self.ranges.get(2 * index..2 * index + 2) {
            Some(&[start, end]) => shapes::trimmed(curve, [start, end]),
            _ => Ok(curve),
        }
    }
}

/// One curve's part of its prim's lists.
struct Share {
    form: Form,
    /// The prim's numbers of curves, vertices and joints.
    totals: [usize; 3],
    curve: usize,
    vertices: Range<usize>,
    joints: Range<usize>,
}

impl Share {
    /// The values along the curve. Their count tells the interpolation more surely than the
    /// metadata does, which writers often leave out.
    fn of<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let (range, lead) = match self.totals.iter().position(|total| *total == values.len()) {
            Some(0) => (self.curve..self.curve + 1, 0),
            Some(1) => (
                self.vertices.clone(),
                usize::from(!matches!(
                    self.form.basis,
                    Basis::Bezier | Basis::Linear | Basis::Hermite
                )),
            ),
            Some(_) => (self.joints.clone(), 0),
            None => (0..values.len().min(1), 0),
        };
        let mut along = values[range].to_vec();
        if along.len() > 2 && self.form.stops_short() {
            along = along[lead..along.len() - lead].into();
        } else if along.len() > 1 && self.form.wrap == Wrap::Periodic {
            along.rotate_left(lead);
            along.push(along[0]);
        }
        along
    }
}

fn display_colors(prim: &Prim) -> Result<Vec<DVec3>> {
    primvar(prim, "primvars:displayColor", vectors)
}

fn display_opacities(prim: &Prim) -> Result<Vec<f64>> {
    primvar(prim, "primvars:displayOpacity", numbers)
}

/// The colour that a prim hands down to those below it.
pub(super) fn constant_color(prim: &Prim) -> Result<Option<Color>> {
    let colors = display_colors(prim)?;
    if colors.len() != 1 {
        return Ok(None);
    }
    let opacities = display_opacities(prim)?;
    Ok(Some(shapes::main_color(&Style::new(paint(&colors, &opacities), 1.0))))
}

fn paint(colors: &[DVec3], opacities: &[f64]) -> Paint {
    let count = colors.len().max(opacities.len());
    let color = |i: usize| {
        let linear = colors.get(i * colors.len() / count).copied().unwrap_or_default();
        let [r, g, b] = linear.as_vec3().to_array().map(|value| channel(srgb(value)));
        Color::rgba(
            r,
            g,
            b,
            opacities.get(i * opacities.len() / count).map_or(255, |a| channel(*a as f32)),
        )
    };
    match paint_along((0..count).map(color)) {
        Paint::Solid(color) => on_paper(color).into(),
        gradient => gradient,
    }
}

/// USD's colours are linear.
fn srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}
