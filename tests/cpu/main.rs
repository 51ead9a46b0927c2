//! The CPU tessellators, against a plain f64 evaluation.

mod evaluate;
mod real_time;
mod stream;

use deboor::bench::deviation;
use deboor::glam::DVec3;
use deboor::scene::{Sampling, Summary, TessellateOptions};
use deboor::spline::BSpline;
use deboor::{Curve, Error, Scene, Style, cpu};
use fastrand::Rng;

/// A whole polyline.
#[derive(Clone, Debug, Default, PartialEq)]
struct Line {
    curve: usize,
    points: Vec<DVec3>,
    parameters: Vec<f64>,
}

fn scene_of(curves: impl IntoIterator<Item = BSpline>) -> Scene {
    let mut scene = Scene::new();
    for curve in curves {
        scene.add(Curve::new(curve).unwrap(), Style::default()).unwrap();
    }
    scene
}

fn tessellate(scene: &Scene, sampling: Sampling) -> Result<(Vec<Line>, Summary), Error> {
    let mut lines: Vec<Line> = Vec::new();
    let options = TessellateOptions::new(sampling).with_parameters(true);
    let summary = cpu::tessellate(scene, &options, |part| {
        if !part.continues {
            lines.push(Line { curve: part.curve, ..Line::default() });
        }
        let line = lines.last_mut().unwrap();
        assert_eq!(line.curve, part.curve);
        line.points.extend(part.points);
        line.parameters.extend(part.parameters.unwrap());
        Ok::<_, Error>(())
    })?;
    assert_eq!(
        summary.segments,
        lines.iter().map(|line| line.points.len() as u64 - 1).sum::<u64>()
    );
    Ok((lines, summary))
}

/// Open or closed, with uneven and repeated knots, and with weights up to `ratio` apart.
fn random_curve(rng: &mut Rng, degree: usize, centre: DVec3, size: f64, ratio: f64) -> BSpline {
    let count = degree + rng.usize(1..5);
    let point = |_| centre + size * (DVec3::new(rng.f64(), rng.f64(), rng.f64()) - 0.5);
    let mut curve = BSpline::new(degree, (0..count).map(point).collect::<Vec<_>>());
    if ratio > 1.0 {
        curve.weights = (0..count).map(|_| ratio.powf(rng.f64())).collect();
    }
    match rng.u8(0..3) {
        0 => curve,
        1 => curve.with_intervals((0..count).map(|_| 0.01 + rng.f64()).collect::<Vec<_>>()),
        _ => {
            let knots = (0..=count + degree).scan(-3.0, |knot, index| {
                *knot += if index == degree + 1 || rng.bool() { 0.01 + rng.f64() } else { 0.0 };
                Some(*knot)
            });
            curve.with_knots(knots.collect::<Vec<_>>())
        }
    }
}

/// The largest deviation of a scene's polylines, in tolerances.
fn worst<'a>(scene: &Scene, lines: impl Iterator<Item = &'a [DVec3]>, tolerance: f64) -> f64 {
    let traces =
        scene.iter().flat_map(|item| deviation::trace(&item.curve.net(), tolerance / 200.0));
    let (traces, lines): (Vec<_>, Vec<_>) = (traces.collect(), lines.collect());
    assert_eq!(traces.len(), lines.len());
    let deviations =
        traces.iter().zip(lines).map(|(trace, line)| deviation::deviation(trace, line));
    deviations.fold(0.0, f64::max) / tolerance
}

/// The trace itself may be off by this much of a tolerance.
const SLACK: f64 = 1.005;

fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
