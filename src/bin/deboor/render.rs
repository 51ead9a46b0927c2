//! `deboor render`: a picture of the curves.

use std::borrow::Cow;
use std::io::{Write, stdout};
use std::path::PathBuf;
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use deboor::io::{Appearance, OutputFile, PolylineWriter, Up, parse_color};
use deboor::scene::{Cap, Clip, ColorMap, Dash, Join, RenderOptions, Shading, Unit};
use deboor::{Camera, Color, Error};

use crate::args::{self, Backend};
use crate::backend::{self, blame, milliseconds};
use crate::failure::{Failure, Result, warn};
use crate::input::Input;

/// Draw the curves as a PNG picture
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  deboor render drawing.svg -o drawing.png --size 800x600")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// The width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1920x1080", value_parser = size)]
    size: [u32; 2],
    /// The largest distance from a curve, in pixels
    #[arg(long, value_name = "PX", default_value_t = 0.25, value_parser = args::positive)]
    tolerance: f64,
    /// A CSS colour, or `none` for a transparent picture
    #[arg(long, value_name = "C", default_value = "white", value_parser = parse_color)]
    background: Color,
    /// Emit at most N segments, and loosen the tolerance until all curves fit
    #[arg(long, value_name = "N")]
    max_segments: Option<u64>,
    /// Also write what was drawn, as polylines in pixels
    #[arg(long, value_name = "OUT.json")]
    polylines: Option<PathBuf>,
    /// Where to draw
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
    /// Print counts, the tolerance that was met and timings, as JSON
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    camera: CameraArgs,
    #[command(flatten)]
    stroke: StrokeArgs,
    #[command(flatten)]
    look: LookArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Camera (the default fits the scene)")]
struct CameraArgs {
    /// Look along z at this rectangle
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = args::numbers::<4>, conflicts_with = "eye")]
    window: Option<[f64; 4]>,
    /// Look in perspective from here
    #[arg(long, value_name = "X,Y,Z", value_parser = args::numbers::<3>, requires = "target")]
    eye: Option<[f64; 3]>,
    /// The point that the eye looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = args::numbers::<3>, requires = "eye")]
    target: Option<[f64; 3]>,
    /// The direction that is up [default: 0,1,0]
    #[arg(long, value_name = "X,Y,Z", value_parser = args::numbers::<3>, requires = "eye")]
    up: Option<[f64; 3]>,
    /// The vertical field of view [default: 45]
    #[arg(long, value_name = "DEG", value_parser = args::positive, requires = "eye")]
    fov: Option<f64>,
    /// The distance to the near plane [default: 1/1000 of that to the target]
    #[arg(long, value_name = "D", value_parser = args::positive, requires = "eye")]
    near: Option<f64>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Strokes (each overrides every curve's style)")]
struct StrokeArgs {
    /// A CSS colour
    #[arg(long, value_name = "C", value_parser = parse_color)]
    color: Option<Color>,
    /// The width in pixels
    #[arg(long, value_name = "PX", value_parser = args::positive)]
    width: Option<f64>,
    /// The shape of the ends
    #[arg(long, ignore_case = true, value_parser = one_of::<Cap>(["round", "butt", "square"]))]
    cap: Option<Cap>,
    /// The shape of the corners
    #[arg(long, ignore_case = true, value_parser = one_of::<Join>(["round", "miter", "bevel"]))]
    join: Option<Join>,
    /// The longest mitre, in widths, as in SVG [default: 4]
    #[arg(long, value_name = "L", value_parser = args::positive)]
    miter_limit: Option<f64>,
    /// The lengths of dashes and gaps, in pixels
    #[arg(long, value_name = "ON,OFF")]
    dash: Option<args::Numbers>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Colour, light and depth")]
struct LookArgs {
    /// Colour by a coordinate, or by a table's column or a strand file's scalar
    #[arg(long, value_name = "x|y|z|NAME")]
    color_by: Option<String>,
    /// The colours for that: viridis, magma, turbo, coolwarm or gray [default: viridis]
    #[arg(long, value_name = "MAP")]
    colormap: Option<ColorMap>,
    /// The numbers at the ends of the map [default: their own range]
    #[arg(long, value_name = "LO,HI", value_parser = args::numbers::<2>)]
    range: Option<[f64; 2]>,
    /// Light strokes as round pipes, or as hair [default: strand for 3D strand files, else flat]
    #[arg(long, ignore_case = true, value_parser = one_of::<Shading>(["flat", "tube", "strand"]))]
    shading: Option<Shading>,
    /// Keep only what has Ax + By + Cz + D ≥ 0; may be given up to six times
    #[arg(long, value_name = "A,B,C,D", value_parser = args::numbers::<4>)]
    clip: Vec<[f64; 4]>,
    /// Paint in scene order, whatever is nearer
    #[arg(long)]
    no_depth: bool,
}

/// Fields of a view or a style that can only be invalid through their options.
const SET_BY_OPTIONS: &[&str] = &[
    "window",
    "target",
    "up",
    "fov",
    "near",
    "tolerance",
    "width",
    "dash",
    "miter_limit",
    "range",
    "clip",
];

/// Lists the names in the help, and leaves reading them to the library.
fn one_of<T>(names: [&'static str; 3]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| *side > 0);
    let sides =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "expected a width and a height in pixels, such as 1920x1080".into())
}

impl CameraArgs {
    fn perspective(&self) -> Option<Camera> {
        let camera = Camera::perspective(self.eye?, self.target?);
        let camera = self.up.map_or(camera, |up| camera.with_up(up));
        let camera = self.fov.map_or(camera, |fov| camera.with_fov(fov));
        Some(self.near.map_or(camera, |near| camera.with_near(near)))
    }
}

impl Args {
    fn appearance(&self) -> Result<Appearance, Error> {
        let (Self { camera, stroke, look, .. }, mut all) = (self, Appearance::default());
        (all.camera, all.window) = (camera.perspective(), camera.window);
        (all.color, all.cap, all.join) = (stroke.color, stroke.cap, stroke.join);
        all.width = stroke.width.map(|width| width as f32);
        all.miter_limit = stroke.miter_limit.map(|limit| limit as f32);
        all.dash = stroke.dash.as_ref().map(|args::Numbers(lengths)| {
            Dash::new(Vec::from_iter(lengths.iter().map(|length| *length as f32)), Unit::Pixels)
        });
        all.color_by.clone_from(&look.color_by);
        (all.colormap, all.range, all.shading) = (look.colormap, look.range, look.shading);
        all.clip =
            (!look.clip.is_empty()).then(|| Clip::new(look.clip.iter().copied())).transpose()?;
        Ok(all)
    }

    fn blame(&self, error: Error) -> Failure {
        match error {
            Error::Invalid { field, reason, .. } if SET_BY_OPTIONS.contains(&field) => {
                Failure::usage(format!("--{}: {reason}", field.replace('_', "-")))
            }
            error => blame(&self.input.file, error),
        }
    }
}

pub fn run(args: Args) -> Result {
    if !args.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        return Err(Failure::usage(format!(
            "{}: the picture must be a .png file",
            args.output.display()
        )));
    }
    let started = Instant::now();
    // An unwritable place fails at once, and an interrupted run leaves no draft behind.
    for path in [Some(&args.output), args.polylines.as_ref()].into_iter().flatten() {
        let is_pipe_or_device = path.exists() && !path.is_file() && !path.is_dir();
        if !is_pipe_or_device {
            OutputFile::create(path)?;
        }
    }
    let appearance = args.appearance().map_err(|error| args.blame(error))?;
    let mut engine = backend::open(args.backend)?;
    let opening = started.elapsed();
    let mut document = Cow::Owned(args.input.read()?);
    let reading = started.elapsed();

    let options = RenderOptions::default()
        .with_background(args.background)
        .with_polylines(args.polylines.is_some())
        .with_depth(!args.look.no_depth);
    let picture = appearance.apply(&mut document, args.size).and_then(|mut view| {
        (view.tolerance, view.max_segments) = (args.tolerance, args.max_segments);
        engine.render(&document.scene, &view, &options)
    });
    let picture = picture.map_err(|error| args.blame(error))?;
    backend::explain(&mut engine, true);
    let drawing = started.elapsed();

    let mut output = OutputFile::create(&args.output)?;
    picture.write_png(&mut output).map_err(|error| Failure::in_file(&args.output, error))?;
    if let Some(path) = &args.polylines {
        let mut writer = PolylineWriter::create_json(path, Up::NegativeY)?;
        picture.polylines().try_for_each(|polyline| writer.write(polyline))?;
        writer.finish()?;
    }
    output.commit()?;
    if picture.tolerance > args.tolerance {
        warn(format_args!(
            "the tolerance met is {:.4} px, not {}",
            picture.tolerance, args.tolerance
        ));
    }
    if args.stats {
        let shown = || document.scene.iter().filter(|item| item.visible);
        let stats = serde_json::json!({
            "backend": backend::name(&engine),
            "adapter": engine.adapter(),
            "curves": shown().count(),
            "spans": shown().map(|item| item.curve.span_count()).sum::<usize>(),
            "segments": picture.segments,
            "tolerance": picture.tolerance,
            "read_ms": milliseconds(reading - opening),
            "render_ms": milliseconds(drawing - reading),
            "total_ms": milliseconds(started.elapsed()),
        });
        writeln!(stdout(), "{stats}")?;
    }
    Ok(())
}
