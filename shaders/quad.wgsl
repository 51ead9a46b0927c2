// What both draws share: one quad for each pair of consecutive vertices, pulled from the
// tessellator's output. MODE has only the flags that some stroke of the page needs.

@group(0) @binding(0) var<uniform> uniforms: Params;
@group(0) @binding(1) var<storage> strokes: array<Stroke>;
@group(0) @binding(2) var<storage> ramps: array<u32>;
@group(0) @binding(3) var<storage> tables: array<u32>;
@group(0) @binding(4) var<storage> vertices: array<vec4u>;
@group(0) @binding(5) var<storage> details: array<Detail>;

// Copied at each entry point; see shaders/compute.wgsl.
var<private> params: Params;

// A segment's flags are its stroke's and these. Across the seam of a closed curve, a neighbour's
// place in the order is reversed.
const CORNER_BEFORE: u32 = 1u << 26u;
const CORNER_AFTER: u32 = 1u << 27u;
const SEAM_BEFORE: u32 = 1u << 28u;
const SEAM_AFTER: u32 = 1u << 29u;
const HAS_BEFORE: u32 = 1u << 30u;
const HAS_AFTER: u32 = 1u << 31u;

const NOWHERE: vec4f = vec4f(2.0, 2.0, 2.0, 1.0);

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

// Each chunk starts with a vertex of its own. Where that is JOINED, the end of the chunk before is the
// same point up to rounding; with `exactly`, that one stands in for it.
fn place_segment(index: u32, exactly: bool) -> Placed {
    let total = tables[VERTEX_TOTAL];
    let first = vertex_at(index);
    let second = vertex_at(index + 1u);
    let stroke = first.tag & STROKE_MASK;
    var flags = strokes[stroke].flags;
    var ends = vec2u(~0u, total);
    ends = range_of(stroke).x + vec2u(0u, range_of(stroke).y); // if CLOSED

    let joined = has(first.tag, JOINED);
    let start = select(index, select(index, ends.y, index == ends.x) - 1u, joined);
    var previous = start - 1u;
    var a = first.position;
    if exactly {
        a = vertex_at(start).position;
        previous = select(previous, select(previous, ends.y, previous == ends.x) - 1u, has(vertices[previous].w, JOINED));
    }
    // A closed curve of one segment would be its own neighbour.
    let has_before = select(!has(first.tag, STARTS_RUN), start != index + 1u, joined);

    let at_end = index + 2u >= ends.y;
    let next = select(index + 2u, ends.x, at_end);
    let next_tag = vertices[next].w;
    let rejoins = has(next_tag, JOINED) && next != index && (has(MODE, CLOSED) || !at_end);
    let has_after = rejoins || !(at_end || has(next_tag, STARTS_RUN));

    // An end that the near plane cuts off has no neighbour.
    let b = second.position;
    flags |= select(0u, HAS_BEFORE, has_before && !is_behind(a)) | select(0u, SEAM_BEFORE, start > index);
    flags |= select(0u, HAS_AFTER, has_after && !is_behind(b)) | select(0u, SEAM_AFTER, at_end);
    var placed: Placed;
    placed.a = clip_towards(b, a);
    placed.b = clip_towards(a, b);
    placed.before = select(placed.a, clip_towards(a, vertex_at(previous).position), has(flags, HAS_BEFORE));
    placed.after = select(placed.b, clip_towards(b, vertex_at(next + u32(rejoins)).position), has(flags, HAS_AFTER));
    placed.kept = vec2f(1.0 - fraction_in_front(b, a), fraction_in_front(a, b));
    placed.flags = flags;
    placed.stroke = stroke;
    let is_left_out = has(MODE, select(ONLY_TRANSLUCENT, ONLY_OPAQUE, has(flags, TRANSLUCENT)));
    placed.is_drawn = index + 1u < total && is_segment(first, second) && !is_left_out;
    return placed;
}

// Neighbours must agree on a shared point to the last bit. No product here feeds a sum that could
// round, so a compiler that fuses the two changes nothing.
fn snapped_pixel(position: vec3f) -> vec2f {
    return round(position.xy / w_of(position) * 256.0) / 256.0 + params.half_size;
}

// A corner of the quad around `a b`. `reach` is how far it goes to each side, and past the end.
fn corner_pixel(corner: u32, a: vec2f, b: vec2f, reach: vec2f) -> vec2f {
    let direction = direction_of(b - a);
    let outward = direction * select(-reach.x, reach.y, has(corner, 2u));
    let sideways = vec2f(-direction.y, direction.x) * select(-reach.x, reach.x, has(corner, 1u));
    return select(a, b, has(corner, 2u)) + outward + sideways;
}

fn direction_of(chord: vec2f) -> vec2f {
    let square = dot(chord, chord);
    return select(vec2f(1.0, 0.0), chord * inverseSqrt(max(square, TINY)), square > 0.0);
}

fn corner_position(corner: u32, pixel: vec2f, placed: Placed) -> vec4f {
    let end = select(placed.a, placed.b, has(corner, 2u));
    let depth = dot(params.depth_row, vec4f(end, 1.0)) / w_of(end);
    return select(NOWHERE, vec4f((pixel / params.half_size - 1.0) * vec2f(1.0, -1.0), depth, 1.0), placed.is_drawn);
}

// The square of the distance from a point to a leg, both measured from the joint, so that it is the
// same for both segments in the wedge outside a corner.
fn squared_distance(point: vec2f, leg: vec2f) -> f32 {
    let away = point - leg * saturate(dot(point, leg) / max(dot(leg, leg), TINY));
    return dot(away, away);
}

// The part of a pixel at 0 that lies between `low` and `high`.
fn covered(low: f32, high: f32) -> f32 {
    return max(min(high, 0.5) - max(low, -0.5), 0.0);
}
