//! The layouts of the shaders' bind groups, which hold nothing but buffers.

use wgpu::{BufferBindingType, ShaderStages};

use crate::gpu::device::upload::mapped;
use crate::gpu::resident::records::{RANGES, SCAN_PHASES};
use crate::scene::Error;

const UNIFORM: BufferBindingType = BufferBindingType::Uniform;
const READ: BufferBindingType = BufferBindingType::Storage { read_only: true };
const WRITE: BufferBindingType = BufferBindingType::Storage { read_only: false };

/// No device needs dynamic offsets aligned to more.
const JOB_STRIDE: u32 = 256;
const STEPS: u32 = RANGES + 1;

/// The one bind group of a pipeline: buffers at bindings 0, 1, 2 and so on.
#[derive(Debug)]
pub(crate) struct Layout {
    group: wgpu::BindGroupLayout,
    pub pipeline: wgpu::PipelineLayout,
}

impl Layout {
    fn new(
        device: &wgpu::Device,
        visibility: ShaderStages,
        types: &[BufferBindingType],
        dynamic: Option<u32>,
    ) -> Self {
        let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility,
            ty: wgpu::BindingType::Buffer {
                ty,
                has_dynamic_offset: dynamic == Some(binding),
                min_binding_size: None,
            },
            count: None,
        };
        let (label, entries) = (Some("deboor"), &(0..).zip(types).map(entry).collect::<Vec<_>>());
        let group =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let pipeline = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &[Some(&group)],
            immediate_size: 0,
        });
        Self { group, pipeline }
    }

    pub fn bind<'a>(
        &self,
        device: &wgpu::Device,
        buffers: impl IntoIterator<Item = wgpu::BufferBinding<'a>>,
    ) -> wgpu::BindGroup {
        let entry = |(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: wgpu::BindingResource::Buffer(buffer),
        };
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("deboor"),
            layout: &self.group,
            entries: &(0..).zip(buffers).map(entry).collect::<Vec<_>>(),
        })
    }
}

#[derive(Debug)]
pub(crate) struct Layouts {
    /// Those of shaders/compute/bindings.wgsl, bound_points.wgsl, and quad.wgsl with stroke.wgsl.
    pub stage: Layout,
    pub gather: Layout,
    pub draw: Layout,
    /// Every value of a stage's `job`, which a dynamic offset chooses from.
    jobs: wgpu::Buffer,
}

impl Layouts {
    pub fn new(device: &wgpu::Device) -> Result<Self, Error> {
        let compute = |types, dynamic| Layout::new(device, ShaderStages::COMPUTE, types, dynamic);
        let stage = [UNIFORM, READ, READ, READ, READ, WRITE, WRITE, WRITE, WRITE, UNIFORM];
        let draw = [UNIFORM, READ, READ, READ, READ, READ, UNIFORM];
        let mut jobs = vec![[0; JOB_STRIDE as usize / 4]; ((SCAN_PHASES + 1) * STEPS) as usize];
        for (index, job) in (0..).zip(&mut jobs) {
            job[..2].copy_from_slice(&[index / STEPS, index % STEPS]);
        }
        let bytes = [bytemuck::cast_slice::<u32, u8>(jobs.as_flattened())].into_iter();
        Ok(Self {
            stage: compute(&stage, Some(stage.len() as u32 - 1)),
            gather: compute(&[WRITE, WRITE, READ, READ, READ], None),
            draw: Layout::new(device, ShaderStages::VERTEX_FRAGMENT, &draw, None),
            jobs: mapped(device, "deboor jobs", wgpu::BufferUsages::UNIFORM, bytes)?,
        })
    }

    /// The bind group of shaders/compute/bindings.wgsl, from its first nine buffers.
    pub fn bind_stage(
        &self,
        device: &wgpu::Device,
        buffers: [&wgpu::Buffer; 9],
    ) -> wgpu::BindGroup {
        let size = wgpu::BufferSize::new(16);
        let job = wgpu::BufferBinding { buffer: &self.jobs, offset: 0, size };
        let buffers = buffers.map(wgpu::Buffer::as_entire_buffer_binding);
        self.stage.bind(device, buffers.into_iter().chain([job]))
    }

    pub fn job_offset([what, step]: [u32; 2]) -> u32 {
        (what * STEPS + step) * JOB_STRIDE
    }
}
