// The dash phases of the march's vertices. The stage stands apart so that it is compiled for the dashed
// curves' degree alone.

@compute @workgroup_size(WORKGROUP)
fn find_phases(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let vertex = begin_thread(id, groups);
    if vertex >= tables[VERTEX_TOTAL] {
        return;
    }
    let detail = details[vertex];
    // What the CPU has cut has its phase already.
    if detail.phase > -1.0 {
        return;
    }
    let source = source_of(detail.phase);
    let chunk = load_chunk(source.x);
    if strokes[chunk.stroke].dash == 0u {
        return;
    }
    for (var slot = source.y; slot <= source.y + LEAD; slot++) {
        advance(chunk, slot);
    }
    details[vertex].phase = dash_phase(source.x, chunk.first_slot + source.y, detail.t);
}
