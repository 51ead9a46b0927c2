//! `deboor info`: what a file holds.

use std::collections::BTreeMap;
use std::io::{Write, stdout};
use std::path::{Path, PathBuf};

use deboor::io::{Document, Format, Layer};
use deboor::scene::Item;
use serde_json::json;

use crate::failure::Result;
use crate::input::{ReadArgs, tally};

/// Show a file's counts, degrees, bounds and what was skipped; with no file, the adapters
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  deboor info drawing.dxf --json")]
pub struct Args {
    /// A scene file, drawing, font, set of strands or table of points
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(args: Args) -> Result {
    match &args.file {
        Some(path) => describe(path, &args.read.read(path)?, args.json),
        None => adapters(args.json),
    }
}

fn adapters(json: bool) -> Result {
    let adapters = crate::backend::adapters();
    let mut out = stdout().lock();
    if json {
        return Ok(writeln!(out, "{}", json!({ "adapters": adapters }))?);
    }
    if adapters.is_empty() {
        writeln!(out, "no adapters: the commands will use the CPU")?;
    }
    for adapter in adapters {
        let [name, api, driver] =
            ["name", "api", "driver"].map(|key| adapter[key].as_str().unwrap_or_default());
        let kind = if adapter["software"] == true { "software" } else { "hardware" };
        writeln!(out, "{name}: {kind}, {api}, {driver}")?;
    }
    Ok(())
}

#[derive(Default)]
struct Counts {
    points: usize,
    spans: usize,
    hidden: usize,
    closed: usize,
    rational: usize,
    types: BTreeMap<&'static str, usize>,
    degrees: BTreeMap<usize, usize>,
}

impl Counts {
    fn of(document: &Document) -> Self {
        let mut counts = Self::default();
        for Item { curve, visible, .. } in document.scene.iter() {
            counts.hidden += usize::from(!visible);
            counts.points += curve.points().len();
            counts.spans += curve.span_count();
            counts.closed += usize::from(curve.is_closed());
            counts.rational += usize::from(curve.net().weights.is_some());
            *counts.types.entry(curve.type_name()).or_default() += 1;
            *counts.degrees.entry(curve.degree()).or_default() += 1;
        }
        counts
    }
}

/// The first few layers. In some formats every curve has a name of its own.
fn list(layers: &[Layer]) -> Option<String> {
    const LISTED: usize = 12;
    let name =
        |layer: &Layer| format!("{:?}{}", layer.name, if layer.visible { "" } else { " (hidden)" });
    let more = (layers.len() > LISTED).then(|| format!("and {} more", layers.len() - LISTED));
    let parts: Vec<_> = layers.iter().take(LISTED).map(name).chain(more).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

fn describe(path: &Path, document: &Document, json: bool) -> Result {
    let Counts { points, spans, hidden, closed, rational, types, degrees } = Counts::of(document);
    let format = Format::from_path(path).map(|format| format.to_string()).unwrap_or_default();
    let (curves, surfaces) = (document.scene.len(), document.surfaces.len());
    let bounds = document.bounds().map(|corners| corners.map(|corner| corner.to_array()));
    let units = document.units.map(|units| units.to_string());
    let (layers, values) = (document.layers(), document.scene.value_names());
    let mut out = stdout().lock();
    if json {
        let layers: Vec<_> = layers
            .iter()
            .map(|layer| json!({"name": &*layer.name, "visible": layer.visible}))
            .collect();
        let report = json!({
            "file": path.to_string_lossy(), "format": format, "up": document.up.to_string(),
            "curves": curves, "surfaces": surfaces, "closed": closed, "rational": rational, "points": points,
            "spans": spans, "types": types, "degrees": degrees, "bounds": bounds,
            "hidden": hidden, "values": values, "units": units, "layers": layers,
            "skipped": document.skipped, "warnings": document.warnings,
        });
        return Ok(writeln!(out, "{report}")?);
    }
    let rows = [
        ("file", Some(format!("{} ({format}, {} is up)", path.display(), document.up))),
        ("curves", Some(format!("{curves} ({closed} closed, {rational} rational)"))),
        ("hidden", (hidden > 0).then(|| format!("{hidden} of the curves"))),
        ("surfaces", (surfaces > 0).then(|| surfaces.to_string())),
        ("types", tally(&types, "")),
        ("degrees", tally(&degrees, "of degree ")),
        ("points", Some(points.to_string())),
        ("spans", Some(spans.to_string())),
        ("bounds", bounds.map(|[low, high]| format!("{low:?} to {high:?}"))),
        ("units", units),
        ("layers", list(&layers)),
        (
            "values",
            (!values.is_empty()).then(|| format!("{values:?}").trim_matches(['[', ']']).into()),
        ),
        ("skipped", tally(&document.skipped, "")),
    ];
    for (label, value) in rows {
        if let Some(value) = value {
            writeln!(out, "{label:<9}{value}")?;
        }
    }
    Ok(())
}
