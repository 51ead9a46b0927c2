// Puts the vertices that the CPU cut in f64 in their place among the others.

// Before the count, which then leaves these chunks alone.
@compute @workgroup_size(WORKGROUP)
fn mark_exact(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    if index < params.exact_count && exact[index].index == 0u {
        tables[params.at.counts + exact[index].chunk] = exact[index].count;
        if has(params.flags, DASHES) {
            tables[params.at.phases + exact[index].chunk] = exact[index].turns;
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn splice_exact(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    if index >= params.exact_count {
        return;
    }
    var record = exact[index];
    // A chunk with nothing in view has one record, only to mark it.
    if record.index >= (record.count & COUNT_MASK) {
        return;
    }
    let output = tables[params.at.offsets + record.chunk] + record.index;
    record.vertex.tag &= ~JOINED | joined_flag(record.chunk, load_chunk(record.chunk).link);
    vertices[output] = pack_vertex(record.vertex);
    if has(params.flags, DETAILS) {
        let stroke = strokes[record.vertex.tag & STROKE_MASK];
        if stroke.dash != 0u {
            record.detail.phase += start_phase(record.chunk, stroke);
        }
        details[output] = record.detail;
    }
}
