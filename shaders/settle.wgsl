// After each count, one thread decides whether the output fits. If not, it loosens the tolerance
// and arms the indirect dispatches that count again; otherwise those run no workgroup. The last
// round takes two vertices a chunk, for which every page has room, so nothing follows it.

@group(0) @binding(0) var<storage, read_write> state: State;
@group(0) @binding(1) var<storage, read_write> recounts: array<vec4u>;

const SATURATED: u32 = 0x7fffffffu;

fn add(a: u32, b: u32) -> u32 {
    return min(a + min(b, SATURATED), SATURATED);
}

// How many times too large `used` is, leaving out the part that no tolerance can shrink.
fn excess(used: u32, room: u32, fixed: u32) -> f32 {
    if used <= room {
        return 0.0;
    }
    return max((f32(used) - f32(fixed)) / max(f32(room) - f32(fixed), 1.0), 1.0);
}

// After the cull stage: every count needs only a thread for each chunk on its list.
@compute @workgroup_size(1)
fn arm() {
    for (var i = 0u; i < state.page_count; i++) {
        let page = &state.pages[i];
        let column = WORKGROUP * (*page).count_groups.y;
        (*page).count_groups.x = (atomicLoad(&(*page).in_view) + column - 1u) / column;
        recounts[i] = vec4u((*page).count_groups, 1u, 0u);
    }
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
    if state.round == 0u {
        state.segments_wanted = segments;
    }
    ratio = max(ratio, excess(segments, state.budget, least));

    let again = ratio > 0.0;
    if again {
        // Counts go as 1 / sqrt(tolerance) at best, so each miss aims further.
        state.round = max(state.round + 1u, state.first_retry);
        var margins = array(1.1, 1.15, 2.0, 1.0);
        let factor = margins[state.round - 1u] * select(ratio * ratio, ratio, state.round == 1u);
        let bounded = min(factor, 1e4);
        state.looseness = min(state.looseness * bounded * bounded, 1e15);
        atomicStore(&state.worst, 0u);
    } else {
        state.settled = 1u;
    }
    for (var i = 0u; i < state.page_count; i++) {
        let page = &state.pages[i];
        recounts[i] = select(vec4u(), vec4u((*page).count_groups, 1u, 0u), again);
        if again {
            atomicStore(&(*page).vertices, 0u);
            atomicStore(&(*page).segments, 0u);
            atomicStore(&(*page).visible_chunks, 0u);
            atomicStore(&(*page).overflowed, 0u);
        }
    }
}
