//! Validation, expansion and evaluation.

use deboor::glam::{DAffine3, DVec2, DVec3, Vec2, dvec3};
use deboor::spline::*;
use serde_json::Value;

use crate::cases::{self, assert_near, assert_part, parameters, size};

#[test]
fn matches_the_exact_samples() {
    for case in cases::exact() {
        let (first, last) = (case.samples[0].0, case.samples.last().unwrap().0);
        assert_eq!(case.curve.domain(), [first, last], "{}", case.name);
        let size = case.samples.iter().map(|s| s.1.abs().max_element()).fold(0.0, f64::max);
        for (t, expected) in case.samples {
            assert_near(case.curve.point(t).unwrap(), expected, 1e-12 * size, &case.name);
        }
    }
}

#[test]
fn nets_are_well_formed() {
    for (name, curve) in cases::all() {
        let net = curve.net();
        assert_eq!(net.knots.len(), net.points.len() + net.degree + 1, "{name}");
        assert!(net.knots.is_sorted(), "{name}");
        assert_eq!(net.spans().count(), curve.span_count(), "{name}");
        assert_eq!(Curve::new(curve.definition().into_owned()).unwrap(), curve, "{name}");
        if curve.is_closed() {
            let [start, end] = curve.domain().map(|t| curve.point(t).unwrap());
            assert_near(start, end, 1e-12 * size(&curve), &name);
            assert_eq!(net.spans().filter(|span| span.starts_run).count(), 1, "{name}");
        }
    }
}

#[test]
fn hard_curves_equal_their_plain_forms() {
    let hard: Vec<Value> = serde_json::from_str(include_str!("hard.json")).unwrap();
    for case in hard {
        let name = case["name"].as_str().unwrap();
        let curve = Curve::new(cases::definition(&case["curve"])).expect(name);
        assert!(parameters(&curve).iter().all(|&t| curve.point(t).unwrap().is_finite()), "{name}");
        let parts =
            cases::list(&case["same_as"], |json| Curve::new(cases::definition(json)).unwrap());
        match &parts[..] {
            [] => {}
            [plain] if plain.domain() == curve.domain() => assert_part(&curve, plain, 1e-8, name),
            [line] => assert_eq!(curve.points(), line.points(), "{name}"),
            [left, right, ..] => {
                assert_eq!(curve.point(0.5), left.point(0.5));
                assert_eq!(curve.point(1.0), right.point(0.0));
                assert!(curve.net().spans().all(|span| span.starts_run));
            }
        }
    }
}

#[test]
fn invalid_curves_name_their_field() {
    let invalid: Vec<Value> = serde_json::from_str(include_str!("invalid.json")).unwrap();
    let for_the_reader = ["mixed-2d-3d", "misspelt-field", "unknown-type"];
    for case in invalid.iter().filter(|case| case["says"][0] == "curve 1") {
        let name = case["name"].as_str().unwrap();
        if !for_the_reader.contains(&name) {
            let message =
                Curve::new(cases::definition(&case["curve"])).expect_err(name).to_string();
            for word in &case["says"].as_array().unwrap()[1..] {
                assert!(message.contains(word.as_str().unwrap()), "{name}: {message}");
            }
        }
    }
}

#[test]
fn numbers_that_f64_cannot_work_with_are_refused() {
    let points = [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0], [3.0, 2.0], [4.0, 0.0]];
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX] {
        let line = || BSpline::new(1, &points[..2]);
        let edges = [Some(Label::new(bad, 1))];
        let definitions: [(&str, Definition); 8] = [
            ("points", BSpline::new(1, [[0.0, bad], [1.0, 1.0]]).into()),
            ("knots", line().with_knots([0.0, 0.0, bad, bad]).into()),
            ("weights", line().with_weights([1.0, bad]).into()),
            ("intervals", line().with_intervals([1.0, bad]).into()),
            ("edges", Md::new(&points[..2]).with_edges(edges).into()),
            ("breaks", Tensioned::new(points).with_breaks([0.0, 1.0, bad]).into()),
            ("mu", Tensioned::new(points).with_mu([bad]).into()),
            ("end_tangent", Interpolated::new(points).with_end_tangent([bad, 0.0]).into()),
        ];
        for (field, definition) in definitions {
            let message = Curve::new(definition).expect_err(field).to_string();
            assert!(message.starts_with(field), "{message}");
        }
    }
    assert!(
        Curve::new(BSpline::new(2, points).with_intervals([1.0, 1e-20, 1.0, 1.0, 1.0])).is_err()
    );
    assert!(Curve::new(BSpline::new(2, points).with_intervals([0.0, 1.0, 1.0, 1.0, 0.0])).is_err());
}

#[test]
fn parameters_outside_the_domain_are_errors() {
    let line = Curve::polyline([Vec2::ZERO, Vec2::ONE]).unwrap();
    for t in [-1e-300, 1.0 + f64::EPSILON, f64::NAN] {
        assert!(matches!(line.point(t), Err(Error::OutsideDomain { .. })));
    }
}

#[test]
fn affine_maps_commute_with_evaluation() {
    let map = DAffine3::from_cols_array(&[2., 1., 0., -1., 3., 0.5, 0., 0.25, -1., 5., 6., 7.]);
    for (name, curve) in cases::all() {
        let image = curve.transformed(map).unwrap();
        for t in parameters(&curve) {
            let expected = map.transform_point3(curve.point(t).unwrap());
            assert_near(image.point(t).unwrap(), expected, 1e-11 * size(&image), &name);
        }
    }
}

#[test]
fn bounds_are_tight_and_inside_the_hull() {
    for (name, curve) in cases::all() {
        let grow = |[low, high]: [DVec3; 2], point| [low.min(point), high.max(point)];
        let empty = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        let at = |span: Span, i: f64| {
            (span.start + (span.end - span.start) * i / 400.0).min(span.end.next_down())
        };
        let samples =
            curve.net().spans().flat_map(|span| (0..=400).map(move |i| at(span, f64::from(i))));
        let sampled = samples.map(|t| curve.point(t).unwrap()).fold(empty, grow);
        let (bounds, size) = (curve.bounds(), size(&curve));
        let holds = |outer: [DVec3; 2], inner: [DVec3; 2]| {
            (outer[0] - inner[0]).max(inner[1] - outer[1]).max_element() <= 1e-12 * size
        };
        assert!(holds(bounds, sampled), "{name}: {bounds:?} against {sampled:?}");
        assert_near(bounds[0], sampled[0], 5e-4 * size, &name);
        assert_near(bounds[1], sampled[1], 5e-4 * size, &name);
        if curve.type_name() != "interpolated" {
            assert!(holds(curve.points().iter().copied().fold(empty, grow), bounds), "{name}");
        }
    }
}

#[test]
fn circles_and_arcs_are_round() {
    let center = dvec3(1.0, 2.0, 3.0);
    let (circle, arc) =
        (Curve::circle(center, 5.0).unwrap(), Curve::arc(center, 5.0, 1.0, -4.0).unwrap());
    for curve in [&circle, &arc] {
        for t in parameters(curve) {
            assert!((curve.point(t).unwrap().distance(center) - 5.0).abs() < 1e-14);
        }
    }
    assert_near(circle.point(1.0).unwrap(), dvec3(1.0, 7.0, 3.0), 0.0, "quarter");
    let end = center + 5.0 * dvec3(3f64.cos(), -3f64.sin(), 0.0);
    assert_near(arc.point(3.0).unwrap(), end, 1e-14, "end");
}

#[test]
fn chains_pass_through_their_points() {
    let points = cases::points(&mut fastrand::Rng::with_seed(1), 12);
    let mut curves = vec![(3, Curve::bezier_chain(3, &points[..10]).unwrap())];
    curves.extend([1, 2, 3, 4, 6].map(|step| (step, Curve::bezier_loop(step, &points).unwrap())));
    for alpha in [0.0, 0.5, 1.0] {
        curves.push((1, Curve::catmull_rom_chain(&points, alpha).unwrap()));
        curves.push((1, Curve::catmull_rom_loop(&points, alpha).unwrap()));
    }
    for (step, curve) in curves {
        for (i, span) in curve.net().spans().enumerate() {
            assert_near(curve.point(span.start).unwrap(), points[step * i], 1e-13, "start");
            assert_near(curve.point(span.end).unwrap(), points[step * (i + 1) % 12], 1e-13, "end");
        }
    }
    let uniform = Curve::catmull_rom_chain(&points, 0.0).unwrap();
    let middle = (9.0 * (points[1] + points[2]) - points[0] - points[3]) / 16.0;
    assert_near(uniform.point(1.5).unwrap(), middle, 1e-13, "the four-point rule");
}

#[test]
fn a_curve_is_small() {
    assert!(size_of::<Curve>() <= 64);
}

#[test]
fn public_types_cross_threads() {
    fn shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}
    shareable::<(Curve, Definition, Net, Span, Nearest, Error)>();
    shareable::<(Surface, SurfaceDefinition, Mesh)>();
}

#[test]
fn an_interpolant_drops_a_point_that_repeats_but_for_rounding() {
    let around = |i: u8| DVec2::from_angle(std::f64::consts::TAU * f64::from(i) / 8.0);
    let curve = Curve::new(Interpolated::new((0..=8).map(around)).with_closed(true)).unwrap();
    assert_eq!(curve.points().len(), 8);
    let points = [DVec2::X, around(8), around(1), around(2)];
    assert_eq!(Curve::catmull_rom_chain(points, 0.5).unwrap().span_count(), 2);
}
