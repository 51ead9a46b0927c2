//! A validated curve.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::Net;

/// Why a curve is invalid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// A validated curve with its expanded net.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    degree: usize,
    points: Vec<DVec3>,
    knots: Vec<f64>,
}

#[allow(missing_docs)]
impl Curve {
    pub fn net(&self) -> Net<'_> {
        Net {
            degree: self.degree,
            points: &self.points,
            weights: None,
            knots: &self.knots,
            closed: false,
        }
    }
    pub fn bounds(&self) -> [DVec3; 2] {
        unimplemented!()
    }
    pub fn transformed(&self, _: DAffine3) -> Result<Self, Error> {
        unimplemented!()
    }
    pub fn set_point(&mut self, _: usize, _: DVec3) -> Result<[Range<usize>; 2], Error> {
        unimplemented!()
    }
    pub fn set_points(&mut self, _: &[DVec3]) -> Result<(), Error> {
        unimplemented!()
    }
    pub fn set_tension(&mut self, _: usize, _: f64, _: f64) -> Result<[Range<usize>; 2], Error> {
        unimplemented!()
    }
}
