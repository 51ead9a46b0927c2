//! Small scenes, which one shader tessellates, against the stages that take all others.

use deboor::glam::DVec2;
use deboor::gpu::{Status, Tessellator};
use deboor::scene::{Dash, Unit};
use deboor::spline::BSpline;
use deboor::{Camera, Color, Curve, Error, Scene, Style, View, wgpu};
use fastrand::Rng;

use crate::cases;
use crate::common::*;
use crate::host::output;

const SIZE: [u32; 2] = [320, 200];

#[test]
fn a_small_scene_of_many_degrees_keeps_the_tolerance_with_one_set_of_shaders() {
    let (mut rng, gpu) = (Rng::with_seed(11), &mut *gpu());
    for (highest, has_weights) in [(3, false), (15, true)] {
        let curves = (1..=highest).flat_map(|degree| [(degree, false), (degree, has_weights)]);
        let curves = curves.map(|(degree, is_rational)| {
            let mut intervals = cases::lengths(&mut rng, 20, 0.0);
            intervals[3] *= f64::from(degree == 1);
            let weights =
                (0..20).filter(|_| is_rational).map(|_| 0.3 + 3.0 * rng.f64()).collect::<Vec<_>>();
            let spline = BSpline::new(degree, cases::points(&mut rng, 20)).with_weights(weights);
            Curve::new(spline.with_intervals(intervals).with_closed(true)).unwrap()
        });
        let scene = scene_of(curves, &Style::default());
        let cameras = [
            Camera::default().fit(scene.bounds()),
            Camera::window([-1.0, -1.0], [2.0, 1.0]),
            Camera::perspective([1.0, 2.0, 6.0], [0.0, 0.0, 0.0]),
        ];
        // With too many curves for the march, the stages share one degree too.
        let (mut crowded, stub) = (scene.clone(), Curve::polyline([DVec2::ZERO; 2]).unwrap());
        for _ in 0..512 {
            let id = crowded.add(stub.clone(), Style::default()).unwrap();
            crowded.set_visible(id, false).unwrap();
        }
        let views = cameras.map(|camera| View::new(camera, SIZE));
        for (view, drawn) in views.into_iter().flat_map(|it| [(it, &scene), (it, &crowded)]) {
            let picture = gpu.render(drawn, &view, &options()).unwrap();
            assert_eq!(picture.tolerance, view.tolerance);
            assert_within(&picture, &scene, &view, 400);
            let on_cpu = Backend::Cpu.render(&scene, &view).segments as f64;
            assert!((picture.segments as f64) < 1.4 * on_cpu, "{picture:?}, {on_cpu}");
        }
        let mut tessellator = Tessellator::new(gpu.device()).unwrap();
        prepare(gpu, &mut tessellator, &scene, &View::new(cameras[0], SIZE));
        assert!(tessellator.stats().dispatches <= 11 && tessellator.stats().exact_vertices == 0);
    }
}

#[test]
fn a_small_scene_takes_no_more_segments_than_a_large_one() {
    for (seed, step) in (0..).zip([1.0, 15.0, 60.0, 600.0]) {
        let (scene, view) = (walks(seed, 40, 512.0, step), pixels(512));
        let [small, large] = [Backend::Gpu, Backend::Stages].map(|it| it.render(&scene, &view));
        assert!(small.segments as f64 <= 1.05 * large.segments as f64, "{small:?}, {large:?}");
        assert_eq!(small.tolerance, view.tolerance);
    }
}

/// Curves of a full chunk each.
fn full_chunks(degrees: &[usize]) -> Scene {
    let mut rng = Rng::with_seed(4);
    let curve = |&degree| Curve::bspline(degree, cases::points(&mut rng, degree + 32)).unwrap();
    scene_of(degrees.iter().map(curve), &Style::default())
}

#[test]
fn the_tolerance_holds_however_many_vertices_a_chunk_needs() {
    let scene = full_chunks(&[15, 15, 15, 15, 15, 15, 15, 15, 1]);
    let view = View::new(Camera::default().fit(scene.bounds()), SIZE);
    let first = Backend::Gpu.render(&scene, &view);
    let runs = [0.1, 0.05, 0.02, 0.01].map(|it| [(it, Backend::Gpu), (it, Backend::Stages)]);
    for (tolerance, backend) in runs.into_iter().flatten() {
        let view = view.with_tolerance(tolerance);
        let picture = backend.render(&scene, &view);
        assert_eq!(picture.tolerance, tolerance);
        for (place, item) in scene.iter().enumerate() {
            let found =
                missing(&picture, place, &trace(&item.curve, item.curve.domain(), 3000, &view));
            assert!(found <= 1.02 * tolerance, "{backend:?} misses curve {place} by {found} px");
        }
    }
    assert!(Backend::Gpu.render(&scene, &view) == first, "a picture depends on those before it");
}

#[test]
fn a_host_that_outgrows_the_one_shader_gets_one_coarser_frame() {
    let gpu = gpu();
    let view = View::new(Camera::default().fit(full_chunks(&[15, 14]).bounds()), SIZE);
    let view = view.with_tolerance(0.01);
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    // This host brings a new scene in every frame.
    let mut frame = || {
        let scene = full_chunks(&[15, 14]);
        gpu.submit(|encoder| {
            tessellator.prepare(gpu.device(), gpu.queue(), encoder, &scene, &view)
        })
        .unwrap();
        let status = tessellator.poll(gpu.device()).unwrap();
        assert!(output(&gpu, &tessellator)[0].len() > 30);
        (status, tessellator.stats().tolerance > 0.01)
    };
    assert_eq!(frame(), (Status::Redraw, true));
    // The buffers may have to grow too.
    frame();
    assert_eq!([frame(), frame()], [(Status::Done, false); 2]);
}

#[test]
fn every_curve_has_its_range_at_the_limit_of_a_small_scene() {
    let gpu = gpu();
    for count in [1, 63, 64, 65, 512, 513] {
        let rung = |index| [0.0, 8.0].map(|x| DVec2::new(x, f64::from(index) / 20.0));
        let rungs = (0..count + 3).map(|index| Curve::polyline(rung(index)).unwrap());
        let mut scene = scene_of(rungs, &Style::default());
        let mut tessellator = Tessellator::new(gpu.device()).unwrap();
        prepare(&gpu, &mut tessellator, &scene, &pixels(64));
        let removed: Vec<_> = scene.iter().take(3).map(|item| item.id).collect();
        removed.into_iter().for_each(|id| drop(scene.remove(id).unwrap()));
        prepare(&gpu, &mut tessellator, &scene, &pixels(64));
        for (index, found) in (0..).zip(output(&gpu, &tessellator)) {
            assert_eq!(found.len(), if index < 3 { 0 } else { 2 }, "{index} of {count}");
            assert!(found.iter().zip(rung(index)).all(|(a, b)| a.truncate().distance(b) < 1e-4));
        }
        let stats = tessellator.stats();
        assert!(stats.segments == count as u64 && (0.0..=1.0).contains(&stats.lane_share));
    }
}

#[test]
fn the_pages_of_a_small_scene_share_a_budget() {
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 1 << 16, ..Default::default() };
    let (mut gpu, scene) = (open(limits), walks(5, 40, 256.0, 12.0));
    let mut render =
        |budget| gpu.render(&scene, &pixels(256).with_max_segments(budget), &options());
    let Err(Error::Budget { least, .. }) = render(3) else { panic!("3 segments were enough") };
    for budget in [least, least + 9, 3 * least, 20 * least] {
        let picture = render(budget).unwrap();
        assert!(picture.segments <= budget, "{picture:?}");
        assert_within(&picture, &scene, &pixels(256), 20);
    }
}

#[test]
fn dashes_of_many_degrees_lie_as_in_a_large_scene() {
    let mut scene = full_chunks(&[7]);
    let dashed = Style::new(Color::BLACK, 2.0).with_dash(Dash::new([9.0, 7.0], Unit::Pixels));
    for (degree, seed) in [1, 3, 4].into_iter().zip(0..) {
        let curve = Curve::bspline(degree, cases::points(&mut Rng::with_seed(seed), 40)).unwrap();
        scene.add(curve, dashed.clone()).unwrap();
    }
    // From among the curves, the CPU cuts some chunks and the shaders the others.
    let among = Camera::perspective([0.5, 0.3, 11.0], [0.0, 0.0, 0.0]).with_fov(80.0);
    {
        let gpu = gpu();
        let mut tessellator = Tessellator::new(gpu.device()).unwrap();
        prepare(&gpu, &mut tessellator, &scene, &View::new(among, SIZE).with_tolerance(0.03));
        let stats = tessellator.stats();
        assert!((1..stats.vertices).contains(&stats.exact_vertices), "{stats:?}");
    }
    for camera in [Camera::default().fit(scene.bounds()), among] {
        let view = View::new(camera, SIZE).with_tolerance(0.03);
        let flat = options().with_depth(false);
        let draw = |backend: Backend| backend.render_with(&scene, &view, &flat).unwrap();
        let [small, large] = [Backend::Gpu, Backend::Stages].map(draw);
        let most = small.rgba.iter().zip(&large.rgba).map(|(a, b)| a.abs_diff(*b)).max();
        assert!(most < Some(60) && small.segments > 500, "{most:?}, {small:?}");
    }
}
