//! The `deboor` command. Each subcommand has a file with its `Args` and its `run`.

// `println!` panics when a pipe closes; `writeln!(stdout(), …)?` ends quietly.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod args;
mod backend;
mod bench;
mod convert;
mod eval;
mod failure;
mod info;
mod input;
mod memory;
mod render;
mod tessellate;
#[cfg(feature = "viewer")]
mod view;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, ValueHint};

use failure::{Failure, Result};

/// Tessellate and draw splines, on the GPU or the CPU, with a guaranteed error bound
#[derive(Debug, clap::Parser)]
#[command(name = "deboor", version)]
#[command(after_help = "Example:\n  deboor render drawing.svg -o drawing.png")]
enum Command {
    Info(info::Args),
    Eval(eval::Args),
    Tessellate(tessellate::Args),
    Render(Box<render::Args>),
    #[cfg(feature = "viewer")]
    View(view::Args),
    Convert(convert::Args),
    Bench(bench::Args),
    /// Print a script that completes deboor's commands in a shell
    #[command(after_help = "Example:\n  source <(deboor completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn run(command: Command) -> Result {
    match command {
        Command::Info(args) => info::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Tessellate(args) => tessellate::run(args),
        Command::Render(args) => render::run(*args),
        #[cfg(feature = "viewer")]
        Command::View(args) => view::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut grammar(), "deboor", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
    }
}

/// The command line, in which the value of any option but a path may start with a minus sign.
fn grammar() -> clap::Command {
    Command::command().mut_subcommands(|command| {
        command.mut_args(|arg| {
            let has_value = !arg.is_positional() && arg.get_action().takes_values();
            let is_path = arg.get_value_hint() != ValueHint::Unknown;
            if has_value && !is_path { arg.allow_hyphen_values(true) } else { arg }
        })
    })
}

/// The library turns a panic in another crate's reader into an error; that error says it all.
fn silence_caught_panics() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() != Some(deboor::io::READER_THREAD) {
            print(panic);
        }
    }));
}

fn main() -> ExitCode {
    silence_caught_panics();
    let command = Command::from_arg_matches(&grammar().get_matches()).unwrap_or_else(|e| e.exit());
    run(command).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
