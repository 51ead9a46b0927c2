//! The outlines of a text, in font units with y up: no kerning, shaping or hinting.

use std::collections::HashSet;

use glam::DVec2;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::builder::Builder;
use super::error::{Error, Result, bail};
use super::outline::Outline;
use crate::Style;

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let Some(text) = &builder.options.text else { bail!("a font needs a text to take from it") };
    let font = FontRef::from_index(bytes, 0).map_err(|error| {
        Error::invalid(format!("it is not a TrueType or OpenType font: {error}"))
    })?;
    for table in font.table_directory().table_records() {
        if u64::from(table.offset()) + u64::from(table.length()) > bytes.len() as u64 {
            bail!(
                "the file is cut short: its {} table runs past byte {}",
                table.tag(),
                bytes.len()
            );
        }
    }
    let (size, location) = (Size::unscaled(), LocationRef::default());
    let (characters, outlines) = (font.charmap(), font.outline_glyphs());
    if outlines.format().is_none() {
        bail!("the font has no outlines");
    }
    let (advances, metrics) = (font.glyph_metrics(size, location), font.metrics(size, location));
    let line_height =
        (metrics.ascent - metrics.descent + metrics.leading).max(metrics.units_per_em.into());
    let mut missing = HashSet::new();
    for (row, line) in text.lines().enumerate() {
        let mut origin = DVec2::new(0.0, 0.0 - row as f64 * f64::from(line_height));
        for character in line.chars() {
            let place = format!("the glyph for {character:?} (U+{:04X})", u32::from(character));
            let id = characters.map(character).filter(|id| *id != GlyphId::NOTDEF);
            match id.and_then(|id| outlines.get(id)) {
                Some(glyph) => builder.entity(place, |builder| {
                    let mut pen = Pen { outline: Outline::default(), origin };
                    glyph
                        .draw(DrawSettings::unhinted(size, location), &mut pen)
                        .map_err(Error::invalid)?;
                    pen.outline.add_to(
                        builder,
                        &Style::default(),
                        &Some(character.to_string().into()),
                    )
                })?,
                None if missing.insert(character) => {
                    builder.fault(format_args!("{place} is missing"))?
                }
                None => {}
            }
            origin.x +=
                f64::from(advances.advance_width(id.unwrap_or_default()).unwrap_or_default());
        }
    }
    Ok(())
}

struct Pen {
    outline: Outline,
    origin: DVec2,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> DVec2 {
        self.origin + DVec2::new(x.into(), y.into())
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outline.move_to(self.at(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.outline.segment(&[self.at(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.outline.segment(&[self.at(x1, y1), self.at(x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.outline.segment(&[self.at(x1, y1), self.at(x2, y2), self.at(x, y)]);
    }

    fn close(&mut self) {
        self.outline.close();
    }
}
