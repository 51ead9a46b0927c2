//! Derivatives, bases, lengths and distances.

use std::f64::consts::TAU;

use deboor::glam::{DVec3, dvec3};
use deboor::spline::*;
use fastrand::Rng;

use crate::cases::{self, assert_near, parameters, size};

/// Many points in each span, short of its end.
fn dense(curve: &Curve, steps: u32) -> Vec<Vec<DVec3>> {
    let along = |span: Span| {
        let at = |i| span.start + (span.end - span.start) * f64::from(i) / f64::from(steps);
        (0..=steps).map(|i| curve.point(at(i).min(span.end.next_down())).unwrap()).collect()
    };
    curve.net().spans().map(along).collect()
}

#[test]
fn each_derivative_is_the_slope_of_the_one_before() {
    for (name, curve) in cases::all().into_iter().filter(|(name, _)| !name.contains("extreme")) {
        let span = curve.net().spans().last().unwrap();
        let (t, step) = (span.start.midpoint(span.end), 1e-5 * (span.end - span.start));
        for order in 1..=curve.degree() + 2 {
            let [before, after] =
                [t - step, t + step].map(|t| curve.derivative(t, order - 1).unwrap());
            let found = curve.derivative(t, order).unwrap();
            let slack = 1e-5 * found.length() + 1e-12 * (before.length() + size(&curve)) / step;
            assert_near(found, (after - before) / (2.0 * step), slack, &name);
        }
    }
}

#[test]
fn huge_orders_end_quickly() {
    let line = Curve::polyline([DVec3::ZERO, DVec3::X]).unwrap();
    assert_eq!(line.derivative(0.5, usize::MAX), Ok(DVec3::ZERO));
    assert!(Curve::circle(DVec3::ZERO, 1.0).unwrap().derivative(0.3, usize::MAX).is_err());
}

#[test]
fn bases_are_non_negative_and_sum_to_one() {
    for (name, curve) in cases::all().into_iter().filter(|(_, c)| c.type_name() != "interpolated") {
        for t in parameters(&curve) {
            let basis = curve.basis(t, 0).unwrap();
            assert!(basis.iter().all(|term| term.1 >= 0.0), "{name}");
            assert!((basis.iter().map(|term| term.1).sum::<f64>() - 1.0).abs() < 1e-13, "{name}");
            for order in [0, 1] {
                let basis = curve.basis(t, order).unwrap();
                let sum: DVec3 = basis.iter().map(|&(i, value)| curve.points()[i] * value).sum();
                assert_near(sum, curve.derivative(t, order).unwrap(), 1e-9, &name);
            }
        }
    }
}

#[test]
fn a_point_acts_only_within_its_influence() {
    for (name, curve) in cases::all() {
        for index in 0..curve.points().len() {
            let (mut moved, ranges) = (curve.clone(), curve.influence(index).unwrap());
            moved.set_point(index, DVec3::splat(50.0)).unwrap();
            for span in curve.net().spans() {
                let t = span.start.midpoint(span.end);
                let is_inside = ranges.iter().any(|&[low, high]| low < t && t < high);
                assert!(is_inside || moved.point(t) == curve.point(t), "{name}");
            }
        }
    }
    let uniform = Curve::new(BSpline::new(3, [DVec3::ZERO; 10]).with_closed(true)).unwrap();
    assert_eq!(uniform.influence(5).unwrap(), [[3.0, 7.0]]);
    assert_eq!(uniform.influence(0).unwrap(), [[0.0, 2.0], [8.0, 10.0]]);
}

#[test]
fn degrees_and_continuities_are_those_promised() {
    for (name, curve) in cases::all().into_iter().filter(|(name, _)| !name.contains("extreme")) {
        let Definition::MultiDegree(promised) =
            curve.to_multidegree().unwrap().definition().into_owned()
        else {
            continue;
        };
        for (j, &degree) in promised.degrees.iter().enumerate() {
            let found = curve.true_degree(promised.breaks[j]).unwrap();
            assert!(found <= degree, "{name}");
            assert!(found == degree || degree > 3 || curve.points().len() < 5, "{name}");
        }
        for (&t, &order) in promised.breaks[1..].iter().zip(&promised.continuity) {
            assert!(curve.continuity(t).unwrap() >= Some(order), "{name} at {t}");
        }
    }
}

#[test]
fn a_line_crosses_a_curve_no_more_often_than_its_polygon() {
    let mut rng = Rng::with_seed(6);
    for (name, curve) in cases::all().into_iter().filter(|(_, c)| c.type_name() != "interpolated") {
        let samples = dense(&curve, 12).concat();
        for _ in 0..10 {
            let (normal, offset) =
                (cases::points(&mut rng, 1)[0].normalize(), rng.f64() * 6.0 - 3.0);
            let crossings = |points: &[DVec3]| {
                let around = points.iter().chain(points.first().filter(|_| curve.is_closed()));
                let sides: Vec<bool> = around.map(|point| point.dot(normal) > offset).collect();
                sides.windows(2).filter(|pair| pair[0] != pair[1]).count()
            };
            assert!(crossings(&samples) <= crossings(curve.points()), "{name}");
        }
    }
}

#[test]
fn a_circle_has_its_length_curvature_and_tangents() {
    let circle = Curve::circle([0.0, 0.0], 2.0).unwrap();
    assert!((circle.length() - 2.0 * TAU).abs() < 1e-12);
    for t in parameters(&circle) {
        assert!((circle.curvature(t).unwrap() - 0.5).abs() < 1e-13);
        assert_near(
            circle.tangent(t).unwrap(),
            DVec3::Z.cross(circle.point(t).unwrap()) / 2.0,
            1e-14,
            "tangent",
        );
    }
    for (i, point) in (0..).zip(circle.equally_spaced(7).unwrap()) {
        let angle = TAU * f64::from(i) / 7.0;
        assert_near(point, 2.0 * dvec3(angle.cos(), angle.sin(), 0.0), 1e-11, "heptagon");
    }
    assert!((circle.nearest([0.0, 0.0]).unwrap().distance - 2.0).abs() < 1e-14);
    assert_near(circle.nearest([3.0, 4.0]).unwrap().point, dvec3(1.2, 1.6, 0.0), 1e-14, "nearest");
}

#[test]
fn zero_speed() {
    // (t², t³) over [−1, 1], with its cusp off the halving points.
    let points = [[1.0, -1.0], [-1.0 / 3.0, 1.0], [-1.0 / 3.0, -1.0], [1.0, 1.0]];
    let cusp = Curve::bspline(3, points).unwrap().trimmed(0.0, 0.85).unwrap();
    let arm = |t: f64| ((4.0 + 9.0 * t * t).powf(1.5) - 8.0) / 27.0;
    assert!((cusp.length() - arm(1.0) - arm(0.7)).abs() < 1e-10);
    let lazy = Curve::bspline(3, [[0, 0], [0, 0], [3, 4], [3, 4]]).unwrap();
    for t in [0.0, 1.0] {
        assert_near(lazy.tangent(t).unwrap(), dvec3(0.6, 0.8, 0.0), 1e-15, "limit");
        assert!(lazy.curvature(t).is_err());
    }
    let dot = Curve::bspline(2, [DVec3::ONE; 3]).unwrap();
    assert!(dot.tangent(0.5).is_err() && dot.length() == 0.0);
    assert_eq!(dot.equally_spaced(2).unwrap(), [DVec3::ONE; 2]);
}

#[test]
fn extreme_weights_do_not_hide_length() {
    let corner =
        BSpline::new(2, [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]]).with_weights([1.0, 1e9, 1.0]);
    assert!((Curve::new(corner).unwrap().length() - 7.0).abs() < 1e-6);
}

#[test]
fn lengths_and_nearest_points_agree_with_dense_samples() {
    let mut rng = Rng::with_seed(7);
    for (name, curve) in cases::all().into_iter().step_by(2) {
        let (samples, length) = (dense(&curve, 300), curve.length());
        let chords: f64 =
            samples.iter().flat_map(|s| s.windows(2)).map(|p| p[0].distance(p[1])).sum();
        assert!(chords <= length * (1.0 + 1e-11) && chords >= length * 0.999, "{name}");
        let t = curve.parameters_at_lengths(&[0.37 * length]).unwrap()[0];
        let part = curve.trimmed(curve.domain()[0], t).unwrap();
        assert!((part.length() - 0.37 * length).abs() < 1e-9 * length, "{name}");
        assert!(curve.parameters_at_lengths(&[1.01 * length]).is_err());
        for target in cases::points(&mut rng, 3) {
            let nearest = curve.nearest(target).unwrap();
            let sampled =
                samples.iter().flatten().map(|p| p.distance(target)).fold(f64::MAX, f64::min);
            assert!(nearest.distance <= sampled + 1e-12 * size(&curve), "{name}");
            let sides = [nearest.parameter, nearest.parameter.next_down().max(curve.domain()[0])];
            let is_there =
                |t| curve.point(t).unwrap().distance(nearest.point) < 1e-8 * size(&curve);
            assert!(sides.into_iter().any(is_there), "{name}");
        }
    }
}
