//! The tolerance in pixels, under every kind of camera.

use deboor::glam::{DVec2, DVec3};
use deboor::gpu::Headless;
use deboor::spline::BSpline;
use deboor::{Camera, Curve, Style, View};
use fastrand::Rng;

use crate::cases;
use crate::common::*;

const SIZE: [u32; 2] = [320, 200];

#[test]
fn the_tolerance_holds_fitted_in_perspective_and_among_the_curves() {
    let mut rng = Rng::with_seed(3);
    let scene = scene_of((0..24).map(|_| cases::random(&mut rng)), &Style::default());
    let cameras = [
        Camera::default().fit(scene.bounds()),
        Camera::default().with_direction([1.0, 2.0, -1.0]).fit(scene.bounds()),
        Camera::window([-2.0, -1.0], [3.0, 2.0]),
        Camera::perspective([20.0, 10.0, 30.0], DVec3::ZERO),
        Camera::perspective([0.5, 0.3, 0.2], [4.0, 1.0, 0.0]).with_fov(80.0).with_near(0.05),
    ];
    for (camera, backend) in cameras.into_iter().flat_map(|c| BACKENDS.map(|b| (c, b))) {
        let view = View::new(camera, SIZE);
        let picture = backend.render(&scene, &view);
        assert_eq!(picture.tolerance, 0.25, "{backend:?}");
        assert_within(&picture, &scene, &view, 600);
    }
}

#[test]
fn the_tolerance_holds_at_any_zoom_with_few_segments() {
    let cubic = Curve::bspline(3, cases::points(&mut Rng::with_seed(5), 9)).unwrap();
    let survey = Curve::circle([5e6, 4e6], 30.0).unwrap();
    for (curve, deepest) in [(cubic, 9), (survey, 5)] {
        let scene = scene_of([curve.clone()], &Style::default());
        let [start, end] = curve.domain();
        let at = start + (end - start) * 0.437;
        let speed = curve.derivative(at, 1).unwrap().truncate().length();
        for (power, backend) in (2..=deepest).flat_map(|power| BACKENDS.map(|b| (power, b))) {
            let width = 20.0 / 10_f64.powi(power);
            let view = View::new(Camera::orthographic(curve.point(at).unwrap(), [width; 2]), SIZE);
            let picture = backend.render(&scene, &view);
            let reach = 3.0 * width / speed;
            let found = stray(&picture, 0, &trace(&curve, [at - reach, at + reach], 2000, &view));
            assert!(found <= 0.255, "{backend:?} strays {found} px at 1e{power}");
            assert!((1..200).contains(&picture.segments), "{picture:?} at 1e{power}");
            assert!(opacity(&picture, 160, 100) + opacity(&picture, 159, 100) > 0.2);
        }
    }
}

#[test]
fn random_close_ups_keep_the_tolerance() {
    let mut checked = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let degree = [1, 2, 3, 7][rng.usize(..4)];
        let far = if rng.bool() { 0.0 } else { 1e5 };
        let points = cases::points(&mut rng, degree + 40).into_iter().map(|point| point + far);
        let ratio = [1.0, 10.0, 1e4][rng.usize(..3)];
        let weights: Vec<_> = (0..degree + 40).map(|_| f64::powf(ratio, rng.f64())).collect();
        let curve = Curve::new(BSpline::new(degree, points).with_weights(weights)).unwrap();
        // The middle of a span, a joint, and the border between two chunks.
        let spans: Vec<_> = curve.net().spans().collect();
        let at =
            [spans[5].start.midpoint(spans[5].end), spans[9].end, spans[32].start][rng.usize(..3)];
        let (target, direction) =
            (curve.point(at).unwrap(), cases::points(&mut rng, 1)[0].normalize());
        let size = 10_f64.powf(-2.0 - rng.f64() * if far == 0.0 { 6.0 } else { 2.5 });
        let camera = match rng.u8(0..3) {
            0 => Camera::orthographic(target, [size; 2]).with_direction(direction),
            1 => Camera::perspective(target + direction * size, target),
            _ => Camera::perspective(target + direction * size * 100.0, target).with_fov(0.5),
        };
        let view = View::new(camera, SIZE);

        // Follow the curve until it has left the view on both sides.
        let leaves = |t: f64| {
            let pixel = curve.point(t).ok().and_then(|point| view.project(point));
            pixel.is_none_or(|pixel| pixel.length() > 700.0)
        };
        let side = |sign: f64| {
            let end = (0..70).map(|i| at + sign * 1e-15 * 1.7_f64.powi(i)).find(|t| leaves(*t))?;
            curve.point(end).is_ok().then(|| trace(&curve, [at.min(end), at.max(end)], 1500, &view))
        };
        let (Some(before), Some(after)) = (side(-1.0), side(1.0)) else { continue };
        let seen = [before, after].concat();
        for backend in BACKENDS {
            let picture = backend.render(&scene_of([curve.clone()], &Style::default()), &view);
            let found = missing(&picture, 0, &seen);
            assert!(found <= 0.255, "seed {seed}: {backend:?} misses by {found} px");
            assert!(
                picture.tolerance == 0.25 && picture.segments < 900,
                "seed {seed}: {picture:?}"
            );
        }
        checked += 1;
    }
    assert!(checked > 70);
}

#[test]
fn every_adapter_trims_curves_whose_empty_spans_differ() {
    let mut rng = Rng::with_seed(7);
    let curves = (0..16).map(|_| {
        let mut intervals = cases::lengths(&mut rng, 12, 0.0);
        (0..4).filter(|_| rng.bool()).for_each(|third| intervals[3 * third] = 0.0);
        let spline = BSpline::new(3, cases::points(&mut rng, 12)).with_intervals(intervals);
        Curve::new(spline.with_closed(true)).unwrap()
    });
    let scene = scene_of(curves, &Style::default());
    let view = View::new(Camera::window([-1.0, -1.0], [2.0, 1.0]), SIZE);
    let adapters = Headless::adapters();
    assert!(!adapters.is_empty(), "GPU tests need an adapter; scripts/test installs one");
    for adapter in adapters {
        let mut gpu = Headless::with_adapter(&adapter, adapter.limits()).unwrap();
        for drawn in [&scene, &enlarged(&scene)] {
            assert_within(&gpu.render(drawn, &view, &options()).unwrap(), &scene, &view, 400);
        }
    }
}

#[test]
fn hidden_curves_cost_nothing_and_wide_strokes_reach_in() {
    let line = || Curve::polyline([[-10.0, 0.0], [-10.0, 64.0]]);
    for backend in BACKENDS {
        let thin = backend.render(&scene_of(line(), &Style::default()), &pixels(64));
        assert_eq!(thin.segments, 0);
        let wide = scene_of(line(), &Style::new(deboor::Color::BLACK, 30.0));
        let wide = backend.render(&wide, &pixels(64));
        assert_eq!([4, 5].map(|x| opacity(&wide, x, 32)), [1.0, 0.0]);
    }
}

#[test]
fn a_line_through_the_near_plane_is_cut_and_one_behind_the_eye_is_dropped() {
    let through = Curve::polyline([[0.0, -1.0, -50.0], [0.0, -1.0, 50.0]]).unwrap();
    let behind = Curve::polyline([[-1.0, 0.1, 2.0], [1.0, 0.1, 2.0]]).unwrap();
    let scene = scene_of([through, behind], &Style::new(deboor::Color::BLACK, 2.0));
    let view = View::new(Camera::perspective(DVec3::ZERO, DVec3::NEG_Z), [64, 64]);
    for backend in BACKENDS {
        let picture = backend.render(&scene, &view);
        assert!((35..64).all(|y| opacity(&picture, 32, y) == 1.0), "{backend:?}");
        assert!((0..32).all(|y| (0..64).all(|x| opacity(&picture, x, y) == 0.0)), "{backend:?}");
    }
}

#[test]
fn tiny_spans_merge_and_no_curve_disappears() {
    let mut rng = Rng::with_seed(6);
    let start = |index: u32| DVec2::new((index % 8).into(), (index / 8).into()) * 7.0 + 6.0;
    let curves = (0..64).map(|index| walk(&mut rng, start(index), 0.07, 4 + 4 * index as usize));
    let scene = scene_of(curves, &Style::default());
    let spans: usize = scene.iter().map(|item| item.curve.span_count()).sum();
    for backend in BACKENDS {
        let picture = backend.render(&scene, &pixels(64));
        assert!(4 * picture.segments <= spans as u64, "{backend:?}: {picture:?}");
        assert_within(&picture, &scene, &pixels(64), 3);
    }
}
