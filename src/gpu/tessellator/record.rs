//! Lays out one frame's buffers and records its passes.

use wgpu::BufferUsages;

use super::{Shared, Tessellator};
use crate::gpu::batch::Batch;
use crate::gpu::buffer::{create, max_size};
use crate::gpu::exact::{Exact, Lookout, cut_pages};
use crate::gpu::frame::Frame;
use crate::gpu::layout::*;
use crate::gpu::pick::Query;
use crate::gpu::report::{Pending, Recorded, TIMESTAMPS};
use crate::gpu::stages::{Job, RECOUNT_STRIDE, Stages};
use crate::gpu::support::check_headroom;
use crate::scene::{Error, Scene};

/// More frames than any swap chain keeps in flight; older ones were never submitted.
const MOST_PENDING: usize = 16;

pub(super) fn timer(device: &wgpu::Device) -> (wgpu::QuerySet, wgpu::Buffer) {
    let queries = wgpu::QuerySetDescriptor {
        label: Some("deboor timer"),
        ty: wgpu::QueryType::Timestamp,
        count: TIMESTAMPS,
    };
    let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
    (
        device.create_query_set(&queries),
        create(device, "deboor timestamps", usage, 8 * u64::from(TIMESTAMPS)),
    )
}

impl Tessellator {
    pub(super) fn record(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        frame: Frame,
        shared: &mut Shared,
    ) -> Result<(), Error> {
        let Shared { resident, pipelines, host_points } = shared;
        let pages = &resident.pages;
        let exact = exact_vertices(device, pages, scene, &frame)?;
        let query = self.query.take().map(|query| Query {
            ids: pages.iter().map(|page| page.ids.clone()).collect(),
            host_points: host_points.is_some(),
            ..query
        });
        let mut params = frame.params();
        let picks = query.as_ref().filter(|_| params.flags & CAMERA != 0);
        if let Some(query) = picks {
            (params.pointer, params.pick_radius) =
                (query.pixel.as_vec2().to_array(), query.radius.min(1e9) as f32);
        }
        params.flags |= if picks.is_some() || self.keeps_details { DETAILS } else { 0 };

        self.batches.truncate(pages.len());
        self.batches
            .extend(pages[self.batches.len()..].iter().map(|page| Batch::new(device, page)));
        let state = State {
            looseness: 1.0,
            budget: frame.budget() as u32,
            page_count: pages.len() as u32,
            // Rounds cost dispatches even when idle, so a view that has been fitting gets few.
            first_retry: if self.has_room { LAST_ROUND - 1 } else { 1 },
            ..State::default()
        };
        let mut state_bytes = bytemuck::bytes_of(&state).to_vec();
        self.state
            .reserve(device, (size_of::<State>() + pages.len() * size_of::<PageState>()) as u64);
        self.recounts.reserve(device, pages.len() as u64 * RECOUNT_STRIDE);

        let lookout = frame.cutter().as_ref().map(Lookout::new);
        let mut jobs = Vec::new();
        for (index, ((page, batch), exact)) in
            (0..).zip(pages.iter().zip(&mut self.batches).zip(&exact))
        {
            batch.shown =
                lookout.as_ref().is_none_or(|lookout| lookout.may_show(page)).then_some(page.flags);
            let params = batch.fit(device, page, &frame, exact, Params { page: index, ..params });
            // The header, the ranges, the counts and the phases.
            encoder.clear_buffer(&batch.tables, 0, Some(4 * u64::from(params.at.work)));
            state_bytes.extend(bytemuck::bytes_of(&PageState {
                exact_vertices: exact.vertices,
                exact_segments: exact.segments,
                capacity: batch.capacity(),
                count_groups: pipelines.groups(params.chunk_count),
                pick_distance: f32::MAX,
                ..PageState::default()
            }));
            if batch.shown.is_some() {
                batch.params.write(device, queue, &[params]);
                batch.exact.write(device, queue, &exact.records);
                let Batch { params: uniform, exact, tables, vertices, details, .. } = &*batch;
                let [points, chunks, strokes] =
                    [&page.slots.buffer, &page.chunks.buffer, &page.strokes.buffer];
                let buffers = [
                    uniform,
                    points,
                    chunks,
                    strokes,
                    exact,
                    tables,
                    &self.state,
                    vertices,
                    details,
                ];
                let group = pipelines.stage_group(device, queue, buffers.map(|buffer| &**buffer));
                jobs.push(Job { page, params, capacity: batch.capacity(), group });
            }
        }
        self.state.write(device, queue, &state_bytes);

        let bytes_before = self.stats.scene_bytes + self.stats.output_bytes;
        let sum = |size: fn(&Batch) -> u64| self.batches.iter().map(size).sum::<u64>();
        self.stats.exact_vertices = exact.iter().map(|page| u64::from(page.vertices)).sum();
        self.stats.scene_bytes = pages.iter().map(|page| page.device_bytes()).sum::<u64>()
            + sum(|batch| batch.tables.size());
        self.stats.output_bytes =
            sum(|batch| batch.vertices.size() + batch.details.size() + batch.exact.size());
        if self.stats.scene_bytes + self.stats.output_bytes > bytes_before {
            // The buffers have taken more memory, and the stages may yet have to be compiled.
            check_headroom(&device.adapter_info())?;
        }

        for pass in 0..3 {
            let timer = self.timer.as_ref().map(|(queries, _)| (queries, 2 * pass));
            let mut stages =
                Stages::begin(device, pipelines, encoder, timer, &mut self.stats.dispatches);
            match pass {
                0 => {
                    if let Some(host_points) = host_points {
                        pages.iter().for_each(|page| stages.gather(page, &host_points.source));
                    }
                    stages.count(&jobs, &self.state, &self.recounts, state.first_retry);
                }
                1 => jobs.iter().for_each(|job| stages.place(job)),
                _ => {
                    jobs.iter().for_each(|job| stages.emit(job));
                    jobs.iter().filter(|_| picks.is_some()).for_each(|job| stages.pick(job));
                }
            }
        }

        let timestamps = self.timer.as_ref().map(|(queries, buffer)| {
            encoder.resolve_query_set(queries, 0..TIMESTAMPS, buffer, 0);
            buffer
        });
        let recorded = Recorded {
            frame,
            arrangement: resident.arrangement,
            exact_tolerance: exact.iter().map(|page| page.tolerance).fold(0.0, f64::max),
            query,
            tick: timestamps.map(|_| queue.get_timestamp_period()),
        };
        self.pending.drain(..self.pending.len().saturating_sub(MOST_PENDING));
        self.pending.push_back(Pending::record(device, encoder, recorded, &self.state, timestamps));
        Ok(())
    }
}

fn exact_vertices(
    device: &wgpu::Device,
    pages: &[crate::gpu::page::Page],
    scene: &Scene,
    frame: &Frame,
) -> Result<Vec<Exact>, Error> {
    let Some(cutter) = frame.cutter() else {
        return Ok(pages.iter().map(|_| Exact::default()).collect());
    };
    let limit = max_size(device).min(1 << 27) / size_of::<ExactVertex>() as u64;
    let exact = cut_pages(pages, scene, cutter, frame.budget(), limit as usize);
    match exact.iter().map(|page| page.records.len() as u64).find(|found| *found > limit) {
        Some(found) => Err(Error::Limit {
            what: "the number of a batch's vertices that need f64",
            found,
            limit,
        }),
        None => Ok(exact),
    }
}
