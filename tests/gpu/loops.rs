//! Frame loops as hosts really run them: dropped encoders, several `prepare`s, late answers.

use std::task::Poll;

use deboor::gpu::{Headless, Status, Tessellator};
use deboor::{Curve, CurveId, Error, Scene, Style, View, wgpu};

use crate::common::*;
use crate::host::output;

fn encoder(gpu: &Headless) -> wgpu::CommandEncoder {
    gpu.device().create_command_encoder(&Default::default())
}

fn record(
    gpu: &Headless,
    stages: &mut Tessellator,
    encoder: &mut wgpu::CommandEncoder,
    scene: &Scene,
    view: &View,
) {
    stages.prepare(gpu.device(), gpu.queue(), encoder, scene, view).unwrap();
}

fn run(gpu: &Headless, encoder: wgpu::CommandEncoder) {
    gpu.queue().submit([encoder.finish()]);
    gpu.submit(|_| Ok(())).unwrap();
}

/// Level lines at these heights.
fn rungs<const N: usize>(heights: [i32; N]) -> (Scene, [CurveId; N]) {
    let mut scene = Scene::new();
    let ids = heights
        .map(|y| scene.add(Curve::polyline([[4, y], [60, y]]).unwrap(), Style::default()).unwrap());
    (scene, ids)
}

fn first_height(gpu: &Headless, stages: &Tessellator) -> f64 {
    output(gpu, stages)[0][0].y.round()
}

#[test]
fn a_dropped_encoder_asks_for_another_frame_and_loses_no_edit() {
    let (gpu, (mut scene, [id])) = (gpu(), rungs([10]));
    let mut stages = Tessellator::new(gpu.device()).unwrap();
    for height in [20, 30] {
        let mut dropped = encoder(&gpu);
        record(&gpu, &mut stages, &mut dropped, &scene, &pixels(64));
        scene.set_point(id, 0, [4, height]).unwrap();
        record(&gpu, &mut stages, &mut dropped, &scene, &pixels(64));
        drop(dropped);
        assert_eq!(stages.poll(gpu.device()), Ok(Status::Redraw));
        prepare(&gpu, &mut stages, &scene, &pixels(64));
        assert_eq!(first_height(&gpu, &stages), f64::from(height));
    }
}

/// The first vertex that the commands so far have made, once the encoder has run.
fn snapshot(
    gpu: &Headless,
    stages: &Tessellator,
    encoder: &mut wgpu::CommandEncoder,
) -> wgpu::Buffer {
    let usage = wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST;
    let descriptor =
        wgpu::BufferDescriptor { label: None, size: 16, usage, mapped_at_creation: false };
    let copy = gpu.device().create_buffer(&descriptor);
    encoder.copy_buffer_to_buffer(stages.batches()[0].vertices(), 0, &copy, 0, 16);
    copy
}

#[test]
fn each_prepare_in_one_submission_sees_its_own_view_and_edits() {
    let (gpu, (mut scene, [id])) = (gpu(), rungs([10]));
    let mut left = Tessellator::new(gpu.device()).unwrap();
    let mut right = left.share(gpu.device());
    prepare(&gpu, &mut left, &scene, &pixels(32));
    let (mut frame, mut copies) = (encoder(&gpu), Vec::new());
    for side in [64, 100, 100] {
        record(&gpu, &mut left, &mut frame, &scene, &pixels(side));
        copies.push(snapshot(&gpu, &left, &mut frame));
    }
    scene.set_point(id, 0, [4, 40]).unwrap();
    record(&gpu, &mut right, &mut frame, &scene, &pixels(100));
    copies.push(snapshot(&gpu, &right, &mut frame));
    run(&gpu, frame);
    // Pixels below the middle of the picture.
    let below = copies.iter().map(|copy| gpu.download::<f32>(copy.slice(..)).unwrap()[1]);
    assert_eq!(below.collect::<Vec<_>>(), [22.0, 40.0, 40.0, 10.0]);
}

#[test]
fn a_failed_prepare_leaves_the_encoder_usable_and_the_next_one_possible() {
    let (gpu, (scene, ids)) = (open(wgpu::Limits::default()), rungs([10]));
    let mut stages = Tessellator::new(gpu.device()).unwrap();
    let usage = wgpu::BufferUsages::STORAGE;
    let points = gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 32,
        usage,
        mapped_at_creation: false,
    });
    points.destroy();
    stages.bind_points(&ids, &points);
    let mut frame = encoder(&gpu);
    let failed = stages.prepare(gpu.device(), gpu.queue(), &mut frame, &scene, &pixels(64));
    assert!(matches!(failed, Err(Error::Device(_))), "{failed:?}");
    stages.unbind_points();
    record(&gpu, &mut stages, &mut frame, &scene, &pixels(64));
    run(&gpu, frame);
    assert_eq!(stages.poll(gpu.device()), Ok(Status::Done));
    assert_eq!(first_height(&gpu, &stages), 10.0);
}

#[test]
fn a_pick_is_never_answered_with_an_earlier_one() {
    let (gpu, (scene, ids)) = (gpu(), rungs([10, 50]));
    let mut stages = Tessellator::new(gpu.device()).unwrap();
    stages.request_pick([30, 54], 3.0);
    let mut frame = encoder(&gpu);
    record(&gpu, &mut stages, &mut frame, &scene, &pixels(64));
    stages.request_pick([30, 14], 3.0);
    run(&gpu, frame);
    stages.poll(gpu.device()).unwrap();
    assert!(stages.take_pick(&scene).is_pending());
    prepare(&gpu, &mut stages, &scene, &pixels(64));
    assert_eq!(
        stages.take_pick(&scene).map(|hit| hit.map(|hit| hit.id)),
        Poll::Ready(Some(ids[1]))
    );
}

#[test]
fn a_host_that_animates_hears_of_a_budget_that_is_too_small() {
    let (gpu, (mut scene, ids)) = (gpu(), rungs([10, 20, 30]));
    let (mut stages, view) =
        (Tessellator::new(gpu.device()).unwrap(), pixels(64).with_max_segments(2));
    let polled = [11, 12, 13].map(|height| {
        scene.set_point(ids[0], 0, [4, height]).unwrap();
        let mut frame = encoder(&gpu);
        record(&gpu, &mut stages, &mut frame, &scene, &view);
        let polled = stages.poll(gpu.device());
        run(&gpu, frame);
        polled
    });
    assert!(
        matches!(polled, [Ok(Status::Waiting), Err(Error::Budget { least: 3, .. }), _]),
        "{polled:?}"
    );
}

#[test]
fn a_small_steady_frame_takes_few_dispatches() {
    let (gpu, scene) = (gpu(), walks(1, 50, 128.0, 9.0));
    for scene in [&scene, &walks(1, 500, 128.0, 9.0)] {
        let mut stages = Tessellator::new(gpu.device()).unwrap();
        prepare(&gpu, &mut stages, scene, &pixels(128));
        prepare(&gpu, &mut stages, scene, &pixels(127));
        assert!((1..=7).contains(&stages.stats().dispatches), "{:?}", stages.stats());
    }
}

#[test]
fn a_device_that_is_lost_with_a_frame_on_its_way_is_an_error() {
    let (gpu, (scene, _)) = (open(wgpu::Limits::default()), rungs([10]));
    let (mut stages, mut frame) = (Tessellator::new(gpu.device()).unwrap(), encoder(&gpu));
    record(&gpu, &mut stages, &mut frame, &scene, &pixels(64));
    gpu.device().destroy();
    gpu.queue().submit([frame.finish()]);
    let next = stages.poll(gpu.device()).and_then(|_| {
        stages.prepare(gpu.device(), gpu.queue(), &mut encoder(&gpu), &scene, &pixels(64))
    });
    assert!(matches!(next, Err(Error::Device(_))), "{next:?}");
}
