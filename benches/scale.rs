//! Large scenes: the gain of culling, memory, and growth for ten times the spans.
//!
//! `cargo bench --bench scale [-- --scale FACTOR]`

mod common;
#[path = "common/heap.rs"]
mod heap;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use common::{Figures, Result, SECONDS, cubics};
use deboor::bench::rig::{Job, Rig};
use deboor::bench::table::figure;
use deboor::bench::timing::{median, race, timed};
use deboor::bench::workloads::{expand, span_count, view, walk};
use deboor::cpu::{Polylines, Tessellator};
use deboor::glam::{Vec2, Vec3};
use deboor::gpu::Headless;

const TOLERANCE: f64 = 0.25;
const POINTS_A_TRACK: usize = 200;

fn main() -> Result {
    let (scale, mut figures) = (common::scale()?, Figures::default());
    let mut rig = common::open()?;
    culling(&mut rig, 5e6 * scale, &mut figures)?;
    drop(rig);
    growth(32e4 * scale, &mut figures)?;
    tracks(2e7 * scale, &mut figures)?;
    figures.print();
    Ok(())
}

/// The curves are small and lie in no order, and the near view is the far one at ten times the zoom.
fn culling(rig: &mut Rig, spans: f64, figures: &mut Figures) -> Result {
    let scene = expand(cubics(spans, 2.0))?;
    let jobs = [1.0, 10.0].map(|zoom| Job::Prepare(view(zoom)));
    rig.load(&scene, jobs[0])?;
    let stats = rig.rerun(&scene, jobs[0])?;
    let rig = std::cell::RefCell::new(rig);
    let run = |job| -> Result {
        let met = rig.borrow_mut().rerun(&scene, job)?.tolerance;
        if met <= TOLERANCE { Ok(()) } else { Err("the tolerance was not met".into()) }
    };
    let [all, part] = race(SECONDS, [&mut || run(jobs[0]), &mut || run(jobs[1])])?;
    let detail = format!("{} of {} ms; {} spans", figure(part), figure(all), span_count(&scene));
    figures.add("compute time with 1% in view, %", detail, 100.0 * part / all);

    let points: usize = scene.iter().map(|item| item.curve.points().len()).sum();
    let bytes = stats.scene_bytes as f64;
    let detail = format!("{} MB; {points} points", figure(bytes / 1e6));
    figures.add("device bytes a control point", detail, bytes / points as f64);
    Ok(())
}

/// Times and memory at two sizes, taken in turns.
fn growth(spans: f64, figures: &mut Figures) -> Result {
    const ROUNDS: usize = 5;
    let mut row = |what: &str, unit: &str, [small, large]: [f64; 2]| {
        let detail = format!("{} to {} {unit}", figure(small), figure(large));
        figures.add(&format!("{spans:.0} spans, then ten times: {what}"), detail, large / small);
    };
    let (mut expansions, mut preparations, mut uploads) = (Vec::new(), Vec::new(), Vec::new());
    let definitions = [spans, 10.0 * spans].map(|spans| cubics(spans, 15.0));
    let scenes = [expand(definitions[0].clone())?, expand(definitions[1].clone())?];
    let mut rigs = [Rig::new(Headless::new()?)?, Rig::new(Headless::new()?)?];
    let job = Job::Tessellate(TOLERANCE);
    for _ in 0..ROUNDS {
        expansions.push(definitions.clone().map(|copy| timed(|| expand(copy)).1));
        preparations.push(scenes.each_ref().map(|it| timed(|| Tessellator::<Vec2>::new(it)).1));
        let mut upload = |size: usize| rigs[size].load(&scenes[size], job).map(|it| it.prepare_ms);
        uploads.push([upload(0)?, upload(1)?]);
    }
    let medians = |rounds: Vec<[f64; 2]>| {
        [0, 1].map(|size| median(rounds.iter().map(|round| round[size]).collect()))
    };
    row("expansion time", "ms", medians(expansions));
    row("expansion memory", "MB", definitions.map(|it| heap::peak(|| expand(it.clone())).1 / 1e6));

    let [small, large] = scenes.each_ref().map(|scene| {
        heap::peak(|| {
            let (tessellator, mut output) = (Tessellator::<Vec2>::new(scene), Polylines::new());
            let mut run = move || tessellator.tessellate(TOLERANCE, &mut output).map(drop);
            run().map(|()| run)
        })
    });
    row("CPU preparation time", "ms", medians(preparations));
    row("CPU tessellation time", "ms", race(SECONDS, [&mut small.0?, &mut large.0?])?);
    row("CPU tessellation memory", "MB", [small.1 / 1e6, large.1 / 1e6]);

    let stats = [rigs[0].rerun(&scenes[0], job)?, rigs[1].rerun(&scenes[1], job)?];
    let megabytes = stats.map(|stats| (stats.scene_bytes + stats.output_bytes) as f64 / 1e6);
    let [small, large] = &mut rigs;
    let mut small = || small.rerun(&scenes[0], job).map(drop);
    let mut large = || large.rerun(&scenes[1], job).map(drop);
    row("upload time", "ms", medians(uploads));
    row("compute time", "ms", race(SECONDS, [&mut small, &mut large])?);
    row("device memory", "MB", megabytes);
    Ok(())
}

/// Runs the command on a file of tracks.
fn tracks(points: f64, figures: &mut Figures) -> Result {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let [input, output] = ["tracks.tck", "tracks.png"].map(|name| folder.join(name));
    let tracks = (points / POINTS_A_TRACK as f64).ceil() as usize;
    write_tracks(&input, tracks)?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_deboor"));
    command.args(["render", "--backend", "gpu", "-o"]).args([&output, &input]);
    let (peak, ms) = timed(|| peak_memory(&mut command));
    fs::remove_file(input)?;
    let Some(bytes) = peak? else {
        println!("The peak memory of `render` is measured only on Linux.\n");
        return Ok(fs::remove_file(output)?);
    };
    let points = tracks * POINTS_A_TRACK;
    let detail = format!("{} MB in {} s; {points} points", figure(bytes / 1e6), figure(ms / 1e3));
    figures.add("peak bytes a point of `render` on a TCK file", detail, bytes / points as f64);
    Ok(fs::remove_file(output)?)
}

/// Tracks that turn slowly, at about two points a pixel.
fn write_tracks(path: &Path, tracks: usize) -> Result {
    let mut file = BufWriter::new(File::create(path)?);
    write!(file, "{:\0<64}", "mrtrix tracks\ndatatype: Float32LE\nfile: . 64\nEND\n")?;
    let mut write =
        |point: Vec3| file.write_all(point.to_array().map(f32::to_le_bytes).as_flattened());
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..tracks {
        let mut point = walk(&mut rng, 1, 0.0, true)[0].as_vec3();
        let mut random = || Vec3::new(rng.f32(), rng.f32(), rng.f32()) - 0.5;
        let mut direction = random();
        for _ in 0..POINTS_A_TRACK {
            direction = (direction + 0.2 * random()).normalize_or(Vec3::X);
            point += 0.5 * direction;
            write(point)?;
        }
        write(Vec3::NAN)?;
    }
    write(Vec3::INFINITY)?;
    Ok(file.flush()?)
}

/// The most bytes that a command had resident, where the system tells that.
fn peak_memory(command: &mut Command) -> Result<Option<f64>> {
    let (mut child, mut peak) = (command.stdout(Stdio::null()).spawn()?, None);
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse::<f64>().ok()
        });
        peak = kibibytes.map(|kibibytes| 1024.0 * kibibytes).or(peak);
        match child.try_wait()? {
            Some(exit) if exit.success() => return Ok(peak),
            Some(exit) => return Err(format!("render failed: {exit}").into()),
            None => std::thread::sleep(Duration::from_millis(5)),
        }
    }
}
