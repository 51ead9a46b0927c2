//! `deboor render`: a picture of the curves.

use std::io::{Write, stdout};
use std::path::{Path, PathBuf};
use std::time::Instant;

use deboor::glam::DVec3;
use deboor::io::{OutputFile, PolylineWriter, Up, parse_color};
use deboor::scene::{Cap, Dash, Picture, RenderOptions, Unit};
use deboor::{Camera, Color, Error, Scene, Style, View};

use crate::args::{self, Backend};
use crate::backend::{Engine, Work, blame, milliseconds};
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
    #[arg(long, value_enum)]
    cap: Option<CapName>,
    /// The lengths of dashes and gaps, in pixels
    #[arg(long, value_name = "ON,OFF")]
    dash: Option<args::Numbers>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum CapName {
    Round,
    Butt,
    Square,
}

/// Fields of a view or a style that can only be invalid through their options.
const SET_BY_OPTIONS: [&str; 8] =
    ["window", "target", "up", "fov", "near", "tolerance", "width", "dash"];

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| *side > 0);
    let sides =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "expected a width and a height in pixels, such as 1920x1080".into())
}

impl CameraArgs {
    fn camera(&self, scene: &Scene, up: Up) -> Camera {
        if let (Some(eye), Some(target)) = (self.eye, self.target) {
            let camera = Camera::perspective(eye, target);
            let camera = self.up.map_or(camera, |up| camera.with_up(up));
            let camera = self.fov.map_or(camera, |fov| camera.with_fov(fov));
            return self.near.map_or(camera, |near| camera.with_near(near));
        }
        let Some([x0, y0, x1, y1]) = self.window else { return up.fit(scene.bounds()) };
        let camera = Camera::window([x0, y0], [x1, y1]);
        if up == Up::NegativeY {
            camera.with_direction(DVec3::Z).with_up(DVec3::NEG_Y)
        } else {
            camera
        }
    }
}

impl StrokeArgs {
    fn apply(&self, scene: &mut Scene) -> Result<(), Error> {
        let lengths =
            |dash: &args::Numbers| dash.0.iter().map(|length| *length as f32).collect::<Vec<_>>();
        let dash = self.dash.as_ref().map(|dash| Dash::new(lengths(dash), Unit::Pixels));
        let restyle = |mut style: Style| {
            style.paint = self.color.map_or(style.paint, Into::into);
            if let Some(width) = self.width {
                (style.width, style.unit, style.taper) = (width as f32, Unit::Pixels, None);
            }
            style.cap = match self.cap {
                Some(CapName::Round) => Cap::Round,
                Some(CapName::Butt) => Cap::Butt,
                Some(CapName::Square) => Cap::Square,
                None => style.cap,
            };
            style.dash = dash.clone().or(style.dash);
            style
        };
        for id in scene.iter().map(|item| item.id).collect::<Vec<_>>() {
            let old = &scene.get(id)?.style;
            let new = restyle(old.clone());
            if new != *old {
                scene.set_style(id, new)?;
            }
        }
        Ok(())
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
    let mut engine = Engine::open(args.backend, Work::Drawing)?;
    let opening = started.elapsed();
    let document = args.input.read()?;
    let up = document.up;
    let mut scene = document.into_drawing()?;
    let reading = started.elapsed();

    let mut view =
        View::new(args.camera.camera(&scene, up), args.size).with_tolerance(args.tolerance);
    view.max_segments = args.max_segments;
    let options = RenderOptions::default()
        .with_background(args.background)
        .with_polylines(args.polylines.is_some());
    let picture =
        args.stroke.apply(&mut scene).and_then(|()| engine.render(&scene, &view, &options));
    let picture = picture.map_err(|error| match error {
        Error::Invalid { field, reason, .. } if SET_BY_OPTIONS.contains(&field) => {
            Failure::usage(format!("--{field}: {reason}"))
        }
        error => blame(&args.input.file, error),
    })?;
    let drawing = started.elapsed();

    let mut output = OutputFile::create(&args.output)?;
    write_png(&picture, &mut output, &args.output)?;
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
        let (backend, adapter) = engine.names();
        let shown = || scene.iter().filter(|item| item.visible);
        let stats = serde_json::json!({
            "backend": backend,
            "adapter": adapter,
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

fn write_png(picture: &Picture, output: &mut OutputFile, path: &Path) -> Result {
    let mut encoder = png::Encoder::new(output, picture.size[0], picture.size[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let write = |mut writer: png::Writer<_>| {
        writer.write_image_data(&picture.rgba).and_then(|()| writer.finish())
    };
    encoder.write_header().and_then(write).map_err(|error| Failure::in_file(path, error))
}
