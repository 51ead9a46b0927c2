// Lists the chunks whose box may touch the view, in no order. The count stage then has them in
// neighbouring lanes; in scene order, one chunk in view would keep a whole group of lanes busy.

@compute @workgroup_size(WORKGROUP)
fn cull(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    if index >= params.chunk_count {
        return;
    }
    let chunk = load_chunk(index);
    let placed = place_chunk(chunk, strokes[chunk.stroke].flags);
    let m = placed.to_measure;
    var sides = side_distances(m[3], placed.limit);
    var most_w = m[3].w;
    for (var axis = 0; axis < 3; axis++) { // unroll
        sides += abs(side_distances(m[axis], placed.limit)) * chunk.extent[axis];
        most_w += abs(m[axis].w) * chunk.extent[axis];
    }
    if all(sides >= vec4f()) && most_w >= params.near {
        tables[params.at.in_view + atomicAdd(&state.pages[params.page].in_view, 1u)] = index;
    }
}
