//! Colours by entity, layer and block.

use super::groups::Record;
use crate::Color;
use crate::io::color::on_paper;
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

#[derive(Clone, Copy)]
pub(super) struct Pen {
    color: Source<Color>,
    opacity: Source<u8>,
}

impl Pen {
    pub fn of(record: &Record) -> Result<Self> {
        let bytes = |code| record.number(code).map(|n| n.map(|n| (n as i64 as u32).to_be_bytes()));
        // A layer that is switched off has its index negated.
        let color = match (bytes(420)?, record.number_or(62, 256.0)?.abs() as u16) {
            (Some([_, r, g, b]), _) => Source::Own(Color::rgb(r, g, b)),
            (None, 0) => Source::Block,
            (None, index) => u8::try_from(index).map_or(Source::Layer, |i| Source::Own(indexed(i))),
        };
        let opacity = match bytes(440)? {
            Some([1, ..]) => Source::Block,
            Some([2 | 3, .., opacity]) => Source::Own(opacity),
            _ => Source::Layer,
        };
        Ok(Self { color, opacity })
    }

    pub fn color(self, layer: Color, block: Color) -> Color {
        let color = on_paper(self.color.resolve(layer, block));
        Color { a: self.opacity.resolve(layer.a, block.a), ..color }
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
