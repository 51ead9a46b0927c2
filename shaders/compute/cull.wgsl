// Lists the chunks whose box may touch the view, in no order. The count stage then has them in
// neighbouring lanes; in scene order, one chunk in view would keep a whole group of lanes busy.
// A small page does without the list.

@compute @workgroup_size(WORKGROUP)
fn cull(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    if index >= params.chunk_count {
        return;
    }
    let chunk = load_chunk(index);
    if place_chunk(chunk, strokes[chunk.stroke].flags).may_show {
        tables[params.at.in_view + atomicAdd(&state.pages[params.page].in_view, 1u)] = index;
    }
}
