//! `deboor bench`: the speed of this machine's CPU and adapters.

mod device;
mod plot;
mod report;

use std::io::{Write, stdout};
use std::path::PathBuf;

use deboor::bench::reference::Reference;
use deboor::bench::workloads::{self, bspline, definitions, expand, fitted, head, span_count};
use deboor::io::OutputFile;
use deboor::scene::{Sampling, TessellateOptions};
use deboor::{Error, Scene, View, cpu};
use indicatif::ProgressBar;

use crate::args;
use crate::failure::{Failure, Result, say};
use crate::input::{ReadArgs, progress_bar};
use device::Candidate;
use report::{Measurement, Report};

const CURVES: usize = 10_000;
/// A software adapter takes seconds to draw the full number.
const SOFTWARE_CURVES: usize = 1_000;
/// The distance between the control points of the built-in scenes, in pixels.
const STEP: f64 = 15.0;
/// At a tolerance of 1 px, the deviation is measured on about this many spans.
const CHECKED_SPANS: f64 = 10_000.0;

/// Measure how fast this machine's CPU and adapters tessellate and draw
///
/// The built-in scenes are random walks of 32 spans a curve: B-splines in the plane, and NURBS in
/// space. Scenes are fitted to a picture of 1920x1080. Times are medians after a warm-up: for a new
/// scene, with every control point moved, and with the scene prepared.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  deboor bench --degree 5 --plot speed.svg")]
pub struct Args {
    /// A file to measure on, in place of the built-in scenes
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,
    /// The curves of each built-in scene [default: 10000, or 1000 on a software adapter]
    #[arg(long, value_name = "N", conflicts_with = "file")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    curves: Option<u32>,
    /// The degree of the built-in scenes
    #[arg(long, value_name = "D", conflicts_with = "file", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=deboor::spline::MAX_DEGREE as i64))]
    degree: u8,
    /// The largest distance from a curve, in pixels
    #[arg(long, value_name = "PX", default_value_t = 0.25, value_parser = tolerance)]
    tolerance: f64,
    /// What to measure; WGPU_BACKEND and WGPU_ADAPTER_NAME narrow the adapters
    #[arg(long, value_enum, default_value = "all")]
    backend: Devices,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also plot the first scene's throughput against its size
    #[arg(long, value_name = "OUT.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Devices {
    /// The CPU and every adapter
    #[value(alias = "auto")]
    All,
    /// Every adapter; fails if there is none
    Gpu,
    /// The CPU alone
    Cpu,
}

fn tolerance(text: &str) -> Result<f64, String> {
    let value = Some(args::finite(text)?).filter(|value| (1e-3..=1e3).contains(value));
    value.ok_or_else(|| "it must be from 0.001 to 1000".into())
}

pub fn run(args: Args) -> Result {
    let is_svg = |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"));
    if let Some(path) = args.plot.as_ref().filter(|path| !is_svg(path)) {
        return Err(Failure::usage(format!("--plot: {} must end in .svg", path.display())));
    }
    let scenes = scenes(&args)?;
    let plot = args.plot.as_ref().map(OutputFile::create).transpose()?;
    let candidates = candidates(args.backend)?;

    let steps = 2 * scenes.len() + usize::from(plot.is_some());
    let bar = progress_bar("measuring", (candidates.len() * steps) as u64);
    let (mut reports, mut failures) = (Vec::new(), Vec::new());
    for candidate in candidates {
        let name = candidate.name.clone();
        match measure(candidate, &scenes, &args, &bar) {
            Ok(report) => {
                if !args.json {
                    let gap = if reports.is_empty() { "" } else { "\n" };
                    bar.suspend(|| write!(stdout(), "{gap}{}", report.to_text()))?;
                }
                reports.push(report);
            }
            Err(error) => failures.push(format!("{name}: {error}")),
        }
    }
    bar.finish_and_clear();

    if args.json {
        let devices: Vec<_> = reports.iter().map(Report::to_json).collect();
        writeln!(stdout(), "{}", serde_json::json!({ "devices": devices }))?;
    }
    if !failures.is_empty() {
        return Err(Failure::new(failures.join("\n")));
    }
    if let Some((mut file, path)) = plot.zip(args.plot) {
        let series = |it: Report| plot::Series { name: it.device, points: it.growth };
        let series: Vec<_> = reports.into_iter().map(series).collect();
        plot::write(&mut file, &series).map_err(|error| Failure::in_file(&path, error))?;
        file.commit()?;
    }
    Ok(())
}

fn candidates(devices: Devices) -> Result<Vec<Candidate>> {
    let mut list = if devices == Devices::Cpu { Vec::new() } else { device::adapters() };
    match (devices, list.is_empty()) {
        (Devices::Gpu, true) => {
            return Err(Failure::new("no adapter was found; try --backend cpu"));
        }
        (Devices::Gpu, false) => return Ok(list),
        (Devices::All, true) => say("note: no adapter was found, so only the CPU is measured"),
        _ => {}
    }
    list.insert(0, device::cpu());
    Ok(list)
}

/// The scenes with their names, in pixels.
fn scenes(args: &Args) -> Result<Vec<(String, Scene)>> {
    let Some(path) = &args.file else {
        let (curves, degree) = (args.curves.map_or(CURVES, |n| n as usize), args.degree.into());
        let walks = |(name, rational)| {
            let scene = expand(definitions(curves, |rng, _| bspline(rng, degree, STEP, rational)))?;
            check_size(&scene, args.tolerance)?;
            Ok((format!("{name}, degree {degree}"), scene))
        };
        return [("B-splines", false), ("NURBS", true)].into_iter().map(walks).collect();
    };
    let scene = args.read.read(path)?.into_drawing()?;
    let scene = fitted(&scene).map_err(|error| Failure::in_file(path, error))?;
    if scene.is_empty() {
        return Err(Failure::in_file(path, "there are no curves to measure on"));
    }
    check_size(&scene, args.tolerance).map_err(|error| Failure::in_file(path, error))?;
    Ok(vec![(path.file_name().unwrap_or_default().to_string_lossy().into(), scene)])
}

/// Counts the output in bounded memory, before any device has to hold it.
fn check_size(scene: &Scene, tolerance: f64) -> Result {
    let (limit, mut vertices) = (View::MAX_SEGMENTS, 0);
    let options = TessellateOptions::new(Sampling::Tolerance(tolerance));
    let counted = cpu::tessellate(scene, &options, |polyline| {
        vertices += polyline.points.len() as u64;
        if vertices <= limit {
            return Ok(());
        }
        Err(Failure::new(format!(
            "the scene needs more than {limit} vertices; use fewer curves or a larger --tolerance"
        )))
    });
    counted.map(drop)
}

fn measure(
    candidate: Candidate,
    scenes: &[(String, Scene)],
    args: &Args,
    bar: &ProgressBar,
) -> Result<Report, Error> {
    let Candidate { name, is_adapter, is_software, open } = candidate;
    let (mut device, tolerance) = (open()?, args.tolerance);
    let mut report =
        Report { device: name, is_adapter, is_software, scenes: Vec::new(), growth: Vec::new() };
    let is_reduced = is_software && args.file.is_none() && args.curves.is_none();
    let mut tessellated = Vec::new();
    for (name, whole) in scenes {
        let reduced = is_reduced.then(|| head(whole, SOFTWARE_CURVES)).transpose()?;
        let scene = reduced.as_ref().unwrap_or(whole);
        let reference =
            Reference::new(scene, tolerance, (CHECKED_SPANS * tolerance.sqrt()) as usize);
        let throughput = device.tessellate(scene, tolerance, Some(&reference))?;
        tessellated.push((name.clone(), whole, reduced, throughput));
        bar.inc(1);
    }
    // Frames come after: once lavapipe has drawn, its timestamps miss most of a compute pass.
    for (name, whole, reduced, throughput) in tessellated {
        let scene = reduced.as_ref().unwrap_or(whole);
        let frame = device.frame(scene, workloads::view(1.0).with_tolerance(tolerance))?;
        bar.inc(1);
        let (curves, spans) = (scene.len(), span_count(scene));
        report.scenes.push(Measurement { scene: name, curves, spans, throughput, frame });
    }
    if args.plot.is_some() {
        let whole = &scenes[0].1;
        for curves in std::iter::successors(Some(whole.len()), |&n| (n >= 3).then_some(n / 3)) {
            let scene = head(whole, curves)?;
            let throughput = device.tessellate(&scene, tolerance, None)?;
            let rate = 1e3 * throughput.vertices.max(1) as f64 / throughput.times.prepared;
            report.growth.push([span_count(&scene) as f64, rate]);
        }
        bar.inc(1);
    }
    Ok(report)
}
