// All stages in one shader, for a small scene. A round is two dispatches of a thread a chunk: the first
// counts, and the second adds up the counts and, if they fit, marches again and writes.
//
// `job.x` is the round, plus WRITES in its second dispatch. `job.y` is the round that follows a miss.

// What the counts of a page come to.
struct Tally {
    // The vertices before each of four chunks.
    before: vec4u,
    // Without what the CPU has cut: the vertices, the segments, and the chunks that have any.
    own: vec3u,
    // The most vertices in one of those.
    longest: u32,
    gave_up: bool,
}

// Every thread adds them all up, which takes less time than a scan takes to compile. The last of
// `chunks` is their number.
fn tally(chunks: vec4u) -> Tally {
    var sum = Tally();
    for (var i = 0u; i < chunks.w; i++) {
        let word = tables[params.at.counts + i];
        let own = select(word, 0u, kind_of(word) == EXACT);
        let count = word & select(COUNT_MASK, MARCH_MASK, own != 0u);
        sum.before += select(vec4u(), vec4u(count), vec4u(i) < chunks);
        sum.own += vec3u(own & MARCH_MASK, (own >> SEGMENTS_SHIFT) & MARCH_MASK, u32(own != 0u));
        sum.longest = max(sum.longest, own & MARCH_MASK);
        sum.gave_up |= has(own, GAVE_UP);
    }
    return sum;
}

// How many times too large the output is, or 0 if it fits. The last round always does.
fn overflow(sum: Tally, round: u32) -> f32 {
    let ratio = max(excess(sum.own.x, params.vertex_room, 2u * sum.own.z), excess(sum.own.y, params.segment_room, sum.own.z));
    return select(max(ratio, 2.0 * f32(sum.gave_up)), 0.0, round == LAST_ROUND);
}

// Each of the first threads writes one word of the round's record, or arms the next round.
fn write_round(word: u32, sum: Tally, round: u32, next_looseness: f32) {
    let record = vec4u(bitcast<u32>(next_looseness), sum.own.xy, sum.longest | select(0u, GAVE_UP, sum.gave_up));
    if word < 4u && (word > 0u || next_looseness > 0.0) {
        state.pages[params.page].rounds[select(round, job.y, word == 0u)][word] = record[word];
    }
}

// A thread stands for a chunk, a stroke and a word of the arguments.
fn write_tables(index: u32, before: vec4u) {
    if index < params.chunk_count {
        tables[params.at.offsets + index] = before.x;
    }
    if index < params.stroke_count {
        tables[params.at.ranges + 2u * index] = before.y;
        tables[params.at.ranges + 2u * index + 1u] = before.z - before.y;
    }
    if index <= VERTEX_TOTAL {
        tables[index] = argument(index, before.w);
    }
}

@compute @workgroup_size(WORKGROUP)
fn march(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    // See `begin_thread` for the factor.
    let round = job.x * groups.z % WRITES;
    let writes = job.x * groups.z >= WRITES;
    let looseness = bitcast<f32>(state.pages[params.page].rounds[round][0]);
    if looseness == 0.0 {
        return;
    }
    var output = Output(index, 0u, 0u, 0u);
    if writes {
        let stroke = strokes[min(index, params.stroke_count - 1u)];
        let sum = tally(vec4u(index, stroke.first_chunk, stroke.first_chunk + stroke.chunk_count, params.chunk_count * groups.z));
        let ratio = overflow(sum, round);
        write_round(index, sum, round, select(0.0, loosened(looseness, ratio, job.y), ratio > 0.0));
        if ratio > 0.0 {
            return;
        }
        write_tables(index, sum.before);
        output.first = sum.before.x;
    }

    if index >= params.chunk_count {
        return;
    }
    let chunk = load_chunk(index);
    let flags = strokes[chunk.stroke].flags;
    let placed = place_chunk(chunk, flags);
    let counted = tables[params.at.counts + index];
    if !placed.may_show || kind_of(counted) == EXACT {
        return;
    }
    // A piece is rounded for its proof, and the one before it for the vertex at which it starts.
    set_tolerance(chunk, placed, params.tolerance * looseness, 2.0, round == LAST_ROUND);
    if writes {
        output.room = counted & MARCH_MASK;
        output.joined = joined_flag(index, chunk.link);
        publish_worst();
    }
    let count = march_chunk(chunk, placed, longest_merge(flags), round == LAST_ROUND, output);
    if !writes {
        tables[params.at.counts + index] = count;
    }
}
