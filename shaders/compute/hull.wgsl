// A span's Bézier points in measure space: what they say about visibility and flatness.

var<private> hull: array<vec4f, DEGREE + 1>;

// Inserts both ends of the window's span as knots of full multiplicity.
fn extract_hull() {
    var knots = knots_around(0.0, 0.0);
    let own = span_length();
    hull = window;
    if ANY_DEGREE {
        return;
    }
    for (var level = 1; level < DEGREE; level++) { // unroll
        for (var i = 0; i < DEGREE - level; i++) { // unroll
            hull[i] = cut(hull[i], hull[i + 1], knots.left[DEGREE - level - i], own + knots.right[i]);
        }
    }
    for (var level = 1; level < DEGREE; level++) { // unroll
        for (var i = 0; i < DEGREE - level; i++) { // unroll
            hull[DEGREE - i] = cut(hull[DEGREE - i - 1], hull[DEGREE - i], own, knots.right[DEGREE - i - level]);
        }
    }
}

// The loop turns that one `piece_of` takes, with that of its caller's loop.
const TURNS_A_PIECE: u32 = select(1u, u32(2 * DEGREE + 3), DEGREE > 3);

// The Bézier points of a curve between two parameters.
fn piece_of(bezier: array<vec4f, DEGREE + 1>, start: f32, end: f32) -> array<vec4f, DEGREE + 1> {
    var row = bezier;
    for (var level = 0; level < DEGREE; level++) { // unroll if short
        for (var i = 0; i < DEGREE; i++) { // unroll
            row[DEGREE - i] = select(row[DEGREE - i], row[DEGREE - i - 1] * (1.0 - end) + row[DEGREE - i] * end, DEGREE - i > level);
        }
    }
    // One less the other would cancel for a short piece.
    let shares = vec2f(end - start, start) / end;
    for (var level = 0; level < DEGREE; level++) { // unroll if short
        for (var i = 0; i < DEGREE; i++) { // unroll
            row[i] = select(row[i], row[i] * shares.x + row[i + 1] * shares.y, DEGREE - i > level);
        }
    }
    return row;
}

// The view, widened by the stroke. `near` is times the span's least weight.
struct Frustum {
    limit: vec2f,
    near: f32,
}

struct Survey {
    outside: bool,
    inside: bool,
    least_w: f32,
}

fn survey(frustum: Frustum) -> Survey {
    var low = side_distances(hull[0], frustum.limit);
    var high = low;
    var w = hull[0].ww;
    for (var i = 1; i < DEGREE + 1; i++) { // unroll
        let sides = side_distances(hull[i], frustum.limit);
        low = min(low, sides);
        high = max(high, sides);
        w = vec2f(min(w.x, hull[i].w), max(w.y, hull[i].w));
    }
    let camera = has(MODE, CAMERA);
    let outside = camera && (any(high < vec4f()) || w.y < frustum.near);
    return Survey(outside, !camera || (all(low >= vec4f()) && w.x >= frustum.near), w.x);
}

// The projected hull; it means nothing unless every w is positive.
struct Outline {
    start: vec3f,
    end: vec3f,
    low: vec3f,
    high: vec3f,
    // A bound on the distance between the span and its chord.
    flatness: f32,
}

fn project(point: vec4f) -> vec3f {
    return select(point.xyz, point.xyz * (1.0 / max(point.w, TINY)), PROJECTIVE);
}

// A bound on the distance between a Bézier curve and its chord, both ways; see docs/accuracy.md.
fn flatness(bezier: array<vec4f, DEGREE + 1>) -> f32 {
    let start = project(bezier[0]);
    let end = project(bezier[DEGREE]);
    // Weights that grow by any ratio give the same curve, and those with equal ends bound it best.
    let ratio = exp2(clamp(log2(max(bezier[0].w, TINY) / max(bezier[DEGREE].w, TINY)), -8.0, 8.0) / f32(DEGREE));
    var weights: array<f32, DEGREE + 1>;
    var scale = 1.0;
    var least = HUGE;
    for (var i = 0; i < DEGREE + 1; i++) { // unroll
        weights[i] = max(bezier[i].w * scale, TINY);
        least = min(least, weights[i]);
        scale *= select(1.0, ratio, RATIONAL);
    }
    var pulls: array<vec3f, DEGREE + 1>;
    var farthest = 0.0;
    var bulge = 0.0;
    for (var i = 1; i < DEGREE; i++) { // unroll
        let away = from_segment(project(bezier[i]), start, end);
        pulls[i] = away * select(1.0, min(weights[i], 1e6 * least) / least, PROJECTIVE);
        let share = f32(DEGREE * (DEGREE - 1)) / f32(4 * i * (DEGREE - i));
        farthest = max(farthest, dot(away, away));
        bulge = max(bulge, dot(pulls[i], pulls[i]) * (share * share));
    }
    var bound = sqrt(bulge);
    if DEGREE == 3 {
        let mean = 0.5 * length(pulls[1] + pulls[DEGREE - 1]);
        let skew = 0.5 * length(pulls[1] - pulls[DEGREE - 1]);
        let peak = skew / max(mean + sqrt(mean * mean + 3.0 * skew * skew), TINY);
        bound = 0.75 * (1.0 - peak * peak) * (mean + peak * skew);
    }
    return select(bound, min(bound, sqrt(farthest)), PROJECTIVE || DEGREE > 3);
}

fn outline() -> Outline {
    let start = project(hull[0]);
    let end = project(hull[DEGREE]);
    var result = Outline(start, end, min(start, end), max(start, end), flatness(hull));
    for (var i = 1; i < DEGREE; i++) { // unroll
        let point = project(hull[i]);
        result.low = min(result.low, point);
        result.high = max(result.high, point);
    }
    return result;
}

// The error of one chord; that of N equal steps is this over N². A homogeneous chord is off by at
// most (dp, dw) = n (n - 1) / 8 times a mean of the second differences, and so its image by
// |dp - q dw| / w from the curve's point q, which lies in the box.
fn chord_error(centre: vec3f, extent: vec3f, least_w: f32) -> f32 {
    var worst = 0.0;
    for (var i = 1; i < DEGREE; i++) { // unroll
        let bend = (hull[i + 1] - hull[i]) - (hull[i] - hull[i - 1]);
        let projected = (abs(bend.xyz - centre * bend.w) + extent * abs(bend.w)) * (1.0 / least_w);
        let error = select(bend.xyz, projected, PROJECTIVE);
        worst = max(worst, dot(error, error));
    }
    return f32(DEGREE * (DEGREE - 1)) / 8.0 * sqrt(worst);
}
