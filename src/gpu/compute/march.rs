//! What the CPU tells the march of a small scene, and what it hears back. Each page has rounds of its
//! own, in place of the counters that the stages keep.

use bytemuck::{Pod, Zeroable};

use super::deep_zoom::Exact;
use crate::gpu::resident::page::Page;
use crate::gpu::resident::records::{GAVE_UP, LAST_ROUND, PageState, State};

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
struct Round {
    /// The factor on the tolerance, or 0 if the round is not needed.
    looseness: f32,
    vertices: u32,
    segments: u32,
    /// The most vertices in a chunk, and `GAVE_UP`.
    longest: u32,
}

fn rounds(page: &PageState) -> &[Round] {
    bytemuck::cast_slice(&page.rounds)
}

/// Arms the first round. Until the page is summed up, `lanes_issued` is that of one iteration.
pub(crate) fn arm(page: &mut PageState, chunks: u32) {
    page.rounds[0] = bytemuck::cast(Round { looseness: 1.0, ..Round::default() });
    page.lanes_issued = chunks.next_multiple_of(32);
}

/// The segments that each page may make. They cannot ask each other, so they share by their chunks.
pub(crate) fn budgets(pages: &[Page], exact: &[Exact], budget: u64) -> Vec<u32> {
    let left = budget.saturating_sub(exact.iter().map(|page| u64::from(page.segments)).sum());
    let chunks: u64 = pages.iter().map(|page| page.chunks.len() as u64).sum();
    // Where one page may need more than its share even at the coarsest, no other may take more.
    let left = if pages.len() > 1 && left < chunks { 0 } else { left };
    pages.iter().map(|page| (left * page.chunks.len() as u64 / chunks.max(1)) as u32).collect()
}

/// Fills in the counters of a page that marched.
pub(crate) fn sum_up(page: &mut PageState, state: &mut State) {
    let Some(last) = rounds(page).iter().rposition(|round| round.looseness > 0.0) else { return };
    let (wanted, made) = (rounds(page)[0], rounds(page)[last]);
    state.round = state.round.max(last as u32);
    if last as u32 != LAST_ROUND {
        state.looseness = state.looseness.max(made.looseness);
    }
    (page.vertices, page.segments) = (made.vertices, made.segments);
    page.demand = wanted.vertices + page.exact_vertices;
    page.lanes_issued *= made.longest & !GAVE_UP;
}

/// Whether a chunk needs more vertices than the march has turns for.
pub(crate) fn gave_up(page: &PageState) -> bool {
    rounds(page)[0].longest & GAVE_UP != 0
}
