//! Collects what a reader finds into a [`Document`].

use std::borrow::Cow;
use std::fmt::Display;
use std::hint::black_box;
use std::sync::Arc;

use encoding_rs::Encoding;
use glam::DVec3;

use super::{bytes, shapes, text};
use crate::io::document::choice;
use crate::io::error::{Error, ErrorKind, Result};
use crate::io::{Document, ReadOptions, Up};
use crate::scene::Item;
use crate::{Curve, Style};

/// Warnings past this many are only counted.
const MAX_WARNINGS: usize = 20;

/// Kinds of skipped things past this many are counted together.
const MAX_KINDS: usize = 100;

/// The most curves and points that a file may make by placing copies of its parts.
const MAX_INSTANCED: Size = Size { curves: 20_000_000, points: 200_000_000 };

/// The bytes of curves between two looks at whether memory is running out.
const MEMORY_STEP: usize = 1 << 20;

pub(crate) type Name = Option<Arc<str>>;

pub(crate) struct Builder<'a> {
    pub options: &'a ReadOptions,
    pub document: Document,
    unlisted_warnings: usize,
    has_strands: bool,
    percent: usize,
    unchecked_bytes: usize,
}

impl<'a> Builder<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            document: Document::default(),
            unlisted_warnings: 0,
            has_strands: false,
            percent: 0,
            unchecked_bytes: 0,
        }
    }

    pub fn set_up(&mut self, up: Up) {
        self.document.up = up;
    }

    pub fn add(&mut self, curve: Curve, style: Style, name: &Name) -> Result<crate::CurveId> {
        self.check_memory(curve.net().points.len())?;
        let id = self.document.scene.add(curve, style)?;
        if let Some(name) = name {
            self.document.scene.set_name(id, name.clone())?;
        }
        Ok(id)
    }

    /// Adds a curve that the file may hide.
    pub fn add_as(&mut self, curve: Curve, style: Style, name: &Name, visible: bool) -> Result<()> {
        let id = self.add(curve, style, name)?;
        if visible { Ok(()) } else { Ok(self.document.scene.set_visible(id, false)?) }
    }

    /// The curve through a run of points: lines, or a spline if the options ask for one.
    pub fn strand(&mut self, points: Vec<DVec3>, closed: bool) -> Result<Curve> {
        self.has_strands = true;
        shapes::strand(points, closed, self.options.smooth.then_some(self.options.tension))
    }

    /// Adds an open [`strand`](Self::strand).
    pub fn add_strand(&mut self, points: Vec<DVec3>, style: Style, name: &Name) -> Result<()> {
        let curve = self.strand(points, false)?;
        self.add(curve, style, name).map(drop)
    }

    /// A failed allocation aborts, so ask ahead for what the next curves and the scene's growing
    /// list may take.
    fn check_memory(&mut self, points: usize) -> Result<()> {
        self.unchecked_bytes += 2 * size_of::<Item>() + 64 * points;
        if self.unchecked_bytes > MEMORY_STEP {
            self.unchecked_bytes = 0;
            let list = 2 * self.document.scene.len() * size_of::<Item>();
            black_box(bytes::reserve((4 * MEMORY_STEP + list) as u64)?);
        }
        Ok(())
    }

    pub fn warn(&mut self, message: impl Display) {
        if self.document.warnings.len() < MAX_WARNINGS {
            self.document.warnings.push(message.to_string());
        } else {
            self.unlisted_warnings += 1;
        }
    }

    /// Reports a loss that the reading can survive, unless the options are strict.
    pub fn fault(&mut self, message: impl Display) -> Result<()> {
        if self.options.strict {
            return Err(Error::invalid(message));
        }
        self.warn(message);
        Ok(())
    }

    /// Reads one entity. If it is bad, that is a [`fault`](Self::fault) at `place`.
    pub fn entity(
        &mut self,
        place: impl Display,
        read: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        match read(self) {
            Ok(()) => Ok(()),
            Err(error) if self.options.strict || error.kind() == ErrorKind::Limit => {
                Err(error.at(place))
            }
            Err(error) => {
                self.warn(format_args!("{place} is left out: {error}"));
                Ok(())
            }
        }
    }

    /// Counts one thing that is not a curve.
    pub fn skip(&mut self, kind: &str) {
        let skipped = &mut self.document.skipped;
        match skipped.get_mut(kind) {
            Some(count) => *count += 1,
            None => {
                let kind = if skipped.len() < MAX_KINDS { kind } else { "other" };
                *skipped.entry(text::one_line(kind)).or_default() += 1;
            }
        }
    }

    /// Warns if a strand file's header has a count that its data does not bear out.
    pub fn check_count(&mut self, what: &str, declared: u64, found: usize) {
        if declared != found as u64 {
            self.warn(format_args!("the header counts {declared} {what}, but there are {found}"));
        }
    }

    pub fn progress(&mut self, done: usize, total: usize) {
        let percent = (done as u64 * 100 / total.max(1) as u64).min(100) as usize;
        if let Some(report) = self.options.progress.as_ref().filter(|_| percent > self.percent) {
            self.percent = percent;
            report(percent as f32 / 100.0);
        }
    }

    /// Decodes a text file, and says so if its code page had to be guessed.
    pub fn text<'b>(
        &mut self,
        bytes: &'b [u8],
        declared: Option<&'static Encoding>,
    ) -> Cow<'b, str> {
        let (text, guessed) = text::decode(bytes, declared);
        match guessed.map(Encoding::name) {
            Some("UTF-8") => self.warn("its UTF-8 has stray bytes, which are read as U+FFFD"),
            Some(name) => self.warn(format_args!("it is not UTF-8, so names are read as {name}")),
            None => {}
        }
        text
    }

    pub fn finish(mut self) -> Document {
        self.progress(1, 1);
        if self.unlisted_warnings > 0 {
            self.document.warnings.push(format!("and {} more warnings", self.unlisted_warnings));
        }
        if self.options.smooth && !self.has_strands {
            self.document.warnings.push("there are no strands or points to smooth".into());
        }
        choice::apply(&mut self.document, self.options);
        self.document
    }
}

/// What a block or a reference will expand to, counted before it is expanded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub curves: u64,
    pub points: u64,
}

impl Size {
    /// A thing with no points, which still takes its time.
    pub const ONE: Self = Self { curves: 1, points: 0 };

    pub fn add(&mut self, part: Self, copies: u64) {
        self.curves = self.curves.saturating_add(part.curves.saturating_mul(copies));
        self.points = self.points.saturating_add(part.points.saturating_mul(copies));
    }

    pub fn check(self) -> Result<()> {
        let Self { curves, points } = MAX_INSTANCED;
        if self.curves <= curves && self.points <= points {
            return Ok(());
        }
        Err(Error::limit(format!(
            "its instances expand to {} curves and {} points; the limits are {curves} and {points}",
            self.curves, self.points
        )))
    }
}
