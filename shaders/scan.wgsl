// An exclusive prefix sum over a page's chunks, with the total as one more entry.
//
// Three dispatches, since workgroups cannot wait for each other: sum runs, sum blocks of runs, then
// write each run out. No barriers: a thread sums its run alone. `job.x` picks what is summed: the
// vertices of one kind of chunk, SCAN_VERTICES for all, or SCAN_PHASES. The count stage has already
// made the vertices fit their buffer, so that sum cannot wrap; phases are meant to.

fn scan_input(chunk: u32) -> u32 {
    if job.x == SCAN_PHASES {
        return tables[params.at.phases + chunk];
    }
    let count = tables[params.at.counts + chunk];
    return select(0u, count & COUNT_MASK, job.x == SCAN_VERTICES || kind_of(count) == job.x);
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

@compute @workgroup_size(WORKGROUP)
fn sum_runs(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let run = begin_thread(id, groups);
    if run >= run_count() {
        return;
    }
    var sum = 0u;
    for (var chunk = run * SCAN_RUN; chunk < min((run + 1u) * SCAN_RUN, params.chunk_count); chunk++) {
        sum += scan_input(chunk);
    }
    tables[params.at.sums + run] = sum;
}

// Only whole blocks are ever read. Their sums follow those of the runs.
@compute @workgroup_size(WORKGROUP)
fn sum_blocks(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let block = begin_thread(id, groups);
    if block < run_count() / SCAN_RUN {
        tables[params.at.sums + run_count() + block] = sum_of(block * SCAN_RUN, (block + 1u) * SCAN_RUN);
    }
}

@compute @workgroup_size(WORKGROUP)
fn spread(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let run = begin_thread(id, groups);
    if run >= run_count() {
        return;
    }
    let block = run / SCAN_RUN;
    var sum = sum_of(run_count(), run_count() + block) + sum_of(block * SCAN_RUN, run);
    let output = select(select(params.at.work, params.at.offsets, job.x == SCAN_VERTICES), params.at.phase_sums, job.x == SCAN_PHASES);
    for (var chunk = run * SCAN_RUN; chunk < min((run + 1u) * SCAN_RUN, params.chunk_count + 1u); chunk++) {
        tables[output + chunk] = sum;
        sum += scan_input(chunk);
    }
}
