// Where a chunk lies in the view.

struct Placement {
    // From the eye to the chunk's origin, in the world.
    away: vec3f,
    to_measure: mat4x4f,
    least_w: f32,
    // Half the view's size, widened by the chunk's stroke.
    limit: vec2f,
    // The clip planes for the chunk's own points, moved out by the stroke.
    planes: array<vec4f, MAX_PLANES>,
    // Whether it is shown, and its box may touch what the view keeps.
    may_show: bool,
}

fn place_chunk(chunk: Chunk, stroke_flags: u32) -> Placement {
    var placed: Placement;
    placed.away = from_eye(chunk.origin);
    let centre = params.to_view * placed.away;
    let m = chunk_to_measure(centre);
    let spread = dot(abs(vec3f(m[0].w, m[1].w, m[2].w)), chunk.extent);
    placed.to_measure = m;
    placed.least_w = max(m[3].w - spread, params.near);
    let scale = select(params.pixel_ratio, params.pixels_per_unit / placed.least_w, has(stroke_flags, WORLD_WIDTH));
    let margin = min(strokes[chunk.stroke].reach * scale, f32(MAX_REACH)) + f32(CULL_MARGIN);
    placed.limit = params.half_size + margin;

    var sides = side_distances(m[3], placed.limit);
    for (var axis = 0; axis < 3; axis++) { // unroll
        sides += abs(side_distances(m[axis], placed.limit)) * chunk.extent[axis];
    }
    var inside = all(sides >= vec4f()) && m[3].w + spread >= params.near;
    if has(MODE, CLIPPED) {
        for (var i = 0; i < MAX_PLANES; i++) { // unroll
            let plane = params.planes[i];
            let normal = plane.xyz * params.to_view;
            let extent = dot(abs(normal), chunk.extent);
            let slack = margin * length(plane.xy) * (m[3].w + spread) + 1e-5 * (extent + dot(abs(plane), abs(vec4f(centre, 1.0))));
            placed.planes[i] = vec4f(normal, dot(plane, vec4f(centre, 1.0)) + slack);
            inside &= placed.planes[i].w + extent >= 0.0;
        }
    }
    placed.may_show = !has(stroke_flags, HIDDEN) && (inside || !has(MODE, CAMERA));
    return placed;
}

// Positive inside each of the four sides.
fn side_distances(point: vec4f, limit: vec2f) -> vec4f {
    return vec4f(point.xy, -point.xy) + limit.xyxy * point.w;
}

// A bit for each plane that cuts off one of the chunk's homogeneous points.
fn planes_against(point: vec4f, placed: Placement) -> u32 {
    var bits = 0u;
    for (var i = 0; i < MAX_PLANES; i++) { // unroll
        bits |= u32(dot(placed.planes[i], point) < 0.0) << u32(i);
    }
    return bits;
}
