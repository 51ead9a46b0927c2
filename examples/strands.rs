//! 10,000 strands in the wind. Each frame replaces their control points; the knots stay, so nothing
//! is validated or expanded again. `Tessellator::bind_points` would let a compute shader do this.
//!
//! `cargo run --release --example strands`

mod common;

use std::time::Instant;

use common::{Example, Host, Result, Target};
use deboor::glam::{DVec2, DVec3};
use deboor::gpu::Renderer;
use deboor::scene::{Paint, Unit};
use deboor::{Camera, Color, Curve, CurveId, Scene, Style, View, wgpu};

const STRANDS: usize = 10_000;

/// The control points of the strand that grows from `root`; y is up.
fn strand(root: DVec2, time: f64) -> [DVec3; 5] {
    let wave = |along: f64, speed: f64| (along + speed * time).sin();
    let wind = DVec2::new(wave(3.0 * root.x + 4.0 * root.y, 1.7), wave(5.0 * root.x - root.y, 1.1));
    let lean = 0.12 * wind + 0.35 * root;
    let height = 0.5 - 0.25 * root.length_squared() + 0.06 * (1e4 * root.x).sin();
    std::array::from_fn(|index| {
        let rise = index as f64 / 4.0;
        let ground = root + lean * rise.powi(3);
        DVec3::new(ground.x, height * rise * (1.4 - 0.4 * rise * rise), ground.y)
    })
}

struct Meadow {
    scene: Scene,
    roots: Vec<(CurveId, DVec2)>,
    renderer: Renderer,
    started: Instant,
}

impl Example for Meadow {
    fn new(host: &Host) -> Result<Self> {
        // A sunflower's spiral spreads the roots evenly. With no depth buffer, far ones come first.
        let spiral = |i: f64| DVec2::from_angle(2.399963 * i) * (i / STRANDS as f64).sqrt();
        let mut places: Vec<_> = (0..STRANDS).map(|i| spiral(i as f64)).collect();
        places.sort_by(|a, b| a.y.total_cmp(&b.y));

        let (mut scene, mut roots) = (Scene::new(), Vec::new());
        for root in places {
            let tip = Color::rgb((170.0 + 85.0 * root.x) as u8, 235, (170.0 - 85.0 * root.x) as u8);
            let paint =
                Paint::Gradient([Color::rgb(8, 18, 35), Color::rgb(15, 95, 105), tip].into());
            let style = Style::new(paint, 0.007).with_unit(Unit::World).with_taper([1.0, 0.2]);
            roots.push((scene.add(Curve::bspline(3, strand(root, 0.0))?, style)?, root));
        }
        let renderer = Renderer::new(&host.device, host.format)?;
        Ok(Self { scene, roots, renderer, started: Instant::now() })
    }

    fn draw(&mut self, host: &Host, encoder: &mut wgpu::CommandEncoder, target: &Target) -> Result {
        let time = self.started.elapsed().as_secs_f64();
        for &(id, root) in &self.roots {
            self.scene.set_points(id, &strand(root, time))?;
        }
        let view = View::new(Camera::perspective([0.0, 1.6, 2.5], [0.0, 0.05, 0.15]), target.size);
        self.renderer.prepare(&host.device, &host.queue, encoder, &self.scene, &view)?;
        self.renderer.render(&mut target.pass(encoder));
        Ok(())
    }
}

fn main() -> Result {
    common::run::<Meadow>()
}
