// How much of a pixel one segment of a stroke paints. src/cpu/coverage.rs does the same.
//
// A pixel belongs to the nearer of two neighbouring segments, and its coverage comes from the
// distance to that one. That makes joins round, and paints no pixel twice at a joint.

// A segment in pixels. `before` and `after` are the far ends of its neighbours.
struct Segment {
    a: vec2f,
    b: vec2f,
    before: vec2f,
    after: vec2f,
    radii: vec2f,
    phases: vec2f,
    // The stroke's flags, and those below.
    flags: u32,
    stroke: u32,
}

// The neighbour lies across the seam of a closed curve, so its place in the order is reversed.
const SEAM_BEFORE: u32 = 1u << 28u;
const SEAM_AFTER: u32 = 1u << 29u;
const HAS_BEFORE: u32 = 1u << 30u;
const HAS_AFTER: u32 = 1u << 31u;

// Measured from the joint, so that it is the same for both segments in the wedge outside a corner.
fn squared_distance(p: vec2f, joint: vec2f, end: vec2f) -> f32 {
    let leg = end - joint;
    let away = (p - joint) - leg * saturate(dot(p - joint, leg) / max(dot(leg, leg), TINY));
    return dot(away, away);
}

// Whether `p` belongs to the segment that ends in `own`. The earlier one wins a tie, and its bias
// takes the border off the exact bisector, which often runs through pixel centres.
fn owns(p: vec2f, joint: vec2f, own: vec2f, other: vec2f, is_earlier: bool) -> bool {
    let distances = vec2f(squared_distance(p, joint, own), squared_distance(p, joint, other));
    let ordered = select(distances.yx, distances, is_earlier);
    return (ordered.x <= 1.0001 * ordered.y + 1e-4) == is_earlier;
}

// The part of a pixel at 0 that lies between `low` and `high`.
fn covered(low: f32, high: f32) -> f32 {
    return max(min(high, 0.5) - max(low, -0.5), 0.0);
}

// One dash, or the whole stroke, from `extent.x` to `extent.y` along the curve from the pixel.
fn dash_coverage(extent: vec2f, across: f32, radius: f32, flags: u32) -> f32 {
    if !has(MODE, BUTT_CAP) || !has(flags, BUTT_CAP | SQUARE_CAP) {
        let distance = length(vec2f(max(max(extent.x, -extent.y), 0.0), across));
        return covered(distance - radius, distance + radius);
    }
    let extra = select(0.0, radius, has(flags, SQUARE_CAP));
    return covered(across - radius, across + radius) * covered(extent.x - extra, extent.y + extra);
}

// Coverage in x; in y, the fraction along the segment.
fn coverage(segment: Segment, p: vec2f) -> vec2f {
    let flags = segment.flags;
    if has(flags, HAS_BEFORE) && !owns(p, segment.a, segment.b, segment.before, has(flags, SEAM_BEFORE)) {
        return vec2f();
    }
    if has(flags, HAS_AFTER) && !owns(p, segment.b, segment.a, segment.after, !has(flags, SEAM_AFTER)) {
        return vec2f();
    }
    let size = distance(segment.a, segment.b);
    let direction = select(vec2f(1.0, 0.0), (segment.b - segment.a) / max(size, TINY), size > 0.0);
    let offset = p - segment.a;
    let nearest = clamp(dot(offset, direction), 0.0, size);
    let t = nearest / max(size, TINY);
    let radius = mix(segment.radii.x, segment.radii.y, t);

    // Past a free end, `along` goes on; at a joint it stops, and the rest counts as across.
    let ends = vec2f(select(0.0, -HUGE, has(flags, HAS_BEFORE)), select(size, HUGE, has(flags, HAS_AFTER)));
    let raw = dot(offset, direction);
    let along = select(nearest, raw, raw < ends.x || raw > ends.y);
    let across = length(offset - along * direction);
    let solid = dash_coverage(ends - along, across, radius, flags);
    if !has(MODE, DASHED) || !has(flags, DASHED) {
        return vec2f(solid, t);
    }

    let stroke = strokes[segment.stroke];
    let phase = mix(segment.phases.x, segment.phases.y, t) + stroke.dash_offset;
    var scale = params.pixel_ratio;
    if has(flags, WORLD_DASH) {
        scale = max(size, TINY) / max(segment.phases.y - segment.phases.x, TINY);
    }
    var most = 0.0;
    var inked = 0.0;
    for (var i = 0u; i < ramps[stroke.dash]; i += 2u) {
        let dash = bitcast<vec2f>(vec2u(ramps[stroke.dash + 1u + i], ramps[stroke.dash + 2u + i]));
        let turns = round((phase - 0.5 * (dash.x + dash.y)) / stroke.dash_period);
        let extent = (dash + (turns * stroke.dash_period - phase)) * scale + nearest;
        let clipped = vec2f(max(extent.x, ends.x), min(extent.y, ends.y));
        if clipped.x <= clipped.y {
            most = max(most, dash_coverage(clipped - along, across, radius, flags));
        }
        inked += (dash.y - dash.x) * scale + select(2.0 * radius, 0.0, has(flags, BUTT_CAP));
    }
    // A pattern finer than the pixels fades to its mean instead of shimmering.
    let period = stroke.dash_period * scale;
    return vec2f(mix(solid * min(inked / period, 1.0), most, saturate(period - 1.0)), t);
}
