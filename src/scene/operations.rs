//! A list of operations on curves, which keeps their values and styles in place.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;
use std::sync::Arc;

use super::{CurveId, Error, Paint, Scene, Values};
use crate::spline::{self, Curve};

/// Operations that apply in the order of these fields. The default is none.
///
/// A parameter outside a curve's domain by rounding is taken as its end.
///
/// ```
/// use deboor::{Curve, scene::Operations};
///
/// let mut operations = Operations::default();
/// (operations.halve, operations.elevate) = (true, Some(1));
/// let curve = operations.apply(&Curve::polyline([[0, 0], [4, 2]])?)?;
/// assert_eq!((curve.degree(), curve.span_count()), (2, 2));
/// # Ok::<(), deboor::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Operations {
    /// Changes the type.
    pub to: Option<Conversion>,
    /// Keeps only the part between two parameters.
    pub trim: Option<[f64; 2]>,
    /// Inserts these knots.
    pub insert_knots: Vec<f64>,
    /// Removes these knots, which the shape must not need.
    pub remove_knots: Vec<f64>,
    /// Inserts a knot in the middle of every non-empty span.
    pub halve: bool,
    /// Raises the segments by so many degrees.
    pub elevate: Option<usize>,
    /// The only segment that [`elevate`](Self::elevate) raises.
    pub segment: Option<usize>,
    /// Takes the hodograph.
    pub derivative: bool,
    /// As [`Curve::minimal`].
    pub minimal: bool,
    /// As [`Curve::reparametrized`], with this tolerance.
    pub reparametrize: Option<f64>,
    /// Runs the curve backwards.
    pub reverse: bool,
}

/// The form that [`Operations::to`] gives a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Conversion {
    /// As [`Curve::to_bspline`].
    BSpline,
    /// As [`Curve::to_bezier`].
    Bezier,
    /// As [`Curve::to_clamped`].
    Clamped,
    /// As [`Curve::to_multidegree`].
    MultiDegree,
    /// As [`Curve::to_tensioned`] for an interpolant. Other curves stay as they are.
    Tensioned,
}

/// Reads a variant's name, in any letter case.
impl FromStr for Conversion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let choices = [
            ("bspline", Self::BSpline),
            ("bezier", Self::Bezier),
            ("clamped", Self::Clamped),
            ("multidegree", Self::MultiDegree),
            ("tensioned", Self::Tensioned),
        ];
        super::error::choose("to", text, &choices, |choice| choice.0).map(|choice| choice.1)
    }
}

/// A curve and its values on their way through the operations.
struct Progress<'a> {
    curve: Cow<'a, Curve>,
    values: Values,
}

impl Progress<'_> {
    fn step(
        &mut self,
        name: &'static str,
        operation: impl FnOnce(&Curve) -> Result<Curve, spline::Error>,
    ) -> Result<(), Error> {
        self.curve = Cow::Owned(operation(&self.curve).map_err(blame(name))?);
        Ok(())
    }

    /// Moves the values from old parameters to new ones.
    fn remap(&mut self, name: &'static str, map: &[[f64; 2]]) -> Result<(), Error> {
        self.values = self.values.remapped(map).map_err(blame(name))?;
        Ok(())
    }
}

fn blame<E: Display>(name: &'static str) -> impl Fn(E) -> Error {
    move |error| Error::invalid(name, error.to_string())
}

impl Operations {
    /// The curve after the operations.
    ///
    /// # Errors
    /// [`Error::Invalid`], whose field is the operation that failed.
    pub fn apply(&self, curve: &Curve) -> Result<Curve, Error> {
        Ok(self.run(curve, Values::default())?.curve.into_owned())
    }

    fn run<'a>(&self, curve: &'a Curve, values: Values) -> Result<Progress<'a>, Error> {
        let mut now = Progress { curve: Cow::Borrowed(curve), values };
        if *self != Self::default()
            && let Some(merged) = curve.with_near_knots_merged()
        {
            now.curve = Cow::Owned(merged);
        }
        match self.to {
            Some(Conversion::BSpline) => now.step("to", Curve::to_bspline)?,
            Some(Conversion::Bezier) => now.step("to", Curve::to_bezier)?,
            Some(Conversion::Clamped) => now.step("to", Curve::to_clamped)?,
            Some(Conversion::MultiDegree) => now.step("to", Curve::to_multidegree)?,
            Some(Conversion::Tensioned) if curve.type_name() == "interpolated" => {
                now.step("to", Curve::to_tensioned)?;
            }
            Some(Conversion::Tensioned) | None => {}
        }
        if let Some([start, end]) = self.trim {
            now.step("trim", |curve| {
                curve.trimmed(curve.snap_to_domain(start), curve.snap_to_domain(end))
            })?;
            now.remap("trim", &now.curve.domain().map(|end| [end; 2]))?;
        }
        if !self.insert_knots.is_empty() {
            let knots: Vec<_> =
                self.insert_knots.iter().map(|t| now.curve.snap_to_domain(*t)).collect();
            now.step("insert-knot", |curve| curve.with_knots_inserted(&knots))?;
        }
        for &knot in &self.remove_knots {
            now.step("remove-knot", |curve| curve.with_knot_removed(curve.snap_to_domain(knot)))?;
        }
        if self.halve {
            now.step("halve", Curve::halved)?;
        }
        match (self.elevate, self.segment) {
            (Some(by), Some(j)) => now.step("elevate", |curve| curve.elevated_segment(j, by))?,
            (Some(by), None) => now.step("elevate", |curve| curve.elevated(by))?,
            (None, Some(_)) => return Err(Error::invalid("segment", "it needs elevate")),
            (None, None) => {}
        }
        if self.derivative {
            now.step("derivative", Curve::hodograph)?;
        }
        if let Some(tolerance) = self.reparametrize {
            let reparametrized = now.curve.reparametrized_with_map(tolerance);
            let (curve, map) = reparametrized.map_err(blame("reparametrize"))?;
            now.curve = Cow::Owned(curve);
            now.remap("reparametrize", &map)?;
        } else if self.minimal {
            now.step("minimal", Curve::minimal)?;
        }
        if self.reverse {
            now.step("reverse", Curve::reversed)?;
            let [start, end] = now.curve.domain();
            now.remap("reverse", &[[start, end], [end, start]])?;
        }
        Ok(now)
    }
}

impl Scene {
    /// Applies the operations to one curve. Its values stay at their places on it, and a gradient
    /// or a taper is turned when the curve is.
    ///
    /// # Errors
    /// Those of [`Operations::apply`] and [`Scene::replace`].
    pub fn convert(&mut self, id: CurveId, operations: &Operations) -> Result<(), Error> {
        let item = self.get(id)?;
        let Progress { curve: Cow::Owned(curve), values } =
            operations.run(&item.curve, item.values.clone())?
        else {
            return Ok(());
        };
        self.replace(id, curve)?;
        self.set_values(id, values)?;
        if operations.reverse {
            let mut style = self.get(id)?.style.clone();
            if let Paint::Gradient(colors) = &mut style.paint {
                Arc::make_mut(colors).reverse();
            }
            if let Some(taper) = &mut style.taper {
                Arc::make_mut(taper).reverse();
            }
            self.set_style(id, style)?;
        }
        Ok(())
    }
}
