//! Colours, line types and visibility, by entity, layer and block.

use super::groups::{Group, Record};
use crate::Color;
use crate::io::document::color::on_paper;
use crate::io::error::Result;

/// A property that an entity has itself, or takes from elsewhere.
#[derive(Clone, Copy)]
enum Source<T> {
    Own(T),
    Layer,
    Block,
}

impl<T> Source<T> {
    fn resolve(self, layer: T, block: T) -> T {
        match self {
            Self::Own(value) => value,
            Self::Layer => layer,
            Self::Block => block,
        }
    }
}

/// What an entity says of its look.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    color: Source<Color>,
    opacity: Source<u8>,
    line_type: Source<usize>,
    /// A factor of the line type's lengths.
    pub line_scale: f64,
    pub is_invisible: bool,
}

/// The look of a layer, or of an entity in its place.
#[derive(Clone, Copy)]
pub(super) struct Ink {
    pub color: Color,
    pub line_type: Option<usize>,
}

impl Ink {
    pub const PLAIN: Self = Self { color: Color::BLACK, line_type: None };
}

impl Pen {
    /// `line_type` gives the index of a name.
    pub fn of(record: &Record, line_type: impl FnOnce(&str) -> usize) -> Result<Self> {
        let [name, scale, invisible, index, color, opacity] =
            record.find_each([6, 48, 60, 62, 420, 440]);
        let number = |group: Option<&Group>| group.map(Group::number).transpose();
        let bytes = |group| number(group).map(|n| n.map(|n| (n as i64 as u32).to_be_bytes()));
        // A layer that is switched off has its index negated.
        let color = match (bytes(color)?, number(index)?.unwrap_or(256.0).abs() as u16) {
            (Some([_, r, g, b]), _) => Source::Own(Color::rgb(r, g, b)),
            (None, 0) => Source::Block,
            (None, index) => u8::try_from(index).map_or(Source::Layer, |i| Source::Own(indexed(i))),
        };
        let opacity = match bytes(opacity)? {
            Some([1, ..]) => Source::Block,
            Some([2 | 3, .., opacity]) => Source::Own(opacity),
            _ => Source::Layer,
        };
        let line_type = match name.map_or("", Group::text) {
            name if name.is_empty() || name.eq_ignore_ascii_case("ByLayer") => Source::Layer,
            name if name.eq_ignore_ascii_case("ByBlock") => Source::Block,
            name => Source::Own(line_type(name)),
        };
        let line_scale = number(scale).ok().flatten().filter(|scale| *scale > 0.0).unwrap_or(1.0);
        let is_invisible = number(invisible).is_ok_and(|flag| flag == Some(1.0));
        Ok(Self { color, opacity, line_type, line_scale, is_invisible })
    }

    pub fn ink(self, layer: Ink, block: Ink) -> Ink {
        let color = on_paper(self.color.resolve(layer.color, block.color));
        let line_type = match self.line_type {
            Source::Own(index) => Some(index),
            Source::Layer => layer.line_type,
            Source::Block => block.line_type,
        };
        Ink {
            color: Color { a: self.opacity.resolve(layer.color.a, block.color.a), ..color },
            line_type,
        }
    }
}

/// The AutoCAD Color Index. From 10 to 249 it has 24 hues in five shades, each full and pale.
fn indexed(index: u8) -> Color {
    let [r, g, b] = match index {
        1..=6 => return indexed(40 * index - 30),
        0 | 7 => [0; 3],
        8 => [128; 3],
        9 => [192; 3],
        10..=249 => {
            let hue = f32::from(index / 10 - 1) / 4.0;
            let value = [255.0, 204.0, 153.0, 127.0, 76.0][usize::from(index % 10 / 2)];
            let saturation = if index.is_multiple_of(2) { 1.0 } else { 0.5 };
            [5.0, 3.0, 1.0].map(|channel| {
                let turn = (channel + hue) % 6.0;
                (value * (1.0 - saturation * turn.min(4.0 - turn).clamp(0.0, 1.0))) as u8
            })
        }
        250..=255 => [[51, 91, 132, 173, 214, 255][usize::from(index - 250)]; 3],
    };
    Color::rgb(r, g, b)
}
