//! Numbers that differ in their last bits give the same answers.

use deboor::glam::DVec3;
use deboor::spline::*;
use fastrand::Rng;

use crate::cases::{self, assert_near};

const POINTS: [[i32; 2]; 6] = [[0, 0], [2, 3], [4, 4], [5, 1], [7, 2], [9, 0]];

fn cubic(a: f64, b: f64) -> BSpline {
    BSpline::new(3, POINTS).with_knots([0.0, 0.0, 0.0, 0.0, a, b, 1.0, 1.0, 1.0, 1.0])
}

/// Seeded curves of every type, each with one of its inner breaks.
fn curves_with_a_break() -> Vec<(String, Curve, f64)> {
    let mut rng = Rng::with_seed(14);
    let with_break = |index: usize| {
        let curve = cases::random(&mut rng);
        let knot = rng.choice(curve.net().spans().skip(1).collect::<Vec<_>>())?.start;
        Some((format!("{} {index}", curve.type_name()), curve, knot))
    };
    (0..300).filter_map(with_break).collect()
}

#[track_caller]
fn assert_close(found: DVec3, expected: DVec3, name: &str) {
    assert_near(found, expected, 1e-7 * (1.0 + expected.length()), name);
}

#[test]
fn a_trim_beside_a_knot_is_the_trim_at_it() {
    for (name, curve, knot) in curves_with_a_break() {
        let [start, end] = curve.domain();
        for (side, near) in [knot.next_down(), knot.next_up().next_up()].into_iter().enumerate() {
            let range = |t| if side == 0 { [t, end] } else { [start, t] };
            let [exact, found] =
                [knot, near].map(|t| curve.trimmed(range(t)[0], range(t)[1]).unwrap());
            assert_eq!(found.span_count(), exact.span_count(), "{name}");
            assert!(found.domain()[0] <= near && near <= found.domain()[1], "{name}");
            for order in 0..2 {
                let expected = exact.derivative(knot, order).unwrap();
                assert_close(found.derivative(near, order).unwrap(), expected, &name);
            }
        }
    }
}

#[test]
fn a_trim_at_knots_that_nearly_meet_keeps_the_tangent_and_all_that_is_drawn() {
    let curve = Curve::new(cubic(0.4, 0.4_f64.next_up())).unwrap();
    let part = curve.trimmed(0.4, 1.0).unwrap();
    assert_close(part.derivative(0.4, 1).unwrap(), curve.derivative(0.4, 1).unwrap(), "tangent");
    let knots = [0.0, 0.0, 0.4, 0.4_f64.next_up(), 1.0, 1.0];
    let step = Curve::new(BSpline::new(1, &POINTS[..4]).with_knots(knots)).unwrap();
    assert_eq!(step.trimmed(0.4, 1.0).unwrap().points(), &step.points()[1..]);
}

#[test]
fn a_knot_beside_a_knot_is_that_knot() {
    for (name, curve, knot) in curves_with_a_break() {
        let exact = curve.with_knots_inserted(&[knot]);
        for near in [knot.next_down(), knot.next_up()] {
            assert_eq!(curve.with_knots_inserted(&[near]), exact, "{name}");
            if let Ok(finer) = &exact {
                assert_eq!(finer.with_knot_removed(near).ok(), finer.with_knot_removed(knot).ok());
            }
        }
    }
    let curve = Curve::new(cubic(0.5, 0.7)).unwrap();
    let double = curve.with_knots_inserted(&[0.3, 0.1 + 0.2]).unwrap();
    assert_eq!(double, curve.with_knots_inserted(&[0.3, 0.3]).unwrap());
    assert_eq!(double.with_knot_removed(0.1 + 0.2).unwrap().points().len(), 7);
}

#[test]
fn knots_are_merged_only_where_nothing_is_drawn_between_them() {
    let merged = |curve: BSpline| Curve::new(curve).unwrap().with_near_knots_merged();
    assert_eq!(merged(cubic(0.3, 0.1 + 0.2)), Curve::new(cubic(0.3, 0.3)).ok());
    assert_eq!(merged(cubic(0.3, 0.3 + 1e-12)), None);
    assert_eq!(merged(cubic(1e-20, 2e-20)), None);
    let step = BSpline::new(1, &POINTS[..4]).with_knots([0.0, 0.0, 0.3, 0.1 + 0.2, 1.0, 1.0]);
    assert_eq!(merged(step), None);
    let ring = |sliver| BSpline::new(3, POINTS).with_intervals([0.1, sliver, 0.1, 0.2, 0.1, 0.1]);
    assert_eq!(merged(ring(0.1 + 0.2 - 0.3)), Curve::new(ring(0.0)).ok());
    assert_eq!(merged(ring(1e-12)), None);
}

#[test]
fn a_rational_hodograph_has_no_spike_where_knots_nearly_meet() {
    for gap in [1e-9, 1e-13, 1e-16] {
        let curve = cubic(0.4, 0.4 + gap).with_weights([1.0, 2.0, 0.5, 3.0, 1.0, 1.0]);
        let curve = Curve::new(curve).unwrap();
        let found = curve.hodograph().unwrap().point(0.4).unwrap();
        assert_close(found, curve.derivative(0.4 - 1e-15, 1).unwrap(), "hodograph");
    }
}

#[test]
fn reversing_keeps_breaks_that_nearly_meet_apart() {
    let breaks = [0.0, 1e-20, 0.1, 0.1_f64.next_up(), 0.9, 1.0];
    let lines = MultiDegree::new(POINTS, [1; 5], [0; 4]).with_breaks(breaks);
    let lines = Curve::new(lines).unwrap();
    for curve in [lines.to_bspline().unwrap(), lines] {
        let reversed = curve.reversed().unwrap();
        assert_eq!((reversed.span_count(), reversed.domain()), (5, [0.0, 1.0]));
    }
}

#[test]
fn weights_that_are_equal_but_for_rounding_are_none() {
    let curve = cubic(0.3, 0.7).with_weights([0.3, 0.1 + 0.2, 0.3, 0.3, 0.3, 0.3]);
    let curve = Curve::new(curve).unwrap();
    assert_eq!(curve.to_multidegree().unwrap().type_name(), "multidegree");
    assert_eq!(curve.hodograph().unwrap().degree(), 2);
}

#[test]
fn only_rounding_is_snapped_to_the_domain() {
    for count in [10, 1000, 1_000_000] {
        let ring = BSpline::new(1, vec![[0, 0]; count]).with_intervals(vec![0.1; count]);
        let (curve, end) = (Curve::new(ring).unwrap(), count as f64 / 10.0);
        assert!(curve.point(curve.snap_to_domain(end)).is_ok(), "{count}");
        assert_eq!(curve.snap_to_domain(0.3 - 0.1 - 0.2), 0.0);
        for parameter in [-1e-9 * end, 0.5, end * (1.0 + 1e-9), f64::INFINITY] {
            assert_eq!(curve.snap_to_domain(parameter), parameter);
        }
        assert!(curve.snap_to_domain(f64::NAN).is_nan());
    }
}

#[cfg(feature = "gpu")]
#[test]
fn the_gpu_has_the_derivatives_where_knots_nearly_meet() {
    let mut gpu = deboor::gpu::Headless::new().unwrap();
    let gaps = [(0.4, 1e-4), (0.4, 1e-7), (0.4, 1e-9), (0.4, 1e-16), (1e-30, 1e-45)];
    for ((knot, gap), weights) in gaps.iter().flat_map(|gap| [(gap, 0), (gap, 6)]) {
        let mut curve = cubic(*knot, knot + gap);
        curve.knots[..4].fill(knot - 0.4);
        let curve = Curve::new(curve.with_weights(&[1.0, 2.0, 0.5, 3.0, 1.0, 1.0][..weights]));
        let (curve, places) = (curve.unwrap(), [*knot, knot + gap / 2.0, knot + gap]);
        for order in 0..=4 {
            for (found, t) in gpu.evaluate(&curve, &places, order).unwrap().into_iter().zip(places)
            {
                let expected = curve.derivative(t, order).unwrap();
                let name = format!("order {order}, gap {gap:e}, {weights} weights");
                assert_near(found, expected, 1e-4 * expected.length(), &name);
            }
        }
    }
}
