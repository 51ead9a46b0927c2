//! The device's copy of a scene follows its edits, and no more than those.

use deboor::glam::{DAffine3, DVec2, DVec3};
use deboor::gpu::Tessellator;
use deboor::scene::{Dash, Unit};
use deboor::spline::Tensioned;
use deboor::{Color, Curve, Error, Scene, Style, wgpu};
use fastrand::Rng;

use crate::common::*;

fn place(rng: &mut Rng) -> DVec3 {
    DVec3::new(rng.f64(), rng.f64(), 0.0) * 128.0
}

fn random_curve(rng: &mut Rng) -> Curve {
    let (start, count) = (place(rng).truncate(), rng.usize(4..90));
    let curve = walk(rng, start, 9.0, count);
    if rng.bool() { curve } else { Curve::new(Tensioned::new(curve.points().to_vec())).unwrap() }
}

fn random_style(rng: &mut Rng) -> Style {
    let style = Style::new(Color::rgb(rng.u8(..), rng.u8(..), 0), 0.5 + 3.0 * rng.f32());
    match rng.u8(0..4) {
        0 => style.with_taper([1.0, rng.f32()]),
        1 => style.with_dash(Dash::new([6.0, 1.0 + rng.f32()], Unit::Pixels)),
        _ => style,
    }
}

fn edit(scene: &mut Scene, rng: &mut Rng) {
    let item = scene.iter().nth(rng.usize(..scene.len())).unwrap().clone();
    let (id, count) = (item.id, item.curve.points().len());
    let shift = DAffine3::from_translation(place(rng) / 16.0);
    match rng.u8(0..9) {
        0 => scene.add(random_curve(rng), random_style(rng)).map(drop),
        1 if scene.len() > 3 => scene.remove(id).map(drop),
        2 => scene.replace(id, random_curve(rng)).map(drop),
        3 => scene.set_style(id, random_style(rng)),
        4 => scene.set_visible(id, !item.visible),
        5 => scene.transform(id, shift),
        6 => scene.set_points(id, walk(rng, DVec2::splat(64.0), 7.0, count).points()),
        7 if item.curve.type_name() == "tensioned" && count > 6 => {
            scene.set_tension(id, rng.usize(1..count - 4), 1.0, 20.0 * rng.f64())
        }
        _ => scene.set_point(id, rng.usize(..count), place(rng)),
    }
    .unwrap();
}

fn afresh(scene: &Scene) -> Scene {
    let mut fresh = Scene::new();
    for item in scene.iter() {
        let id = fresh
            .add(Curve::new(item.curve.definition().into_owned()).unwrap(), item.style.clone());
        fresh.set_visible(id.unwrap(), item.visible).unwrap();
    }
    fresh
}

#[test]
fn any_sequence_of_edits_gives_the_picture_of_a_fresh_scene() {
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 1 << 16, ..Default::default() };
    let mut edited = open(limits);
    for seed in 0..2 {
        let (mut rng, mut scene) = (Rng::with_seed(seed), walks(seed, 20, 128.0, 9.0));
        for round in 0..25 {
            (0..rng.usize(1..8)).for_each(|_| edit(&mut scene, &mut rng));
            let found = edited.render(&scene, &pixels(128), &options()).unwrap();
            let expected = Backend::Gpu.render(&afresh(&scene), &pixels(128));
            assert!(lines(&found) == lines(&expected), "seed {seed}, round {round}");
            let pixels = found.rgba.chunks(4).zip(expected.rgba.chunks(4)).enumerate();
            // Pages may take either draw, and straight alpha would magnify their one step of rounding.
            let stored = |pixel: &[u8]| {
                [pixel[0], pixel[1], pixel[2], 255]
                    .map(|part| (u32::from(part) * u32::from(pixel[3]) + 127) / 255)
            };
            let differs = |a, b| stored(a).iter().zip(stored(b)).any(|(a, b)| a.abs_diff(b) > 1);
            let wrong: Vec<_> = pixels.filter(|(_, (a, b))| differs(a, b)).collect();
            assert!(wrong.is_empty(), "seed {seed}, round {round}: {wrong:?}");
        }
    }
}

#[test]
fn only_what_changed_is_uploaded_or_computed() {
    let (gpu, mut scene) = (gpu(), walks(1, 300, 128.0, 4.0));
    let points = walk(&mut Rng::with_seed(1), DVec2::splat(64.0), 1.0, 5000).points().to_vec();
    let id = scene.add(Curve::new(Tensioned::new(points)).unwrap(), Style::default()).unwrap();
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    let mut frame = |scene: &Scene, side| {
        prepare(&gpu, &mut tessellator, scene, &pixels(side));
        (tessellator.stats().uploaded_bytes, tessellator.stats().dispatches > 0)
    };
    frame(&scene, 128);
    assert_eq!(frame(&scene, 128), (0, false));
    assert_eq!(frame(&scene, 120), (0, true));
    scene.set_point(id, 2500, DVec3::splat(50.0)).unwrap();
    assert!(matches!(frame(&scene, 120), (1..4096, true)));
    scene.set_tension(id, 700, 1.0, 9.0).unwrap();
    assert!(matches!(frame(&scene, 120), (1..4096, true)));
    scene.set_style(id, Style::new(Color::WHITE, 3.0)).unwrap();
    assert!(matches!(frame(&scene, 120), (1..256, true)));
}

#[test]
fn memory_does_not_grow_under_endless_add_and_remove() {
    let (gpu, mut scene, mut rng) = (gpu(), walks(1, 50, 128.0, 4.0), Rng::with_seed(2));
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    let mut most_bytes = |rounds| {
        let bytes = (0..rounds).map(|_| {
            for _ in 0..20 {
                let oldest = scene.iter().next().unwrap().id;
                scene.remove(oldest).unwrap();
                assert_eq!(scene.set_visible(oldest, true), Err(Error::StaleId(oldest)));
                scene.add(walk(&mut rng, DVec2::splat(64.0), 4.0, 40), Style::default()).unwrap();
            }
            prepare(&gpu, &mut tessellator, &scene, &pixels(128));
            tessellator.stats().scene_bytes
        });
        bytes.max().unwrap()
    };
    let (early, late) = (most_bytes(50), most_bytes(150));
    assert!(late <= early + early / 4, "{early} bytes grew to {late}");
}

#[test]
fn views_share_one_copy_of_the_scene() {
    let (gpu, mut scene) = (gpu(), walks(1, 50, 128.0, 2.0));
    let mut first = Tessellator::new(gpu.device()).unwrap();
    let mut second = first.share(gpu.device());
    prepare(&gpu, &mut first, &scene, &pixels(128));
    prepare(&gpu, &mut second, &scene, &pixels(32));
    assert_eq!(second.stats().uploaded_bytes, 0);
    assert!((1..first.stats().segments).contains(&second.stats().segments));

    // The view that did not upload an edit must still show it.
    let ids: Vec<_> = scene.iter().map(|item| item.id).collect();
    ids.iter().for_each(|id| scene.set_visible(*id, false).unwrap());
    prepare(&gpu, &mut first, &scene, &pixels(128));
    prepare(&gpu, &mut second, &scene, &pixels(32));
    assert_eq!((second.stats().uploaded_bytes, second.stats().segments), (0, 0));
}
