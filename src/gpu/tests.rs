//! Tests of what users cannot reach: the shaders' text, the records' layout, and the scan.

use std::collections::HashSet;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use wgpu::BufferUsages;

use super::Headless;
use super::buffer::{create, filled};
use super::layout::*;
use super::page::Page;
use super::pipelines::Pipelines;
use super::shaders::Shader;
use super::stages::{Job, Stages};
use super::unroll::unroll;

fn every_shader() -> HashSet<Shader> {
    let cameras = [CAMERA, CAMERA | PERSPECTIVE];
    let strokes = cameras.map(|camera| [camera, camera | DETAILS, camera | DETAILS | DASHES]);
    let modes = [&[0, DETAILS], strokes.as_flattened()].concat();
    let by_kind = (1..EXACT).map(Kind).flat_map(|kind| {
        let stages =
            modes.iter().map(move |&mode| [Shader::count(kind, mode), Shader::emit(kind, mode)]);
        stages.flatten().chain([Shader::Evaluate(kind)])
    });
    let draws = (0..2 * VARYING).map(Shader::stroke);
    let others = [Shader::Common, Shader::Settle, Shader::Gather];
    by_kind.chain(draws).chain(cameras.map(Shader::cull)).chain(others).collect()
}

fn compile(shader: Shader) -> (naga::Module, ModuleInfo) {
    let source = shader.source();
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
            std::fs::write(folder.join(format!("{shader:?}.wgsl")), shader.source()).unwrap();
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
    let modules = [compile(Shader::Common).0, compile(Shader::Gather).0];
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
    let adapter = Headless::adapters()
        .into_iter()
        .next()
        .expect("GPU tests need an adapter; run scripts/test");
    let limits =
        wgpu::Limits { max_compute_workgroups_per_dimension: MOST_GROUPS, ..Default::default() };
    let gpu = Headless::with_adapter(&adapter, limits).unwrap();
    let (device, queue) = (gpu.device(), gpu.queue());
    let (mut pipelines, page, mut random) =
        (Pipelines::new(device), Page::new(device), fastrand::Rng::with_seed(1));

    let sizes =
        [1, SCAN_RUN, SCAN_RUN * SCAN_RUN, SCAN_RUN * WORKGROUP * MOST_GROUPS, SCAN_RUN.pow(3)];
    for count in sizes.into_iter().flat_map(|size| [size - 1, size, size + 1]) {
        let entries: Vec<(u32, u32)> =
            (0..count).map(|_| (random.u32(1..4), random.u32(0..30))).collect();
        let mut words: Vec<u32> = entries
            .iter()
            .map(|(kind, vertices)| kind << KIND_SHIFT | vertices | REACHES_END)
            .collect();
        let room = count + 2;
        words.resize(4 * room as usize, 0);
        let at = Sections {
            counts: 0,
            offsets: room,
            work: 2 * room,
            sums: 3 * room,
            ..Sections::default()
        };
        let params = Params { chunk_count: count, at, ..Params::default() };
        let tables =
            filled(device, queue, "tables", BufferUsages::STORAGE | BufferUsages::COPY_SRC, &words);
        let uniform = filled(device, queue, "parameters", BufferUsages::UNIFORM, &[params]);
        let [input, a, b, c] = [(); 4].map(|()| create(device, "unused", BufferUsages::STORAGE, 0));
        let group = pipelines.stage_group(
            device,
            queue,
            [&uniform, &input, &input, &input, &input, &tables, &a, &b, &c],
        );
        let job = Job { page: &page, params, capacity: 0, group };
        gpu.submit(|encoder| {
            let mut dispatches = 0;
            let mut stages = Stages::begin(device, &mut pipelines, encoder, None, &mut dispatches);
            [SCAN_VERTICES, 2].into_iter().for_each(|what| stages.scan(&job, what));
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
