//! The fields of the five curve types, apart from their points.

use std::io::{Result as IoResult, Write};

use glam::DVec3;

use super::parser::{Parser, required, word};
use super::{list, point, read_point};
use crate::io::error::{Result, bail};
use crate::io::reading::text::{Exact, Joined};
use crate::spline::{BSpline, Definition, Ends, Interpolated, Label, Md, MultiDegree, Tensioned};

#[derive(Clone, Copy)]
enum Type {
    BSpline,
    Md,
    MultiDegree,
    Tensioned,
    Interpolated,
}

const TYPES: [(&str, Type); 5] = [
    ("bspline", Type::BSpline),
    ("md", Type::Md),
    ("multidegree", Type::MultiDegree),
    ("tensioned", Type::Tensioned),
    ("interpolated", Type::Interpolated),
];

const ENDS: [(&str, Ends); 3] =
    [("clamped", Ends::Clamped), ("floating", Ends::Floating), ("closed", Ends::Closed)];

/// The fields of all types, since `type` may come last. A type takes its own; one left is an error.
#[derive(Default)]
pub(super) struct Fields {
    kind: Option<Type>,
    closed: Option<bool>,
    degree: Option<usize>,
    weights: Option<Vec<f64>>,
    knots: Option<Vec<f64>>,
    intervals: Option<Vec<f64>>,
    vertices: Option<Vec<Option<Label>>>,
    edges: Option<Vec<Option<Label>>>,
    breaks: Option<Vec<f64>>,
    degrees: Option<Vec<usize>>,
    continuity: Option<Vec<usize>>,
    mu: Option<Vec<f64>>,
    nu: Option<Vec<f64>>,
    ends: Option<Ends>,
    start_tangent: Option<(DVec3, bool)>,
    end_tangent: Option<(DVec3, bool)>,
}

impl Fields {
    /// Reads a field's value, if the name is one of these.
    pub fn read(&mut self, parser: &mut Parser, name: &str) -> Result<bool> {
        match name {
            "type" => self.kind = Some(parser.choice(&TYPES)?),
            "closed" => self.closed = parser.optional(Parser::bool)?,
            "degree" => self.degree = parser.optional(Parser::count)?,
            "weights" => self.weights = parser.optional(some_numbers)?,
            "knots" => self.knots = parser.optional(knots)?,
            "intervals" => self.intervals = parser.optional(intervals)?,
            "vertices" => self.vertices = parser.optional(labels)?,
            "edges" => self.edges = parser.optional(labels)?,
            "breaks" => self.breaks = parser.optional(some_numbers)?,
            "degrees" => self.degrees = parser.optional(|p| p.list(Parser::count))?,
            "continuity" => self.continuity = parser.optional(|p| p.list(Parser::count))?,
            "mu" => self.mu = parser.optional(|p| p.list(Parser::number))?,
            "nu" => self.nu = parser.optional(|p| p.list(Parser::number))?,
            "ends" => self.ends = parser.optional(|p| p.choice(&ENDS))?,
            "start_tangent" => self.start_tangent = parser.optional(read_point)?,
            "end_tangent" => self.end_tangent = parser.optional(read_point)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn definition(mut self, points: Vec<DVec3>, planar: bool) -> Result<Definition> {
        fn take<T: Default>(field: &mut Option<T>) -> T {
            field.take().unwrap_or_default()
        }
        let tangent = |field: Option<(DVec3, bool)>, name| match field {
            Some((_, flat)) if flat != planar => {
                bail!("{name}: it must have as many coordinates as a point")
            }
            _ => Ok(field.map(|(tangent, _)| tangent)),
        };
        let definition: Definition = match required(self.kind, "type")? {
            Type::BSpline => BSpline {
                degree: required(self.degree.take(), "degree")?,
                points,
                planar,
                weights: take(&mut self.weights),
                knots: take(&mut self.knots),
                closed: take(&mut self.closed),
                intervals: take(&mut self.intervals),
            }
            .into(),
            Type::Md => Md {
                points,
                planar,
                closed: take(&mut self.closed),
                vertices: take(&mut self.vertices),
                edges: take(&mut self.edges),
            }
            .into(),
            Type::MultiDegree => MultiDegree {
                points,
                planar,
                breaks: take(&mut self.breaks),
                degrees: required(self.degrees.take(), "degrees")?,
                continuity: take(&mut self.continuity),
                closed: take(&mut self.closed),
            }
            .into(),
            Type::Tensioned => Tensioned {
                points,
                planar,
                breaks: take(&mut self.breaks),
                mu: take(&mut self.mu),
                nu: take(&mut self.nu),
                ends: take(&mut self.ends),
            }
            .into(),
            Type::Interpolated => Interpolated {
                points,
                planar,
                breaks: take(&mut self.breaks),
                mu: take(&mut self.mu),
                nu: take(&mut self.nu),
                closed: take(&mut self.closed),
                start_tangent: tangent(self.start_tangent.take(), "start_tangent")?,
                end_tangent: tangent(self.end_tangent.take(), "end_tangent")?,
            }
            .into(),
        };
        match self.left_over() {
            Some(name) => bail!("the type \"{}\" has no field \"{name}\"", definition.type_name()),
            None => Ok(definition),
        }
    }

    fn left_over(&self) -> Option<&'static str> {
        macro_rules! first_given {
            ($($field:ident)+) => { None$(.or(self.$field.as_ref().map(|_| stringify!($field))))+ };
        }
        first_given!(closed degree weights knots intervals vertices edges breaks degrees continuity
            mu nu ends start_tangent end_tangent)
    }
}

/// A list whose being empty would pass for its default.
fn some_numbers(parser: &mut Parser) -> Result<Vec<f64>> {
    let numbers = parser.list(Parser::number)?;
    if numbers.is_empty() {
        bail!("the list is empty; leave the field out for its default");
    }
    Ok(numbers)
}

/// What a program may have lost in computing one of these numbers.
fn rounding(numbers: &[f64], own: f64) -> f64 {
    let ends = numbers[0].abs().max(numbers[numbers.len() - 1].abs());
    8.0 * f64::EPSILON * own.abs().max(ends.min(1.0))
}

/// A knot that falls by rounding repeats the one before.
fn knots(parser: &mut Parser) -> Result<Vec<f64>> {
    let mut knots = some_numbers(parser)?;
    for i in 1..knots.len() {
        if knots[i] < knots[i - 1] && knots[i - 1] - knots[i] <= rounding(&knots, knots[i]) {
            knots[i] = knots[i - 1];
        }
    }
    Ok(knots)
}

fn intervals(parser: &mut Parser) -> Result<Vec<f64>> {
    let mut intervals = some_numbers(parser)?;
    mend_intervals(&mut intervals.iter_mut().collect::<Vec<_>>());
    Ok(intervals)
}

/// An interval is 0 if it is negative by rounding, or too small to move the parameter at all.
fn mend_intervals(intervals: &mut [&mut f64]) {
    let noise = 8.0 * f64::EPSILON * intervals.iter().map(|x| x.abs()).sum::<f64>();
    let mut sum = 0.0;
    for interval in intervals {
        if interval.abs() <= noise && (**interval < 0.0 || sum + **interval == sum) {
            **interval = 0.0;
        }
        sum += **interval;
    }
}

fn labels(parser: &mut Parser) -> Result<Vec<Option<Label>>> {
    let label = |parser: &mut Parser| {
        let (mut interval, mut degree) = (None, None);
        parser.fields(|parser, name| {
            match name {
                "interval" => interval = Some(parser.number()?),
                "degree" => degree = Some(parser.count()?),
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        Ok(Label::new(required(interval, "interval")?, required(degree, "degree")?))
    };
    let mut labels = parser.list(|parser| parser.optional(label))?;
    let intervals = labels.iter_mut().flatten().map(|label| &mut label.interval);
    mend_intervals(&mut intervals.collect::<Vec<_>>());
    Ok(labels)
}

/// Writes the members of an object, from `type` on, with no comma after the last.
pub(super) fn write(out: &mut impl Write, definition: &Definition, planar: bool) -> IoResult<()> {
    write!(out, "\"type\": \"{}\"", definition.type_name())?;
    match definition {
        Definition::BSpline(curve) => {
            write!(out, ", \"degree\": {}, \"closed\": {}", curve.degree, curve.closed)?;
            write_numbers(
                out,
                [
                    ("knots", &curve.knots),
                    ("intervals", &curve.intervals),
                    ("weights", &curve.weights),
                ],
            )
        }
        Definition::Md(curve) => {
            write!(out, ", \"closed\": {}", curve.closed)?;
            for (name, labels) in [("vertices", &curve.vertices), ("edges", &curve.edges)] {
                let labels = list(labels, |label, f| match label {
                    Some(Label { interval, degree }) => {
                        write!(f, "{{\"interval\": {}, \"degree\": {degree}}}", Exact(*interval))
                    }
                    None => f.write_str("null"),
                });
                write!(out, ", \"{name}\": {labels}")?;
            }
            Ok(())
        }
        Definition::MultiDegree(MultiDegree { closed, degrees, continuity, breaks, .. }) => {
            write!(
                out,
                ", \"closed\": {closed}, \"degrees\": {degrees:?}, \"continuity\": {continuity:?}"
            )?;
            write_numbers(out, [("breaks", breaks)])
        }
        Definition::Tensioned(curve) => {
            write!(out, ", \"ends\": \"{}\"", word(&ENDS, curve.ends))?;
            write_numbers(out, [("breaks", &curve.breaks), ("mu", &curve.mu), ("nu", &curve.nu)])
        }
        Definition::Interpolated(curve) => {
            write!(out, ", \"closed\": {}", curve.closed)?;
            for (name, tangent) in
                [("start_tangent", curve.start_tangent), ("end_tangent", curve.end_tangent)]
            {
                if let Some(tangent) = tangent {
                    write!(out, ", \"{name}\": {}", point(tangent, planar))?;
                }
            }
            write_numbers(out, [("breaks", &curve.breaks), ("mu", &curve.mu), ("nu", &curve.nu)])
        }
    }
}

fn write_numbers<const N: usize>(
    out: &mut impl Write,
    fields: [(&str, &Vec<f64>); N],
) -> IoResult<()> {
    let mut given = fields.into_iter().filter(|(_, numbers)| !numbers.is_empty());
    given.try_for_each(|(name, numbers)| write!(out, ", \"{name}\": [{}]", Joined(numbers, ", ")))
}
