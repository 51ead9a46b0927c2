//! The curve under the pointer.

use std::task::Poll;

use deboor::glam::{DVec2, DVec3};
use deboor::gpu::{Hit, Painter, Pipelines, Tessellator};
use deboor::{Camera, Curve, Scene, Style, View, wgpu};
use fastrand::Rng;

use crate::common::*;

fn picker<'a>(scene: &'a Scene) -> impl FnMut(&View, DVec2, f64) -> Option<Hit> + 'a {
    let gpu = gpu();
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    move |view, pixel, radius| {
        prepare(&gpu, &mut tessellator, scene, view);
        tessellator.request_pick(pixel, radius);
        assert!(tessellator.take_pick(scene).is_pending());
        prepare(&gpu, &mut tessellator, scene, view);
        let Poll::Ready(hit) = tessellator.take_pick(scene) else { panic!("no answer") };
        hit
    }
}

#[test]
fn a_pick_finds_the_nearest_curve_and_its_parameter() {
    let (scene, mut rng) = (walks(1, 12, 128.0, 9.0), Rng::with_seed(1));
    let tilted = Camera::perspective([64.0, -40.0, 120.0], [64.0, 64.0, 0.0]);
    let (views, large) = ([pixels(128), View::new(tilted, [128, 128])], enlarged(&scene));
    for (view, drawn) in views.into_iter().flat_map(|view| [(view, &scene), (view, &large)]) {
        let mut pick = picker(drawn);
        let traces: Vec<_> = scene
            .iter()
            .flat_map(|item| trace(&item.curve, item.curve.domain(), 3000, &view))
            .collect();
        for _ in 0..20 {
            let pixel = DVec2::new(rng.f64(), rng.f64()) * 108.0 + 10.0;
            let nearest = distance_to(pixel, &traces);
            let Some(hit) = pick(&view, pixel, 6.0) else {
                assert!(nearest > 6.0, "missed a curve {nearest} px away");
                continue;
            };
            assert!(nearest < 7.0 && hit.distance <= nearest + 0.5, "{hit:?}, not {nearest}");
            assert_eq!(scene.get(hit.id).unwrap().curve.point(hit.parameter), Ok(hit.position));
            assert!(
                (view.project(hit.position).unwrap().distance(pixel) - hit.distance).abs() < 1e-6
            );
        }
    }
}

#[test]
fn a_pick_is_exact_at_deep_zoom_and_prefers_the_topmost() {
    let circle = Curve::circle([0.0, 0.0], 1.0).unwrap();
    let scene = scene_of([circle.clone(), circle], &Style::default());
    let target = DVec3::new(0.6, 0.8, 0.0);
    let view = View::new(Camera::orthographic(target, [1e-8; 2]), [100, 100]);
    let hit = picker(&scene)(&view, DVec2::splat(50.0), 2.0).unwrap();
    assert_eq!(hit.id, scene.iter().next_back().unwrap().id);
    assert!(hit.position.distance(target) < 1e-11, "{hit:?}");
}

#[test]
fn a_pick_takes_the_curve_that_is_seen() {
    let lines = [[[0, 31, 5], [64, 31, 5]], [[0, 32, -5], [64, 32, -5]]];
    let scene = scene_of(
        lines.map(|line| Curve::polyline(line).unwrap()),
        &Style::new(deboor::Color::BLACK, 9.0),
    );
    let gpu = gpu();
    let pipelines = Pipelines::new(gpu.device(), None).unwrap();
    let mut painter = Painter::new(&pipelines, wgpu::TextureFormat::Rgba8Unorm).unwrap();
    painter.tessellator_mut().request_pick([32, 32], 2.0);
    gpu.submit(|encoder| {
        painter.prepare(gpu.device(), gpu.queue(), encoder, &scene, &pixels(64), &options())
    })
    .unwrap();
    painter.tessellator_mut().poll(gpu.device()).unwrap();
    let depth =
        painter.tessellator_mut().take_pick(&scene).map(|hit| hit.map(|hit| hit.position.z));
    assert_eq!(depth, Poll::Ready(Some(5.0)));
}
