//! `deboor convert`: curves to curves, in another file format or another description.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Write, stdout};
use std::path::PathBuf;
use std::sync::Arc;

use deboor::io::{self, WriteOptions};
use deboor::scene::{Item, Paint, Values};
use deboor::{Curve, Scene, Style};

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
    operations: Operations,
}

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Operations, applied to every curve in this order")]
struct Operations {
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

/// A curve and its values on their way through the operations.
struct Progress<'a> {
    curve: Cow<'a, Curve>,
    values: Values,
}

/// The result of an operation. An error names its option.
type Outcome<T = ()> = std::result::Result<T, String>;

impl Progress<'_> {
    fn step(
        &mut self,
        option: &str,
        operation: impl FnOnce(&Curve) -> std::result::Result<Curve, deboor::spline::Error>,
    ) -> Outcome {
        let next = operation(&self.curve).map_err(|error| format!("{option}: {error}"))?;
        self.curve = Cow::Owned(next);
        Ok(())
    }

    /// Moves the values from old parameters to new ones.
    fn remap(&mut self, map: &[[f64; 2]]) -> Outcome {
        self.values = self.values.remapped(map).map_err(|error| format!("values: {error}"))?;
        Ok(())
    }
}

impl Operations {
    /// The new curve with its values, or `None` if no operation applies.
    fn apply(&self, item: &Item, tolerance: f64) -> Outcome<Option<(Curve, Values)>> {
        let mut now = Progress { curve: Cow::Borrowed(&item.curve), values: item.values.clone() };
        if *self != Self::default()
            && let Some(merged) = item.curve.with_near_knots_merged()
        {
            now.curve = Cow::Owned(merged);
        }
        match self.to {
            Some(Target::Bspline) => now.step("--to", Curve::to_bspline)?,
            Some(Target::Bezier) => now.step("--to", Curve::to_bezier)?,
            Some(Target::Clamped) => now.step("--to", Curve::to_clamped)?,
            Some(Target::Multidegree) => now.step("--to", Curve::to_multidegree)?,
            Some(Target::Tensioned) if item.curve.type_name() == "interpolated" => {
                now.step("--to", Curve::to_tensioned)?;
            }
            Some(Target::Tensioned) | None => {}
        }
        if let Some([start, end]) = self.trim {
            now.step("--trim", |curve| {
                curve.trimmed(curve.snap_to_domain(start), curve.snap_to_domain(end))
            })?;
            now.remap(&now.curve.domain().map(|end| [end; 2]))?;
        }
        if !self.insert_knot.is_empty() {
            let knots: Vec<_> =
                self.insert_knot.iter().map(|t| now.curve.snap_to_domain(*t)).collect();
            now.step("--insert-knot", |curve| curve.with_knots_inserted(&knots))?;
        }
        for &knot in &self.remove_knot {
            now.step("--remove-knot", |curve| curve.with_knot_removed(curve.snap_to_domain(knot)))?;
        }
        if self.halve {
            now.step("--halve", Curve::halved)?;
        }
        match (self.elevate, self.segment) {
            (Some(by), Some(j)) => now.step("--elevate", |curve| curve.elevated_segment(j, by))?,
            (Some(by), None) => now.step("--elevate", |curve| curve.elevated(by))?,
            (None, _) => {}
        }
        if self.derivative {
            now.step("--derivative", Curve::hodograph)?;
        }
        if self.reparametrize {
            let mut map = Vec::new();
            now.step("--reparametrize", |curve| {
                let result;
                (result, map) = curve.reparametrized_with_map(tolerance)?;
                Ok(result)
            })?;
            now.remap(&map)?;
        } else if self.minimal {
            now.step("--minimal", Curve::minimal)?;
        }
        if self.reverse {
            now.step("--reverse", Curve::reversed)?;
            let [start, end] = now.curve.domain();
            now.remap(&[[start, end], [end, start]])?;
        }
        Ok(match now.curve {
            Cow::Owned(curve) => Some((curve, now.values)),
            Cow::Borrowed(_) => None,
        })
    }
}

pub fn run(args: Args) -> Result {
    let (operations, file) = (&args.operations, &args.input.file);
    let is_svg = io::Format::from_path(&args.output) == Some(io::Format::Svg);
    if args.tolerance.is_some() && !operations.reparametrize && !is_svg {
        return Err(Failure::usage("--tolerance needs --reparametrize, or an .svg output"));
    }
    let mut document = args.input.read()?;
    let scene = &mut document.scene;
    let before = counts(scene);
    let ids: Vec<_> = scene.iter().map(|item| item.id).collect();
    let bar = progress_bar("converting", ids.len() as u64);
    for (index, id) in bar.wrap_iter(ids.into_iter()).enumerate() {
        let blame =
            |cause: &dyn Display| Failure::in_file(file, format_args!("curve {index}: {cause}"));
        let result = operations.apply(scene.get(id)?, args.tolerance.unwrap_or(0.0));
        if let Some((curve, values)) = result.map_err(|cause| blame(&cause))? {
            scene.replace(id, curve).map_err(|cause| blame(&cause))?;
            scene.set_values(id, values)?;
            if operations.reverse {
                scene.set_style(id, turned(scene.get(id)?.style.clone()))?;
            }
        }
    }
    bar.finish_and_clear();
    if operations.to == Some(Target::Bspline) {
        for (index, item) in document.surfaces.iter_mut().enumerate() {
            let blame = |error| Failure::in_file(file, format_args!("surface {index}: {error}"));
            item.surface = item.surface.to_bspline().map_err(blame)?;
        }
    }
    let for_curves =
        Operations { to: operations.to.filter(|to| *to != Target::Bspline), ..operations.clone() };
    if !document.surfaces.is_empty() && for_curves != Operations::default() {
        warn(format_args!("{}: only --to bspline applies to surfaces", file.display()));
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

/// The style that looks the same on a reversed curve: what is spread along it runs backwards too.
fn turned(mut style: Style) -> Style {
    if let Paint::Gradient(colors) = &mut style.paint {
        Arc::make_mut(colors).reverse();
    }
    if let Some(taper) = &mut style.taper {
        Arc::make_mut(taper).reverse();
    }
    style
}

/// The numbers of points and of spans.
fn counts(scene: &Scene) -> [usize; 2] {
    let curves = scene.iter().map(|item| &item.curve);
    [curves.clone().map(|curve| curve.points().len()).sum(), curves.map(Curve::span_count).sum()]
}
