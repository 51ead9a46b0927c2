//! Arc length, by adaptive Gauss–Legendre quadrature.

use glam::DVec3;

use super::bernstein::Horner;
use super::bounds::project;
use super::{Bezier, Curve, Error, Net, Span, check};

/// The positive nodes and their weights of the eight-point rule over [−1, 1].
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// The error allowed in one piece, relative to the length of its span's polygon.
const PRECISION: f64 = 1e-13;

/// No piece is shorter than this share of its span, which bounds the work at a cusp.
const SHORTEST: f64 = 1e-14;

/// A span, measured from its own first control point.
struct Path {
    bezier: Bezier,
    places: Horner,
    slopes: Horner,
}

impl Path {
    fn new(net: &Net, span: Span) -> Self {
        let bezier = net.bezier(span.first, net.points[span.first]);
        let (places, slopes) = (bezier.points(), bezier.derivative());
        Self { bezier, places: Horner::new(places), slopes: Horner::new(slopes.points()) }
    }

    fn speed(&self, share: f64) -> f64 {
        let (point, slope) = (self.places.at(share), self.slopes.at(share));
        (slope.truncate() - project(point) * slope.w).length() / point.w
    }

    fn estimate(&self, [low, high]: [f64; 2]) -> f64 {
        let (middle, half) = (low.midpoint(high), (high - low) / 2.0);
        let pair =
            |(x, weight)| (self.speed(middle - half * x) + self.speed(middle + half * x)) * weight;
        half * GAUSS.into_iter().map(pair).sum::<f64>()
    }

    /// Visits consecutive ranges, with their lengths, over which one estimate is good enough.
    fn pieces(&self, visit: &mut impl FnMut([f64; 2], f64)) {
        let legs = self.bezier.points().windows(2);
        let polygon: f64 = legs.map(|leg| project(leg[0]).distance(project(leg[1]))).sum();
        match self.bezier.points() {
            [start, end] if start.w == end.w => visit([0.0, 1.0], polygon),
            _ => self.divide([0.0, 1.0], self.estimate([0.0, 1.0]), PRECISION * polygon, visit),
        }
    }

    fn divide(
        &self,
        [low, high]: [f64; 2],
        whole: f64,
        slack: f64,
        visit: &mut impl FnMut([f64; 2], f64),
    ) {
        let halves = [[low, low.midpoint(high)], [low.midpoint(high), high]];
        let lengths = halves.map(|half| self.estimate(half));
        let sum = lengths[0] + lengths[1];
        // Extreme weights can hide a burst of speed between the nodes; the chord gives it away.
        let chord = project(self.places.at(low)).distance(project(self.places.at(high)));
        let is_rough = (sum - whole).abs() > slack || sum < chord * (1.0 - 1e-9) - 1e3 * slack;
        for (half, length) in halves.into_iter().zip(lengths) {
            if is_rough && high - low > SHORTEST {
                self.divide(half, length, slack, visit);
            } else {
                visit(half, length);
            }
        }
    }

    /// The place in a piece that lies `wanted` along it: Newton's method inside a bracket.
    fn solve(&self, piece: [f64; 2], length: f64, wanted: f64) -> f64 {
        let [mut low, mut high] = piece;
        let mut share =
            low + (high - low) * if length > 0.0 { (wanted / length).min(1.0) } else { 0.0 };
        for _ in 0..60 {
            let excess = self.estimate([piece[0], share]) - wanted;
            if excess.abs() <= PRECISION * length {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = share;
            let next = share - excess / self.speed(share);
            share = if low < next && next < high { next } else { low.midpoint(high) };
        }
        share
    }
}

/// A part of a span, with the curve's length up to its two ends.
struct Piece {
    span: Span,
    shares: [f64; 2],
    lengths: [f64; 2],
}

/// The whole curve in pieces; never empty.
struct Ruler<'a> {
    net: Net<'a>,
    pieces: Vec<Piece>,
    total: f64,
}

impl<'a> Ruler<'a> {
    fn new(net: Net<'a>) -> Self {
        let (mut pieces, mut total) = (Vec::new(), 0.0);
        for span in net.spans() {
            Path::new(&net, span).pieces(&mut |shares, length| {
                pieces.push(Piece { span, shares, lengths: [total, total + length] });
                total += length;
            });
        }
        Self { net, pieces, total }
    }

    fn parameter(&self, length: f64) -> f64 {
        let index = self.pieces.partition_point(|piece| piece.lengths[1] < length);
        match self.pieces.get(index).filter(|_| length < self.total) {
            None => self.net.domain()[1],
            Some(&Piece { span, shares, lengths: [before, after] }) => {
                span.at(Path::new(&self.net, span).solve(shares, after - before, length - before))
            }
        }
    }
}

impl Curve {
    /// The arc length, to about eleven digits. Jumps add nothing.
    pub fn length(&self) -> f64 {
        let (net, mut total) = (self.net(), 0.0);
        net.spans().for_each(|span| Path::new(&net, span).pieces(&mut |_, length| total += length));
        total
    }

    /// The parameters at which the arc length from the start reaches each of `lengths`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if one is not between 0 and [`Curve::length`].
    pub fn parameters_at_lengths(&self, lengths: &[f64]) -> Result<Vec<f64>, Error> {
        let ruler = Ruler::new(self.net());
        let parameter = |&length: &f64| match (0.0..=ruler.total * (1.0 + 1e-11)).contains(&length)
        {
            true => Ok(ruler.parameter(length)),
            false => Err(Error::invalid(
                "lengths",
                format!("{length:?} is not in [0, {:?}]", ruler.total),
            )),
        };
        lengths.iter().map(parameter).collect()
    }

    /// `count` points at equal distances along the curve: from end to end, or around a closed
    /// curve without repeating the first.
    ///
    /// # Errors
    /// [`Error::Limit`] past 2²⁸ points.
    pub fn equally_spaced(&self, count: usize) -> Result<Vec<DVec3>, Error> {
        check::limit("the number of points", count as f64, 1 << 28)?;
        let ruler = Ruler::new(self.net());
        let gaps = count.saturating_sub(usize::from(!self.is_closed())).max(1) as f64;
        (0..count).map(|i| self.point(ruler.parameter(ruler.total * (i as f64 / gaps)))).collect()
    }
}
