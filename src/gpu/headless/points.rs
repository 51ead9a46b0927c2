//! Single points from the de Boor shader.

use glam::Vec3;
use wgpu::BufferUsages;

use super::Headless;
use crate::gpu::compute::stages::{Job, Stages};
use crate::gpu::device::buffer::{create, filled};
use crate::gpu::device::upload::Uploads;
use crate::gpu::pipelines::sources::Stage;
use crate::gpu::resident::Resident;
use crate::gpu::resident::records::{Params, Vertex};
use crate::scene::{Error, Scene};

impl Headless {
    /// A point of each curve of `scene`, which have one span each, at its fraction of that span.
    pub(super) fn points_at(
        &mut self,
        scene: &Scene,
        fractions: &[f32],
    ) -> Result<Vec<Vec3>, Error> {
        let pipelines = self.pipelines()?;
        let Self { device, queue, .. } = &*self;
        let mut resident = Resident::new(device);
        self.submit(|_| {
            resident.sync(device, scene)?;
            resident.flush(&mut Uploads::direct(device, queue))
        })?;
        let mut points = Vec::new();
        for page in &resident.pages {
            let count = page.chunks.len();
            let vertices = self.submit(|encoder| {
                let params = Params { chunk_count: count as u32, ..Params::default() };
                let uniform =
                    filled(device, queue, "deboor parameters", BufferUsages::UNIFORM, &[params]);
                let own = &fractions[points.len()..][..count];
                let fractions =
                    filled(device, queue, "deboor fractions", BufferUsages::STORAGE, own);
                let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
                let [vertices, exact, state, details] = [count, 0, 0, 0].map(|count| {
                    create(device, "deboor points", usage, (count * size_of::<Vertex>()) as u64)
                });
                let [slots, chunks, strokes] = page.buffers();
                let buffers = [
                    &uniform, slots, chunks, strokes, &exact, &fractions, &state, &vertices,
                    &details,
                ];
                let group = pipelines.layouts().bind_stage(device, buffers);
                let mut stages = Stages::new(&pipelines);
                stages.for_each_kind(
                    &Job { page, params, capacity: count as u32, group },
                    Stage::Evaluate,
                )?;
                stages.record(encoder, None);
                Ok(vertices)
            })?;
            let vertices = self.download_first::<Vertex>(&vertices, count)?;
            points.extend(vertices.iter().map(|vertex| Vec3::from(vertex.position)));
        }
        Ok(points)
    }
}
