//! The results, as Markdown tables or as lines of JSON.

use deboor::bench::machine::processor;
use deboor::bench::table::{figure, markdown};
use deboor::bench::timing::Times;

use crate::suite::Workload;
use crate::{Result, TOLERANCE};

/// What a contestant made.
#[derive(Clone, Copy)]
pub struct Output {
    pub segments: usize,
    /// Measured against the f64 curves, in pixels, if it gives polylines.
    pub deviation: Option<f64>,
}

/// A peer's milliseconds, for the jobs that it has.
#[derive(Clone, Copy)]
pub struct PeerTimes {
    /// From the control points. No peer keeps anything when they move.
    pub whole: Option<f64>,
    /// From curves that are ready in its own form.
    pub prepared: Option<f64>,
}

struct Row {
    comparison: &'static str,
    workload: String,
    ours: (Times, Output),
    peer: (PeerTimes, Output),
    expand_ms: f64,
}

fn cell(value: Option<f64>) -> String {
    value.map_or_else(|| "-".into(), figure)
}

impl Row {
    const HEADING: [&str; 11] = [
        "workload",
        "times faster: first time",
        "every point moved",
        "prepared",
        "our ms: first time",
        "every point moved",
        "prepared",
        "our segments over the peer's",
        "our px",
        "peer px",
        "expand ms",
    ];

    /// How many times faster we are: the first time, with every point moved, and prepared.
    fn ratios(&self) -> [Option<f64>; 3] {
        let (ours, peer) = (self.ours.0, self.peer.0);
        [(peer.whole, ours.first), (peer.whole, ours.moved), (peer.prepared, ours.prepared)]
            .map(|(peer, ours)| Some(peer? / ours))
    }

    fn cells(&self) -> Vec<String> {
        let ((times, ours), (_, peer)) = (self.ours, self.peer);
        let segments = ours.segments as f64 / peer.segments as f64;
        let figures = (self.ratios().into_iter())
            .chain([times.first, times.moved, times.prepared, segments].map(Some))
            .chain([ours.deviation, peer.deviation, Some(self.expand_ms)]);
        std::iter::once(self.workload.clone()).chain(figures.map(cell)).collect()
    }
}

/// Further figures of a workload, each with its column's title. Some may lack the last ones.
struct Note {
    table: &'static str,
    workload: String,
    figures: Vec<(&'static str, f64)>,
}

const COMPARISONS: [&str; 7] = [
    "frame/by-hand",
    "frame/vello",
    "cpu/lyon",
    "cpu/kurbo",
    "cpu/vello_common",
    "cpu/curvo",
    "gpu/textbook",
];

#[derive(Default)]
pub struct Report {
    pub json: bool,
    /// A race is run if its name holds any of these, or if there are none.
    pub only: Vec<String>,
    pub adapter: Option<String>,
    rows: Vec<Row>,
    notes: Vec<Note>,
    faults: Vec<String>,
}

impl Report {
    pub fn wants(&self, comparison: &str, workload: &Workload) -> bool {
        let name = format!("{comparison} {}", workload.name);
        self.only.is_empty() || self.only.iter().any(|text| name.contains(text))
    }

    pub fn race(
        &mut self,
        comparison: &'static str,
        workload: &Workload,
        ours: (Times, Output),
        peer: (PeerTimes, Output),
    ) {
        let (expand_ms, workload) = (workload.expand_ms, workload.name.clone());
        // The reference is itself only within a hundredth of the tolerance.
        if !ours.1.deviation.is_some_and(|deviation| deviation <= 1.01 * TOLERANCE) {
            self.fault(format!("{comparison} {workload}: our output is off the curves"));
        }
        let row = Row { comparison, workload, ours, peer, expand_ms };
        if self.json {
            let line = serde_json::json!({
                "comparison": comparison,
                "workload": row.workload,
                "ours_first_ms": ours.0.first,
                "ours_moved_ms": ours.0.moved,
                "ours_ms": ours.0.prepared,
                "peer_whole_ms": peer.0.whole,
                "peer_ms": peer.0.prepared.or(peer.0.whole),
                "ours_segments": ours.1.segments,
                "peer_segments": peer.1.segments,
                "ours_deviation": ours.1.deviation,
                "peer_deviation": peer.1.deviation,
                "expand_ms": expand_ms,
                "prepare_ms": (ours.0.first - ours.0.prepared).max(0.0),
            });
            println!("{line}");
        } else {
            eprintln!("{comparison} {}: {}", row.workload, row.ratios().map(cell).join(", "));
        }
        self.rows.push(row);
    }

    pub fn note(&mut self, table: &'static str, of: &Workload, figures: Vec<(&'static str, f64)>) {
        self.notes.push(Note { table, workload: of.name.clone(), figures });
    }

    /// Makes the run fail at its end.
    pub fn fault(&mut self, message: String) {
        self.faults.push(message);
    }

    /// Prints the tables, and fails if an output was wrong.
    pub fn finish(self) -> Result {
        if self.rows.is_empty() && self.notes.is_empty() && self.faults.is_empty() {
            return Err("--only matches no race".into());
        }
        if !self.json {
            println!("- CPU: {}", processor());
            self.adapter.iter().for_each(|adapter| println!("- Adapter: {adapter}"));
            self.print_races();
            self.print_notes();
        }
        if self.faults.is_empty() { Ok(()) } else { Err(self.faults.join("\n").into()) }
    }

    fn print_races(&self) {
        let heading =
            ["times faster, geometric mean", "first time", "every point moved", "prepared"];
        let (mut summary, mut details) = (vec![heading.map(String::from).into()], String::new());
        for comparison in COMPARISONS {
            let rows = self.rows.iter().filter(|row| row.comparison == comparison);
            let count = rows.clone().count();
            if count == 0 {
                continue;
            }
            let mean = |job: usize| {
                let sum: Option<f64> = rows.clone().map(|row| Some(row.ratios()[job]?.ln())).sum();
                cell(sum.map(|sum| (sum / count as f64).exp()))
            };
            summary.push(vec![comparison.into(), mean(0), mean(1), mean(2)]);
            let mut table = vec![Row::HEADING.map(String::from).into()];
            table.extend(rows.map(Row::cells));
            details += &format!("\n### {comparison}\n\n{}", markdown(1, &table));
        }
        if summary.len() > 1 {
            print!("\n{}{details}", markdown(1, &summary));
        }
    }

    fn print_notes(&self) {
        let row = |first: &str, rest: &mut dyn Iterator<Item = String>| {
            std::iter::once(first.into()).chain(rest).collect()
        };
        let mut all: Vec<_> = self.notes.iter().collect();
        all.sort_by_key(|note| note.table);
        for notes in all.chunk_by(|a, b| a.table == b.table) {
            let fullest = notes.iter().map(|note| &note.figures).max_by_key(|list| list.len());
            let mut titles = fullest.into_iter().flatten().map(|(title, _)| title.to_string());
            let mut table = vec![row("workload", &mut titles)];
            table.extend(notes.iter().map(|note| {
                row(&note.workload, &mut note.figures.iter().map(|(_, value)| figure(*value)))
            }));
            print!("\n### {}\n\n{}", notes[0].table, markdown(1, &table));
        }
    }
}
