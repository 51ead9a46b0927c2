//! The tolerance in pixels, under every kind of camera.

use deboor::glam::{DVec2, DVec3};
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
