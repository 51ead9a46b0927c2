// Cuts the hidden ends off a large span, so that only what is in view takes vertices.

// Keeps the hull of what lies before `t`, and reverses it. Each pass lowers the points still to be
// found by one level, so the loop's body need not know which pass it is in.
fn keep_start_reversed(t: f32) {
    var row = hull;
    for (var level = 0; level <= DEGREE; level++) {
        for (var i = 0; i < DEGREE; i++) { // unroll
            hull[DEGREE - i] = hull[DEGREE - i - 1];
        }
        hull[0] = row[0];
        for (var i = 0; i < DEGREE; i++) { // unroll
            row[i] = row[i] * (1.0 - t) + row[i + 1] * t;
        }
    }
}

// The fraction of the span, from its end, that is surely hidden. A distance stays below the
// steepest line from its last Bézier coefficient through any other.
fn hidden_end(frustum: Frustum) -> f32 {
    let last = side_distances(hull[DEGREE], frustum.limit);
    var rise = vec4f(TINY);
    var rise_near = TINY;
    for (var i = 1; i < DEGREE + 1; i++) { // unroll
        let per_t = f32(DEGREE) / f32(i);
        rise = max(rise, (side_distances(hull[DEGREE - i], frustum.limit) - last) * per_t);
        rise_near = max(rise_near, (hull[DEGREE - i].w - hull[DEGREE].w) * per_t);
    }
    let by_sides = clamp(-last, vec4f(), rise) / rise;
    let by_near = clamp(frustum.near - hull[DEGREE].w, 0.0, rise_near) / rise_near;
    return max(max(max(by_sides.x, by_sides.y), max(by_sides.z, by_sides.w)), by_near);
}

// What is known of the part of a span that may be visible.
struct Sight {
    seen: Survey,
    span: Outline,
    // In 1 / TRIM_STEPS.
    part: vec2f,
}

// Spans smaller than this many pixels cost less to draw whole than to trim.
const TRIM_ABOVE: f32 = 32.0;
const TRIM_TURNS: i32 = 6;

// Surveys the hull, and shrinks it first if it is large and partly hidden. Even turns cut the end
// off and odd ones the start; each reverses the hull.
fn look(frustum: Frustum) -> Sight {
    var sight = Sight(Survey(), Outline(), vec2f(0.0, TRIM_STEPS));
    for (var turn = 0; turn <= TRIM_TURNS; turn++) {
        sight.seen = survey(frustum);
        sight.span = outline();
        let large = sight.seen.least_w < frustum.near || distance(sight.span.low, sight.span.high) > TRIM_ABOVE;
        let enough = turn == TRIM_TURNS || (turn % 2 == 0 && (sight.seen.inside || !large));
        if DEGREE == 1 || !has(MODE, CAMERA) || sight.seen.outside || enough {
            break;
        }
        let size = sight.part.y - sight.part.x;
        let hidden = min(floor(hidden_end(frustum) * size), size - 1.0);
        keep_start_reversed(1.0 - hidden / size);
        sight.part += select(vec2f(hidden, 0.0), vec2f(0.0, -hidden), turn % 2 == 0);
    }
    return sight;
}
