//! From spans to Bézier pieces, four at a time.

use fearless_simd::{Level, Simd};
use glam::DVec3;

use super::piece::{Piece, Rules};
use super::share::{self, Share};
use super::spans::{Census, Group, Spans, Window};
use super::wide::{LANES, Wide, dispatch_wide, wide, with_capacity};
use crate::scene::flatten::{Hull, Kind, Real, WEIGHT};
use crate::scene::{Item, Scene};

/// Takes pieces in the order of the scene.
pub(super) trait Consumer {
    /// It must be inlined, to get the vector instructions.
    fn take<S: Simd, const N: usize>(&mut self, piece: &Piece<Wide<S>, N>, group: &Group<'_>);
}

/// The extremes of the control points that were converted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extremes<R> {
    /// The largest coordinate of a span's first point, from the origin.
    pub reach: R,
    /// The largest coordinate of its other points, from the first.
    pub size: R,
    /// The least and the largest weight; the second is 0 if there are none.
    pub weights: [R; 2],
}

/// What a conversion has met.
#[derive(Clone, Copy, Debug)]
pub(super) struct Converted {
    pub census: Census,
    pub degree: u8,
    pub extremes: Extremes<f64>,
}

/// Hands on the spans of a share as pieces that keep the rules, or are straight.
pub(super) fn convert<C: Consumer>(
    level: Level,
    scene: &Scene,
    share: &Share,
    rules: &Rules,
    consumer: &mut C,
) -> Converted {
    let mut spans = Spans::new(share::parts(scene, share), rules.spatial);
    let (mut degree, mut extremes) =
        (1, Extremes { reach: 0.0, size: 0.0, weights: [f64::MAX, 0.0] });
    while let Some(kind) = spans.kind {
        degree = degree.max(kind.degree);
        with_capacity!(
            kind.degree,
            convert_alike::<C>(level, kind, &mut spans, rules, consumer, &mut extremes)
        );
    }
    Converted { census: spans.census, degree, extremes }
}

fn convert_alike<'a, C: Consumer, const N: usize>(
    level: Level,
    kind: Kind,
    spans: &mut Spans<'a, impl Iterator<Item = &'a Item>>,
    rules: &Rules,
    consumer: &mut C,
    all: &mut Extremes<f64>,
) {
    dispatch_wide!(level, simd => match kind {
        // A constant kind leaves no branches.
        Kind::PLANE_CUBIC if N == 4 => convert_lanes::<_, C, N>(simd, Kind::PLANE_CUBIC, spans, rules, consumer, all),
        kind => convert_lanes::<_, C, N>(simd, kind, spans, rules, consumer, all),
    });
}

#[inline(always)]
fn convert_lanes<'a, S: Simd, C: Consumer, const N: usize>(
    simd: S,
    kind: Kind,
    spans: &mut Spans<'a, impl Iterator<Item = &'a Item>>,
    rules: &Rules,
    consumer: &mut C,
    all: &mut Extremes<f64>,
) {
    let (zero, most) = (Wide::splat(simd, 0.0), Wide::splat(simd, f64::MAX));
    let mut extremes = Extremes { reach: zero, size: zero, weights: [most, zero] };
    let (mut windows, mut group) = ([Window::default(); LANES], Group::EMPTY);
    loop {
        spans.fill::<N>(kind, &mut windows, &mut group);
        if group.count == 0 {
            break;
        }
        let piece = gather::<S, N>(simd, kind, &windows, rules.origin, &mut extremes);
        let is_free = !kind.rational && rules.longest == f64::INFINITY;
        if is_free || Wide::bits(piece.keeps(rules)) == (1 << LANES) - 1 {
            consumer.take(&piece, &group);
        } else {
            halve(simd, piece, group, rules, consumer);
        }
    }
    for lane in 0..LANES {
        all.reach = Real::max(all.reach, extremes.reach.lanes()[lane]);
        all.size = Real::max(all.size, extremes.size.lanes()[lane]);
        all.weights[0] = Real::min(all.weights[0], extremes.weights[0].lanes()[lane]);
        all.weights[1] = Real::max(all.weights[1], extremes.weights[1].lanes()[lane]);
    }
}

/// Hands on the parts of each lane.
#[inline(never)]
fn halve<S: Simd, C: Consumer, const N: usize>(
    simd: S,
    piece: Piece<Wide<S>, N>,
    group: Group<'_>,
    rules: &Rules,
    consumer: &mut C,
) {
    let (mut parts, mut groups) = (Vec::with_capacity(2 * LANES), Vec::new());
    for lane in 0..group.count {
        match group.seams >> lane & 1 {
            1 => parts.push(piece.lane(lane).chord()),
            _ => piece.lane(lane).halve(rules, &mut parts),
        }
        groups.resize(parts.len().div_ceil(LANES), Group::EMPTY);
        if let Some(ending) = group.ending(lane) {
            groups[(parts.len() - 1) / LANES].end((parts.len() - 1) % LANES, ending);
        }
    }
    simd.vectorize(
        #[inline(always)]
        || {
            for (parts, group) in parts.chunks(LANES).zip(groups) {
                consumer.take(
                    &Piece::side_by_side(simd, parts),
                    &Group { count: parts.len(), ..group },
                );
            }
        },
    );
}

/// Loads spans, and inserts both ends of each until they have full multiplicity.
#[allow(clippy::needless_range_loop, reason = "an index goes across the lanes")]
#[inline(always)]
fn gather<S: Simd, const N: usize>(
    simd: S,
    kind: Kind,
    windows: &[Window<'_>; LANES],
    origin: DVec3,
    extremes: &mut Extremes<Wide<S>>,
) -> Piece<Wide<S>, N> {
    let zero = Wide::splat(simd, 0.0);
    let mut hull = Hull { kind, rows: [[zero; N]; 4] };
    let degree = hull.degree();
    let (mut points, mut knots) = ([&[][..]; LANES], [&[][..]; LANES]);
    for lane in 0..LANES {
        points[lane] = &windows[lane].points[..degree + 1];
        knots[lane] = &windows[lane].knots[..2 * degree];
    }

    // Measured from a control point, far coordinates keep their digits.
    let mut base = [zero; 3];
    for axis in 0..3 {
        if kind.has(axis) {
            let first = wide!(simd, |lane| points[lane][0][axis]);
            for i in 1..degree + 1 {
                hull.rows[axis][i] = wide!(simd, |lane| points[lane][i][axis]) - first;
                extremes.size = extremes.size.max(hull.rows[axis][i].abs());
            }
            base[axis] = first;
        }
        base[axis] = base[axis] + -origin[axis];
        extremes.reach = extremes.reach.max(base[axis].abs());
    }
    if kind.rational {
        for i in 0..degree + 1 {
            let weight = wide!(simd, |lane| windows[lane].weights[i]);
            extremes.weights = [extremes.weights[0].min(weight), extremes.weights[1].max(weight)];
            for row in &mut hull.rows {
                row[i] = row[i] * weight;
            }
            hull.rows[WEIGHT][i] = weight;
        }
    }

    // How far each knot lies before the span's start, or after it; and after the span's end.
    let (mut before, mut after, mut beyond) = ([zero; N], [zero; N], [zero; N]);
    let range @ [start, end] =
        [wide!(simd, |lane| knots[lane][degree - 1]), wide!(simd, |lane| knots[lane][degree])];
    for i in 0..degree {
        let high = wide!(simd, |lane| knots[lane][degree + i]);
        before[i] = start - wide!(simd, |lane| knots[lane][i]);
        (after[i], beyond[i]) = (high - start, high - end);
    }
    if Wide::bits(!(before[0] + beyond[degree - 1]).at_most(zero)) != 0 {
        for level in 1..degree {
            for i in 0..degree - level {
                pull(&mut hull, [i, i + 1], before[i + level - 1], after[i]);
            }
        }
        for level in 1..degree {
            for i in (level + 1..degree + 1).rev() {
                pull(&mut hull, [i, i - 1], beyond[i - level], after[0]);
            }
        }
    }
    let [x, y, z] = hull.rebase();
    Piece { start: [base[0] + x, base[1] + y, base[2] + z], range, hull }
}

/// Moves a point towards another, to where it cuts the way as `near : far`.
#[inline(always)]
fn pull<R: Real, const N: usize>(
    hull: &mut Hull<R, N>,
    [moved, other]: [usize; 2],
    near: R,
    far: R,
) {
    let share = near / (near + far);
    // Between weights that are far apart, a small rest needs all its digits.
    let rest = if hull.kind.rational { far / (near + far) } else { hull.constant(1.0) - share };
    for row in 0..4 {
        if hull.kind.has(row) {
            hull.rows[row][moved] =
                hull.rows[row][other].times_plus(share, hull.rows[row][moved] * rest);
        }
    }
}
