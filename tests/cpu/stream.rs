//! `cpu::tessellate`.

use deboor::glam::{DAffine3, DMat3};

use super::*;

const ARCH: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];

fn points_of(lines: &[Line]) -> impl Iterator<Item = &[DVec3]> {
    lines.iter().map(|line| &line.points[..])
}

#[test]
fn the_tolerance_holds_for_all_degrees_magnitudes_and_weights() {
    let mut rng = Rng::with_seed(1);
    let mut tightest: f64 = 0.0;
    for degree in 1..=15 {
        for ratio in [1.0, 1.0, 1.9, 30.0, 1e6, 1e12] {
            let size = 10f64.powi(rng.i32(-60..20));
            let centre = DVec3::new(1.0, -0.7, 0.2) * size * 10f64.powi(rng.i32(-1..8));
            let tolerance = size * 10f64.powf(-1.0 - 2.5 * rng.f64());
            let scene = scene_of([random_curve(&mut rng, degree, centre, size, ratio)]);
            let (lines, summary) = tessellate(&scene, Sampling::Tolerance(tolerance)).unwrap();
            assert_eq!(summary.tolerance, tolerance);
            let error = worst(&scene, points_of(&lines), tolerance);
            assert!(error <= SLACK, "degree {degree}, weights 1:{ratio}: {error} tolerances");
            tightest = tightest.max(error);
        }
    }
    assert!(tightest > 0.9, "the bound is never near: {tightest}");
}

#[test]
fn vertices_lie_at_their_parameters_and_in_the_hull() {
    let mut rng = Rng::with_seed(2);
    for (degree, ratio) in (1..=15).flat_map(|degree| [(degree, 1.0), (degree, 20.0)]) {
        let scene = scene_of([random_curve(&mut rng, degree, DVec3::ZERO, 1.0, ratio)]);
        let net = scene.iter().next().unwrap().curve.net();
        let (lines, _) = tessellate(&scene, Sampling::Tolerance(1e-3)).unwrap();
        let direction = DVec3::new(rng.f64(), rng.f64(), rng.f64()) - 0.5;
        let extent = net.points.iter().map(|point| point.dot(direction)).fold(f64::MIN, f64::max);
        for line in &lines {
            assert!(line.parameters.is_sorted());
            for (&point, &t) in line.points.iter().zip(&line.parameters) {
                let spans = net.spans().filter(|span| (span.start..=span.end).contains(&t));
                let mut truths = spans.map(|span| {
                    deviation::span_point(
                        &net,
                        span.first,
                        (t - span.start) / (span.end - span.start),
                    )
                });
                assert!(
                    truths.any(|truth| truth.distance(point) < 1e-11),
                    "degree {degree} at {t}"
                );
                assert!(point.dot(direction) <= extent + 1e-14);
            }
        }
        let has = |t| lines.iter().any(|line| line.parameters.contains(&t));
        assert!(net.spans().all(|span| has(span.start) && has(span.end)));
        assert!(!net.closed || lines[0].points.first() == lines[0].points.last());
    }
}

#[test]
fn equal_steps_commute_with_affine_maps_and_report_their_deviation() {
    let mut rng = Rng::with_seed(3);
    for (degree, ratio) in (1..=15).flat_map(|degree| [(degree, 1.0), (degree, 5.0)]) {
        let mut scene = scene_of([random_curve(&mut rng, degree, DVec3::ZERO, 1.0, ratio)]);
        let (before, summary) = tessellate(&scene, Sampling::Segments(7)).unwrap();
        assert_eq!(summary.segments, 7 * summary.spans);
        let bound = summary.tolerance.max(1e-9);
        assert!(worst(&scene, points_of(&before), bound) <= SLACK);

        let matrix = DMat3::from_cols_array(&std::array::from_fn(|_| rng.f64() - 0.5));
        let map = DAffine3::from_mat3_translation(matrix, DVec3::new(3.0, -1.0, 2.0));
        let id = scene.iter().next().unwrap().id;
        scene.transform(id, map).unwrap();
        let (after, _) = tessellate(&scene, Sampling::Segments(7)).unwrap();
        for (old, new) in points_of(&before).flatten().zip(points_of(&after).flatten()) {
            assert!(map.transform_point3(*old).distance(*new) < 1e-13);
        }
    }
}

#[test]
fn a_parabola_takes_fewer_segments_than_equal_steps() {
    // y = x² on [-1, 1] needs 10 equal steps, and the integral of √(κ / 8ε) along it is 8.4.
    let scene = scene_of([BSpline::new(2, [[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]])]);
    let (lines, summary) = tessellate(&scene, Sampling::Tolerance(0.0101)).unwrap();
    assert_eq!((summary.curves, summary.spans, summary.segments), (1, 1, 9));
    assert!(lines[0].points.iter().all(|point| (point.y - point.x * point.x).abs() < 1e-15));
}

#[test]
fn a_circle_takes_nearly_the_fewest_segments_and_no_slivers() {
    let mut scene = Scene::new();
    scene.add(Curve::circle([3.0, 4.0], 1.0).unwrap(), Style::default()).unwrap();
    for tolerance in [1e-2, 1e-4, 1e-6, 1e-9] {
        let (lines, summary) = tessellate(&scene, Sampling::Tolerance(tolerance)).unwrap();
        let fewest = 4.0 * (std::f64::consts::FRAC_PI_4 / (1.0 - tolerance).acos()).ceil();
        assert!(summary.segments as f64 <= 1.06 * fewest + 4.0, "{}: {fewest}", summary.segments);
        for [a, b] in lines[0].points.array_windows() {
            let sag = 1.0 - a.midpoint(*b).distance(DVec3::new(3.0, 4.0, 0.0));
            assert!((0.02 * tolerance..=tolerance).contains(&sag), "{sag} of {tolerance}");
        }
    }
}

#[test]
fn every_degree_takes_nearly_the_fewest_segments() {
    let mut rng = Rng::with_seed(4);
    for (degree, ratio) in [2, 3, 4, 5, 9].into_iter().flat_map(|n| [(n, 1.0), (n, 3.0)]) {
        let scene =
            scene_of((0..8).map(|_| random_curve(&mut rng, degree, DVec3::ZERO, 1.0, ratio)));
        // The longest chords that samples allow, one after the other.
        let mut fewest = 0;
        for net in scene.iter().map(|item| item.curve.net()) {
            for span in net.spans() {
                let at = |i: u32| deviation::span_point(&net, span.first, f64::from(i) / 2000.0);
                let mut rest = &(0..=2000).map(at).collect::<Vec<_>>()[..];
                while rest.len() > 1 {
                    let fits = |end: usize| {
                        let chord = (rest[end] - rest[0]).normalize();
                        (1..16)
                            .all(|i| (rest[end * i / 16] - rest[0]).cross(chord).length() <= 1e-3)
                    };
                    rest =
                        &rest[(2..rest.len()).take_while(|&end| fits(end)).last().unwrap_or(1)..];
                    fewest += 1;
                }
            }
        }
        let found = tessellate(&scene, Sampling::Tolerance(1e-3)).unwrap().1.segments;
        assert!(
            found as f64 <= 1.12 * f64::from(fewest),
            "{degree}, {ratio}: {found} for {fewest}"
        );
    }
}

#[test]
fn plane_curves_with_cusps_and_hairpins_keep_the_tolerance() {
    let mut rng = Rng::with_seed(5);
    let curves = (0..600).map(|index| {
        let (degree, height) = (2 + index % 4, rng.choice([0.0, 0.01, 1.0]).unwrap());
        let points: Vec<_> = (0..degree + 3)
            .map(|_| [f64::from(rng.u8(..4)), height * f64::from(rng.u8(..4))])
            .collect();
        let weights: Vec<_> =
            points.iter().map(|_| 1.0 + 3.0 * rng.f64()).filter(|_| index % 3 == 0).collect();
        BSpline::new(degree, points).with_weights(weights).with_closed(index % 5 == 0)
    });
    let scene = scene_of(curves);
    for tolerance in [0.3, 0.01] {
        let (lines, _) = tessellate(&scene, Sampling::Tolerance(tolerance)).unwrap();
        assert!(lines.iter().map(|line| line.curve).eq(0..600));
        assert!(worst(&scene, points_of(&lines), tolerance) <= SLACK);
    }
}

#[test]
fn an_unevenly_parametrised_span_that_is_nearly_straight_takes_few_segments() {
    let scene = scene_of([BSpline::new(3, [[0.0, 0.0], [1.0, 0.0], [2.0, 2.0], [2000.0, 0.0]])]);
    let (lines, summary) = tessellate(&scene, Sampling::Tolerance(0.25)).unwrap();
    assert!(summary.segments <= 3 && worst(&scene, points_of(&lines), 0.25) <= SLACK);
}

#[test]
fn a_straight_cubic_is_one_segment_unless_it_overshoots() {
    let segments = |x: [f64; 4]| {
        let scene = scene_of([BSpline::new(3, x.map(|x| [x, 2.0 * x]))]);
        let (lines, summary) = tessellate(&scene, Sampling::Tolerance(0.01)).unwrap();
        assert!(worst(&scene, points_of(&lines), 0.01) <= SLACK);
        summary.segments
    };
    assert_eq!(segments([0.0, 0.0, 9.0, 9.0]), 1);
    assert!(segments([0.0, -10.0, 180.0, 60.0]) > 1);
    assert!(segments([0.0, 150.0, -150.0, 0.0]) > 1);
}

#[test]
fn extreme_weights_stay_cheap() {
    for weights in [[1.0, 1e12, 1.0, 1.0], [1e12, 1.0, 1e6, 1.0], [1e-150, 1e150, 1e150, 1e-150]] {
        let scene = scene_of([BSpline::new(3, ARCH).with_weights(weights)]);
        let (lines, summary) = tessellate(&scene, Sampling::Tolerance(1e-3)).unwrap();
        assert!(summary.segments < 2100, "{weights:?}: {}", summary.segments);
        assert!(weights[0] < 1.0 || summary.segments < 200, "{weights:?}: {}", summary.segments);
        assert!(lines[0].points.iter().all(|point| point.is_finite()));
        assert!(tessellate(&scene, Sampling::Segments(4)).unwrap().1.tolerance > 0.1);
    }
}

#[test]
fn a_curve_too_small_to_square_keeps_its_segments() {
    let segments = |scale: f64| {
        let scene = scene_of([BSpline::new(3, ARCH.map(|point| point.map(|x| x * scale)))]);
        tessellate(&scene, Sampling::Tolerance(1e-3 * scale)).unwrap().1.segments
    };
    assert_eq!(segments(1e-250), segments(1.0));
}

#[test]
fn jumps_split_hidden_curves_are_left_out_and_ends_are_exact() {
    let points = [[0.1, 0.7], [1e3, 0.3], [0.2, 0.9], [5.3, 5.1]];
    let jump = BSpline::new(1, points).with_knots([0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
    let mut scene = scene_of([BSpline::new(3, ARCH), jump, BSpline::new(3, [[3.0, 4.0]; 4])]);
    let first = scene.iter().next().unwrap().id;
    scene.set_visible(first, false).unwrap();
    let (lines, summary) = tessellate(&scene, Sampling::Tolerance(0.1)).unwrap();
    let line = |curve, ends: &[[f64; 2]], parameters: [f64; 2]| Line {
        curve,
        points: ends.iter().map(|&[x, y]| DVec3::new(x, y, 0.0)).collect(),
        parameters: parameters.into(),
    };
    let expected = [
        line(1, &points[..2], [0.0, 1.0]),
        line(1, &points[2..], [1.0, 2.0]),
        line(2, &[[3.0, 4.0]; 2], [0.0, 1.0]),
    ];
    assert_eq!(lines, expected);
    assert_eq!((summary.curves, summary.spans), (2, 3));
}

#[test]
fn long_outputs_come_in_small_parts_on_any_number_of_threads() {
    let long = BSpline::new(2, (0..10_000).map(|i| [f64::from(i), f64::from(i % 3)]));
    for (scene, steps) in [(scene_of([BSpline::new(3, ARCH)]), 200_000), (scene_of([long]), 20)] {
        let sampling = Sampling::Segments(steps);
        let (one, _) = with_threads(1, || tessellate(&scene, sampling)).unwrap();
        let (three, _) = with_threads(3, || tessellate(&scene, sampling)).unwrap();
        assert!(one == three && one.len() == 1);
        assert!(one[0].points.is_sorted_by(|a, b| a.x < b.x));
        let options = TessellateOptions::new(sampling);
        let is_small = |part: deboor::scene::Polyline<'_>| {
            assert!(part.points.len() <= 1 << 16 && part.parameters.is_none());
            Ok::<_, Error>(())
        };
        cpu::tessellate(&scene, &options, is_small).unwrap();
    }
}

#[test]
fn the_sinks_error_ends_the_work() {
    let options = TessellateOptions::new(Sampling::Segments(4_000_000_000));
    let mut calls = 0;
    let result = cpu::tessellate(&scene_of([BSpline::new(3, ARCH)]), &options, |_| {
        calls += 1;
        Err(Box::<dyn std::error::Error>::from("the disk is full"))
    });
    assert_eq!((result.unwrap_err().to_string().as_str(), calls), ("the disk is full", 1));
}

#[test]
fn options_out_of_reach_are_refused_before_any_output() {
    let scene = scene_of(vec![BSpline::new(3, ARCH); 5000]);
    let tolerances = [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-200, 1e-15, 5e-13];
    let tolerances = tolerances.map(|value| (Sampling::Tolerance(value), "tolerance"));
    let segments = [0, 1_000_000].map(|value| (Sampling::Segments(value), "segments"));
    for (sampling, name) in tolerances.into_iter().chain(segments) {
        let options = TessellateOptions::new(sampling);
        let result = cpu::tessellate(&scene, &options, |_| panic!("{sampling:?} gave output"));
        assert!(matches!(result, Err(Error::Invalid { field, .. }) if field == name));
    }
}

#[test]
fn the_default_tolerance_suits_any_scene() {
    let line = scene_of([BSpline::new(1, [[0.0, 0.0], [3e4, 4e4]])]);
    assert_eq!(TessellateOptions::for_scene(&line).sampling, Sampling::Tolerance(5.0));
    for point in [[0.0, 0.0], [1e20, 3.0]] {
        let scene = scene_of([BSpline::new(3, [point; 4])]);
        let sampling = TessellateOptions::for_scene(&scene).sampling;
        assert_eq!(tessellate(&scene, sampling).unwrap().1.segments, 1);
    }
    let sampling = TessellateOptions::for_scene(&Scene::new()).sampling;
    assert_eq!(tessellate(&Scene::new(), sampling).unwrap().0, []);
}
