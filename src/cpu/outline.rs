//! A cut curve as styled segments on screen, ready to be painted.

use glam::{DVec3, Vec2, Vec4};

use super::coverage::{Neighbour, Segment};
use crate::scene::cut::{Cut, CutVertex};
use crate::scene::projection::Projection;
use crate::scene::{Color, Item, Paint};

#[derive(Debug)]
pub(super) struct Outline<'a> {
    pub item: &'a Item,
    pub cut: Cut,
    pub span_count: usize,
}

impl Outline<'_> {
    /// The rows of pixels that its ink may touch, as a range that need not lie in the picture.
    pub fn rows(&self, projection: &Projection) -> [f64; 2] {
        let (style, reach) = (&self.item.style, self.item.style.reach());
        self.cut.vertices.iter().fold(
            [f64::INFINITY, f64::NEG_INFINITY],
            |[top, bottom], vertex| {
                let margin =
                    projection.in_pixels(reach, style.unit, projection.w(vertex.position)) + 1.0;
                let y = projection.pixel(vertex.position).y;
                [top.min(y - margin), bottom.max(y + margin)]
            },
        )
    }

    /// The segment that ends in vertex `index`, with the straight colours of its ends.
    pub fn segment(&self, index: usize, projection: &Projection) -> Option<(Segment, [Vec4; 2])> {
        let vertices = &self.cut.vertices;
        let (first, last) = (vertices[index - 1], vertices[index]);
        if last.starts_run {
            return None;
        }
        let kept = projection.in_front(first.position, last.position)?;
        let closes = self.item.curve.is_closed()
            && self.cut.from_start
            && self.cut.to_end
            && vertices.len() > 2;
        let before = match first.starts_run {
            false => Some((index - 2, true)),
            true => (closes && index == 1).then(|| (vertices.len() - 2, false)),
        };
        let after = match vertices.get(index + 1) {
            Some(next) => (!next.starts_run).then_some((index + 1, false)),
            None => closes.then_some((1, true)),
        };
        let far_ends = [before.filter(|_| kept[0] == 0.0), after.filter(|_| kept[1] == 1.0)];

        let between = |value: fn(&CutVertex) -> f64| {
            kept.map(|t| value(&first) * (1.0 - t) + value(&last) * t)
        };
        let positions = kept.map(|t| first.position * (1.0 - t) + last.position * t);
        let pixel = |position: DVec3| -> Vec2 { projection.pixel(position).as_vec2() };
        let style = &self.item.style;
        let progress = between(|vertex| vertex.span as f64 + vertex.t)
            .map(|place| place / self.span_count as f64);
        let radii = [0, 1].map(|end| {
            let factor = style
                .taper
                .as_ref()
                .map_or(1.0, |taper| sample(taper, progress[end], |factor| factor));
            projection.in_pixels(
                style.width / 2.0 * factor,
                style.unit,
                projection.w(positions[end]),
            ) as f32
        });
        let lengths = between(|vertex| vertex.length);
        let period = style.dash.as_ref().map_or(1.0, |dash| f64::from(dash.period()));
        let phases = lengths.map(|length| (length - lengths[0] + lengths[0] % period) as f32);

        let colors = [0, 1].map(|end| match &style.paint {
            Paint::Solid(color) => fractions(*color),
            Paint::Gradient(colors) => sample(colors, progress[end], fractions),
            Paint::Direction { opacity } => {
                let far = far_ends[end].map_or(positions[end], |(far, _)| vertices[far].position);
                let chord = projection.to_world().transform_vector3(far - positions[1 - end]).abs();
                chord
                    .normalize_or(DVec3::ONE.normalize())
                    .as_vec3()
                    .extend(f32::from(*opacity) / 255.0)
            }
        });
        let neighbours = far_ends.map(|far| {
            far.map(|(far, is_earlier)| Neighbour {
                end: pixel(vertices[far].position),
                is_earlier,
            })
        });
        let (ends, pixel_ratio) = (positions.map(pixel), projection.pixel_ratio as f32);
        Some((Segment { ends, neighbours, radii, phases, pixel_ratio }, colors))
    }
}

fn fractions(color: Color) -> Vec4 {
    Vec4::from_array(color.to_array().map(f32::from)) / 255.0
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
