//! `deboor view`: a window in which to look at curves and edit them.
//!
//! `model` holds all state and rules, and knows no window. `ui` shows it with egui and feeds it
//! input. `window` runs the event loop and draws with wgpu.

mod model;
mod ui;
mod window;

use std::path::PathBuf;

use crate::failure::Result;
use crate::input::ReadArgs;

/// Look at curves in a window, and edit them
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  deboor view drawing.svg")]
pub struct Args {
    /// The files to show together [default: a sample scene]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: ReadArgs,
}

pub fn run(args: Args) -> Result {
    let mut viewer = model::Viewer::new(args.options.to_options());
    viewer.open(args.files);
    window::run(viewer)
}
