// An exclusive prefix sum over a page's chunks, with the total as one more entry, and from that each
// curve's range of vertices and the arguments of the draws.
//
// `job.x` picks what is summed: the vertices of one kind of chunk, SCAN_VERTICES for all, or
// SCAN_PHASES. The count stage has already made the vertices fit their buffer, so that sum cannot
// wrap; phases are meant to. Workgroups cannot wait for each other, so each step of a large page is a
// dispatch, which `job.y` names. One workgroup takes a small page through all of them.

fn scan_input(chunk: u32) -> u32 {
    let is_phase = job.x == SCAN_PHASES;
    let word = tables[select(params.at.counts, params.at.phases, is_phase) + chunk];
    return select(select(0u, word & COUNT_MASK, job.x == SCAN_VERTICES || kind_of(word) == job.x), word, is_phase);
}

fn run_count() -> u32 {
    return params.chunk_count / SCAN_RUN + 1u;
}

fn sum_of(start: u32, end: u32) -> u32 {
    var sum = 0u;
    for (var i = start; i < end; i++) {
        sum += tables[params.at.sums + i];
    }
    return sum;
}

fn sum_run(run: u32) {
    var sum = 0u;
    for (var chunk = run * SCAN_RUN; chunk < min((run + 1u) * SCAN_RUN, params.chunk_count); chunk++) {
        sum += scan_input(chunk);
    }
    tables[params.at.sums + run] = sum;
}

// Only whole blocks are ever read. Their sums follow those of the runs.
fn sum_block(block: u32) {
    tables[params.at.sums + run_count() + block] = sum_of(block * SCAN_RUN, (block + 1u) * SCAN_RUN);
}

fn spread(run: u32) {
    let block = run / SCAN_RUN;
    var sum = sum_of(run_count(), run_count() + block) + sum_of(block * SCAN_RUN, run);
    let output = select(select(params.at.work, params.at.offsets, job.x == SCAN_VERTICES), params.at.phase_sums, job.x == SCAN_PHASES);
    for (var chunk = run * SCAN_RUN; chunk < min((run + 1u) * SCAN_RUN, params.chunk_count + 1u); chunk++) {
        tables[output + chunk] = sum;
        sum += scan_input(chunk);
    }
}

fn write_range(stroke: u32) {
    let first = params.at.offsets + strokes[stroke].first_chunk;
    let start = tables[first];
    tables[params.at.ranges + 2u * stroke] = start;
    tables[params.at.ranges + 2u * stroke + 1u] = tables[first + strokes[stroke].chunk_count] - start;
}

@compute @workgroup_size(WORKGROUP)
fn scan(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let thread = begin_thread(id, groups);
    let alone = job.y == ALL_STEPS;
    if (alone || job.y == SUM_RUNS) && thread < run_count() {
        sum_run(thread);
    }
    if job.y == SUM_BLOCKS && thread < run_count() / SCAN_RUN {
        sum_block(thread);
    }
    if alone {
        storageBarrier();
    }
    if (alone || job.y == SPREAD) && thread < run_count() {
        spread(thread);
    }
    if alone {
        storageBarrier();
    }
    if (alone || job.y == RANGES) && job.x == SCAN_VERTICES {
        for (var stroke = thread; stroke < params.stroke_count; stroke += groups.x * groups.y * WORKGROUP) {
            write_range(stroke);
        }
        if thread <= VERTEX_TOTAL {
            tables[thread] = argument(thread, tables[params.at.offsets + params.chunk_count]);
        }
    }
}
