//! Many curves from a few arrays.

use std::sync::Arc;

use deboor::glam::DVec3;
use deboor::scene::Values;
use deboor::spline::{BSpline, Definition, Interpolated};
use deboor::{Color, Curve, Style};
use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{Floats, Points, flat};
use crate::definition::with_points;
use crate::error::{Result, invalid};
use crate::runtime::Runtime;
use crate::style::{StyleFields, series};

/// The curves between two looks for a signal.
const BATCH: usize = 1 << 12;

/// The rows of all curves, and where those of each start; one more offset ends the last.
type GivenRagged<'py> = (Floats<'py>, PyReadonlyArrayDyn<'py, i64>);

struct Ragged<'a> {
    numbers: &'a [f64],
    offsets: &'a [i64],
}

impl<'a> Ragged<'a> {
    fn of((numbers, offsets): &'a GivenRagged) -> Result<Self> {
        Ok(Self { numbers: flat(numbers)?, offsets: flat(offsets)? })
    }

    /// The rows of one curve, which have `width` numbers each.
    fn part(&self, curve: usize, width: usize) -> Result<&'a [f64]> {
        let place = |index| usize::try_from(*self.offsets.get(index)?).ok()?.checked_mul(width);
        let part = || self.numbers.get(place(curve)?..place(curve + 1)?);
        part().ok_or_else(|| invalid("offsets: they must not decrease, nor pass the last point"))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Many<'py> {
    /// With none, the curves pass through their points, as the readers' strands do.
    degree: Option<usize>,
    /// That of a smooth strand.
    tension: Option<f64>,
    closed: bool,
    points: GivenRagged<'py>,
    knots: Option<GivenRagged<'py>>,
    weights: Option<GivenRagged<'py>>,
    values: Vec<(String, GivenRagged<'py>)>,
    colors: Option<PyReadonlyArrayDyn<'py, u8>>,
    widths: Option<Floats<'py>>,
    style: StyleFields,
}

/// The readers' curve, but with three coordinates wherever the points had them.
fn strand(points: Points, closed: bool, tension: Option<f64>) -> Result<Curve> {
    let curve = deboor::io::strand(points.to_vec(), closed, tension)?;
    if points.is_planar() || !curve.is_planar() {
        return Ok(curve);
    }
    let mut definition = curve.definition().into_owned();
    match &mut definition {
        Definition::BSpline(BSpline { planar, .. })
        | Definition::Interpolated(Interpolated { planar, .. }) => *planar = false,
        _ => {}
    }
    Ok(Curve::new(definition)?)
}

impl Many<'_> {
    pub fn build(&self, py: Python<'_>) -> Result<Vec<(Curve, Style, Values)>> {
        let Self { degree, tension, closed, style: fields, .. } = self;
        let (width, points) = (Points::of(&self.points.0)?.width, Ragged::of(&self.points)?);
        let knots = self.knots.as_ref().map(Ragged::of).transpose()?;
        let weights = self.weights.as_ref().map(Ragged::of).transpose()?;
        let values = self.values.iter().map(|(name, own)| Ok((name[..].into(), Ragged::of(own)?)));
        let values: Vec<(Arc<str>, _)> = values.collect::<Result<_>>()?;
        let colors = self.colors.as_ref().map_or(Ok(&[][..]), flat)?.as_chunks().0;
        let widths = self.widths.as_ref().map_or(Ok(&[][..]), flat)?;
        let common = fields.applied(Style::default())?;

        let build = |index: usize| -> Result<_> {
            let points = Points { coordinates: points.part(index, width)?, width };
            let part = |all: &Option<Ragged>| {
                all.as_ref().map_or(Ok(Vec::new()), |all| all.part(index, 1).map(Vec::from))
            };
            let curve = match degree {
                Some(degree) => {
                    let curve = BSpline::new(*degree, [DVec3::ZERO; 0]).with_closed(*closed);
                    let curve = curve.with_knots(part(&knots)?).with_weights(part(&weights)?);
                    Curve::new(with_points!(curve, points))?
                }
                None => strand(points, *closed, *tension)?,
            };
            let mut style = common.clone();
            if let Some(&[r, g, b, a]) = colors.get(index) {
                style.paint = Color::rgba(r, g, b, a).into();
                style = fields.faded(style);
            }
            style.width = widths.get(index).map_or(style.width, |width| *width as f32);
            let own =
                values.iter().map(|(name, all)| series(name.clone(), &curve, all.part(index, 1)?));
            let values = Values::new(own.collect::<Result<Vec<_>>>()?)?;
            Ok((curve, style, values))
        };

        let (pool, count) = (&Runtime::get(py)?.pool, points.offsets.len().saturating_sub(1));
        let mut curves = Vec::new();
        for first in (0..count).step_by(BATCH) {
            let batch = first..count.min(first + BATCH);
            let built: Vec<_> = py.detach(|| {
                pool.install(|| batch.into_par_iter().with_min_len(64).map(build).collect())
            });
            for curve in built {
                curves.push(curve.map_err(|failure| failure.in_curve(py, curves.len()))?);
            }
            py.check_signals()?;
        }
        Ok(curves)
    }
}
