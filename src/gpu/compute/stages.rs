//! Lists the dispatches of one frame. They are recorded only once all of them are known to be valid.

use crate::gpu::pipelines::Pipelines;
use crate::gpu::pipelines::bindings::Layouts;
use crate::gpu::pipelines::sources::{Shader, Stage};
use crate::gpu::resident::page::Page;
use crate::gpu::resident::records::*;
use crate::scene::Error;

/// A page that has something in view.
pub(crate) struct Job<'a> {
    pub page: &'a Page,
    pub params: Params,
    pub capacity: u32,
    pub group: wgpu::BindGroup,
}

struct Dispatch {
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    offset: Option<u32>,
    workgroups: [u32; 2],
}

/// The dispatches of one compute pass.
pub(crate) struct Stages {
    pipelines: Pipelines,
    max_groups: u32,
    dispatches: Vec<Dispatch>,
}

/// The shaders that every frame with these flags runs on a page.
pub(crate) fn usual(page: &Page, flags: u32, march: Option<Kind>) -> impl Iterator<Item = Shader> {
    let mut stages = Vec::new();
    if let Some(kind) = march {
        stages.push(Stage::March(kind));
        stages.extend(page.dashed_kinds(flags).flat_map(|it| [Stage::FindPhases(it), Stage::Scan]));
    } else {
        stages.extend(page.kinds(flags).flat_map(|kind| [Stage::Count(kind), Stage::Emit(kind)]));
        stages.extend([Stage::Settle, Stage::Scan]);
        stages.extend((flags & LISTED != 0).then_some(Stage::Cull));
    }
    stages.extend(page.dashed_kinds(flags).map(Stage::Measure));
    let overlaps = flags & CAMERA != 0 && page.flags & TRANSLUCENT != 0;
    stages.extend(overlaps.then_some(Stage::FindOverlaps));
    stages.into_iter().map(move |stage| stage.with(flags))
}

/// Every shader that a frame with a camera and these flags may run on a page. Another view may
/// need more vertices than the march can make, so the stages are always among them.
pub(crate) fn all_of(page: &Page, flags: u32, march: Option<Kind>) -> impl Iterator<Item = Shader> {
    let rare = [Stage::MarkExact, Stage::SpliceExact, Stage::Pick, Stage::Gather];
    usual(page, flags, march)
        .chain(usual(page, flags, None))
        .chain(rare.map(|stage| stage.with(flags)))
}

impl Stages {
    pub fn new(pipelines: &Pipelines) -> Self {
        let max_groups = pipelines.device().limits().max_compute_workgroups_per_dimension;
        Self { pipelines: pipelines.clone(), max_groups, dispatches: Vec::new() }
    }

    pub fn len(&self) -> u32 {
        self.dispatches.len() as u32
    }

    /// Records the pass, which `timer` times with its queries from the given one on.
    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        timer: Option<(&wgpu::QuerySet, u32)>,
    ) {
        let timestamp_writes = timer.map(|(query_set, first)| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        });
        let descriptor = wgpu::ComputePassDescriptor { label: Some("deboor"), timestamp_writes };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        for Dispatch { pipeline, group, offset, workgroups: [x, y] } in &self.dispatches {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, group, offset.as_slice());
            pass.dispatch_workgroups(*x, *y, 1);
        }
    }

    pub fn gather(&mut self, page: &Page, source: &wgpu::Buffer) -> Result<(), Error> {
        let Some(links) = &page.links else { return Ok(()) };
        let [list, stencils] = &links.buffers;
        let mut bindings = [&page.slots.buffer, &page.chunks.buffer, list, stencils, source]
            .map(wgpu::Buffer::as_entire_buffer_binding);
        bindings[2].size = wgpu::BufferSize::new(size_of_val(&links.list[..]) as u64);
        let group = self.pipelines.layouts().gather.bind(self.pipelines.device(), bindings);
        self.push(Stage::Gather.with(0), &group, None, links.list.len() as u32)
    }

    /// Counts, and counts again with a looser tolerance for as long as the output does not fit.
    pub fn count(&mut self, jobs: &[Job], first_retry: u32) -> Result<(), Error> {
        let Some(any) = jobs.first() else { return Ok(()) };
        for job in jobs {
            self.dispatch(job, Stage::MarkExact, job.params.exact_count)?;
            if job.params.flags & LISTED != 0 {
                self.dispatch(job, Stage::Cull, job.params.chunk_count)?;
            }
        }
        for round in [0].into_iter().chain(first_retry..=LAST_ROUND) {
            jobs.iter().try_for_each(|job| self.for_each_kind(job, Stage::Count))?;
            self.dispatch(any, Stage::Settle, u32::from(round < LAST_ROUND))?;
        }
        Ok(())
    }

    /// Places every chunk's vertices, and its dashes.
    pub fn place(&mut self, job: &Job) -> Result<(), Error> {
        self.scan(job, SCAN_VERTICES)?;
        self.measure_dashes(job)
    }

    pub fn measure_dashes(&mut self, job: &Job) -> Result<(), Error> {
        if job.params.flags & DASHES != 0 {
            for kind in job.page.dashed_kinds(job.params.flags) {
                self.dispatch(job, Stage::Measure(kind), job.params.chunk_count)?;
            }
            self.scan(job, SCAN_PHASES)?;
        }
        Ok(())
    }

    pub fn emit(&mut self, job: &Job) -> Result<(), Error> {
        for kind in job.page.kinds(job.params.flags) {
            if job.params.at.work != job.params.at.offsets {
                self.scan(job, kind.code())?;
            }
            self.dispatch(job, Stage::Emit(kind), job.params.emit_threads)?;
        }
        self.dispatch(job, Stage::SpliceExact, job.params.exact_count)?;
        self.find_overlaps(job)
    }

    /// The first count of a small scene.
    pub fn march_to_count(&mut self, job: &Job, kind: Kind) -> Result<(), Error> {
        self.dispatch(job, Stage::MarkExact, job.params.exact_count)?;
        self.dispatch(job, Stage::March(kind), job.params.chunk_count)
    }

    /// Writes a small scene's vertices, after as many more counts as it takes them to fit.
    pub fn march_to_write(&mut self, job: &Job, kind: Kind, first_retry: u32) -> Result<(), Error> {
        let threads = job.params.chunk_count.max(job.params.stroke_count);
        let retries = (first_retry..=LAST_ROUND).flat_map(|round| [round, round + WRITES]);
        for task in [WRITES].into_iter().chain(retries) {
            let next = (task % WRITES + 1).clamp(first_retry, LAST_ROUND);
            self.run(job, Stage::March(kind), [task, next], threads)?;
        }
        self.dispatch(job, Stage::SpliceExact, job.params.exact_count)?;
        for kind in job.page.dashed_kinds(job.params.flags) {
            self.dispatch(job, Stage::FindPhases(kind), job.capacity)?;
        }
        self.find_overlaps(job)
    }

    fn find_overlaps(&mut self, job: &Job) -> Result<(), Error> {
        if job.params.flags & CAMERA != 0 && job.page.flags & TRANSLUCENT != 0 {
            self.dispatch(job, Stage::FindOverlaps, job.capacity)?;
        }
        Ok(())
    }

    pub fn pick(&mut self, job: &Job) -> Result<(), Error> {
        let mut phases = (0..).zip([job.capacity, job.capacity, 1]);
        phases.try_for_each(|(phase, threads)| self.run(job, Stage::Pick, [phase, 0], threads))
    }

    /// A thread a chunk, in a dispatch for each kind of chunk.
    pub fn for_each_kind(&mut self, job: &Job, stage: fn(Kind) -> Stage) -> Result<(), Error> {
        job.page
            .kinds(job.params.flags)
            .try_for_each(|kind| self.dispatch(job, stage(kind), job.params.chunk_count))
    }

    pub fn scan(&mut self, job: &Job, what: u32) -> Result<(), Error> {
        let runs = job.params.chunk_count / SCAN_RUN + 1;
        let strokes = if what == SCAN_VERTICES { job.params.stroke_count } else { 0 };
        let steps: &[_] = match runs <= WORKGROUP {
            true => &[(ALL_STEPS, 1)],
            false => &[
                (SUM_RUNS, runs),
                (SUM_BLOCKS, runs / SCAN_RUN),
                (SPREAD, runs),
                (RANGES, strokes),
            ],
        };
        steps
            .iter()
            .try_for_each(|&(step, threads)| self.run(job, Stage::Scan, [what, step], threads))
    }

    fn dispatch(&mut self, job: &Job, stage: Stage, threads: u32) -> Result<(), Error> {
        self.run(job, stage, [0, 0], threads)
    }

    fn run(&mut self, job: &Job, stage: Stage, task: [u32; 2], threads: u32) -> Result<(), Error> {
        self.push(
            stage.with(job.params.flags),
            &job.group,
            Some(Layouts::job_offset(task)),
            threads,
        )
    }

    fn push(
        &mut self,
        shader: Shader,
        group: &wgpu::BindGroup,
        offset: Option<u32>,
        threads: u32,
    ) -> Result<(), Error> {
        if threads > 0 {
            // As many rows as the device's limit for one dimension makes.
            let groups = threads.div_ceil(WORKGROUP);
            let rows = groups.div_ceil(self.max_groups);
            let (pipeline, group) = (self.pipelines.stage(shader)?, group.clone());
            let workgroups = [groups.div_ceil(rows), rows];
            self.dispatches.push(Dispatch { pipeline, group, offset, workgroups });
        }
        Ok(())
    }
}
