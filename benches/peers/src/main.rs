//! Races deboor against its peers, on the same work in the same run. See `docs/performance.md`.

mod cpu;
#[path = "../../../src/bin/deboor/bench/deviation.rs"]
mod deviation;
mod flatteners;
mod nurbs;
mod outline;
#[path = "../../../src/bin/deboor/bench/reference.rs"]
mod reference;
mod report;
mod suite;
#[path = "../../../src/bin/deboor/bench/timing.rs"]
mod timing;
#[path = "../../../src/bin/deboor/bench/workloads.rs"]
mod workloads;

use std::process::ExitCode;

use report::Report;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// In pixels.
const TOLERANCE: f64 = 0.25;

/// How long each race runs, unless three rounds take longer.
const SECONDS: f64 = 1.5;

const USAGE: &str = "usage: scripts/bench-peers [--json] [--only TEXT] [FILE…]

  --json       one line for each comparison and workload, in place of tables
  --only TEXT  only the races whose \"comparison workload\" contains TEXT";

fn run() -> Result {
    let (mut json, mut only, mut files) = (false, String::new(), Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--json" => json = true,
            "--only" => only = arguments.next().ok_or(USAGE)?,
            "--help" | "-h" => {
                println!("{USAGE}");
                return Ok(());
            }
            option if option.starts_with('-') => return Err(USAGE.into()),
            _ => files.push(argument),
        }
    }
    let mut report = Report::new(json, only);
    for workload in suite::all(&files)? {
        cpu::compare(&workload, &mut report)?;
    }
    report.finish()
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
