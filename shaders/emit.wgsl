// The de Boor stage. Every thread emits the same number of consecutive vertices of its KIND,
// whatever spans and chunks they fall in, so that no lane waits for a long span.

// The first index in `low..high` whose masked entry is above `value`, or `high`.
fn first_above(low_start: u32, high_start: u32, mask: u32, value: u32) -> u32 {
    var low = low_start;
    var high = high_start;
    while low < high {
        let middle = (low + high) / 2u;
        if (tables[middle] & mask) > value {
            high = middle;
        } else {
            low = middle + 1u;
        }
    }
    return low;
}

// The chunk being emitted. `begin` and `end` count the vertices of this kind only.
struct Place {
    index: u32,
    begin: u32,
    end: u32,
    to_output: u32,
    first_slot: u32,
    steps: u32,
    stroke: u32,
    centre: vec3f,
    joined: u32,
}

// The chunk that holds vertex `work`, which is `least` or a later one.
fn enter_chunk(least: u32, work: u32) -> Place {
    var place: Place;
    let ends = params.at.work + 1u;
    place.index = least;
    if tables[ends + least] <= work {
        place.index = first_above(ends + least + 1u, ends + params.chunk_count - 1u, ~0u, work) - ends;
    }
    let chunk = &chunks[place.index];
    place.begin = tables[params.at.work + place.index];
    place.end = tables[ends + place.index];
    place.to_output = tables[params.at.offsets + place.index] - place.begin;
    place.first_slot = (*chunk).first_slot;
    place.steps = chunk_steps((*chunk).shape);
    place.stroke = (*chunk).stroke;
    place.centre = params.to_view * from_eye((*chunk).origin);
    if work == place.begin {
        place.joined = joined_flag(place.index);
    }
    return place;
}

@compute @workgroup_size(WORKGROUP)
fn emit(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let thread = thread_index(id, groups);
    let total = tables[params.at.work + params.chunk_count];
    let run = max((total + params.emit_threads - 1u) / params.emit_threads, LEAST_RUN);
    if thread == 0u {
        state.pages[params.page].lanes_issued += (total + 32u * run - 1u) / (32u * run) * 32u * run;
    }
    if thread >= params.emit_threads || thread * run >= total {
        return;
    }
    let begin = thread * run;
    let end = min(begin + run, total);

    var place = enter_chunk(0u, begin);
    let list = params.at.pieces + place.first_slot;
    // `piece` is the one before the first that is needed, as if it had just run out.
    var piece = first_above(list + 1u, list + tables[list], COUNT_MASK, begin - place.begin) - 1u;
    var piece_end = place.begin + select(tables[piece] & COUNT_MASK, 0u, piece == list);
    var loaded = 0u;
    var step = 0u;
    var span = 0u;
    var run_start = 0u;
    var part = vec2f();
    var per_vertex = 0.0;
    var origin = 0u;

    for (var work = begin; work < end; work++) {
        if work >= piece_end {
            if work >= place.end {
                place = enter_chunk(place.index + 1u, work);
                piece = params.at.pieces + place.first_slot;
                loaded = 0u;
            }
            piece++;
            let word = tables[piece];
            let starts = has(word, PIECE_STARTS);
            run_start = select(~0u, piece_end, starts);
            // The vertex at the span's start, which belongs to the piece before unless a run starts.
            origin = piece_end - u32(!starts);
            piece_end = place.begin + (word & COUNT_MASK);
            part = vec2f(0.0, 1.0);
            if has(word, PIECE_TRIMMED) || has(params.flags, DETAILS) {
                let trim = tables[piece - params.at.pieces + params.at.trims];
                part = vec2f(f32(trim & 8191u), f32(((trim >> 13u) & 8191u) + 1u)) / TRIM_STEPS;
                span = chunks[place.index].first_span + (trim >> 26u);
            }
            per_vertex = (part.y - part.x) / f32(max(piece_end - 1u - origin, 1u));
            step = (word >> STEP_SHIFT) & 127u;
            for (loaded = max(loaded, step); loaded <= step + LEAD; loaded++) {
                _ = advance(place.first_slot, place.steps, loaded);
            }
        }

        let starts = work == run_start;
        let t = select(part.x + f32(work - origin) * per_vertex, part.y, work + 1u == piece_end && !starts);
        let joined = select(0u, place.joined, work == place.begin && step == 0u && t == 0.0);
        let output = work + place.to_output;
        let position = place.centre + params.to_view * de_boor(t);
        vertices[output] = Vertex(position, place.stroke | select(0u, STARTS_RUN, starts) | joined);
        if has(params.flags, DETAILS) {
            var phase = 0.0;
            if DASHES {
                phase = dash_phase(place.index, place.first_slot + step, t);
            }
            details[output] = Detail(span, t, phase, 0u);
        }
    }
}
