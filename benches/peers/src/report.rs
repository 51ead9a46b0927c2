//! The results, as Markdown tables or as lines of JSON.

use crate::machine::processor;
use crate::suite::Workload;
use crate::table::{figure, markdown};
use crate::{Result, TOLERANCE};

/// One contestant's result.
#[derive(Clone, Copy)]
pub struct Entry {
    pub ms: f64,
    pub segments: usize,
    /// Measured against the f64 curves, in pixels, if it gives polylines.
    pub deviation: Option<f64>,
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
    const HEADING: [&str; 10] = [
        "workload",
        "ours ms",
        "peer ms",
        "times faster",
        "our segments",
        "over the peer's",
        "our px",
        "peer px",
        "expand ms",
        "prepare ms",
    ];

    fn ratio(&self) -> f64 {
        self.peer.ms / self.ours.ms
    }

    fn cells(&self) -> Vec<String> {
        let Self { ours, peer, .. } = self;
        let pixels = |entry: &Entry| entry.deviation.map_or_else(|| "-".into(), figure);
        vec![
            self.workload.clone(),
            figure(ours.ms),
            figure(peer.ms),
            figure(self.ratio()),
            ours.segments.to_string(),
            figure(ours.segments as f64 / peer.segments as f64),
            pixels(ours),
            pixels(peer),
            figure(self.expand_ms),
            figure(self.prepare_ms),
        ]
    }
}

/// Further figures of a workload, each with its column's title. Some may lack the last ones.
struct Note {
    table: &'static str,
    workload: String,
    figures: Vec<(&'static str, f64)>,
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

    /// `prepare_ms` is our one-time preparation or upload.
    pub fn race(
        &mut self,
        comparison: &'static str,
        workload: &Workload,
        [ours, peer]: [Entry; 2],
        prepare_ms: f64,
    ) {
        let (expand_ms, workload) = (workload.expand_ms, workload.name.clone());
        // The reference is itself only within a hundredth of the tolerance.
        if !ours.deviation.is_some_and(|deviation| deviation <= 1.01 * TOLERANCE) {
            self.fault(format!("{comparison} {workload}: our output is off the curves"));
        }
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
        let heading = ["comparison", "times faster, geometric mean", "target", "least"];
        let (mut summary, mut details) = (vec![heading.map(String::from).into()], String::new());
        for (comparison, target) in TARGETS {
            let rows = self.rows.iter().filter(|row| row.comparison == comparison);
            let ratios = rows.clone().map(Row::ratio);
            let Some(least) = ratios.clone().reduce(f64::min) else { continue };
            let mean = (ratios.map(f64::ln).sum::<f64>() / rows.clone().count() as f64).exp();
            summary.push(vec![comparison.into(), figure(mean), target.to_string(), figure(least)]);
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
        for notes in self.notes.chunk_by(|a, b| a.table == b.table) {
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
