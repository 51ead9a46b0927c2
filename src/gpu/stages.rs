//! Records the compute stages of one frame.

use super::layout::*;
use super::page::Page;
use super::pipelines::{Pipelines, bind_group};
use super::shaders::Shader;

/// Bytes of each page's arguments for the indirect dispatches that count.
pub(super) const RECOUNT_STRIDE: u64 = 16;

/// A page that has something in view.
pub(super) struct Job<'a> {
    pub page: &'a Page,
    pub params: Params,
    pub capacity: u32,
    pub group: wgpu::BindGroup,
}

pub(super) struct Stages<'a> {
    device: &'a wgpu::Device,
    pipelines: &'a mut Pipelines,
    pass: wgpu::ComputePass<'a>,
    dispatches: &'a mut u32,
}

impl<'a> Stages<'a> {
    /// Begins a pass, which `timer` times with its queries from the given one on.
    pub fn begin(
        device: &'a wgpu::Device,
        pipelines: &'a mut Pipelines,
        encoder: &'a mut wgpu::CommandEncoder,
        timer: Option<(&wgpu::QuerySet, u32)>,
        dispatches: &'a mut u32,
    ) -> Self {
        let timestamp_writes = timer.map(|(query_set, first)| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        });
        let pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some("deboor"),
            timestamp_writes,
        });
        Self { device, pipelines, pass, dispatches }
    }

    pub fn gather(&mut self, page: &Page, source: &wgpu::Buffer) {
        let Some((links, buffer)) = &page.links else { return };
        let size = wgpu::BufferSize::new(size_of_val(&links[..]) as u64);
        let [points, chunks, source] = [&page.slots.buffer, &page.chunks.buffer, source]
            .map(wgpu::Buffer::as_entire_buffer_binding);
        let bindings = [points, chunks, wgpu::BufferBinding { buffer, offset: 0, size }, source];
        self.pass.set_bind_group(
            0,
            &bind_group(self.device, &self.pipelines.gather_layout, bindings),
            &[],
        );
        self.dispatch(Shader::Gather, "gather", links.len() as u32);
    }

    /// Counts, and counts again with a looser tolerance for as long as the output does not fit.
    pub fn count(
        &mut self,
        jobs: &[Job],
        state: &wgpu::Buffer,
        recounts: &wgpu::Buffer,
        first_retry: u32,
    ) {
        let settle = bind_group(
            self.device,
            &self.pipelines.settle_layout,
            [state, recounts].map(wgpu::Buffer::as_entire_buffer_binding),
        );
        let culls = jobs.iter().any(|job| job.params.flags & CAMERA != 0);
        if culls {
            jobs.iter().for_each(|job| self.cull(job));
            self.pass.set_bind_group(0, &settle, &[]);
            self.dispatch(Shader::Settle, "arm", 1);
        }
        for round in [0].into_iter().chain(first_retry..=LAST_ROUND) {
            for job in jobs {
                self.bind(job, 0);
                for kind in job.page.kinds() {
                    let shader = Shader::count(kind, job.params.flags);
                    if round == 0 && !culls {
                        self.dispatch(shader, "count", job.params.chunk_count);
                    } else {
                        self.set_pipeline(shader, "count");
                        self.pass.dispatch_workgroups_indirect(
                            recounts,
                            u64::from(job.params.page) * RECOUNT_STRIDE,
                        );
                    }
                }
            }
            if round < LAST_ROUND {
                self.pass.set_bind_group(0, &settle, &[]);
                self.dispatch(Shader::Settle, "settle", 1);
            }
        }
    }

    /// Lists the chunks in view, and marks those that the CPU has cut.
    fn cull(&mut self, job: &Job) {
        self.bind(job, 0);
        self.dispatch(Shader::Common, "mark_exact", job.params.exact_count);
        self.dispatch(Shader::cull(job.params.flags), "cull", job.params.chunk_count);
    }

    /// Places every chunk's vertices, and its dashes.
    pub fn place(&mut self, job: &Job) {
        self.scan(job, SCAN_VERTICES);
        self.dispatch(Shader::Common, "write_ranges", job.params.stroke_count);
        if job.params.flags & DASHES != 0 {
            for kind in job.page.kinds() {
                self.dispatch(
                    Shader::emit(kind, job.params.flags),
                    "measure",
                    job.params.chunk_count,
                );
            }
            self.scan(job, SCAN_PHASES);
        }
    }

    pub fn emit(&mut self, job: &Job) {
        self.bind(job, 0);
        for kind in job.page.kinds() {
            if job.params.at.work != job.params.at.offsets {
                self.scan(job, kind.0);
            }
            self.dispatch(Shader::emit(kind, job.params.flags), "emit", job.params.emit_threads);
        }
        self.dispatch(Shader::Common, "splice_exact", job.params.exact_count);
        if job.params.flags & CAMERA != 0 && job.page.flags & TRANSLUCENT != 0 {
            self.dispatch(Shader::Common, "find_overlaps", job.capacity);
        }
    }

    pub fn pick(&mut self, job: &Job) {
        for (phase, threads) in (0..).zip([job.capacity, job.capacity, 1]) {
            self.bind(job, phase);
            self.dispatch(Shader::Common, "pick", threads);
        }
    }

    pub fn evaluate(&mut self, job: &Job) {
        self.bind(job, 0);
        job.page.kinds().for_each(|kind| {
            self.dispatch(Shader::Evaluate(kind), "evaluate", job.params.chunk_count)
        });
    }

    pub fn scan(&mut self, job: &Job, what: u32) {
        self.bind(job, what);
        let runs = job.params.chunk_count / SCAN_RUN + 1;
        // One run needs no sums before it, and one block none of blocks.
        self.dispatch(Shader::Common, "sum_runs", if runs > 1 { runs } else { 0 });
        self.dispatch(Shader::Common, "sum_blocks", runs / SCAN_RUN);
        self.dispatch(Shader::Common, "spread", runs);
    }

    fn bind(&mut self, job: &Job, what: u32) {
        self.pass.set_bind_group(0, &job.group, &[Pipelines::job_offset(what)]);
    }

    fn set_pipeline(&mut self, shader: Shader, entry: &'static str) {
        self.pass.set_pipeline(self.pipelines.get(self.device, shader, entry));
        *self.dispatches += 1;
    }

    fn dispatch(&mut self, shader: Shader, entry: &'static str, threads: u32) {
        if threads > 0 {
            let [x, y] = self.pipelines.groups(threads);
            self.set_pipeline(shader, entry);
            self.pass.dispatch_workgroups(x, y, 1);
        }
    }
}
