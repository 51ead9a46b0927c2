//! `deboor eval`: points and derivatives of one curve.

use std::io::{BufWriter, Write, stdout};

use deboor::glam::DVec3;

use crate::args::{Backend, Numbers};
use crate::backend;
use crate::failure::{Failure, Result};
use crate::input::Input;

/// Print a curve's point or derivative at each parameter, as one line "x y z"
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  deboor eval scene.json --curve 2 --at 0,0.5,1 --derivative 1")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The parameters, within the curve's domain
    #[arg(long, value_name = "T,T,…", required = true)]
    at: Vec<Numbers>,
    /// The curve, counted from 0
    #[arg(long, value_name = "I", default_value_t = 0)]
    curve: usize,
    /// Print the K-th derivative in place of the point
    #[arg(long, value_name = "K", default_value_t = 0)]
    derivative: usize,
    /// Where to evaluate
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
}

pub fn run(args: Args) -> Result {
    let file = &args.input.file;
    let scene = args.input.read()?.into_drawing().map_err(|error| Failure::in_file(file, error))?;
    let Some(item) = scene.iter().nth(args.curve) else {
        let cause =
            format!("--curve: there is no curve {}: the count is {}", args.curve, scene.len());
        return Err(Failure::in_file(file, cause));
    };
    let parameters: Vec<f64> =
        args.at.iter().flat_map(|list| &list.0).map(|t| item.curve.snap_to_domain(*t)).collect();
    let mut engine = backend::open(args.backend)?;
    let values = engine
        .evaluate(&item.curve, &parameters, args.derivative)
        .map_err(|error| Failure::in_file(file, format_args!("curve {}: {error}", args.curve)))?;
    backend::explain(&mut engine, false);
    let mut out = BufWriter::new(stdout().lock());
    for value in values {
        // Adding zero turns −0 into 0.
        let DVec3 { x, y, z } = value + 0.0;
        writeln!(out, "{x:?} {y:?} {z:?}")?;
    }
    Ok(out.flush()?)
}
