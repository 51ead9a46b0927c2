//! A stroke's record, and the lists that it points to: gradients, tapers, dashes, corners and values.

use std::ops::Range;
use std::sync::Arc;

use super::mirror::Mirror;
use super::records::*;
use crate::scene::corners::corners;
use crate::scene::{Cap, Color, ColorBy, Item, Join, Paint, Scene, Series, Style, Unit};
use crate::spline::Span;

/// Steps in a span for each of a value's samples that lies inside it. A peak there loses at most
/// 1/128 of its height.
const STEPS_A_SAMPLE: usize = 64;
/// The words that a curve's values may take beyond two a span.
const MOST_EXTRA_VALUES: usize = 1 << 20;

/// Lists of words, each after its length. Index 0 stands for none.
#[derive(Debug)]
pub(crate) struct Ramps {
    pub words: Mirror<u32>,
    /// The last style with ramps and its record, so that strands which look alike share them.
    recent: Option<(Style, Stroke)>,
}

impl Ramps {
    pub fn new(device: &wgpu::Device) -> Self {
        let mut words = Mirror::new(device, "deboor ramps");
        words.push(0);
        Self { words, recent: None }
    }

    /// The record of a stroke, but for its place in the page. Its `own` ramps replace those of `old`.
    pub fn style(&mut self, style: &Style, own: &OwnRamps, old: &Stroke) -> Stroke {
        let shared = match &self.recent {
            Some((recent, record)) if recent == style => *record,
            _ => self.shared(style),
        };
        let corners = self.replace(old.corners, &own.corners);
        let values = self.replace(old.values, &own.values);
        let flags = shared.flags | flags_of([(CORNERS, corners != 0), (BY_VALUE, values != 0)]);
        Stroke { flags, corners, values, ..shared }
    }

    fn shared(&mut self, style: &Style) -> Stroke {
        let mut stroke =
            Stroke { radius: style.width / 2.0, reach: style.reach(), ..Stroke::default() };
        let least_opacity;
        (stroke.color, least_opacity) = match &style.paint {
            Paint::Solid(color) => (color_word(*color), color.a),
            Paint::Gradient(colors) => (
                self.push(colors.iter().copied().map(color_word)),
                colors.iter().fold(u8::MAX, |least, color| least.min(color.a)),
            ),
            Paint::Direction { opacity } => (u32::from(*opacity) << 24, *opacity),
        };
        if let Some(taper) = &style.taper {
            stroke.taper = self.push(taper.iter().map(|factor| factor.to_bits()));
        }
        if let Some(dash) = &style.dash {
            let numbers = [dash.start()].into_iter().chain(dash.extents().flatten());
            (stroke.dash, stroke.dash_period) =
                (self.push(numbers.map(f32::to_bits)), dash.period());
        }
        stroke.flags = flags_of([
            (WORLD_WIDTH, style.unit == Unit::World),
            (BUTT_CAP, style.cap == Cap::Butt),
            (SQUARE_CAP, style.cap == Cap::Square),
            (MITER, style.join == Join::Miter),
            (BEVEL, style.join == Join::Bevel),
            (DASHED, style.dash.is_some()),
            (WORLD_DASH, style.dash.as_ref().is_some_and(|dash| dash.unit == Unit::World)),
            (if least_opacity < u8::MAX { TRANSLUCENT } else { OPAQUE }, true),
            (TAPERED, style.taper.is_some()),
            (GRADIENT, matches!(style.paint, Paint::Gradient(_))),
            (BY_DIRECTION, matches!(style.paint, Paint::Direction { .. })),
        ]);
        if shared_words(style) > 0 {
            self.recent = Some((style.clone(), stroke));
        }
        stroke
    }

    fn push(&mut self, words: impl Iterator<Item = u32>) -> u32 {
        let start = self.words.len();
        self.words.push(0);
        words.for_each(|word| self.words.push(word));
        *self.words.at(start) = (self.words.len() - start - 1) as u32;
        start as u32
    }

    /// Writes over the ramp at `old` if the lengths agree.
    fn replace(&mut self, old: u32, words: &[u32]) -> u32 {
        if words.is_empty() {
            return 0;
        }
        if self.words[old as usize] as usize != words.len() {
            return self.push(words.iter().copied());
        }
        let place = old as usize + 1..old as usize + 1 + words.len();
        if self.words[place.clone()] != *words {
            self.words.edit(place).copy_from_slice(words);
        }
        old
    }
}

pub(crate) fn color_word(color: Color) -> u32 {
    u32::from_le_bytes(color.to_array())
}

/// The most words that a style adds to a page's ramps.
pub(crate) fn shared_words(style: &Style) -> usize {
    let colors = if let Paint::Gradient(colors) = &style.paint { Some(colors.len()) } else { None };
    let lengths = [
        colors,
        style.taper.as_ref().map(|taper| taper.len()),
        style.dash.as_ref().map(|dash| dash.lengths.len() + 1),
    ];
    lengths.into_iter().flatten().map(|length| length + 1).sum()
}

/// The value that a scene is coloured by. It is stored as a fraction of the range that it had at
/// first, so that f32 holds the likes of time stamps, and no later range needs an upload.
#[derive(Debug)]
pub(crate) struct ValueScale {
    pub name: Arc<str>,
    pub origin: f64,
    pub unit: f64,
}

impl ValueScale {
    pub fn name_in(scene: &Scene) -> Option<&str> {
        match &scene.coloring()?.by {
            ColorBy::Value(name) => Some(name),
            _ => None,
        }
    }

    pub fn new(scene: &Scene, name: &str) -> Self {
        let [low, high] = scene.value_range(name).unwrap_or_default();
        Self { name: name.into(), origin: low, unit: if high > low { high - low } else { 1.0 } }
    }

    fn word(&self, value: f64) -> u32 {
        (((value - self.origin) / self.unit).clamp(-1e18, 1e18) as f32).to_bits()
    }
}

/// The ramps that depend on a curve's shape, for some of its spans, as shaders/draw/stroke.wgsl reads them.
pub(crate) struct OwnRamps {
    corners: Vec<u32>,
    values: Vec<u32>,
}

impl OwnRamps {
    pub fn new(item: &Item, spans: Range<usize>, scale: Option<&ValueScale>) -> Self {
        let values = scale.and_then(|scale| {
            Some(value_words(item, spans.clone(), item.values.get(&scale.name)?, scale))
        });
        Self { corners: corner_words(item, spans), values: values.unwrap_or_default() }
    }

    pub fn words(&self) -> usize {
        self.corners.len() + self.values.len() + 2
    }
}

fn corner_words(item: &Item, spans: Range<usize>) -> Vec<u32> {
    if !item.style.shows_corners() {
        return Vec::new();
    }
    let net = item.curve.net();
    // Any vertex of a polyline may become a corner when its points move.
    let is_polyline = net.degree == 1 && net.points.len() > 2;
    let all = if is_polyline { vec![true; spans.end + 1] } else { corners(&net) };
    let own = &all[spans.start..=spans.end];
    if !own.contains(&true) {
        return Vec::new();
    }
    let word = |bits: &[bool]| bits.iter().rfold(0, |word, bit| word << 1 | u32::from(*bit));
    let header = [item.style.miter_limit.min(1e9).to_bits(), spans.start as u32];
    header.into_iter().chain(own.chunks(32).map(word)).collect()
}

fn value_words(item: &Item, places: Range<usize>, series: &Series, scale: &ValueScale) -> Vec<u32> {
    let parameters = series.parameters();
    if parameters.is_empty() {
        return vec![0, 0, scale.word(series.at(0.0))];
    }
    let spans = || item.curve.net().spans().skip(places.start).take(places.len());
    let samples_in = |span: Span| {
        let margin = 1e-9 * (span.end - span.start);
        let before = |end: f64| parameters.partition_point(|t| *t < end);
        before(span.end - margin).saturating_sub(before(span.start + margin))
    };
    let extra = (STEPS_A_SAMPLE * parameters.len()).min(MOST_EXTRA_VALUES) / places.len();
    let steps = (STEPS_A_SAMPLE * spans().map(samples_in).max().unwrap_or(0)).min(extra).max(1);
    let values = spans().flat_map(|span| {
        let at = move |step| span.start + (span.end - span.start) * (step as f64 / steps as f64);
        (0..steps).map(move |step| series.at(at(step))).chain([series.until(span.end)])
    });
    [steps as u32, places.start as u32].into_iter().chain(values.map(|x| scale.word(x))).collect()
}
