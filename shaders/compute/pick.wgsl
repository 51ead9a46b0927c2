// Finds the segment that is seen at the pointer, or else the nearest, in three dispatches that
// `job.x` tells apart: the best rank, the topmost segment with that rank, and that segment's record.

const BESIDE: u32 = 1u << 31u;

fn distance_to_pointer(index: u32) -> f32 {
    if index >= max(tables[VERTEX_TOTAL], 1u) - 1u || !is_segment(vertex_at(index), vertex_at(index + 1u)) {
        return HUGE;
    }
    let ends = on_screen(vertex_at(index).position, vertex_at(index + 1u).position);
    return distance_to_segment(vec3f(params.pointer, 0.0), ends[0], ends[1]);
}

fn is_kept(position: vec3f) -> bool {
    var kept = true;
    for (var i = 0; i < MAX_PLANES; i++) { // unroll
        let terms = params.planes[i] * vec4f(position, 1.0);
        kept &= dot(terms + 1e-6 * abs(terms), vec4f(1.0)) >= 0.0;
    }
    return kept;
}

// Strokes that cover the pointer come first, by depth if that is tested. Of a stroke's segments, only
// the one that paints the pixel counts so. The others follow by the distance of their edge.
fn rank(index: u32, distance: f32, radius: f32, depth: f32) -> u32 {
    if distance > radius || distance > min(distance_to_pointer(index - 1u), distance_to_pointer(index + 1u)) {
        return BESIDE | bitcast<u32>(abs(distance - min(radius, distance)));
    }
    let bits = bitcast<u32>(depth);
    return select(0u, select(bits | BESIDE, ~bits, has(bits, BESIDE)) >> 1u, has(params.flags, DEEP));
}

@compute @workgroup_size(WORKGROUP)
fn pick(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    var index = begin_thread(id, groups);
    // See `begin_thread` for the factor.
    let phase = job.x * groups.z;
    let page = &state.pages[params.page];
    if phase == 2u {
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
    let position = near_a + (near_b - near_a) * along;

    let stroke = vertex_at(index).tag & STROKE_MASK;
    let distance = distance_to_segment(pointer, ends[0], ends[1]);
    let radius = in_pixels(strokes[stroke].radius, strokes[stroke].flags, position);
    if distance > params.pick_radius + radius || !is_kept(position) {
        return;
    }
    let own = rank(index, distance, radius, position.z);
    if phase == 0u {
        atomicMin(&(*page).pick_rank, own);
    } else if phase == 1u {
        if own == atomicLoad(&(*page).pick_rank) {
            atomicMax(&(*page).pick_vertex, index);
        }
    } else {
        (*page).pick_stroke = stroke;
        (*page).pick_position = position;
        (*page).pick_distance = distance;
        (*page).pick_ends = vec2u(details[index].span, details[index + 1u].span);
        (*page).pick_ts = vec2f(details[index].t, details[index + 1u].t);
        (*page).pick_fraction = mix(1.0 - fraction_in_front(b, a), fraction_in_front(a, b), along);
    }
}
