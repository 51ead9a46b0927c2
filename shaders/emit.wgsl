// The de Boor stage. Every thread emits the same number of consecutive vertices of its KIND,
// whatever spans and chunks they fall in, so that no lane waits for a long span.

struct Found {
    index: u32,
    entry: u32,
}

// The first of `tables[least..=last]` whose masked entry is above `value`; there must be one. It
// tries `least` first, since that is nearly always it.
fn first_above(least: u32, last: u32, mask: u32, value: u32) -> Found {
    var found = Found(last + 1u, 0u);
    var low = least;
    var probe = least;
    while low < found.index {
        let entry = tables[probe] & mask;
        if entry > value {
            found = Found(probe, entry);
        } else {
            low = probe + 1u;
        }
        probe = (low + found.index) >> 1u;
    }
    return found;
}

@compute @workgroup_size(WORKGROUP)
fn emit(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let thread = begin_thread(id, groups);
    let ends = params.at.work + 1u;
    let last_end = params.at.work + params.chunk_count;
    let total = tables[last_end];
    let run = max((total + params.emit_threads - 1u) / params.emit_threads, LEAST_RUN);
    if thread == 0u {
        state.pages[params.page].lanes_issued += (total + 32u * run - 1u) / (32u * run) * 32u * run;
    }
    if thread >= params.emit_threads || thread * run >= total {
        return;
    }
    // `work`, `chunk_end` and `piece_end` count the vertices of this kind only.
    var work = thread * run;
    let end = min(work + run, total);

    // Start as if the chunk and the piece before the first ones had just run out.
    var next_chunk = first_above(ends, last_end, ~0u, work).index;
    var chunk_end = tables[next_chunk - 1u];
    let list = params.at.pieces + load_chunk(next_chunk - ends).first_slot;
    var skipped = first_above(list + 1u, list + tables[list], COUNT_MASK, work - chunk_end).index - list - 1u;
    var piece_end = chunk_end + select(tables[list + skipped] & COUNT_MASK, 0u, skipped == 0u);

    var chunk: Chunk;
    var chunk_begin = 0u;
    var to_output = 0u;
    var centre = vec3f();
    var joined = 0u;
    var piece = 0u;
    var word = 0u;
    var trim = WHOLE_SPAN;
    var loaded = 0u;
    // The vertex at the span's start, which belongs to the piece before unless a run starts.
    var origin = 0u;

    for (; work < end; work++) {
        if work >= chunk_end {
            let found = first_above(next_chunk, last_end, ~0u, work);
            chunk = load_chunk(found.index - ends);
            next_chunk = found.index + 1u;
            chunk_begin = chunk_end;
            chunk_end = found.entry;
            to_output = tables[params.at.offsets + found.index - ends] - chunk_begin;
            centre = params.to_view * from_eye(chunk.origin);
            if has(MODE, CAMERA) {
                joined = joined_flag(found.index - ends, chunk.link);
            }
            piece = chunk.first_slot + skipped;
            skipped = 0u;
            loaded = 0u;
        }
        if work >= piece_end {
            piece++;
            word = tables[params.at.pieces + piece];
            origin = piece_end - u32(!has(word, PIECE_STARTS));
            piece_end = chunk_begin + (word & COUNT_MASK);
            trim = WHOLE_SPAN;
            if (has(MODE, CAMERA) && has(word, PIECE_TRIMMED)) || has(MODE, DETAILS) {
                trim = tables[params.at.trims + piece];
            }
        }
        let step = (word >> STEP_SHIFT) & 127u;
        for (loaded = max(loaded, step); loaded <= step + LEAD; loaded++) {
            _ = advance(chunk.first_slot, chunk_steps(chunk.shape), loaded);
        }

        let part = vec2f(f32(trim & 8191u), f32(((trim >> 13u) & 8191u) + 1u)) / TRIM_STEPS;
        let starts = work == origin;
        let fraction = f32(i32(work - origin)) / f32(max(i32(piece_end - 1u - origin), 1));
        let t = select(part.x + fraction * (part.y - part.x), part.y, work + 1u == piece_end && !starts);
        let flags = select(0u, STARTS_RUN, starts) | select(0u, joined, work == chunk_begin && step == 0u && t == 0.0);
        vertices[work + to_output] = pack_vertex(Vertex(centre + params.to_view * de_boor(t), chunk.stroke | flags));
        if has(MODE, DETAILS) {
            var phase = 0.0;
            if has(MODE, DASHES) {
                phase = dash_phase(next_chunk - 1u - ends, chunk.first_slot + step, t);
            }
            details[work + to_output] = Detail(chunk.first_span + (trim >> 26u), t, phase, 0u);
        }
    }
}
