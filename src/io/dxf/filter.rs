//! Finds the boundary that XCLIP has given an INSERT, among the drawing's objects.
//!
//! The way is INSERT → dictionary → `ACAD_FILTER` → dictionary → `SPATIAL` → filter. An inverted
//! filter leads on, through a dictionary of its own, to a record with the hole's outline.

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec2, DVec3, Vec3Swizzles};

use super::clip::Clip;
use super::groups::Record;
use crate::io::error::{Result, bail};

const KEYS: [&str; 3] = ["ACAD_FILTER", "SPATIAL", "ACAD_XREC_ROUNDTRIP"];

#[derive(Default)]
pub(super) struct Filters {
    /// A dictionary's entry for one of the `KEYS`.
    entries: HashMap<(u64, &'static str), u64>,
    /// Each filter that is switched on, with its dictionary.
    filters: HashMap<u64, (Clip, Option<u64>)>,
    /// A hole, and the boundary that its filter had when the hole was saved.
    holes: HashMap<u64, [Vec<DVec2>; 2]>,
}

/// The handle of a record's extension dictionary.
pub(super) fn dictionary(record: &Record) -> Option<u64> {
    handle(record.text(360))
}

fn handle(text: &str) -> Option<u64> {
    u64::from_str_radix(text, 16).ok()
}

impl Filters {
    pub fn add(&mut self, record: &Record) -> Result<()> {
        let Some(own) = handle(record.text(5)) else { return Ok(()) };
        match record.kind.as_str() {
            "DICTIONARY" => {
                for pair in record.groups.windows(2).filter(|pair| pair[0].code == 3) {
                    let key = KEYS.iter().find(|key| key.eq_ignore_ascii_case(pair[0].text()));
                    self.entries.extend(key.map(|key| (own, *key)).zip(handle(pair[1].text())));
                }
            }
            "SPATIAL_FILTER" if record.number_or(71, 1.0)? != 0.0 => {
                self.filters.insert(own, (clip(record)?, dictionary(record)));
            }
            "XRECORD" => {
                let hole = section(record, "ACAD_INVERTEDCLIP_ROUNDTRIP")?;
                if hole.len() > 1 {
                    let boundary = section(record, "ACAD_INVERTEDCLIP_ROUNDTRIP_COMPARE")?;
                    self.holes.insert(own, [hole, boundary]);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Turns each inverted filter into its hole. Its own boundary is the block's outline with the
    /// hole cut out through a slit, for programs that know no inversion. If one of those has
    /// changed it since, it is the one that holds.
    pub fn invert(&mut self) {
        for (clip, dictionary) in self.filters.values_mut() {
            let record = dictionary.and_then(|own| self.entries.get(&(own, KEYS[2])));
            let Some([hole, boundary]) = record.and_then(|own| self.holes.remove(own)) else {
                continue;
            };
            if clip.has_corners(&boundary) {
                clip.invert(hole);
            }
        }
    }

    pub fn clip(&self, dictionary: u64) -> Option<&Clip> {
        let filters = self.entries.get(&(dictionary, KEYS[0]))?;
        Some(&self.filters.get(self.entries.get(&(*filters, KEYS[1]))?)?.0)
    }
}

fn section(record: &Record, title: &str) -> Result<Vec<DVec2>> {
    let rest = record.groups.iter().skip_while(|group| group.code != 102 || group.text() != title);
    let mut points = Vec::new();
    for group in rest.skip(1).take_while(|group| group.code != 102) {
        match (group.code, points.last_mut()) {
            (10, _) => points.push(DVec2::new(group.number()?, 0.0)),
            (20, Some(point)) => point.y = group.number()?,
            _ => {}
        }
    }
    Ok(points)
}

fn clip(record: &Record) -> Result<Clip> {
    let corners: Vec<_> = record.points(10)?.into_iter().map(DVec3::xy).collect();
    if corners.len() < 2 {
        bail!("its boundary has fewer than two points");
    }
    // The front plane's distance has the same code as the matrices, and comes first.
    let numbers = record.numbers(40)?;
    let Some((front, matrices)) = numbers.split_last_chunk::<24>() else {
        bail!("it has {} of the 24 numbers of its matrices", numbers.len());
    };
    let matrix = |rows: &[f64]| {
        let rows = [rows, &[0.0, 0.0, 0.0, 1.0]].concat();
        DAffine3::from_mat4(DMat4::from_cols_slice(&rows).transpose())
    };
    // From the block to where its INSERT was when it was clipped, and on to the boundary's plane.
    let from_block = matrix(&matrices[12..]) * matrix(&matrices[..12]).inverse();
    if !from_block.is_finite() {
        bail!("its matrix has no inverse");
    }
    let is_on = |code| record.number_or(code, 0.0).map(|flag| flag != 0.0);
    let front = front.first().copied().filter(|_| is_on(72) == Ok(true));
    let back = if is_on(73)? { record.number(41)? } else { None };
    let depths = [back.unwrap_or(f64::NEG_INFINITY), front.unwrap_or(f64::INFINITY)];
    Ok(Clip::new(corners, depths, from_block))
}
