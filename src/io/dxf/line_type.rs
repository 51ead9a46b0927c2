//! Line types: DXF's signed lengths as dashes, and back.

use crate::scene::{Dash, Unit};

/// Lengths that are drawn and left out in turn, and how far into them a line starts.
pub(super) struct Pattern {
    lengths: Vec<f64>,
    offset: f64,
}

impl Pattern {
    /// A positive element is a dash, 0 a dot, and a negative one a gap. A line of gaps alone shows
    /// only text or symbols, which are not read, so it stays solid.
    pub fn new(elements: &[f64]) -> Option<Self> {
        let runs = elements.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0));
        let mut lengths: Vec<f64> = runs.map(|run| run.iter().sum::<f64>().abs()).collect();
        if lengths.len() < 2 {
            return None;
        }
        let mut offset = 0.0;
        if lengths.len() % 2 == 1 {
            offset = lengths.pop()?;
            lengths[0] += offset;
        }
        if elements[0] < 0.0 {
            offset -= lengths[0];
            lengths.rotate_left(1);
        }
        lengths.truncate(Dash::MAX_LENGTHS);
        Some(Self { lengths, offset })
    }

    pub fn dash(&self, scale: f64) -> Option<Dash> {
        let lengths: Vec<_> = self.lengths.iter().map(|length| (length * scale) as f32).collect();
        let dash = Dash::new(lengths, Unit::World).with_offset((self.offset * scale) as f32);
        Some(dash).filter(|dash| dash.period().is_normal() && dash.offset.is_finite())
    }
}

/// The elements of the line type for a dash in world units, as the bits of f32s.
pub(super) fn elements(dash: &Dash, scale: f64) -> Option<Vec<u32>> {
    let signed = dash.lengths.iter().zip([1.0, -1.0].into_iter().cycle());
    let elements = signed.map(|(length, sign)| (f64::from(*length) * scale * sign) as f32);
    // A gap of no length would be read as a dot, which does no harm between two dashes.
    let is_dashed = dash.unit == Unit::World && elements.clone().any(|element| element < 0.0);
    (is_dashed && elements.clone().all(f32::is_finite))
        .then(|| elements.map(|element| (element + 0.0).to_bits()).collect())
}
