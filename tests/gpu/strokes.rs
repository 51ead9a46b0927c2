//! Pixels, against the area that a stroke covers.

use deboor::glam::DVec2;
use deboor::scene::{Cap, Dash, Paint, Picture, Unit};
use deboor::{Camera, Color, Curve, Scene, Style, View};

use crate::common::*;

const HALF_BLACK: Color = Color::rgba(0, 0, 0, 128);

fn line(from: [f64; 2], to: [f64; 2]) -> Curve {
    Curve::polyline([from, to]).unwrap()
}

fn draw(backend: Backend, curve: &Curve, style: &Style) -> Picture {
    backend.render(&scene_of([curve.clone()], style), &pixels(64).with_tolerance(0.02))
}

fn all_pixels() -> impl Iterator<Item = (u32, u32)> {
    (0..64).flat_map(|y| (0..64).map(move |x| (x, y)))
}

fn area(picture: &Picture) -> f64 {
    all_pixels().map(|(x, y)| opacity(picture, x, y)).sum()
}

/// The part of a pixel that lies within `radius` of the trace, from 64 samples.
fn covered((x, y): (u32, u32), trace: &[[DVec2; 2]], radius: f64) -> f64 {
    let corner = DVec2::new(x.into(), y.into());
    let near: Vec<_> = (trace.iter().copied())
        .filter(|ends| distance_to_segment(corner + 0.5, *ends) < radius + 0.8)
        .collect();
    let sample = |i: u32| corner + (DVec2::new((i % 8).into(), (i / 8).into()) + 0.5) / 8.0;
    (0..64).filter(|i| distance_to(sample(*i), &near) <= radius).count() as f64 / 64.0
}

#[test]
fn opacity_is_the_covered_part_of_a_pixel_at_any_width() {
    let circle = Curve::circle([31.7, 32.2], 22.0).unwrap();
    let trace = trace(&circle, circle.domain(), 400, &pixels(64));
    for (width, backend) in [0.2, 1.0, 2.5, 9.0].into_iter().flat_map(|w| BACKENDS.map(|b| (w, b)))
    {
        let picture = draw(backend, &circle, &Style::new(Color::BLACK, width as f32));
        let ratio = area(&picture) / (width * std::f64::consts::TAU * 22.0);
        assert!((ratio - 1.0).abs() < 0.02, "{backend:?} inks {ratio} of width {width}");
        for (x, y) in all_pixels() {
            let error = opacity(&picture, x, y) - covered((x, y), &trace, width / 2.0);
            assert!(error.abs() < 0.17, "{backend:?}, width {width}: ({x}, {y}) is off by {error}");
        }
    }
}

#[test]
fn the_legs_of_a_sharp_corner_keep_their_ink_far_from_it() {
    let spike = Curve::polyline([[0.0, 30.5], [400.0, 31.0], [0.0, 32.5]]).unwrap();
    for backend in BACKENDS {
        let picture = draw(backend, &spike, &Style::new(Color::BLACK, 2.0));
        assert!((0..64).all(|x| opacity(&picture, x, 31) > 0.99), "{backend:?}");
    }
}

#[test]
fn a_translucent_stroke_blends_once() {
    let short_steps = (0..300).map(|i| DVec2::from_angle(f64::from(i) / 60.0) * 12.0 + 32.0);
    let shapes = [
        Curve::polyline([[8.0, 10.0], [30.0, 52.0], [34.0, 12.0], [56.0, 40.0]]),
        Curve::polyline([[10.0, 30.0], [54.0, 32.0], [10.0, 34.0]]),
        Curve::polygon([[12.0, 12.0], [52.0, 12.0], [32.0, 50.0]]),
        Curve::bspline(3, [[8.0, 8.0], [90.0, 70.0], [-26.0, 70.0], [56.0, 8.0]]),
        Curve::circle([32.0, 32.0], 3.0),
        Curve::polyline(short_steps),
    ];
    for (shape, curve) in shapes.into_iter().map(Result::unwrap).enumerate() {
        let trace = trace(&curve, curve.domain(), 1200, &pixels(64));
        for backend in BACKENDS {
            let picture = draw(backend, &curve, &Style::new(HALF_BLACK, 12.0));
            for (x, y) in all_pixels() {
                let inside = distance_to(DVec2::new(x.into(), y.into()) + 0.5, &trace) < 5.3;
                let found = rgba(&picture, x, y)[3];
                let right = found <= 129 && (!inside || found >= 127);
                assert!(right, "{backend:?}, shape {shape}: ({x}, {y}) is {found}");
            }
        }
    }
}

#[test]
fn no_pixel_blends_twice_where_an_edge_runs_inside_its_own_stroke() {
    for (shift, backend) in (0..12).flat_map(|shift| BACKENDS.map(|b| (f64::from(shift), b))) {
        let points = [[20.0, 230.0 + shift], [640.0, 250.0], [640.0, 262.0], [20.0, 280.0]];
        let scene = scene_of(Curve::bspline(3, points), &Style::new(HALF_BLACK, 40.0));
        let picture = backend.render(&scene, &pixels(512));
        let darkest = picture.rgba.chunks(4).map(|pixel| pixel[3]).max();
        assert_eq!(darkest, Some(128), "{backend:?}, shift {shift}");
    }
}

#[test]
fn curves_blend_over_each_other_in_scene_order() {
    let mut scene = Scene::new();
    scene.add(line([0.0, 32.0], [64.0, 32.0]), Style::new(Color::rgb(255, 0, 0), 8.0)).unwrap();
    let blue = Style::new(Color::rgba(0, 0, 255, 51), 8.0);
    scene.add(line([32.0, 0.0], [32.0, 64.0]), blue).unwrap();
    for backend in BACKENDS {
        assert_eq!(rgba(&backend.render(&scene, &pixels(64)), 32, 32), [204, 0, 51, 255]);
    }
}

#[test]
fn each_cap_adds_its_own_area() {
    let caps = [(Cap::Butt, 0.0), (Cap::Square, 100.0), (Cap::Round, 25.0 * std::f64::consts::PI)];
    for ((cap, added), backend) in caps.into_iter().flat_map(|cap| BACKENDS.map(|b| (cap, b))) {
        let style = Style::new(Color::BLACK, 10.0).with_cap(cap);
        let found = area(&draw(backend, &line([20.0, 16.0], [44.0, 48.0]), &style));
        assert!((found - 400.0 - added).abs() < 2.0, "{backend:?}, {cap:?}: {found}");
    }
}

#[test]
fn dashes_follow_the_length_and_stay_put_when_the_start_is_culled() {
    let style = Style::default().with_cap(Cap::Butt).with_dash(Dash::new([5.0, 3.0], Unit::Pixels));
    // Uneven in its parameter, and several chunks long.
    let points = (0..100).map(|i| [f64::from(i * i) * 0.25, 0.5]);
    let scene = scene_of(Curve::bspline(3, points), &style);
    for (left, backend) in [0, 1003, 2101].into_iter().flat_map(|x| BACKENDS.map(|b| (x, b))) {
        let camera = Camera::window([f64::from(left), -32.0], [f64::from(left + 64), 32.0]);
        let picture = backend.render(&scene, &View::new(camera, [64, 64]));
        for x in 0..64 {
            let expected = f64::from(u8::from((left + x) % 8 < 5));
            let found = opacity(&picture, x, 31);
            assert!((found - expected).abs() < 0.05, "{backend:?}: {found} at {}", left + x);
        }
    }
}

#[test]
fn widths_and_dashes_in_world_units_scale_with_the_view() {
    let dash = Dash::new([1.0, 1.0], Unit::World);
    let style = Style::default().with_unit(Unit::World).with_cap(Cap::Butt).with_dash(dash);
    let scene = scene_of([line([-2.0, 0.0], [2.0, 0.0])], &style);
    for (scale, backend) in [4.0, 12.0].into_iter().flat_map(|s| BACKENDS.map(|b| (s, b))) {
        let flat = Camera::orthographic([0.0, 0.0], [64.0 / scale; 2]);
        let deep = Camera::perspective([0.0, 0.0, 32.0 / scale], [0.0, 0.0]).with_fov(90.0);
        for camera in [flat, deep] {
            let found = area(&backend.render(&scene, &View::new(camera, [64, 64])));
            assert!((found - 2.0 * scale * scale).abs() < 1.0, "{backend:?}: {found} at {scale}");
        }
    }
}

#[test]
fn the_pixel_ratio_scales_widths_and_dashes() {
    let style = |scale: f32| {
        Style::new(Color::BLACK, 1.5 * scale).with_dash(Dash::new([4.0 * scale; 2], Unit::Pixels))
    };
    let scene = |scale| scene_of(Curve::circle([32.0, 32.0], 33.0), &style(scale));
    for backend in BACKENDS {
        let found = backend.render(&scene(1.0), &pixels(64).with_pixel_ratio(2.0));
        let expected = backend.render(&scene(2.0), &pixels(64));
        assert!(found.rgba.iter().zip(&expected.rgba).all(|(a, b)| a.abs_diff(*b) <= 1));
    }
}

#[test]
fn colour_and_width_vary_along_a_curve() {
    let across = line([0.0, 32.0], [64.0, 32.0]);
    let gradient = Paint::Gradient([Color::rgb(255, 0, 0), Color::rgb(0, 0, 255)].into());
    for backend in BACKENDS {
        let picture =
            draw(backend, &across, &Style::new(gradient.clone(), 16.0).with_taper([1.0, 0.0]));
        assert!((area(&picture) - 512.0).abs() < 8.0, "{backend:?}: {}", area(&picture));
        let [red, _, blue, _] = rgba(&picture, 15, 32);
        assert!(red.abs_diff(193) <= 2 && blue.abs_diff(62) <= 2, "{backend:?}: {red}, {blue}");

        let style = Style::new(Paint::Direction { opacity: 255 }, 4.0);
        let picture = draw(backend, &line([8.0, 0.0], [56.0, 64.0]), &style);
        assert_eq!(rgba(&picture, 32, 32), [153, 204, 0, 255], "{backend:?}");
    }
}
