//! The list of curves, and its edits.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DAffine3, DVec3};

use super::journal::{Change, Journal};
use super::{Coloring, Error, Style, Values};
use crate::spline::{Curve, Point};

/// Names a curve for as long as it is in its scene. Ids are never reused, and sort in scene order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CurveId(pub(crate) u64);

impl CurveId {
    /// One counter serves all scenes, so that an id from another scene is stale here.
    pub(crate) fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A curve in a [`Scene`], with what the scene knows about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// Its id.
    pub id: CurveId,
    /// Its shape.
    pub curve: Curve,
    /// Its stroke.
    pub style: Style,
    /// Its name or layer, if it has one.
    pub name: Option<Arc<str>>,
    /// A hidden curve is neither drawn, picked nor tessellated.
    pub visible: bool,
    /// The named numbers that it carries.
    pub values: Values,
}

/// Curves with styles, in drawing order.
///
/// A failed edit leaves the scene as it was. Renderers upload only what edits have changed.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// Sorted. A removed curve keeps its place until half of all places are empty.
    ids: Vec<CurveId>,
    items: Vec<Option<Item>>,
    len: usize,
    coloring: Option<Coloring>,
    pub(crate) journal: Journal,
}

impl Scene {
    /// The largest magnitude of a coordinate: the GPU holds them in f32.
    pub const MAX_COORDINATE: f64 = 1e30;

    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of curves, hidden ones included.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no curves.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The curves in drawing order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Item> + Clone {
        self.items.iter().flatten()
    }

    /// The curve with this id.
    ///
    /// # Errors
    /// [`Error::StaleId`] if it is not in the scene. All edits fail in the same way.
    pub fn get(&self, id: CurveId) -> Result<&Item, Error> {
        self.items[self.place(id)?].as_ref().ok_or(Error::StaleId(id))
    }

    /// The lowest and highest corner of a box around the visible curves, if there are any.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        let mut curves = self.iter().filter(|item| item.visible).map(|item| &item.curve);
        let first = curves.next()?.bounds();
        Some(curves.fold(first, |bounds, curve| curve.grow_bounds(bounds)))
    }

    /// What colours the curves in place of their own paint, if anything does.
    pub fn coloring(&self) -> Option<&Coloring> {
        self.coloring.as_ref()
    }

    /// Colours the curves by a coordinate or a value, or with `None` by their own paint again.
    /// Changing the map or the range uploads no curve again.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a range whose ends are equal or not finite.
    pub fn set_coloring(&mut self, coloring: Option<Coloring>) -> Result<(), Error> {
        coloring.as_ref().map_or(Ok(()), Coloring::validate)?;
        self.coloring = coloring;
        Ok(())
    }

    /// Adds a curve on top of the others.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an invalid style, or a point past [`Scene::MAX_COORDINATE`].
    pub fn add(&mut self, curve: Curve, style: Style) -> Result<CurveId, Error> {
        check_range(curve.net().points)?;
        style.validate()?;
        let id = CurveId::next();
        self.ids.push(id);
        let values = Values::default();
        self.items.push(Some(Item { id, curve, style, name: None, visible: true, values }));
        self.len += 1;
        Ok(id)
    }

    /// Takes a curve out of the scene.
    ///
    /// # Errors
    /// [`Error::StaleId`].
    pub fn remove(&mut self, id: CurveId) -> Result<Item, Error> {
        let place = self.place(id)?;
        let item = self.items[place].take().ok_or(Error::StaleId(id))?;
        self.len -= 1;
        if self.len < self.items.len() / 2 {
            self.items.retain(Option::is_some);
            self.ids = self.iter().map(|item| item.id).collect();
        }
        self.record(id, Change::Removed);
        Ok(item)
    }

    /// Gives a curve a new shape, in the same place of the order, and returns the old one. Its
    /// values stay at their parameters.
    ///
    /// # Errors
    /// [`Error::StaleId`], or [`Error::Invalid`] for a point past [`Scene::MAX_COORDINATE`].
    pub fn replace(&mut self, id: CurveId, curve: Curve) -> Result<Curve, Error> {
        check_range(curve.net().points)?;
        let old = std::mem::replace(&mut self.get_mut(id)?.curve, curve);
        self.record(id, Change::Shape);
        Ok(old)
    }

    /// Restyles a curve.
    ///
    /// # Errors
    /// [`Error::StaleId`], or [`Error::Invalid`] with the style's field.
    pub fn set_style(&mut self, id: CurveId, style: Style) -> Result<(), Error> {
        style.validate()?;
        self.get_mut(id)?.style = style;
        self.record(id, Change::Style);
        Ok(())
    }

    /// Shows or hides a curve.
    ///
    /// # Errors
    /// [`Error::StaleId`].
    pub fn set_visible(&mut self, id: CurveId, visible: bool) -> Result<(), Error> {
        self.get_mut(id)?.visible = visible;
        self.record(id, Change::Style);
        Ok(())
    }

    /// Replaces the named numbers that a curve carries.
    ///
    /// # Errors
    /// [`Error::StaleId`].
    pub fn set_values(&mut self, id: CurveId, values: Values) -> Result<(), Error> {
        self.get_mut(id)?.values = values;
        self.record(id, Change::Style);
        Ok(())
    }

    /// Names a curve.
    ///
    /// # Errors
    /// [`Error::StaleId`].
    pub fn set_name(&mut self, id: CurveId, name: impl Into<Arc<str>>) -> Result<(), Error> {
        self.get_mut(id)?.name = Some(name.into());
        Ok(())
    }

    /// Applies an affine map to a curve's points.
    ///
    /// # Errors
    /// [`Error::StaleId`], or an error if a point would not be finite or in range.
    pub fn transform(&mut self, id: CurveId, transform: DAffine3) -> Result<(), Error> {
        let curve = self.get(id)?.curve.transformed(transform)?;
        self.replace(id, curve).map(drop)
    }

    /// Moves one control point, as [`Curve::set_point`] does.
    ///
    /// # Errors
    /// [`Error::StaleId`], or an error if there is no such point or the new one is invalid.
    pub fn set_point(&mut self, id: CurveId, index: usize, point: impl Point) -> Result<(), Error> {
        check_range(&[point.to_dvec3()])?;
        let changed = self.get_mut(id)?.curve.set_point(index, point)?;
        self.record(id, Change::Points(changed));
        Ok(())
    }

    /// Moves all of a curve's control points and keeps its knots, as [`Curve::set_points`] does.
    ///
    /// # Errors
    /// [`Error::StaleId`], or an error if the count differs or a point is invalid.
    pub fn set_points(&mut self, id: CurveId, points: &[impl Point]) -> Result<(), Error> {
        check_range(points)?;
        let curve = &mut self.get_mut(id)?.curve;
        curve.set_points(points)?;
        let all = 0..curve.net().points.len();
        self.record(id, Change::Points([all, 0..0]));
        Ok(())
    }

    /// Changes the tensions of one joint, as [`Curve::set_tension`] does.
    ///
    /// # Errors
    /// [`Error::StaleId`], or an error if there is no such joint or the tensions are invalid.
    pub fn set_tension(
        &mut self,
        id: CurveId,
        joint: usize,
        mu: f64,
        nu: f64,
    ) -> Result<(), Error> {
        let changed = self.get_mut(id)?.curve.set_tension(joint, mu, nu)?;
        self.record(id, Change::Points(changed));
        Ok(())
    }

    /// The curves that were added after `id`, or all of them.
    pub(crate) fn after(&self, id: Option<CurveId>) -> impl Iterator<Item = &Item> + Clone {
        let start = self.ids.partition_point(|other| Some(*other) <= id);
        self.items[start..].iter().flatten()
    }

    fn place(&self, id: CurveId) -> Result<usize, Error> {
        self.ids.binary_search(&id).map_err(|_| Error::StaleId(id))
    }

    fn get_mut(&mut self, id: CurveId) -> Result<&mut Item, Error> {
        let place = self.place(id)?;
        self.items[place].as_mut().ok_or(Error::StaleId(id))
    }

    fn record(&mut self, id: CurveId, change: Change) {
        self.journal.record(id, change, self.len);
    }
}

pub(crate) fn check_range(points: &[impl Point]) -> Result<(), Error> {
    let limit = Scene::MAX_COORDINATE;
    match points.iter().map(Point::to_dvec3).find(|point| point.abs().max_element() > limit) {
        None => Ok(()),
        Some(point) => {
            let found = point.abs().max_element();
            Err(Error::invalid(
                "points",
                format!("a coordinate of {found:e} is past the limit of {limit:e}"),
            ))
        }
    }
}
