//! Reads OBJ's free-form curves and `l` polylines.

use std::borrow::Cow;
use std::str::SplitAsciiWhitespace as Words;

use glam::{DVec3, DVec4, Vec4Swizzles};

use crate::io::error::{Error, Result, bail};
use crate::io::reading::builder::{Builder, Name};
use crate::io::reading::text::{self, quote};
use crate::io::reading::{knots, shapes};
use crate::spline::bezier_knots;
use crate::{Curve, Style};

/// Statements that say nothing about the shape of curves.
const IGNORED: [&str; 26] = [
    "vt",
    "vn",
    "vp",
    "s",
    "mg",
    "usemtl",
    "mtllib",
    "usemap",
    "maplib",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "bmat",
    "step",
    "trim",
    "hole",
    "scrv",
    "sp",
    "con",
    "curv2",
    "csh",
];

#[derive(Default)]
struct Reader {
    /// With their weights. A bad vertex is NaN, so that the indices of the others hold.
    vertices: Vec<DVec4>,
    name: Name,
    basis: String,
    rational: bool,
    degree: Option<f64>,
    open: Option<FreeForm>,
    /// Whether any statement was one of OBJ's.
    is_obj: bool,
}

/// A `curv` statement that waits for its `end`.
struct FreeForm {
    line: usize,
    range: [f64; 2],
    vertices: Vec<DVec4>,
    parameters: Vec<f64>,
}

pub(in crate::io) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let text = builder.text(bytes, None);
    let mut reader = Reader::default();
    let mut lines = text.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        builder.progress(line.as_ptr().addr() - text.as_ptr().addr(), text.len());
        let mut line = Cow::Borrowed(uncommented(line));
        while line.ends_with('\\') {
            let joined = line.to_mut();
            joined.pop();
            joined.push(' ');
            joined.extend(
                lines.by_ref().map(|(next, _)| uncommented(next)).find(|next| !next.is_empty()),
            );
        }
        let mut words = line.split_ascii_whitespace();
        let Some(keyword) = words.next() else { continue };
        if matches!(keyword, "end" | "curv" | "surf" | "curv2" | "cstype" | "deg") {
            reader.end_curve(keyword == "end", builder)?;
        }
        builder.entity(format_args!("line {number}"), |builder| {
            reader.statement(keyword, words, number, builder)
        })?;
    }
    if !reader.is_obj && !builder.document.warnings.is_empty() {
        bail!("it has no OBJ statement: {}", builder.document.warnings[0]);
    }
    reader.end_curve(false, builder)
}

fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim_ascii_end()
}

fn number(word: &str) -> Result<f64> {
    text::number(word)
        .ok_or_else(|| Error::invalid(format!("{} is not a finite number", quote(word))))
}

impl Reader {
    fn statement(
        &mut self,
        keyword: &str,
        mut words: Words,
        line: usize,
        builder: &mut Builder,
    ) -> Result<()> {
        match keyword {
            "v" => {
                let vertex = vertex(words);
                self.vertices.push(*vertex.as_ref().unwrap_or(&DVec4::NAN));
                vertex?;
            }
            "o" | "g" => {
                let name = words.collect::<Vec<_>>().join(" ");
                self.name = (!name.is_empty()).then(|| name.into());
            }
            "l" => {
                let points = self.look_up(words)?.iter().map(|vertex| vertex.xyz()).collect();
                builder.add_strand(points, Style::default(), &self.name)?;
            }
            "cstype" => {
                self.rational = words.clone().next() == Some("rat");
                self.basis = words.last().unwrap_or_default().into();
            }
            "deg" => self.degree = Some(number(words.next().unwrap_or_default())?),
            "curv" => {
                let mut end = || number(words.next().unwrap_or_default());
                let range = [end()?, end()?];
                self.open = Some(FreeForm {
                    line,
                    range,
                    vertices: self.look_up(words)?,
                    parameters: Vec::new(),
                });
            }
            "parm" => {
                if let Some(open) = self.open.as_mut().filter(|_| words.next() == Some("u")) {
                    open.parameters.extend(words.map(number).collect::<Result<Vec<_>>>()?);
                }
            }
            "end" => {}
            "f" | "fo" => builder.skip("face"),
            "p" => builder.skip("point"),
            "call" => builder.skip("called file"),
            "surf" => builder.skip("surface"),
            _ if IGNORED.contains(&keyword) => {}
            _ => bail!("{} is not an OBJ statement", quote(keyword)),
        }
        self.is_obj = true;
        Ok(())
    }

    /// The vertices for indices that count from 1, or back from the latest as -1.
    fn look_up(&self, words: Words) -> Result<Vec<DVec4>> {
        let count = self.vertices.len();
        let vertex = |word: &str| {
            let index = word.split('/').next().and_then(|index| index.parse::<isize>().ok());
            let index = index.and_then(|i| {
                if i < 0 { count.checked_add_signed(i) } else { usize::try_from(i - 1).ok() }
            });
            match index.and_then(|index| self.vertices.get(index)) {
                Some(vertex) if vertex.is_nan() => bail!("its vertex {word} is damaged"),
                Some(vertex) => Ok(*vertex),
                None => bail!("{} is not one of the {count} vertices so far", quote(word)),
            }
        };
        words.map(vertex).collect()
    }

    fn end_curve(&mut self, has_end: bool, builder: &mut Builder) -> Result<()> {
        let Some(open) = self.open.take() else { return Ok(()) };
        let line = open.line;
        if !has_end {
            builder.fault(format_args!(
                "the curve at line {line} has no \"end\": it may be cut short"
            ))?;
        }
        builder.entity(format_args!("the curve at line {line}"), |builder| {
            builder.add(self.curve(open)?, Style::default(), &self.name).map(drop)
        })
    }

    fn curve(&self, FreeForm { range, vertices, parameters, .. }: FreeForm) -> Result<Curve> {
        let Some(degree) = self.degree else { bail!("no \"deg\" comes before it") };
        let degree = shapes::degree(degree)?;
        if parameters.is_empty() {
            bail!("it has no \"parm u\"");
        }
        let knots = match self.basis.as_str() {
            "bspline" => shapes::with_end_knots(parameters, vertices.len(), degree),
            "bezier" if vertices.len() == degree * (parameters.len() - 1) + 1 => {
                bezier_knots(degree, &parameters)
            }
            "bezier" => bail!(
                "{} points of degree {degree} do not fit {} parameters",
                vertices.len(),
                parameters.len()
            ),
            other => bail!("its \"cstype\" is {}; only bspline and bezier are read", quote(other)),
        };
        let weights = vertices.iter().filter(|_| self.rational).map(|vertex| vertex.w).collect();
        let points: Vec<DVec3> = vertices.iter().map(|vertex| vertex.xyz()).collect();
        shapes::trimmed(knots::nurbs(degree, points, weights, knots)?, range)
    }
}

fn vertex(words: Words) -> Result<DVec4> {
    let (mut vertex, mut count) = (DVec4::W, 0);
    for word in words {
        vertex[count.min(3)] = number(word)?;
        count += 1;
    }
    match count {
        3 | 4 => Ok(vertex),
        // The numbers after z are a colour.
        6 | 7 => Ok(vertex.with_w(1.0)),
        _ => bail!("a vertex has x, y, z and at most a weight or a colour, not {count} numbers"),
    }
}
