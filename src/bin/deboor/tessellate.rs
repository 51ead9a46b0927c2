//! `deboor tessellate`: curves to polylines in a file.

use std::io::{Write, stdout};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use deboor::io::{Format, PolylineWriter};
use deboor::scene::{Sampling, Summary, TessellateOptions};
use deboor::{Engine, Error};

use crate::args::{self, Backend};
use crate::backend::{self, blame, milliseconds};
use crate::failure::{Failure, Result, warn};
use crate::input::{Input, progress_bar};

/// Write the curves as polylines, and surfaces as meshes, within a tolerance of them
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  deboor tessellate part.dxf -o part.csv --tolerance 0.01")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The file to write: .json, .csv, .svg, .obj, .dxf or .ply; .obj and .ply hold meshes
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The largest distance from a curve, in the file's units [default: 1e-4 of the diagonal]
    #[arg(long, value_name = "D", value_parser = args::positive)]
    tolerance: Option<f64>,
    /// Take N equal steps in every span, in place of a tolerance
    #[arg(long, value_name = "N", conflicts_with = "tolerance")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    segments: Option<u32>,
    /// Also write the curve's parameter at each vertex (.json and .csv)
    #[arg(long)]
    parameters: bool,
    /// Where to tessellate
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
    /// Print counts, the tolerance that was met and timings, as JSON
    #[arg(long)]
    stats: bool,
}

pub fn run(args: Args) -> Result {
    let started = Instant::now();
    let (mut document, output) = (args.input.read()?, &args.output);
    let holds_meshes = Format::from_path(output).is_some_and(Format::holds_meshes);
    if !holds_meshes && document.surfaces.iter().any(|item| item.visible) {
        let output = output.display();
        warn(format_args!("{output}: surfaces are written as isolines; .obj and .ply hold meshes"));
        document = document.with_isolines()?;
    }
    let reading = started.elapsed();
    let scene = &document.scene;
    let sampling =
        args.segments.map(Sampling::Segments).or(args.tolerance.map(Sampling::Tolerance));
    let sampling = sampling.unwrap_or_else(|| document.default_sampling());
    let options = TessellateOptions::new(sampling).with_parameters(args.parameters);

    // An unwritable place fails before an adapter is opened.
    let mut first = Some(PolylineWriter::create(output, &document)?);
    let start = || match first.take() {
        Some(writer) => Ok(writer),
        None if output.exists() && !output.is_file() => Err(Stop::Command(Failure::in_file(
            output,
            "the device failed in the middle of the stream",
        ))),
        None => {
            PolylineWriter::create(output, &document).map_err(|error| Stop::Command(error.into()))
        }
    };
    let mut engine = backend::open(args.backend)?;
    let bar = progress_bar("tessellating", scene.len() as u64);
    let done = engine.tessellate(scene, &options, start, |writer, polyline| {
        bar.set_position(polyline.curve as u64);
        writer.write(polyline).map_err(|error| Stop::Command(error.into()))
    });
    bar.finish_and_clear();
    let (mut writer, mut summary) = done.map_err(|stop| stop.into_failure(&args.input))?;
    backend::explain(&mut engine, false);
    let (triangles, met) =
        writer.write_meshes(&document, sampling).map_err(|error| match error.path() {
            Some(_) => error.into(),
            None => Failure::in_file(&args.input.file, error),
        })?;
    summary.tolerance = summary.tolerance.max(met);
    writer.finish()?;

    let met = summary.tolerance;
    if let Sampling::Tolerance(asked) = options.sampling
        && met > asked
    {
        warn(format_args!("the tolerance met is {met:e}, not {asked:e}; try --backend cpu"));
    }
    if args.stats {
        print_stats(&engine, &summary, triangles, reading, started.elapsed())
    } else {
        Ok(())
    }
}

/// Why a back end stopped. The library's errors name neither the file nor the flag.
enum Stop {
    Library(Error),
    Command(Failure),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl Stop {
    fn into_failure(self, input: &Input) -> Failure {
        match self {
            Self::Library(error) => blame(&input.file, error),
            Self::Command(failure) => failure,
        }
    }
}

fn print_stats(
    engine: &Engine,
    summary: &Summary,
    triangles: usize,
    reading: Duration,
    total: Duration,
) -> Result {
    let stats = serde_json::json!({
        "backend": backend::name(engine),
        "adapter": engine.adapter(),
        "curves": summary.curves,
        "spans": summary.spans,
        "segments": summary.segments,
        "triangles": triangles,
        "tolerance": summary.tolerance,
        "read_ms": milliseconds(reading),
        "tessellate_and_write_ms": milliseconds(total - reading),
        "total_ms": milliseconds(total),
    });
    Ok(writeln!(stdout(), "{stats}")?)
}
