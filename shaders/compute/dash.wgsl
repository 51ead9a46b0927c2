// Lengths along dashed curves. They come from a fixed quadrature of the spans themselves, hidden
// ones too, so they do not depend on what is in view or on how it was tessellated. That is
// good while w varies little; the CPU cuts and measures the chunks in view where it varies more.

// Takes a chunk's points to the space in which its dashes are measured, with w - near in `near`.
struct Ruler {
    matrix: mat4x4f,
    near: f32,
}

fn ruler_for(chunk: u32, flags: u32) -> Ruler {
    if has(flags, WORLD_DASH) {
        return Ruler(mat4x4f(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0), 0.0);
    }
    // Leaving the position out, where it does not matter, keeps even the rounding still in a pan.
    var centre = vec3f();
    if has(MODE, PERSPECTIVE) {
        centre = params.to_view * from_eye(load_chunk(chunk).origin);
    }
    let m = chunk_to_measure(centre);
    let flatten = vec4f(vec2f(1.0 / params.pixel_ratio), 0.0, 1.0);
    return Ruler(mat4x4f(m[0] * flatten, m[1] * flatten, m[2] * flatten, m[3] * flatten), params.near);
}

// The length of the window's span up to `t`: three Gauss points in each eighth, as in
// src/scene/length.rs.
fn length_to(t: f32, ruler: Ruler) -> f32 {
    var sum = 0.0;
    for (var node = 0u; node < 3u * u32(ceil(8.0 * t)); node++) {
        let start = f32(node / 3u) / 8.0;
        let size = min(t - start, 0.125);
        let side = f32(node % 3u) - 1.0;
        let at = start + size * (0.5 + 0.38729833 * side);
        let leg = de_boor_leg(at);
        let weighted = leg * vec2f(1.0 - at, at);
        let point = ruler.matrix * weighted;
        let slope = ruler.matrix * (leg[1] - leg[0]);
        if point.w >= ruler.near * weighted.w {
            let speed = f32(DEGREE) * length((slope.xyz - point.xyz / point.w * slope.w) / point.w);
            sum += speed * size * select(5.0, 8.0, side == 0.0) / 18.0;
        }
    }
    return sum;
}

// The phase at `t` of the window's span, whose first slot is `slot`.
fn dash_phase(chunk: u32, slot: u32, t: f32) -> f32 {
    let stroke = strokes[load_chunk(chunk).stroke];
    if stroke.dash == 0u {
        return 0.0;
    }
    let before = bitcast<f32>(tables[params.at.lengths + slot]);
    return start_phase(chunk, stroke) + before + length_to(t, ruler_for(chunk, stroke.flags));
}

@compute @workgroup_size(WORKGROUP)
fn measure(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    if index >= params.chunk_count {
        return;
    }
    let chunk = load_chunk(index);
    if !is_own(chunk.shape) {
        return;
    }
    let stroke = strokes[chunk.stroke];
    if stroke.dash == 0u || has(stroke.flags, HIDDEN) || kind_of(tables[params.at.counts + index]) == EXACT {
        return;
    }
    let ruler = ruler_for(index, stroke.flags);
    let steps = chunk_steps(chunk.shape);
    var total = 0.0;
    for (var slot = 0u; slot < steps + LEAD; slot++) {
        advance(chunk, slot);
        if slot >= LEAD && span_length() > 0.0 {
            tables[params.at.lengths + chunk.first_slot + slot - LEAD] = bitcast<u32>(total);
            total += length_to(1.0, ruler);
        }
    }
    tables[params.at.phases + index] = u32(fract(total / stroke.dash_period) * 16777216.0) << 8u;
}
