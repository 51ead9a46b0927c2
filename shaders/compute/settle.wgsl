// After each count, one thread decides whether the output fits. If so, the counts that follow return
// at once; if not, it loosens the tolerance for the next. The last round takes two vertices a chunk,
// for which every page has room, so nothing follows it.

const SATURATED: u32 = 0x7fffffffu;

fn add(a: u32, b: u32) -> u32 {
    return min(a + min(b, SATURATED), SATURATED);
}

@compute @workgroup_size(1)
fn settle() {
    if state.settled != 0u {
        return;
    }
    var ratio = 0.0;
    var segments = 0u;
    var least = 0u;
    for (var i = 0u; i < state.page_count; i++) {
        let page = &state.pages[i];
        let wrapped = select(0u, SATURATED, atomicLoad(&(*page).overflowed) != 0u);
        let vertices = add(add((*page).exact_vertices, atomicLoad(&(*page).vertices)), wrapped);
        let chunks = atomicLoad(&(*page).visible_chunks);
        segments = add(add(add(segments, (*page).exact_segments), atomicLoad(&(*page).segments)), wrapped);
        least = add(least, chunks + (*page).exact_segments);
        ratio = max(ratio, excess(vertices, (*page).capacity, 2u * chunks + (*page).exact_vertices));
        if state.round == 0u {
            (*page).demand = vertices;
        }
    }
    ratio = max(ratio, excess(segments, state.budget, least));

    if ratio == 0.0 {
        state.settled = 1u;
        return;
    }

    let round = max(state.round + 1u, state.first_retry);
    state.round = round;
    state.looseness = loosened(state.looseness, ratio, round);
    atomicStore(&state.worst, 0u);
    for (var i = 0u; i < state.page_count; i++) {
        let page = &state.pages[i];
        atomicStore(&(*page).vertices, 0u);
        atomicStore(&(*page).segments, 0u);
        atomicStore(&(*page).visible_chunks, 0u);
        atomicStore(&(*page).overflowed, 0u);
    }
}
