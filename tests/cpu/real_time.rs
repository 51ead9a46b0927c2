//! `cpu::Tessellator`.

use deboor::cpu::{Polylines, Tessellator};
use deboor::glam::{Vec2, Vec3A};

use super::*;

fn widen(output: &Polylines<Vec3A>, origin: DVec3) -> Vec<Vec<DVec3>> {
    let line = |points: &[Vec3A]| points.iter().map(|point| origin + point.as_dvec3()).collect();
    output.iter().map(|(_, points)| line(points)).collect()
}

/// Curves of every kind in turn, so that all kernels follow each other.
fn mixed_scene(seed: u64, count: usize, centre: DVec3, size: f64) -> Scene {
    let mut rng = Rng::with_seed(seed);
    scene_of((0..count).map(|_| {
        let degree = if rng.bool() { rng.usize(1..=3) } else { rng.usize(1..=15) };
        let ratio = rng.choice([1.0, 1.0, 1.0, 1.5, 50.0, 1e12]).unwrap();
        random_curve(&mut rng, degree, centre, size, ratio)
    }))
}

#[test]
fn the_tolerance_holds_at_many_magnitudes() {
    let mut output = Polylines::new();
    for (seed, size) in [(1, 1e-25), (2, 1.0), (3, 2000.0), (4, 1e25)] {
        let scene = mixed_scene(seed, 40, DVec3::splat(size), size);
        let tessellator = Tessellator::new(&scene);
        for tolerance in [1e-3 * size, 0.1 * size] {
            let summary = tessellator.tessellate(tolerance, &mut output).unwrap();
            assert_eq!(summary.tolerance, tolerance);
            assert_eq!(summary.segments as usize, output.vertices().len() - output.ends().len());
            let lines = widen(&output, DVec3::ZERO);
            let error = worst(&scene, lines.iter().map(Vec::as_slice), tolerance);
            assert!((0.5..=SLACK).contains(&error), "size {size}: {error} tolerances");
        }
    }
}

#[test]
fn plane_vertices_leave_z_out() {
    let mut scene = mixed_scene(5, 60, DVec3::ZERO, 100.0);
    let mut output = Polylines::<Vec2>::new();
    Tessellator::new(&scene).tessellate(0.25, &mut output).unwrap();
    let flatten = deboor::glam::DAffine3::from_scale(DVec3::new(1.0, 1.0, 0.0));
    for id in scene.iter().map(|item| item.id).collect::<Vec<_>>() {
        scene.transform(id, flatten).unwrap();
    }
    let line = |points: &[Vec2]| points.iter().map(|p| p.as_dvec2().extend(0.0)).collect();
    let lines: Vec<Vec<DVec3>> = output.iter().map(|(_, points)| line(points)).collect();
    assert!(worst(&scene, lines.iter().map(Vec::as_slice), 0.25) <= SLACK);
    let closed: Vec<bool> = scene.iter().map(|item| item.curve.is_closed()).collect();
    assert!(output.iter().all(|(curve, line)| !closed[curve] || line.first() == line.last()));
}

#[test]
fn what_f32_cannot_resolve_is_reported_and_an_origin_mends_it() {
    let centre = DVec3::new(5e6, -9e6, 0.0);
    let scene = mixed_scene(6, 20, centre, 10.0);
    let mut output = Polylines::new();
    let mut met = |origin, tolerance| {
        let tessellator = Tessellator::with_origin(&scene, origin).unwrap();
        let met = tessellator.tessellate(tolerance, &mut output).unwrap().tolerance;
        assert!(worst(&scene, widen(&output, origin).iter().map(Vec::as_slice), met) <= SLACK);
        met
    };
    assert!((0.5..10.0).contains(&met(DVec3::ZERO, 0.005)));
    assert_eq!(met(centre, 0.005), 0.005);
    assert!(met(centre, 1e-300) < 0.005);
    assert!(Tessellator::<Vec2>::with_origin(&scene, [f64::NAN, 0.0, 0.0]).is_err());
}

#[test]
fn batches_and_threads_do_not_show_in_the_output() {
    let wave = |i: u32| [f64::from(i % 1000), f64::from(i * 7 % 11)];
    let curves = [(3, 70_000), (1, 5000), (5, 4500), (2, 9)];
    let scene = scene_of(curves.map(|(degree, count)| BSpline::new(degree, (0..count).map(wave))));
    let run = || {
        let mut output = Polylines::<Vec3A>::new();
        Tessellator::new(&scene).tessellate(0.25, &mut output).unwrap();
        widen(&output, DVec3::ZERO)
    };
    let lines = with_threads(3, run);
    assert!(lines == with_threads(1, run));
    assert!(worst(&scene, lines.iter().map(Vec::as_slice), 0.25) <= SLACK);
}

#[test]
fn a_bad_tolerance_keeps_the_output_and_an_empty_scene_clears_it() {
    let tessellator = Tessellator::new(&scene_of([BSpline::new(1, [[1.0, 2.0], [3.0, 4.0]])]));
    let mut output = Polylines::<Vec2>::new();
    tessellator.tessellate(1.0, &mut output).unwrap();
    for tolerance in [0.0, -1.0, f64::NAN] {
        assert!(tessellator.tessellate(tolerance, &mut output).is_err());
    }
    assert_eq!(output.vertices(), [Vec2::new(1.0, 2.0), Vec2::new(3.0, 4.0)]);
    Tessellator::new(&Scene::new()).tessellate(1.0, &mut output).unwrap();
    assert_eq!((output.vertices().len(), output.iter().len()), (0, 0));
}

#[test]
fn the_finest_tolerance_holds_and_one_long_span_does_not_spoil_it() {
    let mut output = Polylines::new();
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let degree = [2, 3, 3, 3, 5, 15][seed as usize];
        let long = random_curve(&mut rng, degree, DVec3::ZERO, 1e6, 1.0 + (seed % 4 / 3) as f64);
        let short = BSpline::new(1, (0..2000).map(|i| [f64::from(i), 0.0]));
        let scene = scene_of([long, short]);
        let met = Tessellator::new(&scene).tessellate(1e-9, &mut output).unwrap().tolerance;
        assert!(met < 0.3 * degree as f64, "degree {degree}: {met}");
        assert!(worst(&scene, widen(&output, DVec3::ZERO).iter().map(Vec::as_slice), met) <= SLACK);
    }
}

#[test]
fn an_update_equals_starting_over() {
    let mut rng = Rng::with_seed(7);
    // Some curves reach over several batches.
    let curve = |rng: &mut Rng| {
        let (degree, count) =
            (rng.usize(1..=4), if rng.u8(..25) == 0 { 5000 } else { rng.usize(5..60) });
        let points: Vec<_> =
            (0..count).map(|i| [f64::from(i as u32 % 500), 9.0 * rng.f64()]).collect();
        Curve::new(BSpline::new(degree, points).with_closed(rng.bool())).unwrap()
    };
    let (mut scene, mut output, mut expected) =
        (Scene::new(), Polylines::<Vec2>::new(), Polylines::new());
    let mut tessellator = Tessellator::new(&scene);
    let mut ids: Vec<_> =
        (0..120).map(|_| scene.add(curve(&mut rng), Style::default()).unwrap()).collect();
    for round in 0..150 {
        for _ in 0..rng.usize(1..4) {
            let longest =
                *ids.iter().max_by_key(|id| scene.get(**id).unwrap().curve.points().len()).unwrap();
            let id = if rng.u8(..3) == 0 { longest } else { ids[rng.usize(..ids.len())] };
            let count = scene.get(id).unwrap().curve.points().len();
            match rng.u8(..10) {
                0 => ids.push(scene.add(curve(&mut rng), Style::default()).unwrap()),
                1 => drop(scene.replace(id, curve(&mut rng)).unwrap()),
                2 => scene.set_visible(id, rng.bool()).unwrap(),
                3 if id != longest || rng.u8(..4) == 0 => {
                    scene.remove(id).unwrap();
                    ids.retain(|other| *other != id);
                }
                4 => scene.set_point(id, rng.usize(..3), [7.0, rng.f64()]).unwrap(),
                _ => scene.set_point(id, rng.usize(..count), [250.0, rng.f64()]).unwrap(),
            }
        }
        if round == 100 {
            scene = scene.clone();
        }
        tessellator.update(&scene);
        let found = tessellator.tessellate(0.5, &mut output).unwrap();
        let fresh = Tessellator::new(&scene).tessellate(0.5, &mut expected).unwrap();
        assert_eq!((found.curves, found.spans), (fresh.curves, fresh.spans), "round {round}");
        assert_eq!(output.iter().len(), expected.iter().len());
        let places =
            scene.iter().enumerate().filter(|(_, item)| item.visible).map(|(place, _)| place);
        assert!(output.iter().map(|line| line.0).eq(places));
        for ((_, found), (_, fresh)) in output.iter().zip(expected.iter()) {
            // Batches end elsewhere, and their rounding may move a count or halve a long span.
            let near = |a: &[Vec2], b: &[Vec2]| {
                let wide = |line: &[Vec2]| {
                    line.iter().map(|p| p.as_dvec2().extend(0.0)).collect::<Vec<_>>()
                };
                deviation::deviation(&wide(a), &wide(b)) <= 1.0
            };
            assert!(found == fresh || near(found, fresh), "round {round}");
            assert_eq!((found[0], found.last()), (fresh[0], fresh.last()));
        }
    }
}
