//! Three families of curves on their control polygons, drawn with no window. This makes the
//! README's picture:
//!
//! `cargo run --release --example gallery docs/images/gallery.png`

use std::error::Error;
use std::f64::consts::TAU;

use deboor::glam::{DVec2, Vec3};
use deboor::gpu::Headless;
use deboor::scene::RenderOptions;
use deboor::spline::{Definition, Ends, Label, Md, MultiDegree, Tensioned};
use deboor::{Camera, Color, Curve, Scene, Style, View};

const SIZE: [u32; 2] = [1500, 520];
const BACKGROUND: Color = Color::rgb(13, 17, 30);
/// The curves of each family.
const COUNT: usize = 9;

/// Lines and cubics in turn. The longer a line's interval, the more of its edge it keeps.
fn md(points: &[DVec2], step: usize) -> Definition {
    let line = Label::new(0.15 * 1.7_f64.powi((COUNT - 1 - step) as i32), 1);
    let edges = [line, Label::new(1.0, 3), Label::new(1.0, 3)].map(Some).repeat(points.len() / 3);
    Md::new(points).with_closed(true).with_edges(edges).into()
}

/// Degrees 6 and 2 in turn, joined C². The intervals of degree 6 shrink from curve to curve.
fn multi_degree(points: &[DVec2], step: usize) -> Definition {
    let degrees = [6, 2].repeat(points.len() / 4);
    let (continuity, long) = (vec![2; degrees.len()], 12.0 / 1.75_f64.powi(step as i32));
    let breaks: Vec<_> =
        (0..=degrees.len()).map(|i| i.div_ceil(2) as f64 * long + (i / 2) as f64).collect();
    MultiDegree::new(points, degrees, continuity).with_breaks(breaks).with_closed(true).into()
}

/// A cubic whose tension falls from high to below zero.
fn tensioned(points: &[DVec2], step: usize) -> Definition {
    let nu: [f64; COUNT] = [60.0, 20.0, 9.0, 4.0, 1.3, -0.4, -1.6, -2.5, -3.2];
    Tensioned::beta(points, Ends::Closed, 1.0, nu[step]).into()
}

/// A polygon of equal petals, each given as (turn within the petal, radius).
fn rosette(x: f64, petals: u32, petal: &[(f64, f64)]) -> Vec<DVec2> {
    let point = |index: u32, (turn, radius): (f64, f64)| {
        let angle = TAU * (0.25 + (f64::from(index) + turn) / f64::from(petals));
        DVec2::new(x, 0.0) + DVec2::from_angle(angle) * radius
    };
    (0..petals).flat_map(|index| petal.iter().map(move |corner| point(index, *corner))).collect()
}

fn add_family(
    scene: &mut Scene,
    points: &[DVec2],
    curve: fn(&[DVec2], usize) -> Definition,
    colors: [[f32; 3]; 2],
) -> Result<(), deboor::Error> {
    scene.add(Curve::polygon(points)?, Style::new(Color::rgb(88, 100, 128), 1.2))?;
    for step in (0..COUNT).rev() {
        let mixed = Vec3::from(colors[0]).lerp(colors[1].into(), step as f32 / (COUNT - 1) as f32);
        let color = Color::rgb(mixed.x as u8, mixed.y as u8, mixed.z as u8);
        scene.add(Curve::new(curve(points, step))?, Style::new(color, 2.0))?;
    }
    for point in points {
        // A curve of no length is a dot.
        for style in [Style::new(Color::rgb(205, 214, 235), 10.0), Style::new(BACKGROUND, 6.0)] {
            scene.add(Curve::polyline([point, point])?, style)?;
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "gallery.png".into());
    let mut scene = Scene::new();
    let cog = rosette(-2.15, 5, &[(0.2, 1.0), (0.8, 1.0), (1.0, 0.1)]);
    add_family(&mut scene, &cog, md, [[190.0, 250.0, 140.0], [0.0, 150.0, 160.0]])?;
    let loops = rosette(0.0, 6, &[(0.45, 0.92), (0.0, 1.04), (-0.45, 0.92), (0.5, 0.12)]);
    add_family(&mut scene, &loops, multi_degree, [[130.0, 220.0, 255.0], [140.0, 70.0, 240.0]])?;
    let star = rosette(2.15, 7, &[(0.0, 1.0), (0.5, 0.25)]);
    add_family(&mut scene, &star, tensioned, [[255.0, 220.0, 110.0], [235.0, 50.0, 110.0]])?;

    let view = View::new(Camera::window([-3.3, -1.1], [3.3, 1.1]), SIZE).with_tolerance(0.05);
    let options = RenderOptions::default().with_background(BACKGROUND);
    let picture = Headless::new()?.render(&scene, &view, &options)?;
    Ok(picture.write_png(std::fs::File::create(path)?)?)
}
