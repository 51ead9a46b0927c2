//! The input file of a command, and how to read it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use deboor::io::{Document, Format, ReadOptions};
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::{Failure, Result, warn};
use crate::{args, memory};

/// Smaller files are read before a progress bar could be seen.
const LARGE_FILE: u64 = 32 << 20;

/// One input file with its options.
#[derive(Debug, clap::Args)]
pub struct Input {
    /// A scene file, drawing, font, set of strands or table of points
    #[arg(value_name = "FILE")]
    pub file: PathBuf,
    #[command(flatten)]
    pub options: ReadArgs,
}

impl Input {
    /// Reads the file and prints its warnings.
    pub fn read(&self) -> Result<Document> {
        self.options.read(&self.file)
    }
}

/// The options alone, for a command that takes no file or several.
#[derive(Clone, Debug, clap::Args)]
pub struct ReadArgs {
    /// The text to take from a font
    #[arg(long, value_name = "STRING", help_heading = "Input")]
    text: Option<String>,
    /// Pass a spline through the points of strands and tables, in place of lines
    #[arg(long, help_heading = "Input")]
    smooth: bool,
    /// The tension of that spline at every point [default: 0]
    #[arg(long, value_name = "NU", requires = "smooth", value_parser = args::finite, help_heading = "Input")]
    tension: Option<f64>,
    /// Also show what the file hides: frozen and switched-off layers, invisible entities, guides
    #[arg(long, help_heading = "Input")]
    hidden: bool,
    /// Take only the curves with such a name or layer, in any letter case; may be given several times
    #[arg(long, value_name = "GLOB", help_heading = "Input")]
    only: Vec<String>,
    /// Leave out the curves with such a name or layer; may be given several times
    #[arg(long, value_name = "GLOB", help_heading = "Input")]
    except: Vec<String>,
    /// The time code at which to read an animated USD file
    #[arg(long, value_name = "N", value_parser = args::finite, help_heading = "Input")]
    frame: Option<f64>,
    /// In a table, start a new curve at each blank line [default for .dat]
    #[arg(long, help_heading = "Input")]
    split_at_blank_lines: bool,
    /// Fail at a bad entity or a file cut short, in place of a warning
    #[arg(long, help_heading = "Input")]
    strict: bool,
}

impl ReadArgs {
    pub fn to_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default()
            .with_strict(self.strict)
            .with_hidden(self.hidden)
            .with_split_at_blank_lines(self.split_at_blank_lines)
            .with_smooth(self.smooth)
            .with_tension(self.tension.unwrap_or_default());
        options.text.clone_from(&self.text);
        options.frame = self.frame;
        options.only.clone_from(&self.only);
        options.except.clone_from(&self.except);
        options
    }

    /// Reads a file and prints its warnings.
    pub fn read(&self, path: &Path) -> Result<Document> {
        if self.text.is_none() && Format::from_path(path) == Some(Format::Font) {
            return Err(Failure::usage(format!("{}: a font needs --text STRING", path.display())));
        }
        let is_large = path.metadata().is_ok_and(|file| file.len() >= LARGE_FILE);
        let bar = if is_large { progress_bar("reading", 100) } else { ProgressBar::hidden() };
        let shown = bar.clone();
        let options =
            self.to_options().with_progress(move |done| shown.set_position((done * 100.0) as u64));
        let document = memory::read(path, options);
        bar.finish_and_clear();
        let document = document?;
        for warning in document.notices() {
            warn(format_args!("{}: {warning}", path.display()));
        }
        Ok(document)
    }
}

/// "3 HATCH, 12 TEXT", unless there is nothing to count.
pub fn tally(counts: &BTreeMap<impl Display, usize>, prefix: &str) -> Option<String> {
    let parts: Vec<_> = counts.iter().map(|(key, n)| format!("{n} {prefix}{key}")).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// A bar on standard error that shows only on a terminal, and clears itself when dropped.
pub fn progress_bar(label: &'static str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta}");
    ProgressBar::new(length)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(label)
}
