//! Points and polylines in the curves' own space.

use deboor::glam::{DAffine3, DQuat, DVec3};
use deboor::scene::{Polyline, Sampling, Summary, TessellateOptions};
use deboor::{Curve, Error, Scene, Style, cpu};
use fastrand::Rng;
use serde_json::Value;

use crate::common::{Backend, gpu, scene_of};
use crate::{cases, deviation};

#[derive(Debug, Default)]
struct Line {
    curve: usize,
    points: Vec<DVec3>,
    parameters: Vec<f64>,
}

fn tessellate(backend: Backend, scene: &Scene, sampling: Sampling) -> (Vec<Line>, Summary) {
    let mut lines: Vec<Line> = Vec::new();
    let options = TessellateOptions::new(sampling).with_parameters(true);
    let sink = |part: Polyline| {
        if !part.continues {
            lines.push(Line { curve: part.curve, ..Line::default() });
        }
        let line = lines.last_mut().unwrap();
        line.points.extend(part.points);
        line.parameters.extend(part.parameters.unwrap());
        Ok::<_, Error>(())
    };
    let summary = match backend {
        Backend::Gpu | Backend::Stages => gpu().tessellate(scene, &options, sink),
        Backend::Cpu => cpu::tessellate(scene, &options, sink),
    };
    (lines, summary.unwrap())
}

fn assert_guarantee(scene: &Scene, tolerance: f64, name: &str) {
    let (lines, summary) = tessellate(Backend::Gpu, scene, Sampling::Tolerance(tolerance));
    assert_eq!(summary.tolerance, tolerance, "{name}");
    let traces: Vec<_> = scene
        .iter()
        .flat_map(|item| deviation::trace(&item.curve.net(), tolerance / 200.0))
        .collect();
    assert_eq!(traces.len(), lines.len(), "{name}");
    for (trace, line) in traces.iter().zip(&lines) {
        let found = deviation::deviation(trace, &line.points) / tolerance;
        assert!(found <= 1.005, "{name}: curve {} is off by {found} tolerances", line.curve);
    }
}

fn random_scene(seed: u64, count: usize) -> Scene {
    let mut rng = Rng::with_seed(seed);
    scene_of((0..count).map(|_| cases::random(&mut rng)), &Style::default())
}

#[test]
fn points_match_the_exact_cases() {
    for case in cases::exact() {
        let parameters: Vec<f64> = case.samples.iter().map(|sample| sample.0).collect();
        let points = gpu().evaluate(&case.curve, &parameters, 0).unwrap();
        for (found, (_, expected)) in points.into_iter().zip(case.samples) {
            cases::assert_near(found, expected, 2e-5 * cases::size(&case.curve), &case.name);
        }
    }
}

#[test]
fn derivatives_match_f64() {
    let arc = Curve::arc([3.0, 1.0], 2.0, 0.3, 4.0).unwrap();
    let cubic = Curve::bspline(3, cases::points(&mut Rng::with_seed(1), 7)).unwrap();
    for (curve, order) in [arc, cubic].iter().flat_map(|curve| (1..6).map(move |k| (curve, k))) {
        let parameters = cases::parameters(curve);
        let exact: Vec<_> =
            parameters.iter().map(|t| curve.derivative(*t, order).unwrap()).collect();
        let size = exact.iter().map(|value| value.length()).fold(1e-9, f64::max);
        let found = gpu().evaluate(curve, &parameters, order).unwrap();
        for (found, expected) in found.into_iter().zip(exact) {
            cases::assert_near(found, expected, 1e-4 * size, &format!("order {order}"));
        }
    }
}

#[test]
fn every_type_and_degree_keeps_the_tolerance_in_one_scene() {
    let exact = cases::exact().into_iter().map(|case| case.curve);
    assert_guarantee(&scene_of(exact, &Style::default()), 0.01, "exact cases");
    assert_guarantee(&random_scene(1, 150), 0.003, "random curves");
}

#[test]
fn hard_curves_keep_their_tolerances() {
    let hard: Vec<Value> = serde_json::from_str(include_str!("../spline/hard.json")).unwrap();
    for case in hard {
        let curve = Curve::new(cases::definition(&case["curve"])).unwrap();
        let (tolerance, name) =
            (case["tolerance"].as_f64().unwrap(), case["name"].as_str().unwrap());
        assert_guarantee(&scene_of([curve], &Style::default()), tolerance, name);
    }
}

#[test]
fn a_tolerance_finer_than_f32_holds_far_from_the_origin() {
    let points = cases::points(&mut Rng::with_seed(2), 6).into_iter().map(|point| point + 5e6);
    assert_guarantee(&scene_of(Curve::bspline(3, points), &Style::default()), 2e-6, "far");
}

#[test]
fn equal_steps_agree_with_the_cpu() {
    let scene = random_scene(3, 60);
    let [gpu, cpu] = [Backend::Gpu, Backend::Cpu]
        .map(|backend| tessellate(backend, &scene, Sampling::Segments(5)));
    assert_eq!((gpu.0.len(), gpu.1.segments), (cpu.0.len(), 5 * cpu.1.spans));
    for (ours, theirs) in gpu.0.iter().zip(&cpu.0) {
        assert_eq!((ours.curve, ours.points.len()), (theirs.curve, theirs.points.len()));
        for (index, (a, b)) in ours.points.iter().zip(&theirs.points).enumerate() {
            cases::assert_near(*a, *b, 2e-4, &format!("curve {}", ours.curve));
            assert!((ours.parameters[index] - theirs.parameters[index]).abs() < 1e-5);
        }
    }
}

#[test]
fn vertices_follow_affine_maps_and_stay_in_the_convex_hull() {
    let (mut rng, mut scene) = (Rng::with_seed(4), random_scene(3, 60));
    let (lines, _) = tessellate(Backend::Gpu, &scene, Sampling::Segments(4));
    let items: Vec<_> = scene.iter().cloned().collect();
    for line in &lines {
        for direction in cases::points(&mut rng, 8) {
            let most =
                |points: &[DVec3]| points.iter().map(|p| p.dot(direction)).fold(f64::MIN, f64::max);
            assert!(most(&line.points) <= most(items[line.curve].curve.net().points) + 1e-3);
        }
    }

    let (scale, shift) = (DVec3::new(2.0, -0.5, 3.0), DVec3::new(1e3, -7.0, 40.0));
    let map = DAffine3::from_scale_rotation_translation(scale, DQuat::from_rotation_x(1.0), shift);
    items.iter().for_each(|item| scene.transform(item.id, map).unwrap());
    let (mapped, _) = tessellate(Backend::Gpu, &scene, Sampling::Segments(4));
    let points = |lines: Vec<Line>| lines.into_iter().flat_map(|line| line.points);
    for (before, after) in points(lines).zip(points(mapped)) {
        cases::assert_near(after, map.transform_point3(before), 1e-3, "mapped");
    }
}
