// What both draws share: one quad for each pair of consecutive vertices, pulled from the
// tessellator's output. MODE has only the flags that some stroke of the page needs.

@group(0) @binding(0) var<uniform> uniforms: Params;
@group(0) @binding(1) var<storage> strokes: array<Stroke>;
@group(0) @binding(2) var<storage> ramps: array<u32>;
@group(0) @binding(3) var<storage> tables: array<u32>;
@group(0) @binding(4) var<storage> vertices: array<vec4u>;
@group(0) @binding(5) var<storage> details: array<Detail>;

// A bit for each corner whose flat outputs the device may take. The others need not make them.
override PROVOKING: u32;

// Copied at each entry point; see shaders/compute/bindings.wgsl.
var<private> params: Params;
var<private> total: u32;

fn begin() {
    params = uniforms;
    total = tables[VERTEX_TOTAL];
}

// A segment's flags are its stroke's and these. Across the seam of a closed curve, a neighbour's
// place in the order is reversed.
const CORNER_BEFORE: u32 = 1u << 26u;
const CORNER_AFTER: u32 = 1u << 27u;
const SEAM_BEFORE: u32 = 1u << 28u;
const SEAM_AFTER: u32 = 1u << 29u;
const HAS_BEFORE: u32 = 1u << 30u;
const HAS_AFTER: u32 = 1u << 31u;

// A quad that is not drawn shrinks to a point. One in view spares software drivers their clipper.
const NOWHERE: vec4f = vec4f(0.0, 0.0, 0.5, 1.0);

// A segment's ends and its neighbours' far ends, in view space and in front of the near plane.
struct Placed {
    before: vec3f,
    a: vec3f,
    b: vec3f,
    after: vec3f,
    // The fractions of the whole segment at which `a` and `b` lie.
    kept: vec2f,
    flags: u32,
    stroke: u32,
    // Whether there is a segment, and it belongs to this pass.
    is_drawn: bool,
}

fn segment_of(corner: u32, instance: u32) -> u32 {
    return instance * (tables[STROKE_DRAW] / 6u) + corner / 4u;
}

// A segment with no neighbours as yet.
fn place_ends(index: u32, a: vec3f) -> Placed {
    let second = vertex_at(index + 1u);
    let b = second.position;
    var placed: Placed;
    placed.a = clip_towards(b, a);
    placed.b = clip_towards(a, b);
    placed.kept = vec2f(1.0 - fraction_in_front(b, a), fraction_in_front(a, b));
    placed.stroke = second.tag & STROKE_MASK;
    placed.flags = strokes[placed.stroke].flags; // if WORLD_WIDTH SHADED NOT_SLIM ONLY_OPAQUE ONLY_TRANSLUCENT
    let is_left_out = has(MODE, select(ONLY_TRANSLUCENT, ONLY_OPAQUE, has(placed.flags, TRANSLUCENT)));
    placed.is_drawn = index + 1u < total && is_segment(Vertex(a, 0u), second) && !is_left_out;
    // An end that the near plane cuts off has no neighbour.
    placed.flags |= select(HAS_BEFORE, 0u, is_behind(a)) | select(HAS_AFTER, 0u, is_behind(b));
    return placed;
}

// The vertices of a curve, or of all if none is closed.
fn bounds_of(stroke: u32) -> vec2u {
    var ends = vec2u(~0u, total);
    ends = range_of(stroke).x + vec2u(0u, range_of(stroke).y); // if CLOSED
    return ends;
}

// Each chunk starts with a vertex of its own. Where that is JOINED, the end of the chunk before is the
// same point up to rounding, and this is its index.
fn joint_of(index: u32, tag: u32, ends: vec2u) -> u32 {
    return select(index, select(index, ends.y, index == ends.x) - 1u, has(tag, JOINED));
}

// `tag` is that of the segment's first vertex, and `previous` the vertex before its joint.
fn add_neighbours(placed: ptr<function, Placed>, index: u32, tag: u32, ends: vec2u, previous: u32) {
    let start = joint_of(index, tag, ends);
    // A closed curve of one segment would be its own neighbour.
    let has_before = select(!has(tag, STARTS_RUN), start != index + 1u, has(tag, JOINED));

    let at_end = index + 2u >= ends.y;
    let next = select(index + 2u, ends.x, at_end);
    let next_tag = vertices[next].w;
    let rejoins = has(next_tag, JOINED) && next != index && (has(MODE, CLOSED) || !at_end);
    let has_after = rejoins || !(at_end || has(next_tag, STARTS_RUN));

    var flags = (*placed).flags & ~(select(HAS_BEFORE, 0u, has_before) | select(HAS_AFTER, 0u, has_after));
    (*placed).flags = flags | select(0u, SEAM_BEFORE, start > index) | select(0u, SEAM_AFTER, at_end);
    let a = (*placed).a;
    let b = (*placed).b;
    (*placed).before = select(a, clip_towards(a, vertex_at(previous).position), has(flags, HAS_BEFORE));
    (*placed).after = select(b, clip_towards(b, vertex_at(next + u32(rejoins)).position), has(flags, HAS_AFTER));
}

// Neighbours must agree on a shared point to the last bit. No product here feeds a sum that could
// round, so a compiler that fuses the two changes nothing.
fn snapped_pixel(position: vec3f) -> vec2f {
    return round(position.xy / w_of(position) * 256.0) / 256.0 + params.half_size;
}

// A corner of the quad around `a b`. It goes `reach` to each side, and `past` its two ends.
fn corner_pixel(corner: u32, a: vec2f, b: vec2f, reach: f32, past: vec2f) -> vec2f {
    let direction = direction_of(b - a);
    let outward = direction * select(-past.x, past.y, has(corner, 2u));
    let sideways = vec2f(-direction.y, direction.x) * select(-reach, reach, has(corner, 1u));
    return select(a, b, has(corner, 2u)) + outward + sideways;
}

fn direction_of(chord: vec2f) -> vec2f {
    let square = dot(chord, chord);
    return select(vec2f(1.0, 0.0), chord * inverseSqrt(max(square, TINY)), square > 0.0);
}

fn corner_position(corner: u32, pixel: vec2f, placed: Placed) -> vec4f {
    let end = select(placed.a, placed.b, has(corner, 2u));
    let depth = select(dot(params.depth_row, vec4f(end, 1.0)) / w_of(end), params.depth_row.w, has(MODE, LEVEL));
    return select(NOWHERE, vec4f((pixel / params.half_size - 1.0) * vec2f(1.0, -1.0), depth, 1.0), placed.is_drawn);
}

// The square of the distance from a point to a leg, both measured from the joint, so that it is the
// same for both segments in the wedge outside a corner.
fn squared_distance(point: vec2f, leg: vec2f) -> f32 {
    let away = point - leg * saturate(dot(point, leg) / max(dot(leg, leg), TINY));
    return dot(away, away);
}

// Positive if the later of two neighbours takes a pixel, given the squares of its distances from them.
// The earlier wins a tie, and its bias takes the border off the bisector, which often meets pixel centres.
fn later_lead(own: f32, other: f32, is_earlier: bool) -> f32 {
    return select(other, own, is_earlier) - (1.0001 * select(own, other, is_earlier) + 1e-4);
}

// The part of a pixel at 0 that lies between `low` and `high`.
fn covered(low: f32, high: f32) -> f32 {
    return max(min(high, 0.5) - max(low, -0.5), 0.0);
}
