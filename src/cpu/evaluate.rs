//! One curve at many parameters.

use glam::{DVec3, DVec4, Vec4Swizzles};
use rayon::prelude::*;

use super::bernstein::BINOMIALS;
use crate::scene::Error;
use crate::spline::{Curve, Net};

const PARAMETERS_A_TASK: usize = 1 << 14;

/// With this many parameters a span, converting every span first pays.
const TABLE_FROM: usize = 3;

/// Writes the first `N` coordinates (2 or 3) of the curve's derivative of `order` at each
/// parameter; order 0 is the point. Many parameters take a few nanoseconds each, in any order.
///
/// It takes parameters as array libraries do: NaN gives NaN, a closed curve wraps, and one that
/// is outside the domain [by rounding](Curve::snap_to_domain) is the end.
///
/// ```
/// let square = deboor::Curve::polygon([[0, 0], [2, 0], [2, 2], [0, 2]])?;
/// let mut points = [[0.0; 2]; 2];
/// deboor::cpu::evaluate(&square, &[0.5, 5.5], 0, &mut points)?;
/// assert_eq!(points, [[1.0, 0.0], [2.0, 1.0]]);
/// # Ok::<(), deboor::Error>(())
/// ```
///
/// # Errors
/// The first of those of [`Curve::derivative`], and [`Error::Invalid`] unless there is one output
/// a parameter.
pub fn evaluate<const N: usize>(
    curve: &Curve,
    parameters: &[f64],
    order: usize,
    output: &mut [[f64; N]],
) -> Result<(), Error> {
    const { assert!(N == 2 || N == 3) };
    if output.len() != parameters.len() {
        let reason = format!("it has {} places for {} parameters", output.len(), parameters.len());
        return Err(Error::invalid("output", reason));
    }
    let table = Table::new(&curve.net(), order, parameters.len());
    let [start, end] = curve.domain();
    let task = |(parameters, output): (&[f64], &mut [[f64; N]])| {
        let mut span = 0;
        for (&given, output) in parameters.iter().zip(output) {
            let is_inside = start <= given && given <= end;
            let parameter = if is_inside { given } else { curve.wrap_to_domain(given) };
            let table = table.as_ref().filter(|_| start <= parameter && parameter <= end);
            let value = match table.map(|table| table.at(parameter, &mut span)) {
                Some(value) if value.is_finite() => value,
                _ if given.is_nan() => DVec3::NAN,
                _ => curve.derivative(parameter, order)?,
            };
            *output = std::array::from_fn(|axis| value[axis]);
        }
        Ok(())
    };
    if parameters.len() <= PARAMETERS_A_TASK {
        return task((parameters, output));
    }
    let tasks =
        parameters.par_chunks(PARAMETERS_A_TASK).zip(output.par_chunks_mut(PARAMETERS_A_TASK));
    tasks.map(task).find_first(Result::is_err).unwrap_or(Ok(()))
}

/// One derivative of every span, in Bézier form.
struct Table {
    breaks: Vec<f64>,
    /// For each span, `degree + 1` homogeneous points times their binomials.
    coefficients: Vec<DVec4>,
    degree: usize,
    is_rational: bool,
}

impl Table {
    /// `None` for too few parameters, and for a derivative that is no polynomial or is zero.
    fn new(net: &Net, order: usize, parameters: usize) -> Option<Self> {
        let (degree, is_rational) = (net.degree.checked_sub(order)?, net.weights.is_some());
        if (is_rational && order > 0) || parameters < TABLE_FROM * net.points.len() {
            return None;
        }
        let (mut breaks, mut coefficients) = (Vec::new(), Vec::new());
        for span in net.spans() {
            let points = net.derived_bezier(span.first, DVec3::ZERO, order);
            coefficients.extend(points.iter().zip(BINOMIALS[degree]).map(|(p, ways)| p * ways));
            breaks.push(span.start);
        }
        breaks.push(net.domain()[1]);
        Some(Self { breaks, coefficients, degree, is_rational })
    }

    /// The value at a parameter of the domain. `span` is a guess, and becomes the span that holds it.
    #[inline(always)]
    fn at(&self, parameter: f64, span: &mut usize) -> DVec3 {
        if !((self.breaks[*span] <= parameter) & (parameter < self.breaks[*span + 1])) {
            *span = self.breaks[1..self.breaks.len() - 1].partition_point(|&t| t <= parameter);
        }
        let (start, end) = (self.breaks[*span], self.breaks[*span + 1]);
        let t = (parameter - start) / (end - start);
        let coefficients = &self.coefficients[*span * (self.degree + 1)..][..=self.degree];
        // Horner's rule in 1 - t, as in `bernstein`.
        let (mut sum, mut power) = (coefficients[0], t);
        for coefficient in &coefficients[1..] {
            sum = sum * (1.0 - t) + coefficient * power;
            power *= t;
        }
        if self.is_rational { sum.xyz() / sum.w } else { sum.xyz() }
    }
}
