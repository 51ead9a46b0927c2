// What the chords of a chunk must keep to, and when one may stand for several spans.

// The relative rounding error of extraction and evaluation together; see docs/accuracy.md.
const ROUNDING: f32 = f32(8 + 4 * DEGREE) * select(5.96e-8, 11.92e-8, ANY_DEGREE);

// The chunk's rounding error, and what that leaves of the tolerance.
var<private> rounding: f32;
var<private> tolerance: f32;
// The chunk's largest error that the tolerance does not cover.
var<private> worst: f32;

fn report(error: f32) {
    worst = max(worst, min(error, HUGE));
}

// `roundings` is how often the rounding error counts. The coarsest output is one chord.
fn set_tolerance(chunk: Chunk, placed: Placement, allowed: f32, roundings: f32, coarsest: bool) {
    let radius = length(chunk.extent * params.rounding_gain) / placed.least_w;
    rounding = roundings * ROUNDING * (radius + params.rounding_floor) + length(placed.away * params.rounding_leak);
    tolerance = max(allowed - rounding, max(0.25 * allowed, TINY));
    if coarsest || has(chunk.shape, DISTORTED) {
        report(2.0 * radius + rounding);
    }
    if !coarsest && rounding > 0.75 * allowed {
        report(tolerance + rounding);
    }
}

fn publish_worst() {
    if worst > 0.0 {
        // Positive floats sort as their bits do.
        atomicMax(&state.worst, bitcast<u32>(worst));
    }
}

// Whether a chord need only have the hull's shape. Where colours follow the parameter, a long one
// must keep to that too.
fn is_shape_enough(size: f32, seen: Survey, frustum: Frustum) -> bool {
    return (params.is_parametric == 0u || size <= f32(VARYING_CHORD)) && seen.least_w >= frustum.near;
}

// Wang's bound for one chord, which holds at every parameter and across the near plane.
fn wang_error(span: Outline, least_w: f32, frustum: Frustum) -> f32 {
    var low = span.low;
    var high = span.high;
    var w = least_w;
    if has(MODE, PERSPECTIVE) && least_w < frustum.near {
        // Only what is in view must be right. The chord's w strays by at most the tolerance over
        // the box's size, as a fraction of `near`, so a box of 20 tolerances keeps that within 5%.
        high = vec3f(max(frustum.limit, vec2f(20.0 * tolerance)), 0.0);
        low = -high;
        w = 0.95 * frustum.near;
    }
    return chord_error(0.5 * (low + high), 0.5 * (high - low), w);
}

// Flat spans that one chord stands for so far.
struct Merge {
    open: bool,
    start: vec3f,
    end: vec3f,
    error: f32,
    reach: f32,
}
var<private> merge: Merge;

fn longest_merge(stroke_flags: u32) -> f32 {
    return select(HUGE, f32(VARYING_CHORD), has(stroke_flags, VARYING) || params.is_parametric != 0u);
}

// Whether the open chord can take this flat span too. The old chord is no farther from the new one
// than its end is, and no point is farther from a chord than from the chord's start.
fn try_merge(span: Outline, longest: f32) -> bool {
    let corner = max(abs(span.low - merge.start), abs(span.high - merge.start));
    let reach = max(merge.reach, length(corner));
    let swing = distance_to_segment(merge.end, merge.start, span.end);
    let error = min(max(merge.error, span.flatness) + swing, reach);
    if !merge.open || error > tolerance || reach > max(longest, tolerance) {
        return false;
    }
    merge = Merge(true, merge.start, span.end, error, reach);
    return true;
}

var<private> dropped: f32;

// Whether a span that follows a segment is left out. One with no length would hide its neighbours
// from each other in the draw.
fn try_drop(size: f32) -> bool {
    let drops = !merge.open && dropped + size <= 0.25 * rounding;
    dropped += select(0.0, size, drops);
    return drops;
}
