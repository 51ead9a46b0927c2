//! Compute pipelines, compiled when a scene first needs them, and their bind group layouts.

use std::collections::HashMap;

use wgpu::{BufferBindingType, ShaderStages};

use super::layout::{SCAN_PHASES, WORKGROUP};
use super::shaders::Shader;

pub(super) const UNIFORM: BufferBindingType = BufferBindingType::Uniform;
pub(super) const READ: BufferBindingType = BufferBindingType::Storage { read_only: true };
const WRITE: BufferBindingType = BufferBindingType::Storage { read_only: false };

/// The bindings of shaders/compute.wgsl; the last takes a dynamic offset.
const STAGE_BINDINGS: [BufferBindingType; 10] =
    [UNIFORM, READ, READ, READ, READ, WRITE, WRITE, WRITE, WRITE, UNIFORM];
/// No device needs dynamic offsets aligned to more.
const JOB_STRIDE: u32 = 256;

#[derive(Debug)]
pub(super) struct Pipelines {
    pub stage_layout: wgpu::BindGroupLayout,
    pub settle_layout: wgpu::BindGroupLayout,
    pub gather_layout: wgpu::BindGroupLayout,
    /// Job j is at offset j times the stride.
    jobs: Option<wgpu::Buffer>,
    modules: HashMap<Shader, wgpu::ShaderModule>,
    compiled: HashMap<(Shader, &'static str), wgpu::ComputePipeline>,
    max_groups: u32,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let layout = |types, dynamic| buffer_layout(device, ShaderStages::COMPUTE, types, dynamic);
        Self {
            stage_layout: layout(&STAGE_BINDINGS, Some(STAGE_BINDINGS.len() - 1)),
            settle_layout: layout(&[WRITE, WRITE], None),
            gather_layout: layout(&[WRITE, WRITE, READ, READ], None),
            jobs: None,
            modules: HashMap::new(),
            compiled: HashMap::new(),
            max_groups: device.limits().max_compute_workgroups_per_dimension,
        }
    }

    pub fn get(
        &mut self,
        device: &wgpu::Device,
        shader: Shader,
        entry: &'static str,
    ) -> &wgpu::ComputePipeline {
        self.compiled.entry((shader, entry)).or_insert_with(|| {
            let layout = match shader {
                Shader::Settle => &self.settle_layout,
                Shader::Gather => &self.gather_layout,
                _ => &self.stage_layout,
            };
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry),
                layout: Some(&pipeline_layout(device, layout)),
                module: self.modules.entry(shader).or_insert_with(|| shader_module(device, shader)),
                entry_point: Some(entry),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                cache: None,
            })
        })
    }

    /// The bind group of shaders/compute.wgsl, from its first nine buffers.
    pub fn stage_group(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        buffers: [&wgpu::Buffer; 9],
    ) -> wgpu::BindGroup {
        let jobs = self.jobs.get_or_insert_with(|| {
            let words: Vec<u32> =
                (0..=SCAN_PHASES).flat_map(|job| [job; JOB_STRIDE as usize / 4]).collect();
            super::buffer::filled(device, queue, "deboor jobs", wgpu::BufferUsages::UNIFORM, &words)
        });
        let job = wgpu::BufferBinding { buffer: jobs, offset: 0, size: wgpu::BufferSize::new(16) };
        bind_group(
            device,
            &self.stage_layout,
            buffers.map(wgpu::Buffer::as_entire_buffer_binding).into_iter().chain([job]),
        )
    }

    pub fn job_offset(job: u32) -> u32 {
        job * JOB_STRIDE
    }

    /// Workgroups for at least `threads` threads, in as many rows as the device's limit makes.
    pub fn groups(&self, threads: u32) -> [u32; 2] {
        let groups = threads.div_ceil(WORKGROUP);
        let rows = groups.div_ceil(self.max_groups).max(1);
        [groups.div_ceil(rows), rows]
    }
}

pub(super) fn shader_module(device: &wgpu::Device, shader: Shader) -> wgpu::ShaderModule {
    device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some(&format!("deboor {shader:?}")),
        source: wgpu::ShaderSource::Wgsl(shader.source().into()),
    })
}

pub(super) fn pipeline_layout(
    device: &wgpu::Device,
    group: &wgpu::BindGroupLayout,
) -> wgpu::PipelineLayout {
    let descriptor = wgpu::PipelineLayoutDescriptor {
        label: Some("deboor"),
        bind_group_layouts: &[Some(group)],
        immediate_size: 0,
    };
    device.create_pipeline_layout(&descriptor)
}

/// A layout of buffers at bindings 0, 1, 2 and so on.
pub(super) fn buffer_layout(
    device: &wgpu::Device,
    visibility: ShaderStages,
    types: &[BufferBindingType],
    dynamic: Option<usize>,
) -> wgpu::BindGroupLayout {
    let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
        binding: binding as u32,
        visibility,
        ty: wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: dynamic == Some(binding),
            min_binding_size: None,
        },
        count: None,
    };
    let entries: Vec<_> = types.iter().enumerate().map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("deboor"),
        entries: &entries,
    })
}

pub(super) fn bind_group<'a>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    buffers: impl IntoIterator<Item = wgpu::BufferBinding<'a>>,
) -> wgpu::BindGroup {
    let entry = |(binding, buffer)| wgpu::BindGroupEntry {
        binding,
        resource: wgpu::BindingResource::Buffer(buffer),
    };
    let entries: Vec<_> = (0..).zip(buffers).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some("deboor"),
        layout,
        entries: &entries,
    })
}
