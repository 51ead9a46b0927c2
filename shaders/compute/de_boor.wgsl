// De Boor's algorithm on a window that slides along a chunk, for one DEGREE.
//
// A slot holds a control point and the knot interval that enters the window with it, so the next
// span costs one load. Knots are only ever sums of these intervals, measured from the span.

const INTERVALS: i32 = 2 * DEGREE - 1;
// Slots before the one that completes a chunk's first span.
const LEAD: u32 = u32(max(INTERVALS - 1, 1));

// Whether w can differ from 1.
const PROJECTIVE: bool = RATIONAL || (MODE & PERSPECTIVE) != 0u;

var<private> window: array<vec4f, DEGREE + 1>;
var<private> intervals: array<f32, INTERVALS>;

// Slot `slot` of a chunk as a homogeneous point. Weights follow the slots, four to an element.
fn advance(first_slot: u32, steps: u32, slot: u32) -> vec4f {
    let loaded = points[first_slot + slot];
    for (var i = 1; i < INTERVALS; i++) { // unroll
        intervals[i - 1] = intervals[i];
    }
    intervals[INTERVALS - 1] = loaded.w;
    for (var i = 0; i < DEGREE; i++) { // unroll
        window[i] = window[i + 1];
    }
    window[DEGREE] = vec4f(loaded.xyz, 1.0);
    if RATIONAL {
        window[DEGREE] *= points[first_slot + steps + LEAD + slot / 4u][slot % 4u];
    }
    return window[DEGREE];
}

fn span_length() -> f32 {
    return intervals[DEGREE - 1];
}

// Cuts `a b` as `left : right`. Both parts are sums of positive numbers, so neither cancels.
fn cut(a: vec4f, b: vec4f, left: f32, right: f32) -> vec4f {
    let scale = 1.0 / (left + right);
    let point = a * (right * scale) + b * (left * scale);
    return select(vec4f(point.xyz, 1.0), point, PROJECTIVE);
}

// Distances to the knots on either side, nearest first.
struct Knots {
    left: array<f32, DEGREE>,
    right: array<f32, DEGREE>,
}

fn knots_around(to_start: f32, to_end: f32) -> Knots {
    var knots: Knots;
    knots.left[0] = to_start;
    knots.right[0] = to_end;
    for (var i = 1; i < DEGREE; i++) { // unroll
        knots.left[i] = knots.left[i - 1] + intervals[DEGREE - 1 - i];
        knots.right[i] = knots.right[i - 1] + intervals[DEGREE - 1 + i];
    }
    return knots;
}

// The last two points of the triangle at fraction `t` of the span. The curve cuts them as
// t : 1 - t, and its derivative is DEGREE times their difference.
fn de_boor_leg(t: f32) -> mat2x4f {
    var knots = knots_around(t * span_length(), (1.0 - t) * span_length());
    var row = window;
    for (var level = 1; level < DEGREE; level++) { // unroll
        for (var i = 0; i < DEGREE + 1 - level; i++) { // unroll
            row[i] = cut(row[i], row[i + 1], knots.left[DEGREE - level - i], knots.right[i]);
        }
    }
    return mat2x4f(row[0], row[1]);
}

// The point at fraction `t` of the span, as an offset from the chunk's origin.
fn de_boor(t: f32) -> vec3f {
    let point = de_boor_leg(t) * vec2f(1.0 - t, t);
    if RATIONAL {
        return point.xyz / point.w;
    }
    return point.xyz;
}
