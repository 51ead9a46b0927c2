//! `deboor convert`: curves to curves, in another file format or another description.

use std::io::{Write, stdout};
use std::path::PathBuf;

use deboor::io::{self, WriteOptions};
use deboor::scene::{Conversion, Operations};
use deboor::{Curve, Scene};

use crate::args;
use crate::failure::{Failure, Result, warn};
use crate::input::{Input, progress_bar};

/// Write the curves as curves, after operations that change how they are described
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  deboor convert drawing.svg -o drawing.dxf\n  \
    deboor convert font.otf --text Spline -o small.json --to multidegree --minimal")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The file to write: .json, .dxf, .obj or .svg
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// How far --reparametrize may move a curve [default: 0], and how near the lines are that
    /// stand for a curve that SVG cannot hold [default: 1e-4 of the diagonal]
    #[arg(long, value_name = "D", value_parser = args::positive)]
    tolerance: Option<f64>,
    #[command(flatten)]
    operations: OperationArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Operations, applied to every curve in this order")]
struct OperationArgs {
    /// Change the type
    #[arg(long, value_enum, value_name = "TYPE")]
    to: Option<Target>,
    /// Keep only the part between two parameters
    #[arg(long, value_name = "T0,T1", value_parser = args::numbers::<2>)]
    trim: Option<[f64; 2]>,
    /// Insert a knot; may be given several times
    #[arg(long, value_name = "T", value_delimiter = ',', value_parser = args::finite)]
    insert_knot: Vec<f64>,
    /// Remove a knot that the shape does not need; may be given several times
    #[arg(long, value_name = "T", value_delimiter = ',', value_parser = args::finite)]
    remove_knot: Vec<f64>,
    /// Insert a knot in the middle of every non-empty span
    #[arg(long)]
    halve: bool,
    /// Raise every segment by K degrees
    #[arg(long, value_name = "K")]
    elevate: Option<usize>,
    /// Raise only this non-empty segment, counted from 0
    #[arg(long, value_name = "J", requires = "elevate")]
    segment: Option<usize>,
    /// Replace the curve by its derivative, the hodograph
    #[arg(long)]
    derivative: bool,
    /// Remove every knot, and for multidegree every degree, that the shape does not need
    #[arg(long)]
    minimal: bool,
    /// As --minimal, and give up the parameters so that smooth joints can give up a point
    #[arg(long)]
    reparametrize: bool,
    /// Run the curve backwards
    #[arg(long)]
    reverse: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    /// The expanded form, at the curve's top degree; surfaces are expanded too
    Bspline,
    /// A bspline whose points are the segments' Bézier points
    Bezier,
    /// An open bspline that starts and ends on its polygon's ends
    Clamped,
    /// A degree for each segment; a curve with weights or a jump stays a bspline
    Multidegree,
    /// The design polygon of each interpolated curve; other curves stay as they are
    Tensioned,
}

impl Args {
    fn operations(&self) -> Operations {
        let (given, mut operations) = (&self.operations, Operations::default());
        operations.to = given.to.map(|target| match target {
            Target::Bspline => Conversion::BSpline,
            Target::Bezier => Conversion::Bezier,
            Target::Clamped => Conversion::Clamped,
            Target::Multidegree => Conversion::MultiDegree,
            Target::Tensioned => Conversion::Tensioned,
        });
        operations.trim = given.trim;
        operations.insert_knots.clone_from(&given.insert_knot);
        operations.remove_knots.clone_from(&given.remove_knot);
        operations.halve = given.halve;
        (operations.elevate, operations.segment) = (given.elevate, given.segment);
        operations.derivative = given.derivative;
        operations.minimal = given.minimal;
        operations.reparametrize = given.reparametrize.then(|| self.tolerance.unwrap_or(0.0));
        operations.reverse = given.reverse;
        operations
    }
}

pub fn run(args: Args) -> Result {
    let (operations, file) = (&args.operations, &args.input.file);
    let is_svg = io::Format::from_path(&args.output) == Some(io::Format::Svg);
    if args.tolerance.is_some() && !operations.reparametrize && !is_svg {
        return Err(Failure::usage("--tolerance needs --reparametrize, or an .svg output"));
    }
    let mut document = args.input.read()?;
    let before = counts(&document.scene);
    let bar = progress_bar("converting", document.scene.len() as u64);
    let converted = document.convert(&args.operations(), |_| bar.inc(1));
    bar.finish_and_clear();
    for warning in converted.map_err(|error| Failure::in_file(file, error))? {
        warn(format_args!("{}: {warning}", file.display()));
    }

    let mut options = WriteOptions::default();
    options.tolerance = args.tolerance;
    for warning in io::write(&args.output, &document, &options)? {
        warn(format_args!("{}: {warning}", args.output.display()));
    }
    if operations.minimal || operations.reparametrize {
        let after = counts(&document.scene);
        for ((what, before), after) in ["points", "spans"].into_iter().zip(before).zip(after) {
            writeln!(stdout(), "{what}: {before} before, {after} after")?;
        }
    }
    Ok(())
}

/// The numbers of points and of spans.
fn counts(scene: &Scene) -> [usize; 2] {
    let curves = scene.iter().map(|item| &item.curve);
    [curves.clone().map(|curve| curve.points().len()).sum(), curves.map(Curve::span_count).sum()]
}
