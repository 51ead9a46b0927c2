//! Throughput against scene size, as an SVG with logarithmic axes.

use std::io::{Result, Write};

const SIZE: [f64; 2] = [760.0, 420.0];
/// The corner of the axes, and their far ends.
const NEAR: [f64; 2] = [80.0, 370.0];
const FAR: [f64; 2] = [730.0, 40.0];
const LINE_HEIGHT: f64 = 20.0;
const COLORS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/// One device's line.
#[derive(Debug)]
pub struct Series {
    pub name: String,
    /// Spans, and vertices a second; both positive.
    pub points: Vec<[f64; 2]>,
}

pub fn write(out: &mut impl Write, series: &[Series]) -> Result<()> {
    let decades = [0, 1].map(|axis| {
        let logs = series.iter().flat_map(|it| &it.points).map(|point| point[axis].log10());
        let low = logs.clone().reduce(f64::min).unwrap_or(0.0).floor();
        [low, logs.fold(low + 1.0, f64::max).ceil()]
    });
    let place = |axis: usize, log: f64| {
        let [low, high] = decades[axis];
        NEAR[axis] + (FAR[axis] - NEAR[axis]) * (log - low) / (high - low)
    };
    let (width, height) = (SIZE[0], SIZE[1] + LINE_HEIGHT * (series.len() + 1) as f64);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">
<rect width="{width}" height="{height}" fill="white"/>"#
    )?;
    let ([left, bottom], [right, top]) = (NEAR, FAR);
    for decade in decades[0][0] as i32..=decades[0][1] as i32 {
        let x = place(0, decade.into());
        writeln!(out, r##"<path d="M{x:.1} {top}V{bottom}" stroke="#ddd"/>"##)?;
        text(out, [x, bottom + 18.0], "middle", &abbreviated(10f64.powi(decade)))?;
    }
    for decade in decades[1][0] as i32..=decades[1][1] as i32 {
        let y = place(1, decade.into());
        writeln!(out, r##"<path d="M{left} {y:.1}H{right}" stroke="#ddd"/>"##)?;
        text(out, [left - 8.0, y + 4.0], "end", &abbreviated(10f64.powi(decade)))?;
    }
    text(out, [left.midpoint(right), bottom + 40.0], "middle", "spans")?;
    text(out, [left, top - 14.0], "start", "vertices a second")?;

    for (index, (line, color)) in series.iter().zip(COLORS.iter().cycle()).enumerate() {
        let mut corners = String::new();
        for point in &line.points {
            let [x, y] = [0, 1].map(|axis| place(axis, point[axis].log10()));
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{color}"/>"#)?;
            corners += &format!("{x:.1},{y:.1} ");
        }
        let stroke = format!(r#"fill="none" stroke="{color}" stroke-width="2""#);
        let y = SIZE[1] + LINE_HEIGHT * (index + 1) as f64;
        writeln!(out, r#"<polyline points="{corners}" {stroke}/>"#)?;
        writeln!(out, r#"<path d="M{left} {}h24" {stroke}/>"#, y - 4.0)?;
        text(out, [left + 32.0, y], "start", &line.name)?;
    }
    writeln!(out, "</svg>")
}

fn text(out: &mut impl Write, [x, y]: [f64; 2], anchor: &str, words: &str) -> Result<()> {
    let words = words.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, " ");
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// Three digits at most, with k, M or G.
pub fn abbreviated(value: f64) -> String {
    let units = [(1e9, " G"), (1e6, " M"), (1e3, " k")];
    let (unit, suffix) = units.into_iter().find(|unit| value >= unit.0).unwrap_or((1.0, ""));
    let step = 10f64.powi((2 - (value / unit).log10().floor() as i32).clamp(0, 2));
    format!("{}{suffix}", (value / unit * step).round() / step)
}
