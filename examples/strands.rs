//! 10,000 MD-splines in the wind: each a straight stem and a cubic blade. Every frame replaces their
//! control points, and nothing is validated or built again. `Tessellator::bind_points` would let a
//! compute shader do this. Drag to orbit, and scroll to zoom.
//!
//! `cargo run --release --example strands`, or with the name of a PNG file to write in place of the
//! window, which makes the README's picture.

mod common;

use std::time::Instant;

use common::{Example, Host, Result, Target};
use deboor::glam::{DVec2, DVec3};
use deboor::gpu::{Headless, Painter, Pipelines};
use deboor::scene::{Navigation, Paint, RenderOptions, Shading, Unit, Up};
use deboor::spline::{Label, Md};
use deboor::{Color, Curve, CurveId, Scene, Style, View, wgpu};

const STRANDS: usize = 10_000;
const NIGHT: Color = Color::rgb(13, 17, 30);

/// The control points of the strand that grows from `root`; y is up.
fn strand(root: DVec2, time: f64) -> [DVec3; 5] {
    let wave = |along: f64, speed: f64| (along + speed * time).sin();
    let wind = DVec2::new(wave(3.0 * root.x + 4.0 * root.y, 1.7), wave(5.0 * root.x - root.y, 1.1));
    let lean = 0.16 * wind + 0.35 * root;
    let height = 0.5 - 0.25 * root.length_squared() + 0.06 * (1e4 * root.x).sin();
    std::array::from_fn(|index| {
        let rise = index as f64 / 4.0;
        let ground = root + lean * rise.powi(3);
        DVec3::new(ground.x, height * rise * (1.5 - 0.5 * rise * rise), ground.y)
    })
}

struct Meadow {
    scene: Scene,
    roots: Vec<(CurveId, DVec2)>,
    navigation: Navigation,
}

impl Meadow {
    fn new() -> Result<Self> {
        let edges = [1, 3, 3, 1]
            .map(|degree| Some(Label::new(if degree == 1 { 0.3 } else { 1.0 }, degree)));
        let (mut scene, mut roots) = (Scene::new(), Vec::new());
        for index in (0..STRANDS).map(|index| index as f64) {
            // A sunflower's spiral spreads the roots evenly.
            let root = DVec2::from_angle(2.399963 * index) * (index / STRANDS as f64).sqrt();
            let tip = Color::rgb((170.0 + 85.0 * root.x) as u8, 235, (170.0 - 85.0 * root.x) as u8);
            let paint = Paint::Gradient([NIGHT, Color::rgb(15, 95, 105), tip].into());
            let style = Style::new(paint, 0.007).with_unit(Unit::World).with_taper([1.0, 0.2]);
            let curve = Curve::new(Md::new(strand(root, 0.0)).with_edges(edges))?;
            roots.push((scene.add(curve, style)?, root));
        }
        let navigation = Navigation::for_scene(&scene, Up::Y);
        Ok(Self { scene, roots, navigation })
    }

    fn view(&self) -> View {
        self.navigation.view().with_shading(Shading::Strand)
    }
}

struct Window {
    meadow: Meadow,
    painter: Painter,
    started: Instant,
}

impl Example for Window {
    fn new(host: &Host) -> Result<Self> {
        let painter = Painter::new(&Pipelines::new(&host.device, None)?, host.format)?;
        Ok(Self { meadow: Meadow::new()?, painter, started: Instant::now() })
    }

    fn navigation(&mut self) -> Option<&mut Navigation> {
        Some(&mut self.meadow.navigation)
    }

    fn draw(&mut self, host: &Host, encoder: &mut wgpu::CommandEncoder, target: &Target) -> Result {
        let Self { meadow, painter, started } = self;
        let time = started.elapsed().as_secs_f64();
        for &(id, root) in &meadow.roots {
            meadow.scene.set_points(id, &strand(root, time))?;
        }
        let options = RenderOptions::default().with_background(NIGHT);
        painter.prepare(
            &host.device,
            &host.queue,
            encoder,
            &meadow.scene,
            &meadow.view(),
            &options,
        )?;
        Ok(painter.paint(&host.device, encoder, &target.view)?)
    }
}

fn main() -> Result {
    let Some(path) = std::env::args_os().nth(1) else { return common::run::<Window>() };
    let mut meadow = Meadow::new()?;
    meadow.navigation.resize([1000, 400], 1.0);
    meadow.navigation.zoom(DVec2::new(500.0, 230.0), 2.0);
    let options = RenderOptions::default().with_background(NIGHT);
    let picture = Headless::new()?.render(&meadow.scene, &meadow.view(), &options)?;
    Ok(picture.write_png(std::fs::File::create(path)?)?)
}
