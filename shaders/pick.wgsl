// Finds the segment nearest to the pointer in three dispatches, told apart by `job.x`: the least
// distance, the topmost segment at that distance, and that segment's record.

@compute @workgroup_size(WORKGROUP)
fn pick(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    var index = begin_thread(id, groups);
    let page = &state.pages[params.page];
    if job.x == 2u {
        if index > 0u {
            return;
        }
        index = atomicLoad(&(*page).pick_vertex);
    }
    if index + 1u >= tables[VERTEX_TOTAL] || !is_segment(vertex_at(index), vertex_at(index + 1u)) {
        return;
    }
    let a = vertex_at(index).position;
    let b = vertex_at(index + 1u).position;
    let near_a = clip_towards(b, a);
    let near_b = clip_towards(a, b);
    let ends = on_screen(a, b);
    let pointer = vec3f(params.pointer, 0.0);
    let across = nearest_fraction(pointer, ends[0], ends[1]);
    let along = across * w_of(near_a) / mix(w_of(near_b), w_of(near_a), across);
    let position = mix(near_a, near_b, along);

    let stroke = vertex_at(index).tag & STROKE_MASK;
    let distance = distance_to_segment(pointer, ends[0], ends[1]);
    if distance > params.pick_radius + in_pixels(strokes[stroke].radius, strokes[stroke].flags, position) {
        return;
    }
    if job.x == 0u {
        atomicMin(&(*page).pick_distance, bitcast<u32>(distance));
    } else if job.x == 1u {
        if bitcast<u32>(distance) == atomicLoad(&(*page).pick_distance) {
            atomicMax(&(*page).pick_vertex, index);
        }
    } else {
        (*page).pick_stroke = stroke;
        (*page).pick_position = position;
        (*page).pick_ends = vec2u(details[index].span, details[index + 1u].span);
        (*page).pick_ts = vec2f(details[index].t, details[index + 1u].t);
        (*page).pick_fraction = mix(1.0 - fraction_in_front(b, a), fraction_in_front(a, b), along);
    }
}
