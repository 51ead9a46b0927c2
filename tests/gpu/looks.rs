//! Depth, joins, dashes, colour maps, clipping and light, on both back ends, against plain geometry.

use std::f64::consts::PI;

use deboor::glam::{DVec2, DVec3};
use deboor::gpu::Renderer;
use deboor::scene::{
    Cap, Clip, ColorBy, ColorMap, Coloring, Dash, Join, Picture, Series, Shading, Unit, Values,
};
use deboor::{Camera, Color, Curve, Scene, Style, View, cpu, wgpu};
use fastrand::Rng;

use crate::common::*;

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

fn scene<const N: usize>(lines: [(&[[i32; 3]], Style); N]) -> Scene {
    let mut scene = Scene::new();
    for (points, style) in lines {
        scene.add(Curve::polyline(points).unwrap(), style).unwrap();
    }
    scene
}

fn in_both_orders(scene: Scene) -> [Scene; 2] {
    let mut reversed = Scene::new();
    for item in scene.iter().rev() {
        reversed.add(item.curve.clone(), item.style.clone()).unwrap();
    }
    [scene, reversed]
}

fn ahead() -> View {
    View::new(Camera::perspective([50, 50, 150], [50, 50, 0]), [100, 100])
}

fn ink(picture: &Picture) -> f64 {
    picture.rgba.iter().skip(3).step_by(4).map(|alpha| f64::from(*alpha) / 255.0).sum()
}

#[track_caller]
fn assert_near(found: [u8; 4], expected: [u8; 4], backend: Backend) {
    let is_near = found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 4);
    assert!(is_near, "{backend:?}: {found:?}, not {expected:?}");
}

#[test]
fn the_nearer_curve_wins_in_any_order_and_cuts_no_halo() {
    let near = (&[[10, 11, 5], [90, 89, 5]][..], Style::new(RED, 7.0));
    let scenes =
        in_both_orders(scene([near, (&[[0, 50, -5], [100, 50, -5]], Style::new(BLUE, 7.0))]));
    for (backend, view) in BACKENDS.into_iter().flat_map(|b| [(b, pixels(100)), (b, ahead())]) {
        let pictures = scenes.each_ref().map(|scene| backend.render(scene, &view));
        assert!(pictures[0].rgba == pictures[1].rgba, "{backend:?}");
        for picture in pictures {
            assert_near(rgba(&picture, 50, 50), RED.to_array(), backend);
            assert!((30..70).all(|x| opacity(&picture, x, 50) > 0.98), "{backend:?}");
        }
    }
}

#[test]
fn a_curve_passes_both_before_and_behind_another_and_glass_shows_what_is_behind() {
    let weave = [[25, 5, 5], [25, 90, 5], [75, 90, -5], [75, 5, -5]];
    let bar = [[0, 50, 0], [100, 50, 0]];
    for (color, in_front) in
        [(RED, [255, 0, 0, 255]), (Color { a: 128, ..RED }, [128, 0, 127, 255])]
    {
        let scenes = in_both_orders(scene([
            (&weave, Style::new(color, 7.0)),
            (&bar, Style::new(BLUE, 7.0)),
        ]));
        for (backend, scene) in
            BACKENDS.into_iter().flat_map(|b| scenes.iter().map(move |s| (b, s)))
        {
            let picture = backend.render(scene, &pixels(100));
            assert_near(rgba(&picture, 25, 50), in_front, backend);
            assert_near(rgba(&picture, 75, 50), BLUE.to_array(), backend);
        }
    }
}

#[test]
fn scene_order_decides_in_one_plane_and_on_request() {
    let cross = |z| {
        scene([
            (&[[0, 0, z], [99, 99, z]], Style::new(RED, 7.0)),
            (&[[0, 50, 0], [99, 50, 0]], Style::new(BLUE, 7.0)),
        ])
    };
    let unordered = options().with_depth(false);
    let pictures = [
        Backend::Gpu.render(&cross(0), &ahead()),
        Backend::Cpu.render(&cross(0), &ahead()),
        gpu().render(&cross(9), &pixels(100), &unordered).unwrap(),
        cpu::render(&cross(9), &pixels(100), &unordered).unwrap(),
    ];
    assert_eq!(pictures.map(|picture| rgba(&picture, 50, 50)), [BLUE.to_array(); 4]);
}

/// Independent strands that cover a share s of the picture in all leave exp(-s) of it blank.
#[test]
fn strands_thinner_than_a_pixel_keep_their_weight() {
    let mut rng = Rng::with_seed(1);
    let strands = (0..400).map(|_| {
        let (along, away) = (DVec2::from_angle(PI * rng.f64()), 150.0 * rng.f64() - 75.0);
        let (middle, z) = (50.0 + along.perp() * away, rng.f64());
        Curve::polyline([-99.0, 99.0].map(|reach| (middle + along * reach).extend(z))).unwrap()
    });
    let scene = scene_of(strands.collect::<Vec<_>>(), &Style::new(RED, 0.3));
    for backend in BACKENDS {
        let share = ink(&backend.render(&scene, &pixels(100))) / 1e4;
        assert!(
            (share - (1.0 - (-400.0_f64 * 0.3 / 150.0).exp())).abs() < 0.03,
            "{backend:?}: {share}"
        );
    }
}

/// A wavy ring of short and long segments, which does not touch itself.
#[test]
fn joints_with_depth_neither_crack_nor_add_ink() {
    for (degree, count, width) in [(1, 7, 30.0), (3, 40, 24.0), (3, 40, 2.0), (1, 900, 0.3)] {
        let point = |i| {
            let angle = 2.0 * PI * f64::from(i) / f64::from(count);
            let radius = 200.0 + 15.0 * (5.0 * angle).sin();
            (250.0 + radius * DVec2::from_angle(angle)).extend(50.0 * angle.sin())
        };
        let ring = Curve::bspline(degree, (0..count).map(point).collect::<Vec<_>>()).unwrap();
        let segments = trace(&ring, ring.domain(), 12_000, &pixels(500));
        let length: f64 = segments.iter().map(|[a, b]| a.distance(*b)).sum();
        let picture = Backend::Gpu.render(&scene_of([ring], &Style::new(RED, width)), &pixels(500));
        let width = f64::from(width);
        let share = ink(&picture) / (length * width + PI * width * width / 4.0);
        assert!((share - 1.0).abs() < 0.025, "{width}: {share}");
        for &[a, b] in segments.iter().filter(|_| width > 4.0) {
            let inside = (b - a).normalize().perp() * (width / 2.0 - 1.6);
            for at in [a - inside, a, a + inside] {
                assert_eq!(opacity(&picture, at.x as u32, at.y as u32), 1.0, "{width}: {at}");
            }
        }
    }
}

/// Two legs of 40 px at a right angle, 20 px wide, cover 1500 px before the outer corner.
#[test]
fn each_join_adds_its_own_area_once() {
    let glass = Style::new(Color::rgba(0, 0, 0, 102), 20.0).with_cap(Cap::Butt);
    let joins = [
        (Join::Round, 4.0, 25.0 * PI),
        (Join::Miter, 1.5, 100.0),
        (Join::Miter, 1.4, 50.0),
        (Join::Bevel, 4.0, 50.0),
    ];
    for (backend, (join, limit, area)) in
        BACKENDS.into_iter().flat_map(|b| joins.map(|join| (b, join)))
    {
        let style = glass.clone().with_join(join).with_miter_limit(limit);
        let picture = backend
            .render(&scene([(&[[20, 30, 0], [60, 30, 0], [60, 70, 0]], style)]), &pixels(100));
        let added = ink(&picture) / 0.4 - 1500.0;
        assert!((added - area).abs() < 3.0, "{backend:?} {join:?} {limit}: {added}");
        assert!(picture.rgba.iter().all(|byte| *byte <= 103), "{backend:?} {join:?} blends twice");
    }
}

#[test]
fn a_smooth_bend_shows_no_join() {
    let bend = Curve::bspline(2, [[15, 40], [145, 50], [15, 60]]).unwrap();
    for backend in BACKENDS {
        let [round, miter] = [Join::Round, Join::Miter].map(|join| {
            backend.render(
                &scene_of([bend.clone()], &Style::new(RED, 16.0).with_join(join)),
                &pixels(100),
            )
        });
        assert!((ink(&round) - ink(&miter)).abs() < 2.0, "{backend:?}");
    }
}

#[test]
fn a_dash_beside_a_corner_is_the_stroke_of_its_own_piece() {
    let style =
        Style::new(RED, 12.0).with_cap(Cap::Butt).with_dash(Dash::new([20.0, 20.0], Unit::Pixels));
    // The second dash starts on the corner, or 2 px past it.
    for (start, second) in [(20, 30..50), (22, 32..52)] {
        let scene = scene([(&[[start, 30, 0], [60, 30, 0], [60, 65, 0]], style.clone())]);
        for backend in BACKENDS {
            let picture = backend.render(&scene, &pixels(100));
            for (x, y) in (0..100).flat_map(|x| (0..100).map(move |y| (x, y))) {
                let inside = ((start..start + 20).contains(&x) && (24..36).contains(&y))
                    || ((54..66).contains(&x) && second.contains(&y));
                let found = opacity(&picture, x as u32, 99 - y as u32);
                assert!(
                    (found - f64::from(inside)).abs() < 0.05,
                    "{backend:?} at {x}, {y}: {found}"
                );
            }
        }
    }
}

/// Each curve is the same straight line, so its dashes are known.
#[test]
fn dashes_keep_their_places_in_a_small_scene_of_many_degrees() {
    for dashed in [1, 3, 6] {
        let mut scene = Scene::new();
        for degree in [1, 3, 6] {
            let points = (0..=degree).map(|i| [100 * i / degree, 10 * degree].map(|x| x as f64));
            let curve = Curve::bspline(degree, points.collect::<Vec<_>>()).unwrap();
            let mut style = Style::new(RED, 4.0).with_cap(Cap::Butt);
            style.dash = (degree <= dashed).then(|| Dash::new([6.0, 4.0], Unit::Pixels));
            scene.add(curve, style).unwrap();
        }
        let picture = Backend::Gpu.render(&scene, &pixels(100));
        for (degree, x) in [1, 3, 6].into_iter().flat_map(|n| (0..100).map(move |x| (n, x))) {
            let expected = f64::from(u8::from(degree > dashed || x % 10 < 6));
            let found = opacity(&picture, x, 100 - 10 * degree as u32);
            assert!((found - expected).abs() < 0.05, "degree {degree} at {x}: {found}");
        }
    }
}

#[test]
fn dashes_keep_their_length_on_a_line_that_passes_the_eye() {
    let style =
        Style::new(RED, 4.0).with_cap(Cap::Butt).with_dash(Dash::new([6.0, 4.0], Unit::Pixels));
    for (backend, near) in BACKENDS.into_iter().flat_map(|b| [(b, 149), (b, 400)]) {
        // With depth, the four samples of a pixel would round the ends of the dashes.
        let line = scene([(&[[51, 50, near], [51, 50, -900]], style.clone())]);
        let picture = backend.render_with(&line, &ahead(), &options().with_depth(false)).unwrap();
        let off =
            (54..90).map(|x| (opacity(&picture, x, 50) - opacity(&picture, x + 10, 50)).abs());
        let inked: f64 = (60..90).map(|x| opacity(&picture, x, 50)).sum();
        assert!(
            off.fold(0.0, f64::max) < 0.2 && (inked - 18.0).abs() < 0.36,
            "{backend:?}: {inked}"
        );
    }
}

fn ramp() -> Scene {
    let mut scene = scene([(&[[0, 50, 0], [50, 50, 10], [100, 50, 20]], Style::new(RED, 6.0))]);
    let item = scene.iter().next().unwrap();
    let speed = Series::spread("speed", &item.curve, [40.0, 0.0, 20.0]).unwrap();
    scene.set_values(item.id, Values::new([speed]).unwrap()).unwrap();
    scene
}

#[test]
fn a_coordinate_or_a_value_becomes_a_colour() {
    let mut scene = ramp();
    for (by, grays) in [("z", [13, 64, 115]), ("speed", [201, 1, 103])] {
        let coloring = Coloring::new(by.into()).with_map(ColorMap::Gray).with_range([0.0, 40.0]);
        scene.set_coloring(Some(coloring)).unwrap();
        for backend in BACKENDS {
            let picture = backend.render(&scene, &pixels(100));
            for (x, gray) in [10, 50, 90].into_iter().zip(grays) {
                assert_near(rgba(&picture, x, 50), [gray, gray, gray, 255], backend);
            }
        }
    }
}

#[test]
fn another_map_or_range_uploads_no_curve() {
    let (gpu, mut scene) = (gpu(), ramp());
    let mut renderer = Renderer::new(gpu.device(), wgpu::TextureFormat::Rgba8Unorm).unwrap();
    let by_speed = Coloring::new(ColorBy::from("speed"));
    let colorings = [
        by_speed.clone(),
        by_speed.clone().with_map(ColorMap::Turbo),
        by_speed.with_range([1.0, 2.0]),
    ];
    let uploads = colorings.map(|coloring| {
        scene.set_coloring(Some(coloring)).unwrap();
        gpu.submit(|encoder| {
            renderer.prepare(gpu.device(), gpu.queue(), encoder, &scene, &pixels(100))
        })
        .unwrap();
        renderer.tessellator().stats().uploaded_bytes > 0
    });
    assert_eq!(uploads, [true, false, false]);
}

#[test]
fn planes_cut_a_stroke_exactly_and_what_they_hide_is_not_tessellated() {
    let between = Clip::new([[0.0, 0.0, 1.0, -4.1], [0.0, 0.0, -1.0, 12.0]]).unwrap();
    let beyond = Clip::new([[0.0, 0.0, 1.0, -30.0]]).unwrap();
    for backend in BACKENDS {
        let area = ink(&backend.render(&ramp(), &pixels(100).with_clip(between)));
        assert!((area - 6.0 * 39.5).abs() < 0.5, "{backend:?}: {area}");
        assert_eq!(backend.render(&ramp(), &pixels(100).with_clip(beyond)).segments, 0);
    }
}

#[test]
fn light_falls_off_across_a_tube_and_with_a_strands_slope() {
    let gray = Style::new(Color::rgb(200, 200, 200), 21.0);
    let scene =
        scene([(&[[10, 25, 0], [90, 25, 0]], gray.clone()), (&[[10, 75, 0], [90, 75, 80]], gray)]);
    // 0.25 + 0.65 cos² of the colour, and a gloss of 0.15 where the surface faces the eye.
    let cases = [(Shading::Strand, 75, 218), (Shading::Strand, 25, 115), (Shading::Tube, 83, 102)];
    for (backend, (shading, y, lit)) in
        BACKENDS.into_iter().flat_map(|b| cases.map(|case| (b, case)))
    {
        let picture = backend.render(&scene, &pixels(100).with_shading(shading));
        assert_near(rgba(&picture, 50, y), [lit, lit, lit, 255], backend);
    }
}

/// A circle of radius r needs chords of at most 2 acos(1 - ε / r), and an uneven line only one.
#[test]
fn segments_are_nearly_the_fewest() {
    let view = View::new(Camera::window([-510, -510], [510, 510]), [1020, 1020]);
    let fewest = PI / (1.0 - view.tolerance / 500.0).acos();
    let circle = scene_of(Curve::circle(DVec3::ZERO, 500.0), &Style::default());
    let line =
        scene_of(Curve::bspline(3, [[-500, 0], [-499, 1], [-490, 1], [500, 0]]), &Style::default());
    for backend in BACKENDS {
        let picture = backend.render(&circle, &view);
        assert!(
            (picture.segments as f64) < 1.25 * fewest,
            "{backend:?}: {} for {fewest}",
            picture.segments
        );
        assert_within(&picture, &circle, &view, 500);
        assert!(backend.render(&line, &view).segments <= 5, "{backend:?}");
    }
}
