//! Named numbers that a curve carries: speed along a streamline, the length of a track.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Error, Scene};
use crate::spline::Curve;

/// One named value of a curve: a single number, or a piecewise linear function of its parameter.
///
/// ```
/// use deboor::scene::{Series, Values};
/// use deboor::{Curve, Scene, Style};
///
/// let curve = Curve::polyline([[0, 0], [1, 0], [1, 1]])?;
/// let speed = Series::spread("speed", &curve, [8.0, 0.0, 4.0])?;
/// let mut scene = Scene::new();
/// let id = scene.add(curve, Style::default())?;
/// scene.set_values(id, Values::new([speed, Series::constant("lap", 3.0)?])?)?;
/// assert_eq!(scene.get(id)?.values.get("speed").map(|speed| speed.at(1.5)), Some(2.0));
/// assert_eq!(scene.value_range("speed"), Some([0.0, 8.0]));
/// # Ok::<(), deboor::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub(crate) name: Arc<str>,
    samples: Samples,
}

#[derive(Clone, Debug, PartialEq)]
enum Samples {
    Constant(f64),
    /// At least two. Series, also those of different curves, may share their parameters.
    Along {
        parameters: Arc<[f64]>,
        numbers: Box<[f64]>,
    },
}

impl Series {
    /// The largest magnitude of a number or a parameter, so that their differences fit in f64.
    pub const MAX_NUMBER: f64 = 1e150;

    /// One number for the whole curve.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless it is within ±[`Series::MAX_NUMBER`].
    pub fn constant(name: impl Into<Arc<str>>, number: f64) -> Result<Self, Error> {
        check_numbers("numbers", &[number])?;
        Ok(Self { name: name.into(), samples: Samples::Constant(number) })
    }

    /// A number at each of the parameters. Two equal parameters make a step, and the first and
    /// the last number hold beyond theirs.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the lists are empty or differ in length, the parameters decrease, or
    /// an entry is not within ±[`Series::MAX_NUMBER`].
    pub fn along(
        name: impl Into<Arc<str>>,
        parameters: impl Into<Arc<[f64]>>,
        numbers: impl Into<Box<[f64]>>,
    ) -> Result<Self, Error> {
        let (parameters, numbers) = (parameters.into(), numbers.into());
        if numbers.is_empty() || numbers.len() != parameters.len() {
            let reason = format!("there are {} for {} parameters", numbers.len(), parameters.len());
            return Err(Error::invalid("numbers", reason));
        }
        check_numbers("numbers", &numbers)?;
        check_numbers("parameters", &parameters)?;
        if !parameters.is_sorted() {
            return Err(Error::invalid("parameters", "must not decrease"));
        }
        let samples = match *numbers {
            [number] => Samples::Constant(number),
            _ => Samples::Along { parameters, numbers },
        };
        Ok(Self { name: name.into(), samples })
    }

    /// Numbers spread evenly over the spans of `curve`, as a gradient's colours are. With one more
    /// than there are spans, each lies at a break: at the points of a polyline or an interpolant.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no number, or one is not within ±[`Series::MAX_NUMBER`].
    pub fn spread(
        name: impl Into<Arc<str>>,
        curve: &Curve,
        numbers: impl Into<Box<[f64]>>,
    ) -> Result<Self, Error> {
        let (breaks, numbers) = (breaks(curve), numbers.into());
        if numbers.is_empty() {
            return Err(Error::invalid("numbers", "there must be at least one"));
        }
        if numbers.len() == breaks.len() {
            return Self::along(name, breaks, numbers);
        }
        // Both lists lie on one scale of whole numbers, so that common places meet exactly.
        let (spans, steps) = (breaks.len() - 1, numbers.len() - 1);
        let places: Vec<_> = (0..=steps).map(|i| i as f64 * spans as f64).collect();
        let map: Vec<_> =
            (0..).zip(breaks).map(|(i, t)| [f64::from(i) * steps as f64, t]).collect();
        Ok(Self::along(name, places, numbers)?.remapped(&map))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the [`numbers`](Self::numbers) lie. Empty if there is one for the whole curve.
    pub fn parameters(&self) -> &[f64] {
        match &self.samples {
            Samples::Constant(_) => &[],
            Samples::Along { parameters, .. } => parameters,
        }
    }

    /// One number, or one for each of the [`parameters`](Self::parameters).
    pub fn numbers(&self) -> &[f64] {
        match &self.samples {
            Samples::Constant(number) => std::slice::from_ref(number),
            Samples::Along { numbers, .. } => numbers,
        }
    }

    /// The value at a parameter, by binary search. At a step it is the one after it.
    #[inline]
    pub fn at(&self, parameter: f64) -> f64 {
        self.before(self.parameters().partition_point(|&t| t <= parameter), parameter)
    }

    /// The same, but at a step the value before it: the one for the end of a span.
    #[inline]
    pub fn until(&self, parameter: f64) -> f64 {
        self.before(self.parameters().partition_point(|&t| t < parameter), parameter)
    }

    /// The lowest and the highest value between two parameters.
    pub fn range(&self, [start, end]: [f64; 2]) -> [f64; 2] {
        let parameters = self.parameters();
        let from = parameters.partition_point(|&t| t <= start);
        let to = parameters.partition_point(|&t| t < end).max(from);
        let numbers = self.numbers()[from..to].iter().copied().chain([self.until(end)]);
        numbers.fold([self.at(start); 2], |[low, high], x| [low.min(x), high.max(x)])
    }

    /// The value at a parameter that lies between sample `next` and the one before it.
    #[inline]
    fn before(&self, next: usize, parameter: f64) -> f64 {
        let (parameters, numbers) = (self.parameters(), self.numbers());
        if next == 0 || next == parameters.len() {
            return numbers[next.saturating_sub(1)];
        }
        interpolate([next - 1, next].map(|i| [parameters[i], numbers[i]]), parameter)
    }

    fn remapped(&self, map: &[[f64; 2]]) -> Self {
        let Samples::Along { parameters, numbers } = &self.samples else { return self.clone() };
        let mut samples = Vec::with_capacity(numbers.len() + map.len());
        let mut next = 0;
        for &piece in map.array_windows() {
            let [[start, new_start], [end, new_end]] = piece;
            next += parameters[next..].iter().take_while(|&&t| t <= start).count();
            samples.push([new_start, self.before(next, start)]);
            while let Some(&t) = parameters.get(next).filter(|&&t| t < end) {
                samples.push([interpolate(piece, t), numbers[next]]);
                next += 1;
            }
            samples.push([new_end, self.before(next, end)]);
        }
        samples.dedup();
        if samples[0][0] > samples[samples.len() - 1][0] {
            samples.reverse();
        }
        let parameters = samples.iter().map(|sample| sample[0]).collect();
        let numbers = samples.iter().map(|sample| sample[1]).collect();
        Self { name: self.name.clone(), samples: Samples::Along { parameters, numbers } }
    }
}

/// The [`Series`] of one curve. The default is none, which takes a pointer's room; clones share.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(Option<Arc<Box<[Series]>>>);

impl Values {
    /// The most series on one curve.
    pub const MAX_SERIES: usize = 256;

    /// These series, in this order.
    ///
    /// # Errors
    /// [`Error::Invalid`] if two have the same name, and [`Error::Limit`] past
    /// [`Values::MAX_SERIES`].
    pub fn new(series: impl IntoIterator<Item = Series>) -> Result<Self, Error> {
        let series: Box<[_]> = series.into_iter().collect();
        if series.len() > Self::MAX_SERIES {
            let (found, limit) = (series.len() as u64, Self::MAX_SERIES as u64);
            return Err(Error::Limit { what: "the count of a curve's values", found, limit });
        }
        for (index, own) in series.iter().enumerate() {
            if series[..index].iter().any(|other| other.name == own.name) {
                return Err(Error::invalid("values", format!("{:?} is given twice", own.name)));
            }
        }
        Ok(Self((!series.is_empty()).then(|| Arc::new(series))))
    }

    /// Whether there is no series.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The series, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Series> + Clone {
        self.0.as_deref().map_or(&[][..], |series| series).iter()
    }

    /// The series with exactly this name.
    pub fn get(&self, name: &str) -> Option<&Series> {
        self.iter().find(|series| series.name() == name)
    }

    /// The values for a curve whose parameters have changed. Each pair of `map` is an old
    /// parameter and its new one; what lies outside them is dropped. A trim from a to b is
    /// `[[a, a], [b, b]]`, a reversal `[[a, b], [b, a]]`, and [`Curve::reparametrized_with_map`]
    /// gives its own.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there are two pairs or more, the old parameters increase, and the
    /// new ones all increase or all decrease.
    pub fn remapped(&self, map: &[[f64; 2]]) -> Result<Self, Error> {
        check_numbers("map", map.as_flattened())?;
        let is_monotonic = map.is_sorted_by(|a, b| a[0] < b[0] && a[1] < b[1])
            || map.is_sorted_by(|a, b| a[0] < b[0] && a[1] > b[1]);
        if map.len() < 2 || !is_monotonic {
            return Err(Error::invalid("map", "needs two pairs or more, in strict order"));
        }
        Self::new(self.iter().map(|series| series.remapped(map)))
    }
}

impl Scene {
    /// The lowest and the highest value of this name on the visible curves, if any of them has it.
    pub fn value_range(&self, name: &str) -> Option<[f64; 2]> {
        let visible = self.iter().filter(|item| item.visible);
        let ranges = visible.filter_map(|i| Some(i.values.get(name)?.range(i.curve.domain())));
        ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// The names of the curves' values, each once, in the order in which they first appear.
    pub fn value_names(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let names = self.iter().flat_map(|item| item.values.iter().map(Series::name));
        names.filter(|name| seen.insert(*name)).collect()
    }

    /// The name that a person means by `typed`: itself, or else the first that differs only in
    /// letter case or by a unit in brackets, as `Speed (m/s)` does from `speed`.
    pub fn find_value_name(&self, typed: &str) -> Option<&str> {
        let (names, lower) = (self.value_names(), typed.trim().to_lowercase());
        let bare = |name: &str| name.split(['(', '[']).next().map(|n| n.trim().to_lowercase());
        let find = |fits: &dyn Fn(&str) -> bool| names.iter().copied().find(|name| fits(name));
        find(&|name| name == typed)
            .or_else(|| find(&|name| name.to_lowercase() == lower))
            .or_else(|| find(&|name| bare(name).as_ref() == Some(&lower)))
    }
}

/// The parameters at the ends of a curve's spans.
pub(crate) fn breaks(curve: &Curve) -> Vec<f64> {
    curve.net().spans().map(|span| span.start).chain([curve.domain()[1]]).collect()
}

/// The line through two samples at `x`, which lies between them. It is exact at both, stays
/// between them, and never turns back.
#[inline]
fn interpolate([[x0, y0], [x1, y1]]: [[f64; 2]; 2], x: f64) -> f64 {
    if x == x1 {
        return y1;
    }
    (y0 + (y1 - y0) * (x - x0) / (x1 - x0)).max(y0.min(y1)).min(y0.max(y1))
}

fn check_numbers(field: &'static str, numbers: &[f64]) -> Result<(), Error> {
    let limit = Series::MAX_NUMBER;
    match numbers.iter().position(|x| x.is_nan() || x.abs() > limit) {
        None => Ok(()),
        Some(i) => Err(Error::invalid(
            field,
            format!("entry {i} is {:?}; it must be finite, within ±{limit:e}", numbers[i]),
        )),
    }
}
