// From vertices in view space to segments on screen.

fn vertex_at(index: u32) -> Vertex {
    return unpack_vertex(vertices[index]);
}

fn w_of(position: vec3f) -> f32 {
    return select(1.0, position.z, has(MODE, PERSPECTIVE));
}

// Pixels from the top-left corner.
fn to_pixel(position: vec3f) -> vec2f {
    return position.xy / w_of(position) + params.half_size;
}

fn is_behind(position: vec3f) -> bool {
    return has(MODE, PERSPECTIVE) && position.z < params.near;
}

// The fraction of the way from `kept` to `other` that is in front of the near plane.
fn fraction_in_front(kept: vec3f, other: vec3f) -> f32 {
    let w = vec2f(w_of(kept), w_of(other));
    return select(1.0, (w.x - params.near) / max(w.x - w.y, TINY), is_behind(other));
}

// `other`, moved towards `kept` until it is in front of the near plane.
fn clip_towards(kept: vec3f, other: vec3f) -> vec3f {
    let moved = vec3f(mix(kept.xy, other.xy, fraction_in_front(kept, other)), params.near);
    return select(other, moved, is_behind(other));
}

fn is_segment(a: Vertex, b: Vertex) -> bool {
    return !has(b.tag, STARTS_RUN) && !(is_behind(a.position) && is_behind(b.position));
}

// A segment's ends in pixels, with z = 0.
fn on_screen(a: vec3f, b: vec3f) -> mat2x3f {
    return mat2x3f(vec3f(to_pixel(clip_towards(b, a)), 0.0), vec3f(to_pixel(clip_towards(a, b)), 0.0));
}

// A length in the unit of a stroke's width, in pixels at `position`.
fn in_pixels(size: f32, flags: u32, position: vec3f) -> f32 {
    let scale = params.pixels_per_unit / select(1.0, max(position.z, params.near), has(MODE, PERSPECTIVE));
    return min(size * select(params.pixel_ratio, scale, has(flags, WORLD_WIDTH)), f32(MAX_REACH));
}

// A curve's first vertex and its count.
fn range_of(stroke: u32) -> vec2u {
    return vec2u(tables[params.at.ranges + 2u * stroke], tables[params.at.ranges + 2u * stroke + 1u]);
}

// The vertex `offset` places from `index`, going at most once round the curve's range.
fn wrapped(index: u32, offset: i32, range: vec2u) -> u32 {
    let place = i32(index - range.x) + offset;
    return range.x + u32(place) + select(0u, range.y, place < 0) - select(0u, range.y, place >= i32(range.y));
}
