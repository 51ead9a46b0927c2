//! Tests of what users cannot reach: the shaders' text, the records' layout, and the scan.

use std::collections::HashSet;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use wgpu::BufferUsages;

use super::Headless;
use super::compute::output::LARGE_GPU;
use super::compute::stages::{Job, Stages};
use super::device::buffer::{create, filled};
use super::pipelines::Pipelines;
use super::pipelines::sources::{Shader, Stage};
use super::pipelines::unroll::{select_lines, unroll};
use super::resident::page::Page;
use super::resident::records::*;
use super::{Renderer, Status, Target, Tessellator, Vertex};
use crate::scene::{Camera, Color, Dash, Scene, Style, Unit, View};
use crate::spline::Curve;

/// Every compute shader, and of the draws each flag alone and a seeded sample of their mixtures.
fn every_shader() -> HashSet<Shader> {
    let cameras = [CAMERA, CAMERA | PERSPECTIVE];
    let extras = [0, CLIPPED, DETAILS, DETAILS | DASHES];
    let modes = cameras.map(|camera| extras.map(|extra| camera | extra));
    let modes = [&[0, DETAILS], modes.as_flattened()].concat();
    let by_kind = [
        Stage::Count,
        Stage::March,
        Stage::FindPhases,
        Stage::Measure,
        Stage::Emit,
        Stage::Evaluate,
    ];
    let kinds = (1..EXACT).map(Kind).chain([4, 5, 30].map(|kind| Kind(kind).or_simpler()));
    let by_kind = kinds.flat_map(|kind| by_kind.map(|stage| stage(kind)));
    let others = [Stage::Gather, Stage::MarkExact, Stage::Cull, Stage::Settle, Stage::Scan];
    let stages =
        by_kind.chain(others).chain([Stage::SpliceExact, Stage::FindOverlaps, Stage::Pick]);
    let mut random = fastrand::Rng::with_seed(1);
    let mixtures = (0..100).map(|turn| random.u32(..) & if turn % 2 == 0 { !NOT_SLIM } else { !0 });
    let draws = (0..32).map(|bit| 1 << bit).chain(mixtures).map(Shader::draw);
    let draws = draws.chain([Stage::Probe.with(0)]);
    stages.flat_map(|stage| modes.iter().map(move |mode| stage.with(*mode))).chain(draws).collect()
}

fn open(limits: wgpu::Limits) -> Headless {
    let adapter = Headless::best_adapter().expect("GPU tests need an adapter; run scripts/test");
    Headless::with_adapter(&adapter, limits).unwrap()
}

fn compile(shader: Shader) -> (naga::Module, ModuleInfo) {
    let source = shader.source(wgpu::Backend::Vulkan);
    let module = naga::front::wgsl::parse_str(&source)
        .unwrap_or_else(|error| panic!("{shader:?}: {}", error.emit_to_string(&source)));
    // Without capabilities, a shader passes only if every WebGPU device can run it.
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
    (module, info.unwrap_or_else(|error| panic!("{shader:?}: {}", error.emit_to_string(&source))))
}

#[test]
fn every_shader_validates_and_translates_for_vulkan_metal_and_directx() {
    // The sources can be written out this way, to give them to a second compiler.
    let folder = std::env::var_os("DEBOOR_SHADER_FOLDER").map(std::path::PathBuf::from);
    for shader in every_shader() {
        if let Some(folder) = &folder {
            std::fs::write(
                folder.join(format!("{shader:?}.wgsl")),
                shader.source(wgpu::Backend::Vulkan),
            )
            .unwrap();
        }
        let (module, info) = compile(shader);
        let constants = module
            .overrides
            .iter()
            .filter_map(|(_, value)| Some((value.name.clone()?, 1.0)))
            .collect();
        let (module, info) =
            naga::back::pipeline_constants::process_overrides(&module, &info, None, &constants)
                .unwrap();
        let words = spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap();
        assert_eq!(words[0], 0x0723_0203, "{shader:?} is not SPIR-V");

        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (_, metal) =
            msl::write_string(&module, &info, &options, &msl::PipelineOptions::default()).unwrap();
        assert!(
            metal.entry_point_names.iter().all(Result::is_ok),
            "{shader:?}: {:?}",
            metal.entry_point_names
        );

        let (mut text, options, pipeline) =
            (String::new(), hlsl::Options::default(), hlsl::PipelineOptions::default());
        let direct =
            hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(
            direct.entry_point_names.iter().all(Result::is_ok),
            "{shader:?}: {:?}",
            direct.entry_point_names
        );
    }
}

#[test]
fn records_have_the_layout_that_the_shaders_read() {
    let modules = [Stage::Gather, Stage::Stroke].map(|stage| compile(stage.with(0)).0);
    for (name, size, fields) in RECORDS {
        let mut types = modules.iter().flat_map(|module| module.types.iter());
        let (_, found) = types
            .find(|(_, found)| found.name.as_deref() == Some(name))
            .unwrap_or_else(|| panic!("no {name} in WGSL"));
        let naga::TypeInner::Struct { members, span } = &found.inner else {
            panic!("{name} is no struct")
        };
        let mut theirs: Vec<_> = members
            .iter()
            .map(|member| (member.name.as_deref().unwrap(), member.offset as usize))
            .collect();
        // The state's fixed part ends where its list of pages starts.
        let their_size = theirs
            .pop_if(|(field, _)| *field == "pages")
            .map_or(*span as usize, |(_, offset)| offset);
        assert_eq!((&theirs[..], their_size), (*fields, *size), "{name}");
    }
}

#[test]
fn unrolling_writes_out_triangles() {
    let source = "for (var a = 0; a < N; a++) { // unroll\n    for (var b = a; b < N - 1; b++) { // unroll\n        f(a, b);\n    }\n}\n";
    let flat = |text: String| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let expected = "{ const a = 0; { const b = 0; f(a, b); } } { const a = 1; }";
    assert_eq!(flat(unroll(source, &[("N", 2)])), expected);
}

#[test]
fn the_scan_is_right_around_each_level_and_the_dispatch_limit() {
    const MOST_GROUPS: u32 = 9;
    let limits =
        wgpu::Limits { max_compute_workgroups_per_dimension: MOST_GROUPS, ..Default::default() };
    let gpu = open(limits);
    let (device, queue) = (gpu.device(), gpu.queue());
    let (pipelines, page, mut random) =
        (Pipelines::new(device, None).unwrap(), Page::new(device), fastrand::Rng::with_seed(1));

    let sizes =
        [1, SCAN_RUN, SCAN_RUN * SCAN_RUN, SCAN_RUN * WORKGROUP * MOST_GROUPS, SCAN_RUN.pow(3)];
    for count in sizes.into_iter().flat_map(|size| [size - 1, size, size + 1]) {
        let entries: Vec<(u32, u32)> =
            (0..count).map(|_| (random.u32(1..4), random.u32(0..30))).collect();
        // The draws' arguments come first.
        let room = count + 64;
        let mut words = vec![0; room as usize];
        words.extend(
            entries.iter().map(|(kind, vertices)| kind << KIND_SHIFT | vertices | REACHES_END),
        );
        words.resize(5 * room as usize, 0);
        let at = Sections {
            counts: room,
            offsets: 2 * room,
            work: 3 * room,
            sums: 4 * room,
            ..Sections::default()
        };
        let params = Params { chunk_count: count, at, ..Params::default() };
        let tables =
            filled(device, queue, "tables", BufferUsages::STORAGE | BufferUsages::COPY_SRC, &words);
        let uniform = filled(device, queue, "parameters", BufferUsages::UNIFORM, &[params]);
        let [input, a, b, c] = [(); 4].map(|()| create(device, "unused", BufferUsages::STORAGE, 0));
        let group = pipelines
            .layouts()
            .bind_stage(device, [&uniform, &input, &input, &input, &input, &tables, &a, &b, &c]);
        let job = Job { page: &page, params, capacity: 0, group };
        gpu.submit(|encoder| {
            let mut stages = Stages::new(&pipelines);
            [SCAN_VERTICES, 2].into_iter().try_for_each(|what| stages.scan(&job, what))?;
            stages.record(encoder, None);
            Ok(())
        })
        .unwrap();

        let result: Vec<u32> = gpu.download(tables.slice(..)).unwrap();
        for (start, only) in [(at.offsets, None), (at.work, Some(2))] {
            let counted =
                entries.iter().map(
                    |&(kind, vertices)| {
                        if only.is_none_or(|only| only == kind) { vertices } else { 0 }
                    },
                );
            let sums = counted
                .chain([0])
                .scan(0, |sum, vertices| Some(std::mem::replace(sum, *sum + vertices)));
            assert!(
                sums.eq(result[start as usize..][..=count as usize].iter().copied()),
                "{count} chunks, kind {only:?}"
            );
        }
    }
}

#[test]
fn a_line_stays_if_any_of_its_flags_is_set() {
    assert_eq!(select_lines("a\nb // if X Y\nc // if Z\n", |flag| flag == "Y"), "a\nb // if X Y\n");
}

fn waves(style: &Style) -> (Scene, View) {
    let mut scene = Scene::new();
    for row in 0..40 {
        let points =
            (0..45 + row).map(|i| [f64::from(i), f64::from(row + i * i % 7), f64::from(i % 3)]);
        scene.add(Curve::bspline(3, Vec::from_iter(points)).unwrap(), style.clone()).unwrap();
    }
    let view = View::new(Camera::default().fit(scene.bounds()), [900, 900]);
    (scene, view)
}

#[test]
fn the_layout_for_hardware_gives_the_same_vertices() {
    let (gpu, (scene, view)) = (open(wgpu::Limits::default()), waves(&Style::default()));
    let mut tessellator = Tessellator::new(gpu.device()).unwrap();
    tessellator.allow_march(false);
    let run = |tessellator: &mut Tessellator| -> Vec<Vertex> {
        tessellator.invalidate();
        while {
            gpu.submit(|encoder| {
                tessellator.prepare(gpu.device(), gpu.queue(), encoder, &scene, &view)
            })
            .unwrap();
            tessellator.poll(gpu.device()) != Ok(Status::Done)
        } {}
        gpu.vertices_of(&tessellator.batches()[0]).unwrap()
    };
    let own = run(&mut tessellator);
    gpu.submit(|encoder| {
        encoder.clear_buffer(tessellator.batches()[0].vertices(), 0, None);
        Ok(())
    })
    .unwrap();
    tessellator.batches[0].width = LARGE_GPU;
    assert!(own.len() > 5000 && run(&mut tessellator) == own);
}

#[test]
fn a_frame_compiles_nothing_that_was_compiled_ahead() {
    let gpu = open(wgpu::Limits::default());
    let style =
        Style::new(Color::rgba(9, 9, 9, 99), 3.0).with_dash(Dash::new([4.0, 2.0], Unit::Pixels));
    let ((scene, view), target) = (waves(&style), Target::new(wgpu::TextureFormat::Rgba8Unorm));
    let pipelines = Pipelines::new(gpu.device(), None).unwrap();
    let mut renderer = Renderer::with_pipelines(&pipelines, target).unwrap();
    std::thread::scope(|scope| scope.spawn(|| pipelines.compile(&scene, &view, target)).join())
        .unwrap()
        .unwrap();
    let compiled = pipelines.len();
    for may_march in [true, false] {
        renderer.tessellator().allow_march(may_march);
        renderer.tessellator_mut().request_pick([450.0, 450.0], 9.0);
        gpu.submit(|encoder| renderer.prepare(gpu.device(), gpu.queue(), encoder, &scene, &view))
            .unwrap();
        assert!(renderer.tessellator().stats().dispatches > 0 && pipelines.len() == compiled);
    }
}

#[test]
fn a_small_scene_compiles_one_stage_and_one_draw() {
    let (gpu, (mut scene, view)) = (open(wgpu::Limits::default()), waves(&Style::default()));
    scene.add(Curve::circle([20.0, 20.0], 9.0).unwrap(), Style::default()).unwrap();
    let mut renderer = Renderer::new(gpu.device(), wgpu::TextureFormat::Rgba8Unorm).unwrap();
    let before = renderer.tessellator().pipelines().len();
    gpu.submit(|encoder| renderer.prepare(gpu.device(), gpu.queue(), encoder, &scene, &view))
        .unwrap();
    assert_eq!(renderer.tessellator().pipelines().len() - before, 2);
}
