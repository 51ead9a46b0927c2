//! Scenes past the device's limits, and budgets.

use deboor::glam::DVec2;
use deboor::gpu::{Headless, Status, Tessellator};
use deboor::{Error, Scene, Style, wgpu};
use fastrand::Rng;

use crate::common::*;

#[test]
fn a_device_with_small_limits_draws_the_same_picture() {
    let mut small = open(wgpu::Limits {
        max_storage_buffer_binding_size: 1 << 16,
        max_compute_workgroups_per_dimension: 4,
        ..wgpu::Limits::default()
    });
    // Steps this long also overflow a page's output.
    let (scene, view) = (walks(1, 120, 256.0, 60.0), pixels(256).with_tolerance(0.02));
    let [expected, found] =
        [&mut *gpu(), &mut small].map(|gpu| gpu.render(&scene, &view, &options()).unwrap());
    assert_eq!((found.tolerance, found.segments), (0.02, expected.segments));
    assert!(found == expected);

    let long = walk(&mut Rng::with_seed(2), DVec2::splat(128.0), 3.0, 1500);
    let scene = scene_of([long], &Style::default());
    assert_within(
        &small.render(&scene, &pixels(256), &options()).unwrap(),
        &scene,
        &pixels(256),
        6,
    );
}

#[test]
fn more_curves_than_16_bits_count_are_all_drawn() {
    let dot = |index: u32| {
        let at = DVec2::new((index % 270).into(), (index / 270).into()) * 2.0 + 0.5;
        deboor::Curve::polyline([at, at]).unwrap()
    };
    let scene = scene_of((0..270 * 270).map(dot), &Style::default());
    let picture = Backend::Gpu.render(&scene, &pixels(540));
    let inked = picture.rgba.chunks(4).filter(|pixel| pixel[3] > 128).count();
    assert_eq!((picture.segments, inked), (270 * 270, 270 * 270));
}

#[test]
fn a_budget_loosens_the_tolerance_and_keeps_every_curve() {
    let (scene, view) = (walks(3, 20, 256.0, 25.0), pixels(256).with_tolerance(0.05));
    for backend in BACKENDS {
        let wanted = backend.render(&scene, &view).segments;
        let Err(Error::Budget { least, .. }) =
            backend.try_render(&scene, &view.with_max_segments(3))
        else {
            panic!("{backend:?} drew 20 curves with 3 segments");
        };
        for budget in [wanted / 2, wanted / 6, 3 * least, least] {
            let picture = backend.render(&scene, &view.with_max_segments(budget));
            assert!(picture.segments <= budget && picture.tolerance > 0.05, "{picture:?}");
            assert_within(&picture, &scene, &view, 60);
        }
        assert_eq!(backend.render(&scene, &view.with_max_segments(wanted)).tolerance, 0.05);
    }
}

#[test]
fn output_that_overflows_is_coarser_for_one_frame() {
    // A small scene, and a large one.
    [20, 120].into_iter().for_each(|count| overflow(&gpu(), &walks(4, count, 256.0, 40.0)));
}

fn overflow(gpu: &Headless, scene: &Scene) {
    let view = pixels(256).with_tolerance(0.002);
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    let mut frame = || {
        gpu.submit(|encoder| tessellator.prepare(gpu.device(), gpu.queue(), encoder, scene, &view))
            .unwrap();
        (tessellator.poll(gpu.device()).unwrap(), tessellator.stats())
    };
    let ((first, coarse), (second, fine)) = (frame(), frame());
    assert_eq!((first, second), (Status::Redraw, Status::Done));
    assert!(coarse.tolerance > 0.002 && coarse.segments > 500, "{coarse:?}");
    assert!(fine.tolerance == 0.002 && fine.segments > coarse.segments, "{fine:?}");
}
