//! One curve at many parameters, against de Boor's algorithm at each.

use deboor::glam::DVec3;
use deboor::spline::{BSpline, MAX_DEGREE};
use deboor::{Curve, cpu};
use fastrand::Rng;

fn evaluate(curve: &Curve, parameters: &[f64], order: usize) -> Result<Vec<[f64; 3]>, String> {
    let mut values = vec![[0.0; 3]; parameters.len()];
    cpu::evaluate(curve, parameters, order, &mut values).map_err(|error| error.to_string())?;
    Ok(values)
}

#[test]
fn every_degree_and_order_agrees_also_at_knots_and_jumps() {
    let mut rng = Rng::with_seed(15);
    for (degree, weights) in (1..=MAX_DEGREE).flat_map(|degree| [(degree, 0), (degree, 30)]) {
        let points: Vec<_> = (0..30).map(|_| [(); 3].map(|()| rng.f64())).collect();
        let mut knots: Vec<_> = (0..31 + degree).map(|_| f64::from(rng.u8(..16))).collect();
        knots.sort_by(f64::total_cmp);
        let weights: Vec<_> = (0..weights).map(|_| 0.5 + rng.f64()).collect();
        let definition = BSpline::new(degree, points).with_knots(knots).with_weights(weights);
        let curve = Curve::new(definition).unwrap();
        let [start, end] = curve.domain();
        let inside = (0..200).map(|_| start + rng.f64() * (end - start));
        let breaks = curve.net().spans().flat_map(|span| [span.start, span.end]);
        let parameters: Vec<_> = inside.chain(breaks).collect();
        for order in [0, 1, 2, degree, degree + 1] {
            for (found, &t) in evaluate(&curve, &parameters, order).unwrap().iter().zip(&parameters)
            {
                let expected = curve.derivative(t, order).unwrap();
                let off = expected.distance(DVec3::from(*found)) / (1.0 + expected.length());
                assert!(off < 1e-12, "degree {degree}, order {order} at {t}: {off:e}");
            }
        }
    }
}

#[test]
fn parameters_outside_wrap_or_snap_or_fail() {
    let corners = [[0, 0], [2, 0], [2, 2], [0, 2]];
    let (open, closed) = (Curve::polyline(corners).unwrap(), Curve::polygon(corners).unwrap());
    for copies in [1, 20_000] {
        let found = evaluate(&closed, &[-0.5, 9.0, f64::NAN].repeat(copies), 0).unwrap();
        assert_eq!(found[..2], [[0.0, 1.0, 0.0], [2.0, 0.0, 0.0]]);
        assert!(found[2].iter().all(|coordinate| coordinate.is_nan()));
        assert!(evaluate(&closed, &[f64::INFINITY].repeat(copies), 0).is_err());
        let found = evaluate(&open, &[3_f64.next_up()].repeat(copies), 0).unwrap();
        assert_eq!(found[0], [0.0, 2.0, 0.0]);
        let parameters = [[0.5].repeat(copies), vec![3.5], [7.0].repeat(copies)].concat();
        assert!(evaluate(&open, &parameters, 0).unwrap_err().starts_with("parameter 3.5 is"));
    }
}
