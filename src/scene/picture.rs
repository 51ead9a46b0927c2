//! A drawn scene, from either back end.

use glam::{DVec2, DVec3};

use super::projection::Projection;
use super::{Color, Error, Polyline};

/// What to put in a [`Picture`] besides the curves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// What lies behind the curves. The default is white.
    pub background: Color,
    /// Whether to keep the drawn polylines, for [`Picture::polylines`].
    pub polylines: bool,
    /// Whether what is nearer hides what is farther, as by default. Otherwise curves are painted in
    /// scene order, as those of a flat drawing always are.
    pub depth: bool,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { background: Color::WHITE, polylines: false, depth: true }
    }
}

impl RenderOptions {
    /// The same options with another [`background`](Self::background).
    #[must_use]
    pub fn with_background(self, background: Color) -> Self {
        Self { background, ..self }
    }

    /// The same options, keeping the [`polylines`](Self::polylines) or not.
    #[must_use]
    pub fn with_polylines(self, polylines: bool) -> Self {
        Self { polylines, ..self }
    }

    /// The same options, with [`depth`](Self::depth) or in scene order.
    #[must_use]
    pub fn with_depth(self, depth: bool) -> Self {
        Self { depth, ..self }
    }
}

/// The pixels of a drawn scene.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// The width and height.
    pub size: [u32; 2],
    /// sRGB with straight alpha, four bytes a pixel, row by row from the top.
    pub rgba: Vec<u8>,
    /// The number of segments that were drawn.
    pub segments: u64,
    /// The tolerance that was met, in pixels: the view's, or a larger one.
    pub tolerance: f64,
    pub(crate) drawn: Drawn,
}

impl Picture {
    /// The bytes of a picture whose sides may be up to `max_side`.
    pub(crate) fn blank(size: [u32; 2], max_side: u32) -> Result<Vec<u8>, Error> {
        let side = size[0].max(size[1]);
        if side > max_side {
            let what = "the picture's longer side";
            return Err(Error::Limit { what, found: side.into(), limit: max_side.into() });
        }
        let bytes = 4 * u64::from(size[0]) * u64::from(size[1]);
        let mut rgba = Vec::new();
        let length =
            usize::try_from(bytes).ok().filter(|length| rgba.try_reserve_exact(*length).is_ok());
        let no_room =
            || Error::invalid("size", format!("there is no memory for a picture of {bytes} bytes"));
        rgba.resize(length.ok_or_else(no_room)?, 0);
        Ok(rgba)
    }

    /// What was drawn, if [`RenderOptions::polylines`] asked for it, in pixels from the top-left
    /// corner with z = 0. Hidden parts may be missing; those behind the near plane
    /// or a clip plane are.
    pub fn polylines(&self) -> impl Iterator<Item = Polyline<'_>> {
        let Drawn { points, starts } = &self.drawn;
        let ends = starts.iter().skip(1).map(|next| next.1).chain([points.len()]);
        starts
            .iter()
            .zip(ends)
            .map(|(&(curve, start), end)| Polyline::new(curve, &points[start..end]))
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { size, segments, tolerance, .. } = self;
        write!(f, "Picture {{ size: {size:?}, segments: {segments}, tolerance: {tolerance}, .. }}")
    }
}

/// Collects drawn segments into polylines in pixels.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Drawn {
    points: Vec<DVec3>,
    /// Each polyline's curve and first point.
    starts: Vec<(usize, usize)>,
}

impl Drawn {
    /// Adds a segment given in view space; `follows` says that it goes on from the one before.
    pub fn push(
        &mut self,
        projection: &Projection,
        curve: usize,
        [a, b]: [DVec3; 2],
        follows: bool,
    ) {
        let Some([from, to]) = projection.in_front(a, b) else { return };
        let Some([from, to]) = projection.clip.cut(a, b, [from, to]) else { return };
        let pixel = |t: f64| -> DVec2 { projection.pixel(a * (1.0 - t) + b * t) };
        if !follows || from > 0.0 || self.starts.is_empty() {
            self.starts.push((curve, self.points.len()));
            self.points.push(pixel(from).extend(0.0));
        }
        self.points.push(pixel(to).extend(0.0));
    }
}

/// A colour as fractions, with red, green and blue multiplied by its opacity.
pub(crate) fn premultiplied(color: Color) -> [f32; 4] {
    let [r, g, b, a] = color.to_array().map(|byte| f32::from(byte) / 255.0);
    [r * a, g * a, b * a, a]
}

/// The reverse of [`premultiplied`].
pub(crate) fn straight([r, g, b, a]: [f32; 4]) -> [u8; 4] {
    let scale = if a > 0.0 { 255.0 / a } else { 0.0 };
    [r * scale, g * scale, b * scale, a * 255.0].map(|value| (value + 0.5) as u8)
}
