// The de Boor stage. Every thread emits the same number of vertices of its KIND, whatever spans and
// chunks they fall in, so that no lane waits for a long span. Each `emit_lanes` neighbouring threads
// take turns along one run, so that their stores fill a cache line together.

// An entry of a table of running totals, with the one before it.
struct Found {
    index: u32,
    before: u32,
    entry: u32,
}

// The first entry after `known`, up to `tables[last]`, that is above `value` under the mask; there
// must be one. It tries the very next first, since that is often it.
fn next_above(known: Found, last: u32, mask: u32, value: u32) -> Found {
    var found = Found(last + 1u, known.entry & mask, 0u);
    var low = known.index + 1u;
    var probe = low;
    while low < found.index {
        let entry = tables[probe];
        if (entry & mask) > value {
            found = Found(probe, found.before, entry);
        } else {
            found.before = entry & mask;
            low = probe + 1u;
        }
        probe = (low + found.index) >> 1u;
    }
    return found;
}

@compute @workgroup_size(WORKGROUP)
fn emit(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let thread = begin_thread(id, groups);
    let last_end = params.at.work + params.chunk_count;
    let total = tables[last_end];
    let run = max((total + params.emit_threads - 1u) / params.emit_threads, LEAST_RUN);
    if thread == 0u {
        state.pages[params.page].lanes_issued += (total + 32u * run - 1u) / (32u * run) * 32u * run;
    }
    if thread >= params.emit_threads {
        return;
    }
    let lane = thread % params.emit_lanes;
    let end = min((thread - lane + params.emit_lanes) * run, total);

    // `work` and the entries of `among` count the vertices of this kind only.
    var among = Found(params.at.work, 0u, 0u);
    var chunk: Chunk;
    var to_output = 0u;
    var centre = vec3f();
    var joined = 0u;
    var last_piece = 0u;
    var piece = Found();
    var spacing = 0u;
    var loaded = 0u;

    for (var work = (thread - lane) * run + lane; work < end; work += params.emit_lanes) {
        if work >= among.entry {
            among = next_above(among, last_end, ~0u, work);
            let index = among.index - 1u - params.at.work;
            chunk = load_chunk(index);
            to_output = tables[params.at.offsets + index] - among.before;
            centre = params.to_view * from_eye(chunk.origin);
            joined = joined_flag(index, chunk.link); // if CAMERA
            piece = Found(params.at.pieces + chunk.first_slot, 0u, 0u);
            last_piece = piece.index + tables[piece.index];
            loaded = 0u;
        }
        let vertex = work - among.before;
        if vertex >= (piece.entry & COUNT_MASK) {
            piece = next_above(piece, last_piece, COUNT_MASK, vertex);
            if DEGREE > 1 || has(MODE, DETAILS) {
                spacing = tables[piece.index - params.at.pieces + params.at.spacings];
            }
        }
        let step = (piece.entry >> STEP_SHIFT) & 127u;
        for (loaded = max(loaded, step); loaded <= step + LEAD; loaded++) {
            advance(chunk, loaded);
        }

        // The vertex at the span's start belongs to the piece before, unless a run starts.
        let origin = piece.before - u32(!has(piece.entry, PIECE_STARTS));
        let steps = (piece.entry & COUNT_MASK) - 1u - origin;
        let starts = vertex == origin;
        let is_last = vertex - origin == steps && !starts;
        var t = f32(i32(vertex - origin)) / f32(max(i32(steps), 1));
        if has(MODE, CAMERA) && has(piece.entry, PIECE_TRIMMED) {
            let part = vec2f(f32(spacing & 8191u), f32(((spacing >> 13u) & 8191u) + 1u)) / TRIM_STEPS;
            t = select(part.x + t * (part.y - part.x), part.y, is_last);
        } else {
            let is_warped = DEGREE > 1 && (spacing << (32u - PLACE_SHIFT)) != 0u;
            t = select(select(t, warped(spacing, t), is_warped), 1.0, is_last);
        }
        let flags = select(0u, STARTS_RUN, starts) | select(0u, joined, vertex == 0u && step == 0u && t == 0.0);
        vertices[work + to_output] = pack_vertex(Vertex(centre + params.to_view * de_boor(t), chunk.stroke | flags));
        var detail = Detail(chunk.first_span + (spacing >> PLACE_SHIFT), t, 0.0, 0u);
        detail.phase = dash_phase(among.index - 1u - params.at.work, chunk.first_slot + step, t); // if DASHES
        details[work + to_output] = detail; // if DETAILS
    }
}
