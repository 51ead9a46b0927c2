// De Boor's algorithm on a window of one span, for one DEGREE. Knots are only ever sums of intervals,
// measured from the span.

const INTERVALS: i32 = 2 * DEGREE - 1;

// Whether w can differ from 1.
const PROJECTIVE: bool = RATIONAL || (MODE & PERSPECTIVE) != 0u;

var<private> window: array<vec4f, DEGREE + 1>;
var<private> intervals: array<f32, INTERVALS>;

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
    var row = window;
    if ANY_DEGREE {
        // The window holds Bézier points.
        for (var level = 1; level < DEGREE; level++) {
            for (var i = 0; i < DEGREE; i++) { // unroll
                row[i] = row[i] * (1.0 - t) + row[i + 1] * t;
            }
        }
        return mat2x4f(row[0], row[1]);
    }
    var knots = knots_around(t * span_length(), (1.0 - t) * span_length());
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
