//! What a host application does: its own target, depth, camera, shaders and points.

use deboor::glam::{DMat4, DVec2, DVec3, DVec4, Vec3};
use deboor::gpu::{Headless, Renderer, Target, Tessellator, Vertex};
use deboor::scene::Sampling;
use deboor::spline::{BSpline, Definition, Ends, Label, Md, MultiDegree, Tensioned};
use deboor::wgpu::util::{BufferInitDescriptor, DeviceExt};
use deboor::wgpu::{self, CompareFunction, TextureFormat};
use deboor::{Camera, Color, Curve, Error, Scene, Style, View};
use fastrand::Rng;

use crate::common::*;

/// Draws in a pass of our own, over a wall at `depth`, and returns the pixels' bytes.
fn draw(gpu: &Headless, target: Target, depth: f32, scene: &Scene, view: &View) -> Vec<Vec<u8>> {
    let device = gpu.device();
    let texture = |format, sample_count, usage| {
        device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: 64, height: 64, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
            view_formats: &[],
        })
    };
    let attachment = |format| {
        texture(format, target.samples, wgpu::TextureUsages::empty())
            .create_view(&Default::default())
    };
    let resolved = texture(target.format, 1, wgpu::TextureUsages::COPY_SRC);
    let output = resolved.create_view(&Default::default());
    let samples = (target.samples > 1).then(|| attachment(target.format));
    let depths = target.depth.map(|(format, _)| attachment(format));
    let pixel_size = target.format.block_copy_size(None).unwrap();
    let bytes = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 64 * 64 * u64::from(pixel_size),
        usage: wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });

    let mut renderer = Renderer::new(device, target).unwrap();
    let record = |encoder: &mut wgpu::CommandEncoder| {
        renderer.prepare(device, gpu.queue(), encoder, scene, view)?;
        renderer.render(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: samples.as_ref().unwrap_or(&output),
                depth_slice: None,
                resolve_target: samples.as_ref().map(|_| &output),
                ops: wgpu::Operations::default(),
            })],
            depth_stencil_attachment: depths.as_ref().map(|view| {
                let clear =
                    wgpu::Operations { load: wgpu::LoadOp::Clear(depth), ..Default::default() };
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(clear),
                    stencil_ops: None,
                }
            }),
            ..Default::default()
        }));
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(64 * pixel_size),
            ..Default::default()
        };
        let copy = wgpu::TexelCopyBufferInfo { buffer: &bytes, layout };
        encoder.copy_texture_to_buffer(resolved.as_image_copy(), copy, resolved.size());
        Ok(())
    };
    gpu.submit(record).unwrap();
    gpu.download(bytes.slice(..)).unwrap().chunks(pixel_size as usize).map(<[u8]>::to_vec).collect()
}

#[test]
fn a_colour_is_the_same_in_every_format() {
    let line = Curve::polyline([[0.0, 32.0], [64.0, 32.0]]);
    let scene = scene_of(line, &Style::new(Color::rgb(255, 128, 0), 4.0));
    let middle =
        |format| draw(&gpu(), Target::new(format), 0.0, &scene, &pixels(64)).remove(32 * 64 + 32);
    assert_eq!(middle(TextureFormat::Rgba8Unorm), [255, 128, 0, 255]);
    assert_eq!(middle(TextureFormat::Rgba8UnormSrgb), [255, 128, 0, 255]);
    assert_eq!(middle(TextureFormat::Bgra8Unorm), [0, 128, 255, 255]);
    // sRGB 128 is 0.2159 of full light, which is 0x32e8 as a half float.
    let half = middle(TextureFormat::Rgba16Float);
    assert!(u16::from_le_bytes([half[2], half[3]]).abs_diff(0x32e8) <= 1, "{half:x?}");
}

#[test]
fn multisampling_keeps_the_coverage() {
    let scene = scene_of(Curve::circle([32.0, 32.0], 20.0), &Style::new(Color::WHITE, 1.5));
    let target = Target::new(TextureFormat::Rgba8Unorm);
    let [one, four] =
        [1, 4].map(|n| draw(&gpu(), target.with_samples(n), 0.0, &scene, &pixels(64)));
    assert!(one.iter().any(|pixel| pixel[3] == 255));
    assert!(one.iter().zip(&four).all(|(a, b)| a[3].abs_diff(b[3]) <= 2));
}

/// A right-handed perspective with a field of 90°, whose depth is 0 at `zero` and 1 at `one`.
fn perspective(zero: f64, one: f64) -> DMat4 {
    let rate = one / (zero - one);
    DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::new(0.0, 0.0, rate, -1.0), DVec4::Z * (rate * zero))
}

#[test]
fn depth_hides_curves_behind_the_hosts_geometry_and_each_other() {
    let mut scene = Scene::new();
    // The first line passes through a wall at z = -4 in the middle of the picture.
    let through = Curve::polyline([[-2.0, 0.0, -2.0], [2.0, 0.0, -6.0]]).unwrap();
    scene.add(through, Style::new(Color::rgb(255, 0, 0), 4.0)).unwrap();
    let behind_it = Curve::polyline([[-1.95, -1.0, -3.9], [-1.95, 1.0, -3.9]]).unwrap();
    scene.add(behind_it, Style::new(Color::rgb(0, 255, 0), 4.0)).unwrap();

    let own = Camera::perspective(DVec3::ZERO, DVec3::NEG_Z).with_fov(90.0).with_near(1.0);
    let wall = |matrix: DMat4| matrix.project_point3(DVec3::NEG_Z * 4.0).z as f32;
    let [normal, reversed] = [perspective(0.5, 50.0), perspective(50.0, 0.5)];
    let cases = [
        (Camera::from_matrix(normal), CompareFunction::Less, wall(normal)),
        (Camera::from_matrix(reversed), CompareFunction::Greater, wall(reversed)),
        (own, CompareFunction::LessEqual, 0.75),
        (own, CompareFunction::GreaterEqual, 0.25),
    ];
    for (camera, compare, wall) in cases {
        let target =
            Target::new(TextureFormat::Rgba8Unorm).with_depth(TextureFormat::Depth32Float, compare);
        let pixels = draw(&gpu(), target, wall, &scene, &View::new(camera, [64, 64]));
        let found = [(30, 32), (34, 32), (16, 32), (16, 27)].map(|(x, y)| &pixels[y * 64 + x][..2]);
        assert_eq!(found, [[255, 0], [0, 0], [255, 0], [0, 255]], "{compare:?}");
    }
}

/// Each curve's vertices in the world, read as a host's shader would read them.
pub fn output(gpu: &Headless, tessellator: &Tessellator) -> Vec<Vec<DVec3>> {
    let [batch] = tessellator.batches() else { panic!("a small scene has one batch") };
    let vertices: Vec<Vertex> = gpu.download(batch.vertices().slice(..)).unwrap();
    let ranges: Vec<[u32; 2]> = gpu.download(batch.ranges()).unwrap();
    let total = tessellator.stats().vertices as u32;
    assert_eq!(gpu.download::<u32>(batch.indirect()).unwrap(), [2 * (total.max(1) - 1), 1, 0, 0]);
    assert_eq!(gpu.download::<u32>(batch.indirect_quads()).unwrap(), [4, total, 0, 0]);
    let curve = |(curve, [first, count]): (usize, [u32; 2])| {
        let vertices = &vertices[first as usize..][..count as usize];
        assert!(vertices.iter().all(|vertex| vertex.curve() == curve));
        assert!(vertices.first().is_none_or(Vertex::starts_run));
        let position = |vertex: &Vertex| Vec3::from(vertex.position).as_dvec3();
        vertices
            .iter()
            .map(|vertex| tessellator.to_world().transform_point3(position(vertex)))
            .collect()
    };
    ranges.into_iter().enumerate().map(curve).collect()
}

#[test]
fn the_buffers_have_their_documented_layout() {
    let (gpu, mut rng) = (gpu(), Rng::with_seed(1));
    let origin = DVec2::splat(7e6);
    let scene = scene_of([5, 20, 9].map(|n| walk(&mut rng, origin, 2.0, n)), &Style::default());
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    settle(&gpu, &mut tessellator, |tessellator, encoder| {
        let steps = Sampling::Segments(3);
        tessellator.prepare_world(gpu.device(), gpu.queue(), encoder, &scene, steps, origin)
    });
    for (item, vertices) in scene.iter().zip(output(&gpu, &tessellator)) {
        assert_eq!(vertices.len(), 3 * item.curve.span_count() + 1);
        let [start, end] = item.curve.domain();
        for (step, vertex) in vertices.iter().enumerate() {
            let at = start + (end - start) * (step as f64 / (vertices.len() - 1) as f64);
            assert!(item.curve.point(at).unwrap().distance(*vertex) < 1e-5);
        }
    }
}

#[test]
fn points_written_on_the_gpu_are_drawn_and_culled_like_the_scenes_own() {
    let (gpu, mut rng) = (gpu(), Rng::with_seed(2));
    let mut make = |starts: [f64; 4]| {
        let shapes = [(3, false), (5, true), (2, true), (3, false)];
        let curves = shapes.into_iter().zip(starts).map(|((degree, closed), start)| {
            let points = walk(&mut rng, DVec2::splat(start), 4.0, 50).points().to_vec();
            Curve::new(BSpline::new(degree, points).with_closed(closed)).unwrap()
        });
        scene_of(curves.collect::<Vec<_>>(), &Style::default())
    };
    let (stale, wanted) = (make([900.0, 64.0, 900.0, 64.0]), make([64.0, 64.0, 64.0, 900.0]));
    let points = wanted.iter().flat_map(|item| item.curve.points());
    let points: Vec<_> = points.map(|point| point.as_vec3().extend(9.0).to_array()).collect();
    let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: size_of_val(&points[..]) as u64,
        usage: wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    gpu.queue().write_buffer(&buffer, 0, bytemuck::cast_slice(&points));

    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    let show = |tessellator: &mut Tessellator, scene: &Scene| {
        prepare(&gpu, tessellator, scene, &pixels(128));
        output(&gpu, tessellator)
    };
    let (expected, before) = (show(&mut tessellator, &wanted), show(&mut tessellator, &stale));
    let ids: Vec<_> = stale.iter().map(|item| item.id).collect();
    tessellator.bind_points(&ids, &buffer);
    let found = show(&mut tessellator, &stale);
    assert!(found[3].is_empty() && !found[0].is_empty());
    for (found, expected) in found.iter().zip(&expected) {
        assert_eq!(found.len(), expected.len());
        assert!(found.iter().zip(expected).all(|(a, b)| a.distance(*b) < 1e-3));
    }
    tessellator.unbind_points();
    assert_eq!(show(&mut tessellator, &stale), before);

    tessellator.bind_points(&[&ids[..], &ids[..1]].concat(), &buffer);
    let too_many = gpu.submit(|encoder| {
        tessellator.prepare(gpu.device(), gpu.queue(), encoder, &stale, &pixels(128))
    });
    assert!(matches!(too_many, Err(Error::Invalid { field: "points", .. })));
}

#[test]
fn bound_points_move_md_multi_degree_and_tensioned_curves() {
    let (gpu, mut rng) = (gpu(), Rng::with_seed(3));
    let mut make = || {
        let points = walk(&mut rng, DVec2::splat(64.0), 4.0, 48).points().to_vec();
        let edges =
            [Label::new(0.5, 1), Label::new(1.0, 5), Label::new(2.0, 5)].map(Some).repeat(16);
        let definitions: [Definition; 4] = [
            Md::new(&points).with_closed(true).with_edges(edges).into(),
            MultiDegree::new(&points, [6, 2].repeat(12), [2; 24]).with_closed(true).into(),
            Tensioned::beta(&points, Ends::Closed, 1.0, 7.0).into(),
            Tensioned::beta(&points, Ends::Clamped, 2.0, 0.0).into(),
        ];
        scene_of(definitions.map(|definition| Curve::new(definition).unwrap()), &Style::default())
    };
    let (stale, wanted) = (make(), make());
    let points = wanted.iter().flat_map(|item| item.curve.points());
    // What is not finite counts as 0.
    let points: Vec<_> = points.map(|point| point.as_vec3().with_z(f32::NAN).extend(0.0)).collect();
    let (contents, usage) = (bytemuck::cast_slice(&points), wgpu::BufferUsages::STORAGE);
    let buffer =
        gpu.device().create_buffer_init(&BufferInitDescriptor { label: None, contents, usage });
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    tessellator.bind_points(&stale.iter().map(|item| item.id).collect::<Vec<_>>(), &buffer);
    settle(&gpu, &mut tessellator, |tessellator, encoder| {
        let steps = Sampling::Segments(2);
        tessellator.prepare_world(gpu.device(), gpu.queue(), encoder, &stale, steps, DVec3::ZERO)
    });
    for (item, mut vertices) in wanted.iter().zip(output(&gpu, &tessellator)) {
        vertices.dedup_by(|a, b| a.distance(*b) < 1e-4);
        let middles = item.curve.net().spans().map(|span| span.start.midpoint(span.end));
        assert_eq!(vertices.len(), 2 * item.curve.span_count() + 1);
        for (middle, vertex) in middles.zip(vertices.iter().skip(1).step_by(2)) {
            assert!(item.curve.point(middle).unwrap().distance(*vertex) < 1e-3);
        }
    }
}

#[test]
fn a_host_can_keep_everything_on_another_thread() {
    let gpu = gpu();
    let renderer = Renderer::new(gpu.device(), TextureFormat::Rgba8Unorm).unwrap();
    let mut parts = (renderer, walks(1, 3, 64.0, 2.0), pixels(64), Error::Device(String::new()));
    let shown = std::thread::scope(|scope| scope.spawn(|| format!("{parts:?}")).join().unwrap());
    assert!(shown.starts_with("(Renderer"));
    std::thread::scope(|scope| {
        let gpu = &*gpu;
        scope.spawn(|| prepare(gpu, parts.0.tessellator_mut(), &parts.1, &parts.2));
    });
    assert!(parts.0.tessellator().stats().segments > 0);
}
