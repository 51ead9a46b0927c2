//! NumPy's arrays as numbers and points, and back.

use deboor::glam::DVec3;
use numpy::{
    Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::error::{Result, invalid};

/// A borrowed array of floats, of any shape.
pub type Floats<'py> = PyReadonlyArrayDyn<'py, f64>;
pub type Vector<'py, T = f64> = Bound<'py, PyArray1<T>>;
pub type Matrix<'py> = Bound<'py, PyArray2<f64>>;

pub fn flat<'a, T: Element>(array: &'a PyReadonlyArrayDyn<'_, T>) -> Result<&'a [T]> {
    array.as_slice().map_err(invalid)
}

/// A copy of the numbers; none for an array that was not given.
pub fn numbers(array: &Option<Floats>) -> Result<Vec<f64>> {
    array.as_ref().map_or(Ok(Vec::new()), |array| Ok(flat(array)?.into()))
}

/// Rows of two or three coordinates.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    pub coordinates: &'a [f64],
    pub width: usize,
}

impl<'a> Points<'a> {
    pub fn of(array: &'a Floats) -> Result<Self> {
        match array.shape() {
            &[.., width @ (2 | 3)] => Ok(Self { coordinates: flat(array)?, width }),
            shape => {
                Err(invalid(format!("a point has 2 or 3 coordinates; the shape is {shape:?}")))
            }
        }
    }

    pub fn is_planar(self) -> bool {
        self.width == 2
    }

    pub fn to_vec(self) -> Vec<DVec3> {
        match self.width {
            2 => {
                self.coordinates.as_chunks().0.iter().map(|&[x, y]| DVec3::new(x, y, 0.0)).collect()
            }
            _ => bytemuck::cast_slice(self.coordinates).into(),
        }
    }
}

/// The first `width` coordinates of each point.
pub fn matrix<'py>(py: Python<'py>, points: &[DVec3], width: usize) -> PyResult<Matrix<'py>> {
    let coordinates = points.iter().flat_map(|point| point.to_array().into_iter().take(width));
    PyArray1::from_iter(py, coordinates).reshape([points.len(), width])
}

/// As NumPy does for its own large arrays. Faulting in small pages takes as long as tessellating.
#[cfg(target_os = "linux")]
pub fn prefer_huge_pages(numbers: &mut Vec<f64>) {
    const HUGE_PAGE: usize = 2 << 20;
    let (start, bytes) = (numbers.as_mut_ptr().cast::<u8>(), size_of::<f64>() * numbers.capacity());
    if bytes >= 2 * HUGE_PAGE {
        // Advice for a part of a mapping would split it, and growing it would then need a copy.
        let before = start.addr() % 4096;
        // SAFETY: the range lies in the pages of this allocation, and the advice changes no content.
        unsafe {
            libc::madvise(start.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE)
        };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_huge_pages(_: &mut Vec<f64>) {}
