//! Polylines in flat arrays, from the CPU or read back from the device.

use deboor::glam::{DAffine3, DVec3, Vec3};
use deboor::gpu::{Tessellator, Vertex};
use deboor::wgpu::{self, BufferUsages};
use js_sys::{Float64Array, Promise, Uint32Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use crate::Result;
use crate::memory::check_room;
use crate::scene::Scene;

#[wasm_bindgen]
#[derive(Default)]
pub struct Lines {
    points: Vec<DVec3>,
    /// Where each polyline starts.
    starts: Vec<u32>,
    curves: Vec<u32>,
    pub tolerance: f64,
}

impl Lines {
    pub(crate) fn push(
        &mut self,
        curve: u32,
        continues: bool,
        points: impl ExactSizeIterator<Item = DVec3>,
    ) -> Result {
        let full = |_| JsError::new("the polylines do not fit in WebAssembly's memory");
        self.points.try_reserve(points.len()).map_err(full)?;
        if !continues {
            self.starts.push(self.points.len() as u32);
            self.curves.push(curve);
        }
        self.points.extend(points);
        Ok(())
    }
}

#[wasm_bindgen]
impl Lines {
    pub fn points(&self) -> Float64Array {
        bytemuck::cast_slice::<_, f64>(&self.points).into()
    }

    pub fn offsets(&self) -> Uint32Array {
        [&self.starts[..], &[self.points.len() as u32]].concat()[..].into()
    }

    pub fn curves(&self) -> Uint32Array {
        self.curves[..].into()
    }
}

/// A copy of a frame's output, which later frames leave alone.
#[wasm_bindgen]
pub struct Snapshot {
    /// Each batch's curves, vertices and ranges.
    batches: Vec<(Vec<u32>, [wgpu::Buffer; 2])>,
    to_world: DAffine3,
    tolerance: f64,
}

impl Snapshot {
    pub(crate) fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        of: &Tessellator,
        scene: &Scene,
    ) -> Self {
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut copy = |from: wgpu::BufferSlice| {
            let (size, usage) = (from.size(), BufferUsages::MAP_READ | BufferUsages::COPY_DST);
            let descriptor =
                wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
            let to = device.create_buffer(&descriptor);
            encoder.copy_buffer_to_buffer(from.buffer(), from.offset(), &to, 0, size);
            to
        };
        let batches = of.batches().iter().map(|batch| {
            let curves = batch.curves().iter().map(|id| scene.number(*id)).collect();
            (curves, [batch.vertices().slice(..), batch.ranges()].map(&mut copy))
        });
        let batches = batches.collect();
        queue.submit([encoder.finish()]);
        Self { batches, to_world: of.to_world(), tolerance: of.stats().tolerance }
    }
}

#[wasm_bindgen]
impl Snapshot {
    pub async fn lines(self) -> Result<Lines> {
        let mut lines = Lines { tolerance: self.tolerance, ..Lines::default() };
        let place = |vertex: &Vertex| {
            self.to_world.transform_point3(Vec3::from(vertex.position).as_dvec3())
        };
        for (curves, [vertices, ranges]) in &self.batches {
            let vertices: Vec<Vertex> = download(vertices).await?;
            let ranges: Vec<[u32; 2]> = download(ranges).await?;
            for (curve, [first, count]) in curves.iter().zip(ranges) {
                let own =
                    vertices.get(first as usize..).and_then(|rest| rest.get(..count as usize));
                for run in own.unwrap_or_default().chunk_by(|_, next| !next.starts_run()) {
                    lines.push(*curve, false, run.iter().map(place))?;
                }
            }
        }
        Ok(lines)
    }
}

async fn download<T: bytemuck::Pod>(buffer: &wgpu::Buffer) -> Result<Vec<T>> {
    let mapped = Promise::new(&mut |resolve, _| {
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| {
            _ = resolve.call1(&JsValue::NULL, &outcome.is_ok().into());
        });
    });
    if JsFuture::from(mapped).await != Ok(JsValue::TRUE) {
        return Err(JsError::new("the device was lost before the polylines came back"));
    }
    check_room(u32::try_from(buffer.size()).unwrap_or(u32::MAX), 2, "bytes of vertices")?;
    let values = bytemuck::pod_collect_to_vec(&buffer.get_mapped_range(..)?);
    buffer.destroy();
    Ok(values)
}
