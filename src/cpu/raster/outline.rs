//! A cut curve as styled segments on screen, ready to be painted.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec2, Vec4};

use super::coverage::{Foot, Neighbour, Segment, mix, squared_distance};
use super::look::{Look, fractions};
use crate::scene::corners::corners;
use crate::scene::cut::{Cut, CutVertex};
use crate::scene::values::breaks;
use crate::scene::{Cap, ColorBy, Item, Paint, Series, Shading};

/// Fewer would lengthen the tiles' lists, and more would widen the boxes.
const SEGMENTS_A_BLOCK: usize = 8;

pub(super) struct Outline<'a> {
    /// That of its curve in the scene.
    pub place: usize,
    pub item: &'a Item,
    pub cut: Cut,
    pub blocks: Vec<Block>,
    /// Its one colour, if it is nothing but the points near its polyline.
    pub plain: Option<Vec4>,
    pub is_opaque: bool,
    span_count: usize,
    /// For each break, if the stroke shows corners.
    corners: Vec<bool>,
    /// The value that colours it, and the parameters of its breaks.
    value: Option<(&'a Series, Vec<f64>)>,
}

/// Consecutive segments, by their last vertices, and the pixels that their ink may touch.
pub(super) struct Block {
    pub vertices: Range<u32>,
    pub columns: [u16; 2],
    pub rows: [u16; 2],
}

/// What a segment's colour is made from, at its two ends.
pub(super) struct Tints {
    colors: [Vec4; 2],
    sines: [f32; 2],
    /// The coordinate that colours it, or the parameter of the value that does.
    numbers: Option<[f64; 2]>,
}

impl<'a> Outline<'a> {
    pub fn new(place: usize, item: &'a Item, cut: Cut, look: &Look) -> Self {
        let Item { style, curve, values, .. } = item;
        let by = look.palette.as_ref().map(|palette| &palette.by);
        let value = match by {
            Some(ColorBy::Value(name)) => values.get(name).map(|series| (series, breaks(curve))),
            _ => None,
        };
        let is_plain = look.shading == Shading::Flat
            && look.lens.planes.is_empty()
            && by.is_none()
            && style.cap == Cap::Round
            && style.taper.is_none()
            && !style.shows_corners();
        let (plain, least_opacity) = match &style.paint {
            Paint::Solid(color) => (is_plain.then(|| fractions(*color)), color.a),
            Paint::Gradient(colors) => {
                (None, colors.iter().fold(u8::MAX, |a, color| a.min(color.a)))
            }
            Paint::Direction { opacity } => (None, *opacity),
        };
        Self {
            place,
            item,
            blocks: blocks(&cut, item, look),
            cut,
            plain,
            is_opaque: least_opacity == u8::MAX,
            span_count: if style.varies() { curve.span_count() } else { 1 },
            corners: if style.shows_corners() { corners(&curve.net()) } else { Vec::new() },
            value,
        }
    }

    /// The segment that ends in vertex `index`, as yet with no neighbours and no dashes, and the
    /// fractions of it that are in front of the near plane.
    #[inline]
    pub fn bare_segment(&self, index: usize, look: &Look) -> Option<(Segment, [f64; 2])> {
        let (projection, style) = (&look.projection, &self.item.style);
        let [first, last] = [index - 1, index].map(|index| &self.cut.vertices[index]);
        let kept =
            projection.in_front(first.position, last.position).filter(|_| !last.starts_run)?;
        let positions = kept.map(|t| first.position * (1.0 - t) + last.position * t);
        let ends = positions.map(|position| projection.pixel(position).as_vec2());
        let radii = [0, 1].map(|end| {
            let progress = || self.progress(index, kept[end]);
            let factor = style.taper.as_ref().map_or(1.0, |taper| sample(taper, progress(), |f| f));
            let w = projection.w(positions[end]);
            projection.in_pixels(style.width / 2.0 * factor, style.unit, w) as f32
        });
        let depths = positions.map(|DVec3 { z, .. }| {
            (if projection.perspective { z.recip() } else { z }).clamp(-1e30, 1e30) as f32
        });
        let (direction, size) = (ends[1] - ends[0]).normalize_and_length();
        let (neighbours, phases) = Default::default();
        Some((Segment { ends, size, direction, neighbours, radii, phases, depths }, kept))
    }

    /// Gives a bare segment its neighbours and dashes.
    pub fn complete(
        &self,
        index: usize,
        segment: &mut Segment,
        kept: [f64; 2],
        look: &Look,
    ) -> Tints {
        let (vertices, style) = (&self.cut.vertices, &self.item.style);
        let joints = [&vertices[index - 1], &vertices[index]];
        let between = |value: &dyn Fn(&CutVertex) -> f64| {
            kept.map(|t| value(joints[0]) * (1.0 - t) + value(joints[1]) * t)
        };
        let positions = kept.map(|t| joints[0].position * (1.0 - t) + joints[1].position * t);
        let far_ends = self.far_ends(index, kept);
        segment.neighbours = [0, 1].map(|end| {
            let (far, is_earlier) = far_ends[end]?;
            let (CutVertex { span, t, .. }, far) =
                (*joints[end], look.projection.pixel(far).as_vec2());
            // Segments with no length have no direction to join.
            let is_corner = (t == 0.0 || t == 1.0)
                && self.corners.get(span + t as usize) == Some(&true)
                && segment.size > 0.0
                && far != segment.ends[end];
            Some(Neighbour { end: far, is_earlier, is_corner })
        });
        if let Some(dash) = &style.dash {
            let lengths = between(&|vertex| vertex.length);
            let whole_periods = lengths[0] - lengths[0] % f64::from(dash.period());
            segment.phases = lengths.map(|length| (length - whole_periods) as f32);
        }

        let is_lit = look.shading != Shading::Flat;
        let needs_tangents = is_lit || matches!(style.paint, Paint::Direction { .. });
        let tangents = [0, 1].map(|end| {
            let far = far_ends[end].map_or(positions[end], |(far, _)| far);
            if needs_tangents { look.direction(far - positions[1 - end]) } else { DVec3::X }
        });
        let colors = [0, 1].map(|end| match &style.paint {
            Paint::Solid(color) => fractions(*color),
            Paint::Gradient(colors) => sample(colors, self.progress(index, kept[end]), fractions),
            Paint::Direction { opacity } => {
                tangents[end].abs().as_vec3().extend(f32::from(*opacity) / 255.0)
            }
        });
        let sines =
            [0, 1].map(|end| if is_lit { look.sine(tangents[end], positions[end]) } else { 1.0 });
        let numbers = match &self.value {
            Some((_, breaks)) => Some(between(&|CutVertex { span, t, .. }| {
                breaks[*span] * (1.0 - t) + breaks[span + 1] * t
            })),
            None => (look.palette.as_ref().and_then(|palette| palette.by.axis())).map(|axis| {
                positions.map(|position| look.to_world.transform_point3(position)[axis])
            }),
        };
        Tints { colors, sines, numbers }
    }

    /// The straight colour of the pixel at `p`.
    #[inline]
    pub fn color(
        &self,
        segment: &Segment,
        tints: &Tints,
        p: Vec2,
        foot: &Foot,
        look: &Look,
    ) -> Vec4 {
        let mut color = tints.colors[0].lerp(tints.colors[1], foot.t);
        if let Some((palette, [start, end])) = look.palette.as_ref().zip(tints.numbers) {
            let number = start + (end - start) * f64::from(segment.in_space(foot.t, &look.lens)[0]);
            let number = self.value.as_ref().map_or(number, |(series, _)| series.at(number));
            color = palette.color(number).with_w(color.w);
        }
        // A round cap is lit as a ball.
        let across = match (look.shading, self.item.style.cap) {
            (Shading::Flat, _) => return color,
            (Shading::Tube, Cap::Round) => {
                squared_distance(p, segment.ends[0], segment.ends[1]).sqrt()
            }
            _ => foot.across,
        };
        look.shading
            .light(color.truncate(), mix(tints.sines, foot.t), across, foot.radius)
            .extend(color.w)
    }

    /// The share of the curve's spans before a fraction of a segment.
    fn progress(&self, index: usize, fraction: f64) -> f64 {
        let place =
            |index: usize| self.cut.vertices[index].span as f64 + self.cut.vertices[index].t;
        (place(index - 1) * (1.0 - fraction) + place(index) * fraction) / self.span_count as f64
    }

    /// The other ends of a segment's neighbours, and whether each is drawn before it.
    fn far_ends(&self, index: usize, kept: [f64; 2]) -> [Option<(DVec3, bool)>; 2] {
        let Cut { vertices, from_start, to_end, .. } = &self.cut;
        let closes = self.item.curve.is_closed() && *from_start && *to_end && vertices.len() > 2;
        let before = match vertices[index - 1].starts_run {
            false => Some((index - 2, true)),
            true => (closes && index == 1).then(|| (vertices.len() - 2, false)),
        };
        let after = match vertices.get(index + 1) {
            Some(next) => (!next.starts_run).then_some((index + 1, false)),
            None => closes.then_some((1, true)),
        };
        [before.filter(|_| kept[0] == 0.0), after.filter(|_| kept[1] == 1.0)]
            .map(|far| far.map(|(far, is_earlier)| (vertices[far].position, is_earlier)))
    }
}

fn blocks(cut: &Cut, item: &Item, look: &Look) -> Vec<Block> {
    let (projection, reach, count) = (&look.projection, item.style.reach(), cut.vertices.len());
    let block = |first: usize| {
        let end = count.min(first + SEGMENTS_A_BLOCK);
        let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        for CutVertex { position, .. } in &cut.vertices[first - 1..end] {
            let margin =
                projection.in_pixels(reach, item.style.unit, projection.w(*position)) + 1.0;
            let pixel = projection.pixel(*position);
            (low, high) = (low.min(pixel - margin), high.max(pixel + margin));
        }
        let [columns, rows] = [0, 1].map(|axis| [low[axis] as u16, high[axis] as u16]);
        (high.min_element() >= 0.0).then_some(Block {
            vertices: first as u32..end as u32,
            columns,
            rows,
        })
    };
    (1..count).step_by(SEGMENTS_A_BLOCK).filter_map(block).collect()
}

/// The value at `progress` of stops that are spread evenly from 0 to 1.
fn sample<S: Copy, V>(stops: &[S], progress: f64, value: impl Fn(S) -> V) -> V
where
    V: std::ops::Mul<f32, Output = V> + std::ops::Add<Output = V>,
{
    let last = stops.len() - 1;
    let place = progress * last as f64;
    let low = (place as usize).min(last);
    let t = (place - low as f64) as f32;
    value(stops[low]) * (1.0 - t) + value(stops[(low + 1).min(last)]) * t
}
