//! Bad requests and failed devices are errors.

use deboor::gpu::{Renderer, Tessellator};
use deboor::{Camera, Error, Scene, View, wgpu};

use crate::common::*;

#[test]
fn an_empty_scene_draws_an_empty_picture() {
    for backend in BACKENDS {
        let picture =
            backend.render(&Scene::new(), &View::new(Camera::default().fit(None), [9, 5]));
        assert_eq!((picture.segments, picture.rgba), (0, vec![0; 180]));
    }
}

#[test]
fn an_unusable_view_names_its_field() {
    let eye = Camera::perspective([0.0, 0.0, 1.0], [0.0, 0.0]);
    let view = |camera| View::new(camera, [8, 8]);
    let views = [
        ("tolerance", pixels(8).with_tolerance(f64::NAN)),
        ("size", View::new(eye, [0, 8])),
        ("window", view(Camera::window([0.0, 0.0], [0.0, f64::INFINITY]))),
        ("target", view(Camera::perspective([1.0, 1.0], [1.0, 1.0]))),
        ("up", view(eye.with_up([0.0, 0.0, 2.0]))),
        ("fov", view(eye.with_fov(180.0))),
        ("near", view(eye.with_near(0.0))),
        ("camera", view(Camera::from_matrix(deboor::glam::DMat4::ZERO))),
    ];
    for ((name, view), backend) in views.into_iter().flat_map(|view| BACKENDS.map(|b| (view, b))) {
        let error = backend.try_render(&walks(1, 1, 8.0, 1.0), &view).unwrap_err();
        assert!(matches!(error, Error::Invalid { field, .. } if field == name), "{error}");
    }
}

#[test]
fn a_picture_past_the_limit_is_refused_with_it() {
    for (backend, most) in [(Backend::Gpu, 8192), (Backend::Cpu, 32768)] {
        let view = View::new(Camera::default(), [100_000, 100_000]);
        let error = backend.try_render(&Scene::new(), &view).unwrap_err();
        assert!(matches!(error, Error::Limit { limit, .. } if limit == most), "{error}");
    }
}

#[test]
fn a_lost_device_is_an_error() {
    let (mut gpu, scene) = (open(wgpu::Limits::default()), walks(1, 3, 64.0, 5.0));
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    gpu.device().destroy();
    _ = gpu.device().poll(wgpu::PollType::Poll);
    assert!(matches!(gpu.render(&scene, &pixels(64), &options()), Err(Error::Device(_))));

    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let prepared =
        tessellator.prepare(gpu.device(), gpu.queue(), &mut encoder, &scene, &pixels(64));
    assert!(matches!(prepared, Err(Error::Device(_))), "{prepared:?}");
}

#[test]
fn an_unfit_device_or_target_is_an_error() {
    let few = wgpu::Limits { max_storage_buffers_per_shader_stage: 4, ..Default::default() };
    let error = Tessellator::new(open(few).device()).unwrap_err();
    assert!(error.to_string().contains("max_storage_buffers_per_shader_stage is 4"), "{error}");
    let integers = Renderer::new(gpu().device(), wgpu::TextureFormat::Rgba8Uint);
    assert!(matches!(integers, Err(Error::Device(_))));
}
