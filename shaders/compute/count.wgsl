// The count stage. A thread walks one chunk: it culls, trims and merges the spans, bounds the steps
// of each, and lists the pieces that the de Boor stage is to emit.

var<private> fixed_steps: f32;

// The chunk's list of pieces so far. The last one may still grow, and is not written yet.
struct List {
    first: u32,
    pieces: u32,
    vertices: u32,
    runs: u32,
    last: u32,
    last_spacing: u32,
}
var<private> list: List;

fn write_last_piece() {
    let piece = list.first + list.pieces;
    tables[params.at.pieces + piece] = list.last;
    tables[params.at.spacings + piece] = list.last_spacing;
}

// With no segments, it moves the end of the last piece, one chord, to the end of this span.
fn add_piece(step: u32, segments: u32, flags: u32, spacing: u32) {
    if segments > 0u || has(list.last, PIECE_STARTS) {
        // A run's first vertex stays with its own span.
        list.last -= u32(segments == 0u);
        write_last_piece();
        list.pieces++;
    }
    let starts = u32(has(flags, PIECE_STARTS));
    list.runs += starts;
    list.vertices += segments + starts;
    list.last = list.vertices | (step << STEP_SHIFT) | flags;
    list.last_spacing = spacing;
}

// Equal steps by Wang's bound.
fn steps_for(span: Outline, least_w: f32, frustum: Frustum) -> u32 {
    let error = wang_error(span, least_w, frustum);
    let wanted = select(fixed_steps, ceil(sqrt(error / tolerance)), params.steps == 0u);
    let steps = clamp(wanted, 1.0, f32(MAX_STEPS));
    if params.steps > 0u || wanted > steps {
        report(error / (steps * steps) + rounding);
    }
    return u32(steps);
}

// Returns whether the list runs to the end of the chunk. The coarsest list is one chord.
fn list_spans(chunk: Chunk, placed: Placement, longest: f32, coarsest: bool) -> bool {
    let steps = chunk_steps(chunk.shape);
    var weights: array<f32, DEGREE + 1>;
    // The planes that cut off each point of the window.
    var cut_off: array<u32, DEGREE + 1>;
    var slot = 0u;
    var running = false;
    for (var place = 0u; place < chunk_spans(chunk.shape); place++) {
        // Empty spans pass in a loop of their own, so that lanes meet again at each real one. Its
        // test comes first: llvmpipe's OpenGL loses what a lane loaded just before a `break`.
        var passed = slot;
        while slot == passed {
            advance(chunk, slot);
            for (var i = 0; i < DEGREE; i++) { // unroll
                weights[i] = weights[i + 1];
                cut_off[i] = cut_off[i + 1];
            }
            for (var i = FIRST_NEW; i < DEGREE + 1; i++) { // unroll
                weights[i] = window[i].w;
                cut_off[i] = planes_against(window[i], placed); // if CLIPPED
                window[i] = placed.to_measure * window[i];
                window[i].w = select(1.0, window[i].w, PROJECTIVE);
            }
            slot++;
            passed += u32(slot <= LEAD || (span_length() == 0.0 && slot < steps + LEAD));
        }
        let step = slot - 1u - LEAD;
        var frustum = Frustum(placed.limit, params.near);
        var clipped = ~0u;
        for (var i = 0; i < DEGREE + 1; i++) { // unroll
            frustum.near = min(frustum.near, params.near * select(1.0, weights[i], RATIONAL));
            clipped &= cut_off[i];
        }

        extract_hull();
        let sight = look(frustum);
        if (sight.seen.outside || clipped != 0u) && !coarsest {
            running = false;
            merge.open = false;
            continue;
        }

        let span = sight.span;
        let part = select(sight.part, vec2f(0.0, TRIM_STEPS), coarsest);
        let whole = part.y - part.x == TRIM_STEPS;
        let size = distance(span.low, span.high);
        let provable = params.steps == 0u && is_shape_enough(size, sight.seen, frustum);
        let flat = provable && span.flatness <= tolerance;
        let mergeable = has(MODE, CAMERA) && flat && whole;
        var fit = Fit(0u, 0u);
        if coarsest {
            fit.steps = u32(!running);
        } else if !mergeable || !try_merge(span, longest) {
            if mergeable && running && try_drop(size) {
                continue;
            }
            fit.steps = 1u;
            if (DEGREE > 1 && !flat) || params.steps > 0u {
                fit.steps = steps_for(span, sight.seen.least_w, frustum);
                if DEGREE > 1 && provable && 2.0 * rounding < tolerance {
                    fit = fewer_steps(fit.steps, tolerance - rounding, whole);
                }
            }
            merge = Merge(mergeable, span.start, span.end, span.flatness, size);
        }
        let flags = select(0u, PIECE_STARTS, !running || part.x > 0.0) | select(PIECE_TRIMMED, 0u, whole);
        let spacing = select(u32(part.x) | ((u32(part.y) - 1u) << 13u), fit.warp, whole);
        add_piece(step, fit.steps, flags, spacing | (place << PLACE_SHIFT));
        running = part.y == TRIM_STEPS;
    }
    return running;
}

@compute @workgroup_size(WORKGROUP)
fn count(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    var index = begin_thread(id, groups);
    if index >= params.chunk_count || state.settled != 0u {
        return;
    }
    if has(MODE, CAMERA) && has(params.flags, LISTED) {
        if index >= atomicLoad(&state.pages[params.page].in_view) {
            return;
        }
        index = tables[params.at.in_view + index];
    }
    let chunk = load_chunk(index);
    if !is_own(chunk.shape) {
        return;
    }
    let flags = strokes[chunk.stroke].flags;
    let placed = place_chunk(chunk, flags);
    if !placed.may_show || kind_of(tables[params.at.counts + index]) == EXACT {
        return;
    }

    let coarsest = state.round == LAST_ROUND;
    let looseness = state.looseness;
    set_tolerance(chunk, placed, params.tolerance * looseness, 1.0, coarsest);
    fixed_steps = round(f32(params.steps) / sqrt(looseness));
    turns_left = params.fit_turns;
    list.first = chunk.first_slot;
    let reaches_end = list_spans(chunk, placed, longest_merge(flags), coarsest);

    write_last_piece();
    tables[params.at.pieces + list.first] = list.pieces;
    tables[params.at.counts + index] = list.vertices | (KIND << KIND_SHIFT) | select(0u, REACHES_END, reaches_end);
    publish_worst();
    // No chunk adds 2^31, so a sum cannot wrap without being seen past that.
    if atomicAdd(&state.pages[params.page].vertices, list.vertices) >= 1u << 31u {
        atomicStore(&state.pages[params.page].overflowed, 1u);
    }
    atomicAdd(&state.pages[params.page].segments, list.vertices - list.runs);
    atomicAdd(&state.pages[params.page].visible_chunks, 1u);
}
