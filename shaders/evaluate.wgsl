// One point of each chunk's first span, at the fraction that `tables` holds for it.

@compute @workgroup_size(WORKGROUP)
fn evaluate(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = thread_index(id, groups);
    if index >= params.chunk_count || kind_of(chunks[index].shape) != KIND {
        return;
    }
    let chunk = chunks[index];
    for (var slot = 0u; slot <= LEAD; slot++) {
        _ = advance(chunk.first_slot, chunk_steps(chunk.shape), slot);
    }
    vertices[index] = Vertex(chunk.origin + de_boor(bitcast<f32>(tables[index])), 0u);
}
