//! What the benchmarks of the GPU path share.

#![allow(dead_code, reason = "each benchmark uses a part")]

use deboor::bench::rig::{self, Rig};
use deboor::bench::table::{figure, markdown};
use deboor::bench::{machine, workloads};
use deboor::gpu::Headless;
use deboor::spline::Definition;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How long each race runs, unless three rounds take longer.
pub const SECONDS: f64 = 2.0;

/// The factor on every scene's size that `--scale` gives.
pub fn scale() -> Result<f64> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let scale = match &arguments[..] {
        [] => Some(1.0),
        [option, value] if option == "--scale" => value.parse().ok(),
        _ => None,
    };
    let usage = "the only option is --scale FACTOR, from 0.001 to 10";
    Ok(scale.filter(|scale| (1e-3..=10.0).contains(scale)).ok_or(usage)?)
}

/// Opens the best adapter, and prints what is measured on.
pub fn open() -> Result<Rig> {
    let rig = Rig::new(Headless::new()?)?;
    println!("- CPU: {}\n- Adapter: {}\n", machine::processor(), rig::describe(rig.gpu.adapter()));
    Ok(rig)
}

/// Cubic B-splines along random walks with steps of `step` pixels, about `spans` spans in all.
pub fn cubics(spans: f64, step: f64) -> Vec<Definition> {
    let curves = (spans / workloads::SPANS as f64).ceil() as usize;
    workloads::definitions(curves, |rng, _| workloads::bspline(rng, 3, step, false))
}

#[derive(Default)]
pub struct Figures(Vec<Vec<String>>);

impl Figures {
    /// `detail` tells what the figure was made from.
    pub fn add(&mut self, what: &str, detail: String, value: f64) {
        self.0.push(vec![what.into(), detail, figure(value)]);
    }

    pub fn print(mut self) {
        self.0.insert(0, ["what", "from", "figure"].map(String::from).into());
        print!("{}", markdown(2, &self.0));
    }
}
