//! The results, as tables or as lines of JSON.

use crate::suite::Workload;
use crate::{Result, TOLERANCE};

/// One contestant's result.
#[derive(Clone, Copy)]
pub struct Entry {
    pub ms: f64,
    pub segments: usize,
    /// Measured against the f64 curves, in pixels.
    pub deviation: f64,
}

struct Row {
    comparison: &'static str,
    workload: String,
    ours: Entry,
    peer: Entry,
    expand_ms: f64,
    prepare_ms: f64,
}

impl Row {
    fn ratio(&self) -> f64 {
        self.peer.ms / self.ours.ms
    }
}

/// Each comparison with the geometric mean that it should reach.
const TARGETS: [(&str, f64); 6] = [
    ("cpu/lyon", 3.0),
    ("cpu/kurbo", 15.0),
    ("cpu/vello_common", 5.0),
    ("cpu/curvo", 20.0),
    ("gpu/textbook", 8.0),
    ("frame/vello", 20.0),
];

pub struct Report {
    json: bool,
    only: String,
    rows: Vec<Row>,
    /// Other figures: their title, workload and value.
    notes: Vec<(&'static str, String, f64)>,
}

impl Report {
    pub fn new(json: bool, only: String) -> Self {
        Self { json, only, rows: Vec::new(), notes: Vec::new() }
    }

    pub fn wants(&self, comparison: &str, workload: &Workload) -> bool {
        format!("{comparison} {}", workload.name).contains(&self.only)
    }

    /// `prepare_ms` is our one-time preparation or upload.
    pub fn race(
        &mut self,
        comparison: &'static str,
        workload: &Workload,
        [ours, peer]: [Entry; 2],
        prepare_ms: f64,
    ) {
        let (expand_ms, workload) = (workload.expand_ms, workload.name.clone());
        let row = Row { comparison, workload, ours, peer, expand_ms, prepare_ms };
        if self.json {
            let line = serde_json::json!({
                "comparison": comparison,
                "workload": row.workload,
                "ours_ms": ours.ms,
                "peer_ms": peer.ms,
                "ours_segments": ours.segments,
                "peer_segments": peer.segments,
                "ours_deviation": ours.deviation,
                "peer_deviation": peer.deviation,
                "expand_ms": expand_ms,
                "prepare_ms": prepare_ms,
            });
            println!("{line}");
        } else {
            eprintln!("{comparison} {}: {:.1}", row.workload, row.ratio());
        }
        self.rows.push(row);
    }

    pub fn note(&mut self, title: &'static str, workload: &Workload, value: f64) {
        self.notes.push((title, workload.name.clone(), value));
    }

    /// Prints the tables, and fails if an output of ours is off its curves.
    pub fn finish(self) -> Result {
        if !self.json {
            TARGETS.into_iter().for_each(|(comparison, target)| self.print(comparison, target));
            self.print_notes();
        }
        // The reference is itself only within a hundredth of the tolerance.
        let is_off = |row: &&Row| row.ours.deviation > 1.01 * TOLERANCE;
        self.rows.iter().find(is_off).map_or(Ok(()), |row| {
            Err(format!("{} {}: our output is off the curves", row.comparison, row.workload).into())
        })
    }

    fn print(&self, comparison: &str, target: f64) {
        let rows: Vec<_> = self.rows.iter().filter(|row| row.comparison == comparison).collect();
        if rows.is_empty() {
            return;
        }
        let mean = (rows.iter().map(|row| row.ratio().ln()).sum::<f64>() / rows.len() as f64).exp();
        println!("\n{comparison}: {mean:.1} times faster, geometric mean (target {target})");
        println!(
            "{:20} {:>9} {:>9} {:>7} {:>9} {:>10} {:>8} {:>8} {:>9} {:>10}",
            "workload",
            "ours ms",
            "peer ms",
            "times",
            "segments",
            "over peer",
            "ours px",
            "peer px",
            "expand ms",
            "prepare ms",
        );
        for row @ Row { workload, ours, peer, expand_ms, prepare_ms, .. } in rows {
            println!(
                "{workload:20} {:9.4} {:9.4} {:7.1} {:9} {:10.2} {:8.3} {:8.3} {expand_ms:9.1} \
                 {prepare_ms:10.1}",
                ours.ms,
                peer.ms,
                row.ratio(),
                ours.segments,
                ours.segments as f64 / peer.segments as f64,
                ours.deviation,
                peer.deviation,
            );
        }
    }

    fn print_notes(&self) {
        let mut notes: Vec<_> = self.notes.iter().collect();
        notes.sort_by_key(|note| note.0);
        for group in notes.chunk_by(|a, b| a.0 == b.0) {
            println!("\n{}", group[0].0);
            group.iter().for_each(|(_, workload, value)| println!("{workload:20} {value:9.2}"));
        }
    }
}
