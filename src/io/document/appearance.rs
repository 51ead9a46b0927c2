//! How a document is to be shown: the options of a picture, over what its file asks for.

use std::borrow::Cow;

use glam::DVec3;

use crate::io::Document;
use crate::scene::{Cap, Clip, ColorBy, ColorMap, Coloring, Dash, Join, Shading, Unit, Up};
use crate::{Camera, Color, Error, Scene, Style, View};

/// The options of `deboor render`. Each that is `None`, as by default, is left to the document.
///
/// ```
/// use std::borrow::Cow;
/// use deboor::io::{self, Appearance, Format};
///
/// let mut document = Cow::Owned(io::read_bytes(io::SAMPLE.as_bytes(), Format::Json, &Default::default())?);
/// let mut appearance = Appearance::default();
/// appearance.width = Some(3.0);
/// let view = appearance.apply(&mut document, [640, 480])?;
/// assert!(view.size == [640, 480] && document.scene.iter().all(|item| item.style.width == 3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Appearance {
    /// The camera. With neither this nor a window, the scene is fitted, the right way up.
    pub camera: Option<Camera>,
    /// A rectangle to look at along z, the right way up: x and y of one corner, then of the other.
    pub window: Option<[f64; 4]>,
    /// Every curve's colour.
    pub color: Option<Color>,
    /// Every curve's width in pixels, with no taper.
    pub width: Option<f32>,
    /// Every curve's caps.
    pub cap: Option<Cap>,
    /// Every curve's joins.
    pub join: Option<Join>,
    /// Every curve's [`Style::miter_limit`].
    pub miter_limit: Option<f32>,
    /// Every curve's dashes.
    pub dash: Option<Dash>,
    /// `x`, `y`, `z`, or the name of a value as [`Scene::find_value_name`] takes it.
    pub color_by: Option<String>,
    /// The colours for that number.
    pub colormap: Option<ColorMap>,
    /// The numbers at the ends of the map.
    pub range: Option<[f64; 2]>,
    /// The light.
    pub shading: Option<Shading>,
    /// The planes that cut the scene.
    pub clip: Option<Clip>,
}

impl Appearance {
    /// Makes the document's scene all that is to be drawn, isolines included, and returns its view.
    /// A borrowed document is copied only if it changes.
    ///
    /// # Errors
    /// [`Error::Invalid`], with the name of the field.
    pub fn apply(&self, document: &mut Cow<'_, Document>, size: [u32; 2]) -> Result<View, Error> {
        if !document.surfaces.is_empty() {
            let drawing = std::mem::take(document.to_mut()).with_isolines();
            *document.to_mut() = drawing.map_err(|e| Error::invalid("surfaces", e.to_string()))?;
        }
        self.restyled(Style::default()).validate()?;
        let coloring = self.coloring(&document.scene)?;
        if coloring.as_ref() != document.scene.coloring() {
            document.to_mut().scene.set_coloring(coloring)?;
        }
        let changed =
            document.scene.iter().filter(|item| self.restyled(item.style.clone()) != item.style);
        for id in changed.map(|item| item.id).collect::<Vec<_>>() {
            let style = self.restyled(document.scene.get(id)?.style.clone());
            document.to_mut().scene.set_style(id, style)?;
        }
        let shading = self.shading.unwrap_or_else(|| document.preferred_shading());
        let view = View::new(self.camera.unwrap_or_else(|| self.facing(document)), size);
        Ok(view.with_shading(shading).with_clip(self.clip.unwrap_or(document.clip)))
    }

    fn facing(&self, document: &Document) -> Camera {
        let Some([x0, y0, x1, y1]) = self.window else {
            return document.up.fit_scene(&document.scene);
        };
        let camera = Camera::window([x0, y0], [x1, y1]);
        match document.up {
            Up::NegativeY => camera.with_direction(DVec3::Z).with_up(DVec3::NEG_Y),
            Up::Y | Up::Z => camera,
        }
    }

    fn restyled(&self, mut style: Style) -> Style {
        style.paint = self.color.map_or(style.paint, Into::into);
        if let Some(width) = self.width {
            (style.width, style.unit, style.taper) = (width, Unit::Pixels, None);
        }
        style.cap = self.cap.unwrap_or(style.cap);
        style.join = self.join.unwrap_or(style.join);
        style.miter_limit = self.miter_limit.unwrap_or(style.miter_limit);
        style.dash = self.dash.clone().or(style.dash);
        style
    }

    fn coloring(&self, scene: &Scene) -> Result<Option<Coloring>, Error> {
        let own = scene.coloring();
        let mut coloring = match (&self.color_by, own.filter(|_| self.color.is_none())) {
            (Some(name), _) => Coloring::new(number_named(name, scene)?)
                .with_map(own.map(|own| own.map).unwrap_or_default()),
            (None, Some(own)) => own.clone(),
            (None, None) if self.colormap.is_none() && self.range.is_none() => return Ok(None),
            (None, None) => {
                return Err(Error::invalid(
                    "color_by",
                    "a colour map or a range needs a number to show",
                ));
            }
        };
        coloring.map = self.colormap.unwrap_or(coloring.map);
        coloring.range = self.range.or(coloring.range);
        Ok(Some(coloring))
    }
}

fn number_named(name: &str, scene: &Scene) -> Result<ColorBy, Error> {
    let by = ColorBy::from(name);
    if by.axis().is_some() {
        return Ok(by);
    }
    scene.find_value_name(name).map(|found| ColorBy::Value(found.into())).ok_or_else(|| {
        let names = [vec!["x", "y", "z"], scene.value_names()].concat().join(", ");
        Error::invalid("color_by", format!("{name:?} is none of {names}"))
    })
}
