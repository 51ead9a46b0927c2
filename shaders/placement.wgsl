// Where a chunk lies in the view.

struct Placement {
    // From the eye to the chunk's origin, in the world.
    away: vec3f,
    to_measure: mat4x4f,
    least_w: f32,
    // Half the view's size, widened by the chunk's stroke.
    limit: vec2f,
}

fn place_chunk(chunk: Chunk, stroke_flags: u32) -> Placement {
    let away = from_eye(chunk.origin);
    let m = chunk_to_measure(params.to_view * away);
    let least_w = max(m[3].w - dot(abs(vec3f(m[0].w, m[1].w, m[2].w)), chunk.extent), params.near);
    let scale = select(params.pixel_ratio, params.pixels_per_unit / least_w, has(stroke_flags, WORLD_WIDTH));
    let reach = min(strokes[chunk.stroke].reach * scale, f32(MAX_REACH));
    return Placement(away, m, least_w, params.half_size + reach + f32(CULL_MARGIN));
}

// Positive inside each of the four sides.
fn side_distances(point: vec4f, limit: vec2f) -> vec4f {
    return vec4f(point.xy, -point.xy) + limit.xyxy * point.w;
}
