//! The outlines of a text, in font units with y up: no kerning, shaping or hinting.

mod single_line;
mod woff;

use std::collections::HashSet;

use glam::DVec2;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::error::{Error, Result, bail};
use super::reading::builder::Builder;
use super::reading::outline::Outline;
use crate::Style;

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let Some(text) = &builder.options.text else { bail!("a font needs a text to take from it") };
    let bytes = woff::unpacked(bytes)?;
    let font = FontRef::from_index(&bytes, 0).map_err(|error| {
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
    let (mut missing, keeps_open) = (HashSet::new(), single_line::is_declared(&font));
    for (row, line) in text.lines().enumerate() {
        let mut origin = DVec2::new(0.0, 0.0 - row as f64 * f64::from(line_height));
        for character in line.chars() {
            let place = format!("the glyph for {character:?} (U+{:04X})", u32::from(character));
            let id = characters.map(character).filter(|id| *id != GlyphId::NOTDEF);
            match id.and_then(|id| Some((id, outlines.get(id)?))) {
                Some((id, glyph)) => builder.entity(place, |builder| {
                    let mut pen = Pen { origin, keeps_open, ..Pen::default() };
                    let strokes = keeps_open.then(|| single_line::draw_cff(&font, id, &mut pen));
                    strokes.flatten().unwrap_or_else(|| {
                        let settings = DrawSettings::unhinted(size, location);
                        glyph.draw(settings, &mut pen).map(drop).map_err(Error::invalid)
                    })?;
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

#[derive(Default)]
struct Pen {
    outline: Outline,
    origin: DVec2,
    /// Whether a contour is closed only if it returns to its start by itself.
    keeps_open: bool,
    /// The contour's first point, and its latest unless that is the first.
    start: DVec2,
    end: Option<DVec2>,
}

impl Pen {
    fn at(&self, [x, y]: [f32; 2]) -> DVec2 {
        self.origin + DVec2::new(x.into(), y.into())
    }

    fn segment<const N: usize>(&mut self, points: [[f32; 2]; N]) {
        let points = points.map(|point| self.at(point));
        self.outline.segment(&points);
        self.end = points.last().copied();
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        (self.start, self.end) = (self.at([x, y]), None);
        self.outline.move_to(self.start);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.segment([[x, y]]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.segment([[x1, y1], [x, y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.segment([[x1, y1], [x2, y2], [x, y]]);
    }

    fn close(&mut self) {
        if !self.keeps_open || self.end == Some(self.start) {
            self.outline.close();
        }
    }
}
