//! Lays out one frame's buffers and passes, and then records them.

use bytemuck::{bytes_of, cast_slice};
use wgpu::BufferUsages;

use super::{Shared, Tessellator};
use crate::gpu::compute::deep_zoom::{Exact, Lookout, cut_pages};
use crate::gpu::compute::frame::{Frame, Relief};
use crate::gpu::compute::march;
use crate::gpu::compute::output::Batch;
use crate::gpu::compute::pick::Query;
use crate::gpu::compute::readback::{Pending, Recorded, TIMESTAMPS};
use crate::gpu::compute::stages::{Job, Stages, usual};
use crate::gpu::device::buffer::{create, max_size};
use crate::gpu::device::support::check_headroom;
use crate::gpu::device::upload::{Transfer, Uploads};
use crate::gpu::draw::passes::Look;
use crate::gpu::resident::Resident;
use crate::gpu::resident::page::Page;
use crate::gpu::resident::records::*;
use crate::scene::{Error, Scene};

/// A frame with everything allocated and compiled, so that recording it cannot fail.
pub(super) struct Plan {
    transfers: Vec<Transfer>,
    /// The bytes to clear at the start of each batch's tables.
    clears: Vec<u64>,
    passes: [Stages; 3],
    report: wgpu::Buffer,
    recorded: Recorded,
}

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
    pub(super) fn plan(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        scene: &Scene,
        frame: Frame,
        look: Option<Look>,
        shared: &mut Shared,
    ) -> Result<Plan, Error> {
        let Shared { resident, host_points, flights, .. } = shared;
        let mut uploads = Uploads {
            transfers: (!flights.is_empty()).then(Vec::new),
            others_may_draw: flights.has_other_than(self.view),
            version: resident.version,
            confirmed: flights.confirmed,
            ..Uploads::direct(device, queue)
        };
        self.stats.uploaded_bytes = resident.flush(&mut uploads)?;
        let pages = &resident.pages;
        let exact = exact_vertices(device, pages, scene, &frame)?;
        let query = self.query.clone().map(|query| Query {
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
        let relief = frame.relief(resident.bounds());
        params.flags |= flags_of([
            (DETAILS, picks.is_some() || self.keeps_details),
            (DEEP, relief == Relief::Deep),
        ]);
        // Rounds cost dispatches even when idle, so a view that has been fitting gets few.
        let first_retry = if self.has_room { LAST_ROUND - 1 } else { 1 };
        let (jobs, clears) =
            self.lay_out(&mut uploads, resident, &exact, &frame, params, first_retry)?;
        self.count_memory(device, pages, &exact)?;
        let march = resident.march(params.flags);
        let stages = jobs.iter().flat_map(|job| usual(job.page, job.params.flags, march));
        let draws = look
            .iter()
            .flat_map(|look| jobs.iter().flat_map(move |job| look.draws(relief, job.page.flags)));
        self.pipelines.make(stages, draws)?;

        let [mut count, mut place, mut emit] = [(); 3].map(|()| Stages::new(&self.pipelines));
        if let Some(host_points) = host_points {
            pages.iter().try_for_each(|page| count.gather(page, &host_points.source))?;
        }
        if let Some(kind) = march {
            jobs.iter().try_for_each(|job| count.march_to_count(job, kind))?;
            jobs.iter().try_for_each(|job| place.measure_dashes(job))?;
            jobs.iter().try_for_each(|job| emit.march_to_write(job, kind, first_retry))?;
        } else {
            count.count(&jobs, first_retry)?;
            jobs.iter().try_for_each(|job| place.place(job))?;
            jobs.iter().try_for_each(|job| emit.emit(job))?;
        }
        jobs.iter().filter(|_| picks.is_some()).try_for_each(|job| emit.pick(job))?;
        Ok(Plan {
            transfers: uploads.transfers.unwrap_or_default(),
            clears,
            passes: [count, place, emit],
            report: Pending::buffer(device, &self.state),
            recorded: Recorded {
                frame,
                arrangement: resident.arrangement,
                exact_tolerance: exact.iter().map(|page| page.tolerance).fold(0.0, f64::max),
                query,
                tick: self.timer.as_ref().map(|_| queue.get_timestamp_period()),
            },
        })
    }

    /// Sizes and fills the state and a batch for each page. Returns the pages that have something in
    /// view, and what to clear of each batch.
    fn lay_out<'a>(
        &mut self,
        uploads: &mut Uploads,
        resident: &'a Resident,
        exact: &[Exact],
        frame: &Frame,
        params: Params,
        first_retry: u32,
    ) -> Result<(Vec<Job<'a>>, Vec<u64>), Error> {
        let (device, pages) = (uploads.device, &resident.pages);
        self.batches.truncate(pages.len());
        self.batches
            .extend(pages[self.batches.len()..].iter().map(|page| Batch::new(device, page)));
        let state = State {
            looseness: 1.0,
            budget: frame.budget() as u32,
            page_count: pages.len() as u32,
            first_retry,
            ..State::default()
        };
        let mut state = bytes_of(&state).to_vec();
        self.state.reserve(device, (state.len() + pages.len() * size_of::<PageState>()) as u64);

        let lookout = frame.cutter().as_ref().map(Lookout::new);
        let budgets = march::budgets(pages, exact, frame.budget());
        let (mut jobs, mut clears) = (Vec::new(), Vec::new());
        for (index, ((page, batch), exact)) in
            (0..).zip(pages.iter().zip(&mut self.batches).zip(exact))
        {
            batch.shown =
                lookout.as_ref().is_none_or(|lookout| lookout.may_show(page)).then_some(page.flags);
            let params = Params { page: index, segment_room: budgets[index as usize], ..params };
            let params = batch.fit(device, page, frame, exact, params);
            // The header, the ranges, the counts and the phases.
            clears.push(4 * u64::from(params.at.work));
            let mut page_state = PageState {
                exact_vertices: exact.vertices,
                exact_segments: exact.segments,
                capacity: batch.capacity(),
                pick_rank: u32::MAX,
                ..PageState::default()
            };
            if resident.march(params.flags).is_some() {
                march::arm(&mut page_state, params.chunk_count);
            }
            state.extend(bytes_of(&page_state));
            if batch.shown.is_some() {
                batch.params.reserve(device, size_of::<Params>() as u64);
                batch.exact.reserve(device, size_of_val(&exact.records[..]) as u64);
                uploads.write(&batch.params, &[(0, bytes_of(&params))])?;
                uploads.write(&batch.exact, &[(0, cast_slice(&exact.records))])?;
                let Batch { params: uniform, exact, tables, vertices, details, .. } = &*batch;
                let [points, chunks, strokes] = page.buffers();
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
                let group = self.pipelines.layouts().bind_stage(device, buffers);
                jobs.push(Job { page, params, capacity: batch.capacity(), group });
            }
        }
        uploads.write(&self.state, &[(0, &state)])?;
        Ok((jobs, clears))
    }

    fn count_memory(
        &mut self,
        device: &wgpu::Device,
        pages: &[Page],
        exact: &[Exact],
    ) -> Result<(), Error> {
        let bytes_before = self.stats.scene_bytes + self.stats.output_bytes;
        let sum = |size: fn(&Batch) -> u64| self.batches.iter().map(size).sum::<u64>();
        self.stats.exact_vertices = exact.iter().map(|page| u64::from(page.vertices)).sum();
        self.stats.scene_bytes =
            pages.iter().map(Page::device_bytes).sum::<u64>() + sum(|batch| batch.tables.size());
        self.stats.output_bytes =
            sum(|batch| batch.vertices.size() + batch.details.size() + batch.exact.size());
        if self.stats.scene_bytes + self.stats.output_bytes > bytes_before {
            // The buffers have taken more memory, and the stages may yet have to be compiled.
            check_headroom(&device.adapter_info())?;
        }
        Ok(())
    }

    pub(super) fn record(&mut self, encoder: &mut wgpu::CommandEncoder, plan: Plan) {
        let Plan { transfers, clears, passes, report, recorded } = plan;
        transfers.iter().for_each(|transfer| transfer.record(encoder));
        for (batch, size) in self.batches.iter().zip(clears) {
            encoder.clear_buffer(&batch.tables, 0, Some(size));
        }
        for (index, pass) in (0..).zip(&passes) {
            pass.record(encoder, self.timer.as_ref().map(|(queries, _)| (queries, 2 * index)));
            self.stats.dispatches += pass.len();
        }
        let timestamps = self.timer.as_ref().map(|(queries, buffer)| {
            encoder.resolve_query_set(queries, 0..TIMESTAMPS, buffer, 0);
            buffer
        });
        self.pending.push_back(Pending::record(encoder, recorded, report, &self.state, timestamps));
    }
}

fn exact_vertices(
    device: &wgpu::Device,
    pages: &[Page],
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
