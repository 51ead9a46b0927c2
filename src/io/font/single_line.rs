//! Fonts for plotters and engravers, whose glyphs are open strokes and not outlines.

use glam::Vec2;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::raw::TableProvider;
use skrifa::raw::ps::cff::CffFontRef;
use skrifa::raw::ps::cff::dict::{Entry, entries};
use skrifa::raw::ps::charstring::TransformSink;
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::io::error::{Error, Result};

/// What such fonts call themselves, without spaces and hyphens.
const TERMS: [&str; 5] = ["singleline", "singlestroke", "onestroke", "openpath", "strokefont"];

/// Whether the font says that it is one: by CFF's paint type, or else in its name or description.
pub(super) fn is_declared(font: &FontRef) -> bool {
    is_stroked(font) || (is_named(font) && !has_thick_bars(font))
}

fn is_stroked(font: &FontRef) -> bool {
    let dict = font.cff().ok().and_then(|cff| cff.top_dicts().get(0));
    let mut entries = entries(dict.unwrap_or_default(), None).map_while(|entry| entry.ok());
    entries.any(|entry| matches!(entry, Entry::PaintType(2)))
}

fn is_named(font: &FontRef) -> bool {
    let ids = [
        StringId::FAMILY_NAME,
        StringId::SUBFAMILY_NAME,
        StringId::FULL_NAME,
        StringId::DESCRIPTION,
    ];
    // A real font has a few dozen translations at most.
    ids.into_iter().flat_map(|id| font.localized_strings(id).take(64)).any(|text| {
        let letters: String = text.chars().filter(char::is_ascii_alphabetic).collect();
        TERMS.iter().any(|term| letters.to_ascii_lowercase().contains(term))
    })
}

/// Whether the glyphs that are one straight stroke all have an area. Such a font is the outlined
/// sibling of a single-line one, and shares its name.
fn has_thick_bars(font: &FontRef) -> bool {
    let is_thick = |character: char| {
        let glyph = font.outline_glyphs().get(font.charmap().map(character)?)?;
        let mut corners = Corners(Vec::new());
        glyph
            .draw(DrawSettings::unhinted(Size::unscaled(), LocationRef::default()), &mut corners)
            .ok()?;
        let (first, others) = corners.0.split_first()?;
        Some(others.windows(2).any(|pair| (pair[0] - *first).perp_dot(pair[1] - *first) != 0.0))
    };
    "-_|/".chars().filter_map(is_thick).reduce(|a, b| a && b).unwrap_or(false)
}

struct Corners(Vec<Vec2>);

impl OutlinePen for Corners {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.push(Vec2::new(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.move_to(x, y);
    }

    fn quad_to(&mut self, _: f32, _: f32, x: f32, y: f32) {
        self.move_to(x, y);
    }

    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, x: f32, y: f32) {
        self.move_to(x, y);
    }

    fn close(&mut self) {}
}

/// Draws a CFF glyph with all its lines, or gives `None` for another kind. The usual way leaves
/// out a last line that returns to the start, and only that line tells a loop from a stroke.
pub(super) fn draw_cff(
    font: &FontRef,
    id: GlyphId,
    pen: &mut impl OutlinePen,
) -> Option<Result<()>> {
    let (table, size) = (font.cff().ok()?, font.head().ok()?.units_per_em());
    let mut draw = || {
        let cff = CffFontRef::new_cff(table.offset_data().as_bytes(), 0, Some(size.into()))?;
        let subfont = cff.subfont(cff.subfont_index(id).unwrap_or_default(), &[])?;
        let mut sink = TransformSink::new(pen, cff.transform(&subfont, None));
        cff.evaluate_charstring(&subfont, id, &[], &mut sink)
    };
    Some(draw().map(drop).map_err(Error::invalid))
}
