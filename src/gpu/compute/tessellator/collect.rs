//! Takes in the reports of frames that have finished, and notices those that never will.

use std::task::Poll;

use super::Tessellator;
use crate::gpu::compute::march;
use crate::gpu::compute::output::Batch;
use crate::gpu::compute::pick::Found;
use crate::gpu::compute::readback::{Pending, Recorded, Report};
use crate::gpu::device::{browser, lock, poll};
use crate::scene::Error;

impl Tessellator {
    /// Returns whether a browser has yet to say if it objects to earlier calls.
    pub(super) fn collect(&mut self, device: &wgpu::Device) -> Result<bool, Error> {
        let is_unjudged = browser::catch_up(device).inspect_err(|_| {
            // Any of the shaders and buffers may be what it has refused.
            self.pipelines.forget();
            self.pending.clear();
            self.start_afresh(device, &mut lock(&self.shared.clone()));
        })?;
        if self.lost.is_none() && !self.pending.is_empty() {
            let polled = poll(device, wgpu::PollType::Poll);
            self.lost = polled.and_then(|()| self.take_reports(device)).err();
        }
        self.lost.clone().map_or(Ok(is_unjudged), Err)
    }

    fn take_reports(&mut self, device: &wgpu::Device) -> Result<(), Error> {
        // Frames finish in order, so one that is passed by a later one was never submitted.
        let passed = self.pending.iter().rposition(Pending::has_arrived).unwrap_or(0);
        let newest = self.pending.len() - 1;
        for (index, pending) in std::mem::take(&mut self.pending).into_iter().enumerate() {
            if pending.has_arrived() {
                self.take_report(device, pending.open()?, index == newest);
            } else if pending.was_dropped() || index < passed {
                self.give_up(pending.recorded, index == newest);
            } else {
                self.pending.push_back(pending);
            }
        }
        Ok(())
    }

    /// Arranges to do again what a frame that never ran was to do.
    fn give_up(&mut self, recorded: Recorded, is_newest: bool) {
        let query = recorded.query.filter(|query| query.serial == self.query_serial);
        if is_newest || query.is_some() {
            (self.current, self.must_redraw) = (None, true);
        }
        self.query = query.or(self.query.take());
    }

    fn take_report(&mut self, device: &wgpu::Device, report: Report, is_newest: bool) {
        if !report.has_run() {
            // Its uploads count as done, though they are lost.
            lock(&self.shared).resident.forget();
            return self.give_up(report.recorded, is_newest);
        }
        report.update(&mut self.stats);
        let (budget, least) = (report.recorded.frame.budget(), self.stats.segments);
        self.over_budget = (least > budget).then_some(Error::Budget { budget, least });
        self.is_budget_news = self.current.is_none_or(|(frame, _)| frame.budget() == budget);
        if let Some(query) =
            report.recorded.query.as_ref().filter(|q| q.serial == self.query_serial)
        {
            self.answer = Poll::Ready(Found::best(&report.pages, report.recorded.frame, query));
        }
        self.has_room = report.state.round == 0;
        if report.pages.iter().any(march::gave_up) {
            // For good, since a host may bring a new scene in every frame.
            self.allow_march(false);
            (self.current, self.must_redraw) = (None, true);
        }
        if !self.has_room && (self.make_room(device, &report) || report.state.first_retry > 1) {
            (self.current, self.must_redraw) = (None, true);
        }
    }

    /// Plans larger buffers for the pages that overflowed, and says whether a new frame gains.
    fn make_room(&mut self, device: &wgpu::Device, report: &Report) -> bool {
        let resident = &mut lock(&self.shared).resident;
        // A budget of segments takes at most twice as many vertices.
        let share = 2.0 * report.recorded.frame.budget() as f64
            / report.sum(|page| page.demand).max(1) as f64;
        let most = Batch::max_capacity(device);
        let mut gains = false;
        for (index, (batch, page)) in self.batches.iter_mut().zip(&report.pages).enumerate() {
            let needed = (f64::from(page.demand) * share.min(1.0)).ceil() as u64;
            if needed > page.capacity.into() {
                let divided = needed > most
                    && report.recorded.arrangement == resident.arrangement
                    && resident.divide_pages(index, needed as f64 / most as f64);
                if !divided {
                    batch.wanted = batch.wanted.max(needed + needed / 4);
                }
                gains |= divided || u64::from(page.capacity) < most;
            }
        }
        gains
    }
}
