// A window that slides along a chunk of this KIND. A slot holds a control point and the knot interval
// that enters the window with it, so the next span costs one load.

// Slots before the one that completes a chunk's first span.
const LEAD: u32 = u32(max(INTERVALS - 1, 1));

fn is_own(shape: u32) -> bool {
    return kind_of(shape) == KIND;
}

// Takes in slot `slot` of a chunk as a homogeneous point. Weights follow the slots, four to an element.
fn advance(chunk: Chunk, slot: u32) {
    let loaded = points[chunk.first_slot + slot];
    for (var i = 1; i < INTERVALS; i++) { // unroll
        intervals[i - 1] = intervals[i];
    }
    intervals[INTERVALS - 1] = loaded.w;
    for (var i = 0; i < DEGREE; i++) { // unroll
        window[i] = window[i + 1];
    }
    window[DEGREE] = vec4f(loaded.xyz, 1.0);
    if RATIONAL {
        window[DEGREE] *= points[chunk.first_slot + chunk_steps(chunk.shape) + LEAD + slot / 4u][slot % 4u];
    }
}
