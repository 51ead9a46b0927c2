//! A validated curve with its net, and its edits.

use std::borrow::Cow;
use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::stencil::Stencil;
use super::types::{Expansion, bezier_knots};
use super::{BSpline, Definition, Error, Net, Point, check};

/// A valid curve of any of the five types, together with its expanded B-spline [`Net`].
///
/// At a knot it takes its limit from the right, and at the end of its domain from the left.
///
/// ```
/// use deboor::spline::{Curve, Tensioned};
///
/// let points = [[0.0, 0.0], [1.0, 2.0], [2.0, 3.0], [3.0, 2.0], [4.0, 0.0]];
/// let mut curve = Curve::new(Tensioned::new(points))?;
/// assert_eq!(curve.point(1.0)?.y, 2.5);
/// curve.set_tension(0, 1.0, 1e6)?;
/// assert!(curve.point(1.0)?.y > 2.999);
/// # Ok::<(), deboor::spline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    points: Box<[DVec3]>,
    knots: Box<[f64]>,
    /// Empty unless the curve is rational.
    weights: Box<[f64]>,
    /// An open B-spline has none: it is its own net.
    source: Option<Box<Source>>,
    degree: u8,
    closed: bool,
    planar: bool,
}

/// What a net was expanded from.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Source {
    pub definition: Definition,
    /// Empty for an interpolant, whose points all act on the whole net.
    pub stencil: Stencil,
}

impl Source {
    fn net_points(&self) -> Result<Vec<DVec3>, Error> {
        match &self.definition {
            Definition::Interpolated(curve) => curve.solve(),
            other => Ok(self.stencil.net(0..self.stencil.len(), other.points()).collect()),
        }
    }
}

impl Curve {
    /// Validates a definition and expands it, in time linear in its size.
    ///
    /// # Errors
    /// An [`Error`] that names the first invalid field.
    pub fn new(definition: impl Into<Definition>) -> Result<Self, Error> {
        Self::expand(definition.into())
    }

    fn expand(mut definition: Definition) -> Result<Self, Error> {
        check::points(definition.points())?;
        let planar = *definition.planar_mut() && is_flat(&definition);
        *definition.planar_mut() = planar;
        let Expansion { degree, knots, closed, mut stencil } = match &mut definition {
            Definition::BSpline(curve) if !curve.closed => {
                curve.prepare_open()?;
                return Ok(Self {
                    points: std::mem::take(&mut curve.points).into(),
                    knots: std::mem::take(&mut curve.knots).into(),
                    weights: std::mem::take(&mut curve.weights).into(),
                    source: None,
                    degree: curve.degree as u8,
                    closed: false,
                    planar,
                });
            }
            Definition::BSpline(curve) => curve.expand_closed()?,
            Definition::Md(curve) => curve.expand()?,
            Definition::MultiDegree(curve) => curve.expand()?,
            Definition::Tensioned(curve) => curve.expand()?,
            Definition::Interpolated(curve) => {
                curve.prepare()?;
                let knots = bezier_knots(3, &curve.breaks);
                Expansion { degree: 3, knots, closed: curve.closed, stencil: Stencil::default() }
            }
        };
        let weights = match &definition {
            Definition::BSpline(BSpline { weights, .. }) if !weights.is_empty() => {
                let terms = (0..stencil.len()).flat_map(|row| stencil.terms(row, weights.len()));
                terms.map(|(i, _)| weights[i]).collect()
            }
            _ => Box::default(),
        };
        stencil.shrink_to_fit();
        let source = Box::new(Source { definition, stencil });
        let points: Box<[DVec3]> = source.net_points()?.into();
        if !check::all_within(bytemuck::cast_slice(&points), f64::MAX) {
            return Err(Error::invalid("breaks", "the intervals differ too much for f64"));
        }
        let (knots, source, degree) = (knots.into(), Some(source), degree as u8);
        Ok(Self { points, knots, weights, source, degree, closed, planar })
    }

    /// The description of the curve, with every default filled in. It is a copy for an open
    /// B-spline and borrowed otherwise.
    pub fn definition(&self) -> Cow<'_, Definition> {
        match &self.source {
            Some(source) => Cow::Borrowed(&source.definition),
            None => {
                let curve = BSpline::new(self.degree(), &self.points)
                    .with_knots(&*self.knots)
                    .with_weights(&*self.weights);
                Cow::Owned(BSpline { planar: self.planar, ..curve }.into())
            }
        }
    }

    /// The `type` of the scene file.
    pub fn type_name(&self) -> &'static str {
        self.source.as_ref().map_or("bspline", |source| source.definition.type_name())
    }

    /// The expanded form: one B-spline of the top degree, with the same domain and breaks.
    #[inline]
    pub fn net(&self) -> Net<'_> {
        Net {
            degree: self.degree(),
            points: &self.points,
            weights: (!self.weights.is_empty()).then_some(&self.weights),
            knots: &self.knots,
            closed: self.closed,
        }
    }

    /// The points of the definition: control points, or those that an interpolant meets.
    pub fn points(&self) -> &[DVec3] {
        self.source.as_ref().map_or(&self.points, |source| source.definition.points())
    }

    /// The highest degree of a segment.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree.into()
    }

    /// The first and the last parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.net().domain()
    }

    /// The number of non-empty segments.
    pub fn span_count(&self) -> usize {
        let knots = &self.knots[self.degree()..=self.points.len()];
        knots.windows(2).filter(|pair| pair[0] < pair[1]).count()
    }

    /// Whether the curve is defined as closed.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Whether the curve was given by x and y alone, and no edit has moved it off z = 0.
    pub fn is_planar(&self) -> bool {
        self.planar
    }

    /// The point at a parameter.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`].
    pub fn point(&self, parameter: f64) -> Result<DVec3, Error> {
        let net = self.net();
        let point = net.blossom(net.locate(parameter)?, DVec3::ZERO, |_| parameter);
        Ok(if net.weights.is_some() { point.truncate() / point.w } else { point.truncate() })
    }

    /// The image under an affine map, with the same type and parameters.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a point would not be finite.
    pub fn transformed(&self, transform: DAffine3) -> Result<Self, Error> {
        let mut definition = self.definition().into_owned();
        for point in definition.points_mut() {
            *point = transform.transform_point3(*point);
        }
        if let Definition::Interpolated(curve) = &mut definition {
            for tangent in curve.start_tangent.iter_mut().chain(&mut curve.end_tangent) {
                *tangent = transform.transform_vector3(*tangent);
            }
        }
        Self::new(definition)
    }

    /// Moves one of [`Curve::points`], and returns the ranges of the net's points that depend on
    /// it; an unused range is empty. The knots stay. Only an interpolant is expanded again whole.
    ///
    /// # Errors
    /// [`Error::NoSuch`], or [`Error::Invalid`] if the point is not finite. The curve stays as it
    /// was.
    pub fn set_point(
        &mut self,
        index: usize,
        point: impl Point,
    ) -> Result<[Range<usize>; 2], Error> {
        let (point, count) = (point.to_dvec3(), self.points().len());
        check::index("point", index, count)?;
        check::point("points", index, point)?;
        match self.source.as_deref_mut() {
            None => self.points[index] = point,
            Some(Source { definition: Definition::Interpolated(_), .. }) => {
                return self.redefine(|definition| definition.points_mut()[index] = point);
            }
            Some(source) => source.definition.points_mut()[index] = point,
        }
        self.keep_planar_if(point.z == 0.0);
        Ok(self.refresh(self.rows_of(index)))
    }

    /// Moves all of [`Curve::points`] and keeps the knots.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the count differs or a point is not finite. The curve stays as it was.
    pub fn set_points(&mut self, points: &[impl Point]) -> Result<(), Error> {
        check::count("points", points.len(), self.points().len())?;
        let points = points.iter().map(Point::to_dvec3);
        points.clone().enumerate().try_for_each(|(i, point)| check::point("points", i, point))?;
        let copy = |to: &mut [DVec3]| to.iter_mut().zip(points.clone()).for_each(|(a, b)| *a = b);
        match self.source.as_deref_mut() {
            None => copy(&mut self.points),
            Some(Source { definition: Definition::Interpolated(_), .. }) => {
                self.redefine(|definition| copy(definition.points_mut()))?;
            }
            Some(source) => {
                copy(source.definition.points_mut());
                self.refresh([0..self.points.len(), 0..0]);
            }
        }
        self.keep_planar_if(self.planar && points.clone().all(|point| point.z == 0.0));
        Ok(())
    }

    /// Sets `mu[joint]` and `nu[joint]` of a tensioned or interpolated curve, and returns the
    /// ranges of the net's points that changed: seven points, or all those of an interpolant.
    ///
    /// # Errors
    /// [`Error::NoSuch`], [`Error::Singular`], or [`Error::Invalid`] for invalid tensions or
    /// another type of curve. The curve stays as it was.
    pub fn set_tension(
        &mut self,
        joint: usize,
        mu: f64,
        nu: f64,
    ) -> Result<[Range<usize>; 2], Error> {
        match self.source.as_deref_mut() {
            Some(Source { definition: Definition::Tensioned(curve), stencil }) => {
                let rows = curve.set_tension(stencil, joint, [mu, nu])?;
                Ok(self.refresh(rows))
            }
            Some(Source { definition: Definition::Interpolated(curve), .. }) => {
                check::index("joint", joint, curve.mu.len())?;
                self.redefine(|definition| {
                    if let Definition::Interpolated(curve) = definition {
                        (curve.mu[joint], curve.nu[joint]) = (mu, nu);
                    }
                })
            }
            _ => {
                Err(Error::invalid("type", format!("a {} curve has no tensions", self.type_name())))
            }
        }
    }

    /// For each of these points of the net, the indices into [`Curve::points`] that it blends, with
    /// their weights. An open B-spline is its own net, and an interpolant has no local blends.
    #[allow(dead_code, reason = "only the GPU uses it")]
    pub(crate) fn stencil(
        &self,
        rows: Range<usize>,
    ) -> Option<impl Iterator<Item = impl Iterator<Item = (usize, f64)> + Clone>> {
        let source = self.source().filter(|_| !self.is_interpolant())?;
        Some(rows.map(|row| source.stencil.terms(row, source.definition.points().len())))
    }

    pub(super) fn source(&self) -> Option<&Source> {
        self.source.as_deref()
    }

    /// A point of the net that the curve would have with other points. Not for an interpolant.
    pub(super) fn net_point(&self, row: usize, point: impl Fn(usize) -> DVec3) -> DVec3 {
        match &self.source {
            None => point(row),
            Some(source) => source.stencil.apply(row, self.points().len(), point),
        }
    }

    /// The points of the net that depend on one of [`Curve::points`].
    pub(super) fn rows_of(&self, index: usize) -> [Range<usize>; 2] {
        match &self.source {
            None => [index..index + 1, 0..0],
            Some(_) if self.is_interpolant() => [0..self.points.len(), 0..0],
            Some(source) => source.stencil.rows_of(index, self.points().len()),
        }
    }

    /// Computes these points of the net again.
    fn refresh(&mut self, rows: [Range<usize>; 2]) -> [Range<usize>; 2] {
        if let Some(source) = &self.source {
            for rows in rows.clone() {
                let moved = source.stencil.net(rows.clone(), source.definition.points());
                self.points[rows].iter_mut().zip(moved).for_each(|(point, new)| *point = new);
            }
        }
        rows
    }

    fn redefine(&mut self, edit: impl FnOnce(&mut Definition)) -> Result<[Range<usize>; 2], Error> {
        let mut definition = self.definition().into_owned();
        edit(&mut definition);
        *self = Self::new(definition)?;
        Ok([0..self.points.len(), 0..0])
    }

    fn keep_planar_if(&mut self, flat: bool) {
        self.planar &= flat;
        if let Some(source) = &mut self.source {
            *source.definition.planar_mut() = self.planar;
        }
    }
}

fn is_flat(definition: &Definition) -> bool {
    let tangents = match definition {
        Definition::Interpolated(curve) => [curve.start_tangent, curve.end_tangent],
        _ => [None; 2],
    };
    definition.points().iter().chain(tangents.iter().flatten()).all(|point| point.z == 0.0)
}
