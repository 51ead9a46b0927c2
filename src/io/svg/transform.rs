//! CSS transforms, flattened to the plane.

use glam::{DAffine2, DMat4, DVec2, DVec3, Vec4Swizzles};

use super::css::{quantity, split, split_once};

/// The map of a list of transform functions. Percentages are of `size`.
pub(super) fn parse(mut list: &str, size: DVec2) -> Option<DAffine2> {
    let mut matrix = DMat4::IDENTITY;
    while !matches!(list.trim(), "" | "none") {
        let (name, rest) = list.split_once('(')?;
        let (arguments, after) = split_once(rest, b")");
        let arguments: Option<Vec<_>> =
            split(arguments, b", \t\n").map(|a| quantity(a, 0)).collect();
        let name = name.trim_matches(|c: char| c.is_whitespace() || c == ',').to_ascii_lowercase();
        matrix *= function(&name, &arguments?, size)?;
        list = after?;
    }
    let flat = DAffine2::from_cols(matrix.x_axis.xy(), matrix.y_axis.xy(), matrix.w_axis.xy());
    Some(flat).filter(DAffine2::is_finite)
}

/// The function that the property `translate`, `rotate` or `scale` stands for.
pub(super) fn of_property(name: &str, value: &str) -> String {
    match (name, &split(value, b" \t\n").collect::<Vec<_>>()[..]) {
        (_, ["none"]) => String::new(),
        ("rotate", [axis @ ("x" | "y" | "z"), angle]) => format!("rotate{axis}({angle})"),
        (_, [_, _, _, ..]) => format!("{name}3d({value})"),
        _ => format!("{name}({value})"),
    }
}

fn function(name: &str, arguments: &[(f64, &str)], size: DVec2) -> Option<DMat4> {
    let plain = |(index, (number, unit)): (usize, &(f64, &str))| match *unit {
        "%" if name == "translatey" || (name.starts_with("translate") && index == 1) => {
            number / 100.0 * size.y
        }
        "%" if name.starts_with("translate") => number / 100.0 * size.x,
        "%" => number / 100.0,
        _ => *number,
    };
    let numbers: Vec<_> = arguments.iter().enumerate().map(plain).collect();
    let shift = |x, y, z| DMat4::from_translation(DVec3::new(x, y, z));
    let scale = |x, y, z| DMat4::from_scale(DVec3::new(x, y, z));
    let turn = |axis, degrees: f64| DMat4::from_axis_angle(axis, degrees.to_radians());
    let plane = |[a, b, c, d, e, f]: [f64; 6]| {
        DMat4::from_cols_array(&[
            a, b, 0.0, 0.0, c, d, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, e, f, 0.0, 1.0,
        ])
    };
    let skew =
        |x: f64, y: f64| plane([1.0, y.to_radians().tan(), x.to_radians().tan(), 1.0, 0.0, 0.0]);
    Some(match (name, &numbers[..]) {
        ("translate" | "translatex", &[x]) => shift(x, 0.0, 0.0),
        ("translatey", &[y]) => shift(0.0, y, 0.0),
        ("translatez", &[z]) => shift(0.0, 0.0, z),
        ("translate", &[x, y]) => shift(x, y, 0.0),
        ("translate3d", &[x, y, z]) => shift(x, y, z),
        ("scale", &[both]) => scale(both, both, 1.0),
        ("scalex", &[x]) => scale(x, 1.0, 1.0),
        ("scaley", &[y]) => scale(1.0, y, 1.0),
        ("scalez", &[z]) => scale(1.0, 1.0, z),
        ("scale", &[x, y]) => scale(x, y, 1.0),
        ("scale3d", &[x, y, z]) => scale(x, y, z),
        ("rotate" | "rotatez", &[angle]) => turn(DVec3::Z, angle),
        ("rotatex", &[angle]) => turn(DVec3::X, angle),
        ("rotatey", &[angle]) => turn(DVec3::Y, angle),
        ("rotate", &[angle, x, y]) => shift(x, y, 0.0) * turn(DVec3::Z, angle) * shift(-x, -y, 0.0),
        ("rotate3d", &[x, y, z, angle]) => turn(DVec3::new(x, y, z).try_normalize()?, angle),
        ("skew" | "skewx", &[x]) => skew(x, 0.0),
        ("skewy", &[y]) => skew(0.0, y),
        ("skew", &[x, y]) => skew(x, y),
        ("matrix", &[a, b, c, d, e, f]) => plane([a, b, c, d, e, f]),
        ("matrix3d", columns) if columns.len() == 16 => DMat4::from_cols_slice(columns),
        _ => return None,
    })
}

/// A transform whose origin and percentages refer to its element's own box.
pub(super) struct Boxed {
    pub list: String,
    pub origin: String,
}

impl Boxed {
    pub fn within(&self, corner: DVec2, size: DVec2) -> DAffine2 {
        let offset = |length: svgtypes::Length, side: f64| match length.unit {
            svgtypes::LengthUnit::Percent => length.number / 100.0 * side,
            svgtypes::LengthUnit::None => length.number,
            unit => quantity(&format!("{}{unit:?}", length.number), 0).map_or(0.0, |found| found.0),
        };
        let origin =
            self.origin.parse::<svgtypes::TransformOrigin>().map_or(DVec2::ZERO, |origin| {
                DVec2::new(offset(origin.x_offset, size.x), offset(origin.y_offset, size.y))
            });
        let about = DAffine2::from_translation(corner + origin);
        about * parse(&self.list, size).unwrap_or_default() * about.inverse()
    }
}
