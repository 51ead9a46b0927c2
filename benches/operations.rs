//! How each operation on a whole curve grows: its time for 100,000 segments over that for 10,000.
//!
//! `cargo bench --bench operations -- [FILTER] [--plain-malloc]`

use std::hint::black_box;
use std::process::{Command, exit};
use std::time::Instant;

use deboor::glam::DVec3;
use deboor::spline::*;

const SEGMENTS: usize = 10_000;
const ROUNDS: usize = 5;

/// glibc keeps small freed blocks but gives large ones back to the kernel, so only the long curve
/// would pay for fresh pages. These settings make it keep both.
const KEEP_MEMORY: [(&str, &str); 2] =
    [("MALLOC_MMAP_MAX_", "0"), ("MALLOC_TRIM_THRESHOLD_", "4000000000")];

fn random_walk(count: usize) -> Vec<DVec3> {
    let mut rng = fastrand::Rng::with_seed(1);
    let step = |at: &mut DVec3, _| {
        *at += DVec3::new(rng.f64(), rng.f64(), rng.f64()) - 0.5;
        Some(*at)
    };
    (0..count).scan(DVec3::ZERO, step).collect()
}

fn bspline(segments: usize) -> Result<Curve, Error> {
    Curve::bspline(3, random_walk(segments + 3))
}

fn closed(segments: usize) -> Result<Curve, Error> {
    Curve::new(BSpline::new(3, random_walk(segments)).with_closed(true))
}

fn md(segments: usize) -> Result<Curve, Error> {
    let edges = [Some(Label::new(1.0, 1)), Some(Label::new(1.0, 3))].repeat(segments / 2);
    Curve::new(Md::new(random_walk(segments)).with_edges(edges).with_closed(true))
}

fn multidegree(segments: usize) -> Result<Curve, Error> {
    let (degrees, orders) = ([2, 4].repeat(segments / 2), vec![1; segments - 1]);
    Curve::new(MultiDegree::new(random_walk(2 * segments + 2), degrees, orders))
}

fn tensioned(segments: usize) -> Result<Curve, Error> {
    Curve::new(Tensioned::beta(random_walk(segments + 3), Ends::Clamped, 1.0, 5.0))
}

fn interpolated(segments: usize) -> Result<Curve, Error> {
    Curve::new(Interpolated::new(random_walk(segments + 1)))
}

/// Bézier segments, with something for compaction to find at every joint.
fn pieces(segments: usize) -> Result<Curve, Error> {
    multidegree(segments)?.to_bezier()?.to_multidegree()
}

fn middle(curve: &Curve) -> f64 {
    curve.domain()[1] / 2.0 + 0.25
}

fn keep<T>(result: Result<T, Error>) -> Result<(), Error> {
    black_box(result).map(drop)
}

fn expand(curve: &Curve) -> Result<(), Error> {
    keep(Curve::new(curve.definition().into_owned()))
}

type Maker = fn(usize) -> Result<Curve, Error>;
type Operation = fn(&Curve) -> Result<(), Error>;

const CASES: &[(&str, Maker, Operation)] = &[
    ("expand, closed bspline", closed, expand),
    ("expand, md", md, expand),
    ("expand, multidegree", multidegree, expand),
    ("expand, tensioned", tensioned, expand),
    ("expand, interpolated", interpolated, expand),
    ("to_bspline, md", md, |c| keep(c.to_bspline())),
    ("to_bezier, bspline", bspline, |c| keep(c.to_bezier())),
    ("to_clamped, closed bspline", closed, |c| keep(c.to_clamped())),
    ("to_multidegree, md", md, |c| keep(c.to_multidegree())),
    ("to_tensioned, interpolated", interpolated, |c| keep(c.to_tensioned())),
    ("halved, bspline", bspline, |c| keep(c.halved())),
    ("halved, md", md, |c| keep(c.halved())),
    ("halved, multidegree", multidegree, |c| keep(c.halved())),
    ("halved, tensioned", tensioned, |c| keep(c.halved())),
    ("halved, interpolated", interpolated, |c| keep(c.halved())),
    ("elevated, closed bspline", closed, |c| keep(c.elevated(1))),
    ("elevated_segment, multidegree", multidegree, |c| keep(c.elevated_segment(7, 2))),
    ("hodograph, multidegree", multidegree, |c| keep(c.hodograph())),
    ("minimal, Bézier pieces", pieces, |c| keep(c.minimal())),
    ("minimal, closed bspline", closed, |c| keep(c.minimal())),
    ("reparametrized, Bézier pieces", pieces, |c| keep(c.reparametrized(0.01))),
    ("split, bspline", bspline, |c| keep(c.split(middle(c)))),
    ("reversed, multidegree", multidegree, |c| keep(c.reversed())),
    ("bounds, bspline", bspline, |c| keep(Ok(c.bounds()))),
    ("length, bspline", bspline, |c| keep(Ok(c.length()))),
    ("equally_spaced, bspline", bspline, |c| keep(c.equally_spaced(c.span_count()))),
    ("nearest, bspline", bspline, |c| keep(c.nearest(DVec3::ONE))),
];

/// The mean time in milliseconds.
fn time(curves: &[Curve], operation: Operation) -> Result<f64, Error> {
    let started = Instant::now();
    curves.iter().try_for_each(operation)?;
    Ok(started.elapsed().as_secs_f64() * 1e3 / curves.len() as f64)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if !std::env::args().any(|word| word == "--plain-malloc") {
        println!("glibc keeps freed memory in this run; --plain-malloc leaves it at its defaults.");
        let mut again = Command::new(std::env::current_exe()?);
        again.args(std::env::args().skip(1)).arg("--plain-malloc").envs(KEEP_MEMORY);
        exit(again.status()?.code().unwrap_or(1));
    }
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("{:<32}{:>12}{:>13}{:>7}", "", "10,000 (ms)", "100,000 (ms)", "ratio");
    for &(name, make, operation) in CASES.iter().filter(|case| case.0.contains(&filter)) {
        // Ten short curves against one long one, so that neither side sits in the cache.
        let sides = [vec![make(SEGMENTS)?; 10], vec![make(10 * SEGMENTS)?]];
        let mut best = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            for (best, curves) in best.iter_mut().zip(&sides) {
                *best = best.min(time(curves, operation)?);
            }
        }
        println!("{name:<32}{:>12.2}{:>13.2}{:>7.1}", best[0], best[1], best[1] / best[0]);
    }
    Ok(())
}
