//! What `bench` found on one device, as a table and as JSON.

use deboor::bench::table::{figure, markdown};
use deboor::bench::timing::Times;
use serde_json::{Value, json};

use super::device::Throughput;
use super::plot::abbreviated;

/// One scene on one device.
#[derive(Debug)]
pub struct Measurement {
    pub scene: String,
    pub curves: usize,
    pub spans: usize,
    pub throughput: Throughput,
    pub frame: Times,
}

impl Measurement {
    /// Curves, spans and vertices a second.
    fn rates(&self) -> [f64; 3] {
        let counts = [self.curves as f64, self.spans as f64, self.throughput.vertices as f64];
        counts.map(|count| 1e3 * count / self.throughput.times.prepared)
    }

    fn cells(&self) -> Vec<(&'static str, String)> {
        let Throughput { times, vertices, tolerance, stage_ms, deviation, .. } = self.throughput;
        let mut cells = vec![
            ("scene", self.scene.clone()),
            ("curves", self.curves.to_string()),
            ("spans", self.spans.to_string()),
            ("vertices", vertices.to_string()),
        ];
        let each = |times: Times| [times.first, times.moved, times.prepared].map(figure);
        let frames = ["frame of a new scene, ms", "  every point moved, ms", "  prepared, ms"];
        cells.extend(frames.into_iter().zip(each(self.frame)));
        let jobs = ["polylines of a new scene, ms", "  every point moved, ms", "  prepared, ms"];
        cells.extend(jobs.into_iter().zip(each(times)));
        let stages = ["    count, ms", "    scan, ms", "    de Boor, ms"];
        cells.extend(stages.into_iter().zip(stage_ms.into_iter().flatten().map(figure)));
        let rates = ["curves a second", "spans a second", "vertices a second"];
        cells.extend(
            rates.into_iter().zip(self.rates().map(|rate| abbreviated(rate) + ", prepared")),
        );
        cells.push(("tolerance met, px", figure(tolerance)));
        cells.extend(deviation.map(|deviation| ("measured deviation, px", figure(deviation))));
        cells
    }

    fn to_json(&self) -> Value {
        let (throughput, [curves, spans, vertices]) = (&self.throughput, self.rates());
        let stages = |[count, scan, de_boor]: [f64; 3]| json!({"count": count, "scan": scan, "de_boor": de_boor});
        json!({
            "scene": self.scene,
            "curves": self.curves,
            "spans": self.spans,
            "vertices": throughput.vertices,
            "curves_per_second": curves,
            "spans_per_second": spans,
            "vertices_per_second": vertices,
            "prepare_ms": throughput.prepare_ms,
            "first_ms": throughput.times.first,
            "moved_ms": throughput.times.moved,
            "tessellate_ms": throughput.times.prepared,
            "stage_ms": throughput.stage_ms.map(stages),
            "first_frame_ms": self.frame.first,
            "moved_frame_ms": self.frame.moved,
            "frame_ms": self.frame.prepared,
            "tolerance": throughput.tolerance,
            "deviation": throughput.deviation,
        })
    }
}

#[derive(Debug)]
pub struct Report {
    pub device: String,
    pub is_adapter: bool,
    pub is_software: bool,
    pub scenes: Vec<Measurement>,
    /// Spans, and vertices a second, for the plot.
    pub growth: Vec<[f64; 2]>,
}

impl Report {
    pub fn to_text(&self) -> String {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for scene in &self.scenes {
            for (index, (title, cell)) in scene.cells().into_iter().enumerate() {
                match rows.get_mut(index) {
                    Some(row) => row.push(cell),
                    None => rows.push(vec![title.into(), cell]),
                }
            }
        }
        let mut text = format!("{}\n\n{}", self.device, markdown(1, &rows));
        if self.is_adapter && self.scenes.iter().any(|it| it.throughput.stage_ms.is_none()) {
            text += "\nThis adapter has no timestamp queries, so its stages are not timed apart.\n";
        }
        if self.is_software {
            text += "\nThis adapter is a program on the CPU. Its figures say nothing of a GPU.\n";
        }
        text
    }

    pub fn to_json(&self) -> Value {
        json!({
            "name": self.device,
            "backend": if self.is_adapter { "gpu" } else { "cpu" },
            "software": self.is_software,
            "scenes": self.scenes.iter().map(Measurement::to_json).collect::<Vec<_>>(),
        })
    }
}
