//! Fit, pan, zoom and orbit.

use deboor::glam::{DVec2, DVec3};
use deboor::scene::{Navigation, Up};
use deboor::{Curve, Scene, Style};

fn navigation(low: [f64; 3], high: [f64; 3], up: Up) -> Navigation {
    let mut navigation = Navigation::new(Some([low.into(), high.into()]), up);
    navigation.resize([800, 600], 1.0);
    navigation
}

#[test]
fn flat_data_is_seen_face_on_and_other_data_in_3d() {
    let cases = [
        ([2.0, 1.0, 0.0], Up::Y, DVec3::X, DVec3::Y),
        ([2.0, 1.0, 0.0], Up::Z, DVec3::X, DVec3::Y),
        ([2.0, 1.0, 0.0], Up::NegativeY, DVec3::X, DVec3::NEG_Y),
        ([2.0, 0.0, 1.0], Up::Z, DVec3::X, DVec3::Z),
        ([2.0, 0.0, 1.0], Up::Y, DVec3::X, DVec3::NEG_Z),
        ([0.0, 2.0, 1.0], Up::Z, DVec3::Y, DVec3::Z),
        ([0.0, 0.0, 0.0], Up::Y, DVec3::X, DVec3::Y),
    ];
    for (high, up, right, top) in cases {
        let navigation = navigation([0.0; 3], high, up);
        let pixel = |point: DVec3| navigation.view().project(point).unwrap();
        let direction = |axis| (pixel(axis) - pixel(DVec3::ZERO)).normalize().round();
        assert!(!navigation.is_3d());
        assert_eq!([direction(right), direction(top)], [DVec2::X, DVec2::NEG_Y], "{high:?} {up}");
    }
    assert!(navigation([0.0; 3], [2.0, 1.0, 0.5], Up::Y).is_3d());
}

#[test]
fn fitted_data_fills_a_window_of_any_shape() {
    for (depth, size) in
        [(0.0, [900, 100]), (0.0, [100, 900]), (5.0, [900, 100]), (5.0, [100, 900])]
    {
        let mut navigation = navigation([1.0, 1.0, 0.0], [4.0, 2.0, depth], Up::Z);
        navigation.resize(size, 1.0);
        let corners =
            (0..8).map(|i| [[1.0, 4.0][i % 2], [1.0, 2.0][i / 2 % 2], [0.0, depth][i / 4]]);
        let pixels = corners.map(|corner| navigation.view().project(corner).unwrap());
        let reaches = pixels.map(|pixel| (pixel / navigation.middle() - 1.0).abs().max_element());
        assert!((0.85..0.95).contains(&reaches.fold(0.0, f64::max)));
    }
}

#[test]
fn what_is_under_the_pointer_stays_there() {
    for depth in [0.0, 3.0] {
        let mut navigation = navigation([1e5, 0.0, 0.0], [1e5 + 4.0, 2.0, depth], Up::Y);
        navigation.orbit(DVec2::new(40.0, 900.0));
        let (from, to) = (DVec2::new(700.0, 50.0), DVec2::new(100.0, 300.0));
        let point = navigation.view().unproject(from, [1e5 + 2.0, 1.0, depth / 2.0]).unwrap();
        navigation.zoom(from, 1000.0);
        assert!(navigation.view().project(point).unwrap().distance(from) < 1e-3);
        navigation.pan(from, to);
        assert!(navigation.view().project(point).unwrap().distance(to) < 1e-3);
        for factor in [f64::INFINITY, 0.0] {
            navigation.zoom(to, factor);
            assert!(navigation.view().unproject(from, point).is_some_and(DVec3::is_finite));
        }
    }
}

#[test]
fn input_that_is_not_finite_changes_nothing() {
    let mut navigation = navigation([0.0; 3], [1.0; 3], Up::Y);
    let view = navigation.view();
    navigation.orbit(DVec2::NAN);
    navigation.pan(DVec2::ZERO, DVec2::INFINITY);
    navigation.zoom(DVec2::NAN, 2.0);
    navigation.zoom(DVec2::ZERO, f64::NAN);
    assert_eq!(navigation.view(), view);
}

#[test]
fn a_plan_with_a_stray_height_is_seen_from_above() {
    let mut scene = Scene::new();
    for y in 0..20 {
        let z = if y == 7 { 500 } else { 0 };
        scene.add(Curve::polyline([[0, y, z], [30, y, z]]).unwrap(), Style::default()).unwrap();
    }
    let navigation = Navigation::for_scene(&scene, Up::Z);
    assert!(!navigation.is_3d());
    assert_eq!(navigation.view().camera.direction(), DVec3::NEG_Z);
}
