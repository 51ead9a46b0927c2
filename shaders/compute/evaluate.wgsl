// One point of each chunk's first span, at the fraction that `tables` holds for it.

@compute @workgroup_size(WORKGROUP)
fn evaluate(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    if index >= params.chunk_count {
        return;
    }
    let chunk = load_chunk(index);
    if !is_own(chunk.shape) {
        return;
    }
    for (var slot = 0u; slot <= LEAD; slot++) {
        advance(chunk, slot);
    }
    vertices[index] = pack_vertex(Vertex(chunk.origin + de_boor(bitcast<f32>(tables[index])), 0u));
}
