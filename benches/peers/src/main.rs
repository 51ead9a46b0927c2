//! Races deboor against its peers, on the same work in the same run. See `docs/performance.md`.

mod by_hand;
mod cpu;
mod flatteners;
mod frame;
mod gpu;
mod nurbs;
mod outline;
mod report;
mod suite;
mod textbook;
mod vello;

use std::process::ExitCode;

use report::Report;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// In pixels.
const TOLERANCE: f64 = 0.25;

/// How long each race runs, unless three rounds take longer.
const SECONDS: f64 = 1.5;

const USAGE: &str = "usage: scripts/bench-peers [--json] [--only TEXT]… [--curves N] [FILE…]

  --json       one line for each comparison and workload, in place of tables
  --only TEXT  only the races whose \"comparison workload\" contains a TEXT
  --curves N   the curves of each built-in workload [default: 10000]

Example:
  scripts/bench-peers --only 'gpu/textbook cubic-60px' --only 'cpu/lyon' --curves 2000";

fn run() -> Result {
    let (mut report, mut curves, mut files) = (Report::default(), 10_000, Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--json" => report.json = true,
            "--only" => report.only.push(arguments.next().ok_or(USAGE)?),
            "--curves" => {
                let number = arguments.next().and_then(|text| text.parse().ok());
                curves = number.filter(|&number| number > 0).ok_or(USAGE)?;
            }
            "--help" | "-h" => {
                println!("{USAGE}");
                return Ok(());
            }
            option if option.starts_with('-') => return Err(USAGE.into()),
            _ => files.push(argument),
        }
    }
    let workloads = suite::all(curves, &files)?;
    for workload in &workloads {
        cpu::compare(workload, &mut report)?;
    }
    // What was measured is printed even if the adapter fails.
    if let Err(error) = gpu::compare(&workloads, &mut report) {
        report.fault(error.to_string());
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
