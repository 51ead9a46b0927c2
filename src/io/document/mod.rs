//! What a file holds, and how to read it.

pub(super) mod appearance;
pub(super) mod choice;
pub(super) mod color;
pub(super) mod convert;
pub(super) mod layers;
pub(super) mod units;

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::reading::text::quote;
use super::{Error, Units};
use crate::scene::tessellation::{hull_bounds, union};
use crate::scene::{Clip, Item, Shading, Up};
use crate::spline::Surface;
use crate::{CurveId, Scene, Style};
use layers::Groups;

/// The content of a file, in the file's own coordinates.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Document {
    /// The curves.
    pub scene: Scene,
    /// The surfaces, which only a scene file has.
    pub surfaces: Vec<SurfaceItem>,
    /// The direction that is up when the file is shown as its author saw it.
    pub up: Up,
    /// The true length of one unit of the coordinates, if the file tells it.
    pub units: Option<Units>,
    /// The light in which a scene file asks to be shown.
    pub shading: Option<Shading>,
    /// The planes at which a scene file asks to be cut when it is shown.
    pub clip: Clip,
    /// What was wrong with the file but did not stop the reading, each with its place.
    pub warnings: Vec<String>,
    /// How many things of each kind the file holds that are not curves: text, hatches, meshes.
    pub skipped: BTreeMap<String, usize>,
    /// Whether it came from a polyline file, which shares its extension with the scene file.
    pub is_polyline_file: bool,
    /// Whether its format is one for hair or tracts.
    pub(super) holds_strands: bool,
    pub(super) page: Option<Page>,
    pub(super) groups: Groups,
    /// The curves that `only` and `except` have hidden, in order.
    pub(super) unchosen: Vec<CurveId>,
}

impl Document {
    /// A document with these curves, y up.
    pub fn new(scene: Scene) -> Self {
        Self { scene, ..Self::default() }
    }

    /// The curves, followed by the isolines of the surfaces: all that there is to draw.
    ///
    /// # Errors
    /// If a surface has an invalid style, or a point past [`Scene::MAX_COORDINATE`].
    pub fn into_drawing(self) -> Result<Scene, Error> {
        Ok(self.with_isolines()?.scene)
    }

    /// The same document with its surfaces replaced by their isolines.
    ///
    /// # Errors
    /// As [`into_drawing`](Self::into_drawing).
    pub fn with_isolines(mut self) -> Result<Self, Error> {
        let (scene, surfaces) = (&mut self.scene, std::mem::take(&mut self.surfaces));
        for item in surfaces.iter().filter(|item| item.visible) {
            for isoline in item.surface.isolines() {
                let id = scene.add(isoline, item.style.clone())?;
                if let Some(name) = &item.name {
                    scene.set_name(id, name.clone())?;
                }
            }
        }
        Ok(self)
    }

    /// The lowest and highest corner of a box around the visible curves and surfaces.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        let surfaces = self.surfaces.iter().filter(|item| item.visible);
        surfaces.map(|item| item.surface.bounds()).chain(self.scene.bounds()).reduce(union)
    }

    /// The light in which it is best shown: its own [`shading`](Self::shading), or else that of
    /// strands for hair and tracts that are not flat.
    pub fn preferred_shading(&self) -> Shading {
        let is_spatial = |[low, high]: [DVec3; 2]| {
            (high - low).min_element() > 1e-6 * (high - low).max_element()
        };
        let is_lit = || self.holds_strands && hull_bounds(&self.scene).is_some_and(is_spatial);
        self.shading.unwrap_or_else(|| if is_lit() { Shading::Strand } else { Shading::Flat })
    }

    /// All that a user should be told after reading: the [`warnings`](Self::warnings), one line for
    /// what was [`skipped`](Self::skipped), and one if every curve is hidden.
    pub fn notices(&self) -> Vec<String> {
        let mut notices = self.warnings.clone();
        if !self.skipped.is_empty() {
            let kinds = self.skipped.iter().map(|(kind, count)| format!("{count} {kind}"));
            notices.push(format!("skipped: {}", kinds.collect::<Vec<_>>().join(", ")));
        }
        if !self.scene.is_empty() && self.scene.iter().all(|item| !item.visible) {
            notices.push("all its curves are hidden; see --hidden, --only and --except".into());
        }
        notices
    }

    /// The curves, less those that the user has asked to leave out.
    pub(super) fn chosen(&self) -> impl Iterator<Item = &Item> + Clone {
        self.scene
            .iter()
            .filter(|item| item.visible || self.unchosen.binary_search(&item.id).is_err())
    }

    /// The page, as long as the coordinates are still its own.
    pub(super) fn page(&self) -> Option<&Page> {
        self.page.as_ref().filter(|_| self.up == Up::NegativeY && self.units == Some(Units::PIXELS))
    }
}

/// An SVG's page, whose top left corner is the origin.
#[derive(Clone, Debug)]
pub(super) struct Page {
    /// In CSS pixels.
    pub size: DVec2,
    /// The width and the height, in the file's words.
    pub sides: [String; 2],
}

/// A surface in a [`Document`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceItem {
    /// Its shape.
    pub surface: Surface,
    /// The stroke of its isolines.
    pub style: Style,
    /// Its name, if it has one.
    pub name: Option<Arc<str>>,
    /// A hidden surface is neither drawn nor meshed.
    pub visible: bool,
}

impl SurfaceItem {
    /// A visible surface with no name.
    pub fn new(surface: Surface, style: Style) -> Self {
        Self { surface, style, name: None, visible: true }
    }
}

/// Reads `y`, `-y` or `z`, in any letter case.
impl FromStr for Up {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_named = |up: &Self| up.to_string().eq_ignore_ascii_case(text.trim());
        let found = [Self::Y, Self::NegativeY, Self::Z].into_iter().find(is_named);
        found.ok_or_else(|| Error::invalid(format!("{} is none of y, -y, z", quote(text))))
    }
}

/// How to read a file.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Fail at a bad entity or a file cut short. The default is to warn and go on.
    pub strict: bool,
    /// The text to take from a font, which cannot be read without it.
    pub text: Option<String>,
    /// Pass an interpolating spline through the points of strands and tables. The default is to
    /// join them by lines.
    pub smooth: bool,
    /// The tension ν at every joint of a smoothed strand. The default, 0, is the C² spline.
    pub tension: f64,
    /// Also show what the file hides: frozen and switched-off layers, invisible entities, guides.
    /// The default is to read them as hidden curves.
    pub hidden: bool,
    /// If there are any of these globs, hide each curve and surface whose name or SVG layer matches
    /// none, in any letter case. `*` stands for any text, `?` for a character, `[a-c]` for a range.
    pub only: Vec<String>,
    /// Hide each curve and surface that matches one of these globs.
    pub except: Vec<String>,
    /// The time code at which to read a USD stage. By default an attribute has its default value,
    /// or else its first sample.
    pub frame: Option<f64>,
    /// In a table, start a new curve at each blank line. The default is to do so in `.dat` alone.
    pub split_at_blank_lines: bool,
    /// Called with the share that is done, from 0 to 1, each time it has grown by a hundredth.
    pub progress: Option<Arc<dyn Fn(f32) + Send + Sync>>,
}

impl ReadOptions {
    /// With what a file's name implies.
    pub(super) fn for_file(&self, path: &std::path::Path) -> Self {
        let is_dat = super::format::extension(path).is_some_and(|found| found == "dat");
        self.clone().with_split_at_blank_lines(self.split_at_blank_lines || is_dat)
    }

    /// The same options, [`strict`](Self::strict) or not.
    #[must_use]
    pub fn with_strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// The same options with the [`text`](Self::text) to take from a font.
    #[must_use]
    pub fn with_text(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..self }
    }

    /// The same options, [`smooth`](Self::smooth) or not.
    #[must_use]
    pub fn with_smooth(self, smooth: bool) -> Self {
        Self { smooth, ..self }
    }

    /// The same options with another [`tension`](Self::tension).
    #[must_use]
    pub fn with_tension(self, tension: f64) -> Self {
        Self { tension, ..self }
    }

    /// The same options, showing what is [`hidden`](Self::hidden) or not.
    #[must_use]
    pub fn with_hidden(self, hidden: bool) -> Self {
        Self { hidden, ..self }
    }

    /// The same options with one more glob in [`only`](Self::only).
    #[must_use]
    pub fn with_only(mut self, glob: impl Into<String>) -> Self {
        self.only.push(glob.into());
        self
    }

    /// The same options with one more glob in [`except`](Self::except).
    #[must_use]
    pub fn with_except(mut self, glob: impl Into<String>) -> Self {
        self.except.push(glob.into());
        self
    }

    /// The same options with a [`frame`](Self::frame).
    #[must_use]
    pub fn with_frame(self, frame: f64) -> Self {
        Self { frame: Some(frame), ..self }
    }

    /// The same options, set to [`split_at_blank_lines`](Self::split_at_blank_lines) or not.
    #[must_use]
    pub fn with_split_at_blank_lines(self, split_at_blank_lines: bool) -> Self {
        Self { split_at_blank_lines, ..self }
    }

    /// The same options with a function that is told the [`progress`](Self::progress).
    #[must_use]
    pub fn with_progress(self, report: impl Fn(f32) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }
}

impl fmt::Debug for ReadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadOptions")
            .field("strict", &self.strict)
            .field("text", &self.text)
            .field("smooth", &self.smooth)
            .field("tension", &self.tension)
            .field("hidden", &self.hidden)
            .field("only", &self.only)
            .field("except", &self.except)
            .field("frame", &self.frame)
            .field("split_at_blank_lines", &self.split_at_blank_lines)
            .finish_non_exhaustive()
    }
}
