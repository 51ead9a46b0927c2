//! Strands with the named numbers that a file holds for their points, or for each as a whole.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;

use super::builder::{Builder, Name};
use super::text::quote;
use crate::io::error::Result;
use crate::scene::values::breaks;
use crate::scene::{Series, Values};
use crate::{Curve, Style};

/// The names of a file's values, each with what its reader needs to find the numbers.
pub(crate) struct Columns<T> {
    list: Vec<(Arc<str>, T)>,
    /// 0, 1, 2, …, which all polylines with as many points share.
    counting: HashMap<usize, Arc<[f64]>>,
}

impl<T> Default for Columns<T> {
    fn default() -> Self {
        Self { list: Vec::new(), counting: HashMap::new() }
    }
}

/// The numbers of one column on one strand. Any that a [`Series`] cannot hold is missing.
pub(crate) enum Numbers {
    Whole(f64),
    /// One for each point.
    Along(Vec<f64>),
    /// Pairs of a point's index and its number, in order.
    Sparse(Vec<(usize, f64)>),
}

impl<T> Columns<T> {
    /// Adds a column, under a name of its own. One past the limit is counted as skipped.
    pub fn push(&mut self, builder: &mut Builder, name: &str, source: T) {
        if self.list.len() == Values::MAX_SERIES {
            return builder.skip(&format!("value past the first {}", Values::MAX_SERIES));
        }
        let (mut own, mut copies) = (name.to_owned(), 1);
        while self.list.iter().any(|(other, _)| **other == own) {
            copies += 1;
            own = format!("{name} ({copies})");
        }
        self.list.push((own.into(), source));
    }

    /// Adds an array with `width` numbers an entry: several are `name_0`, `name_1`, …
    pub fn push_array(
        &mut self,
        builder: &mut Builder,
        name: &str,
        width: usize,
        source: impl Fn(usize) -> T,
    ) {
        match width {
            1 => self.push(builder, name, source(0)),
            _ if width > Values::MAX_SERIES => builder.skip(&format!("array {}", quote(name))),
            _ => (0..width).for_each(|i| self.push(builder, &format!("{name}_{i}"), source(i))),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The bytes that a point of a strand takes, with its values.
    pub fn point_size(&self) -> u64 {
        8 * (4 + self.list.len() as u64)
    }

    /// Adds an open strand, as [`Builder::add_strand`] does, with the `numbers` of each column.
    pub fn add_strand(
        &mut self,
        builder: &mut Builder,
        points: Vec<DVec3>,
        style: Style,
        name: &Name,
        numbers: impl FnMut(&T) -> Numbers,
    ) -> Result<()> {
        if self.is_empty() {
            return builder.add_strand(points, style, name);
        }
        let (count, given) = (points.len(), builder.options.smooth.then(|| points.clone()));
        let curve = builder.strand(points, false)?;
        let parameters = match given {
            Some(points) => parameters(&curve, &points).into(),
            None => {
                let counting = || (0..count).map(|index| index as f64).collect();
                self.counting.entry(count).or_insert_with(counting).clone()
            }
        };
        let values = self.values(&parameters, numbers)?;
        let id = builder.add(curve, style, name)?;
        Ok(builder.document.scene.set_values(id, values)?)
    }

    /// The values of a strand whose points lie at these parameters.
    pub fn values(
        &self,
        parameters: &Arc<[f64]>,
        mut numbers: impl FnMut(&T) -> Numbers,
    ) -> Result<Values> {
        let mut list = Vec::with_capacity(self.list.len());
        for (name, source) in &self.list {
            list.extend(series(name, parameters, numbers(source))?);
        }
        Ok(Values::new(list)?)
    }
}

fn series(name: &Arc<str>, parameters: &Arc<[f64]>, numbers: Numbers) -> Result<Option<Series>> {
    let is_usable = |number: &f64| number.abs() <= Series::MAX_NUMBER;
    let present = |pairs: &mut dyn Iterator<Item = (usize, f64)>| {
        let pairs = pairs.filter(|(_, number)| is_usable(number));
        let (own, numbers): (Vec<_>, Vec<_>) = pairs.map(|(i, x)| (parameters[i], x)).unzip();
        (if own.len() == parameters.len() { parameters.clone() } else { own.into() }, numbers)
    };
    let (parameters, numbers) = match numbers {
        Numbers::Whole(number) => return Ok(Series::constant(name.clone(), number).ok()),
        Numbers::Along(numbers) if numbers.iter().all(is_usable) => (parameters.clone(), numbers),
        Numbers::Along(numbers) => present(&mut numbers.into_iter().enumerate()),
        Numbers::Sparse(pairs) => present(&mut pairs.into_iter()),
    };
    Ok(match numbers[..] {
        [] => None,
        [first, ..] if numbers.iter().all(|number| *number == first) => {
            Some(Series::constant(name.clone(), first)?)
        }
        _ => Some(Series::along(name.clone(), parameters, numbers)?),
    })
}

/// The parameter at which a [`Builder::strand`] passes each of the points that it was made from.
/// One that it dropped as a repeat shares that of its twin.
pub(crate) fn parameters(curve: &Curve, points: &[DVec3]) -> Vec<f64> {
    let (kept, breaks, mut place) = (curve.points(), breaks(curve), 0);
    let later = points[1..].iter().map(|point| {
        let has_moved_on = match kept.get(place + 1) {
            Some(next) => point == next,
            None => {
                place + 1 < breaks.len() && point.distance(kept[0]) < point.distance(kept[place])
            }
        };
        place += usize::from(has_moved_on);
        breaks[place]
    });
    std::iter::once(breaks[0]).chain(later).collect()
}
