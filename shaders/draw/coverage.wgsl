// How much of a pixel one segment of a stroke paints. src/cpu/raster/coverage.rs does the same.
//
// At a smooth joint a pixel belongs to the nearer of two neighbours, and its coverage comes from the
// distance to that one. That paints no pixel twice, and bends a dash with its curve. At a true corner
// each segment keeps to its own length, and the earlier one fills the wedge outside with the join.

// A segment in pixels. `before` and `after` are the far ends of its neighbours.
struct Segment {
    a: vec2f,
    b: vec2f,
    before: vec2f,
    after: vec2f,
    radii: vec2f,
    phases: vec2f,
    // What is linear on screen: 1 / w in perspective, and z otherwise.
    depths: vec2f,
    flags: u32,
    stroke: u32,
}

// A pixel, seen from a segment.
struct Foot {
    size: f32,
    direction: vec2f,
    // Along the segment's line, and the fraction of the segment at the nearest point.
    raw: f32,
    t: f32,
    // Past a free end or a corner, `along` goes on; at a smooth joint it stops, and the rest is across.
    along: f32,
    across: f32,
    radius: f32,
    // Where along the line the stroke or a dash must end.
    ends: vec2f,
    // At each corner, how far from it the neighbour is nearer to the pixel; HUGE if it is not.
    taken: vec2f,
    // The coverage of the join, for a pixel past the end.
    join: f32,
}

// A dash that ends this near a corner, in pixels, ends on it.
const ON_CORNER: f32 = 0.03;
// Keeps the border between a join and the next segment off the pixel centres.
const JOIN_OVERLAP: f32 = 1e-3;

// Loop turns that this pixel has taken.
var<private> turns: u32;

// Whether `p` belongs to the segment that ends in `own`.
fn owns(p: vec2f, joint: vec2f, own: vec2f, other: vec2f, is_earlier: bool) -> bool {
    let lead = later_lead(squared_distance(p - joint, own - joint), squared_distance(p - joint, other - joint), is_earlier);
    return (lead <= 0.0) == is_earlier;
}

// How far from the joint `p` lies along the leg to `end`; HUGE if that is off the leg.
fn along_leg(p: vec2f, joint: vec2f, end: vec2f) -> f32 {
    let along = dot(p - joint, direction_of(end - joint));
    return select(HUGE, along, along > 2.0 * JOIN_OVERLAP && along < distance(joint, end) - 2.0 * JOIN_OVERLAP);
}

fn join_coverage(segment: Segment, p: vec2f, direction: vec2f) -> f32 {
    let point = p - segment.b;
    let next = direction_of(segment.after - segment.b);
    let radius = segment.radii.y;
    var distance = length(point);
    if has(segment.flags, MITER | BEVEL) {
        distance = max(abs(point.x * direction.y - point.y * direction.x), abs(point.x * next.y - point.y * next.x));
    }
    var ink = covered(distance - radius, distance + radius);
    if has(segment.flags, BEVEL) {
        let outward = dot(point, direction_of(direction - next));
        ink = min(ink, covered(outward - 0.5 * radius * length(direction + next), outward + radius));
    }
    return select(0.0, ink, dot(point, next) < JOIN_OVERLAP);
}

// Whether there is a corner at each end.
fn corners_of(flags: u32) -> vec2<bool> {
    return vec2(has(flags, CORNER_BEFORE), has(flags, CORNER_AFTER)) & vec2(has(MODE, CORNERS));
}

// One dash, or the whole stroke, from `extent.x` to `extent.y` along the segment's line.
fn dash_coverage(extent: vec2f, foot: Foot, flags: u32) -> f32 {
    let corners = corners_of(flags);
    let past = vec2f(-extent.x, extent.y - foot.size);
    let turns_at = corners & (past > vec2f(ON_CORNER));
    let is_elsewhere = (turns_at.x && extent.y < ON_CORNER) || (corners.y && extent.x > foot.size - ON_CORNER && extent.x > -ON_CORNER);
    let is_taken = any(turns_at & (past > foot.taken + 0.5)) || (turns_at.x && foot.raw < JOIN_OVERLAP);
    let kept = vec2f(max(extent.x, foot.ends.x), min(extent.y, foot.ends.y));
    if is_elsewhere || is_taken || kept.x > kept.y + select(0.0, ON_CORNER, corners.x) {
        return 0.0;
    }
    if turns_at.y && foot.raw > foot.size {
        return foot.join;
    }
    let ends = select(kept - foot.along, vec2f(-HUGE, HUGE), turns_at);
    if !has(MODE, BUTT_CAP) || !has(flags, BUTT_CAP | SQUARE_CAP) {
        let distance = length(vec2f(max(max(ends.x, -ends.y), 0.0), foot.across));
        return covered(distance - foot.radius, distance + foot.radius);
    }
    let extra = select(0.0, foot.radius, has(flags, SQUARE_CAP));
    return covered(foot.across - foot.radius, foot.across + foot.radius) * covered(ends.x - extra, ends.y + extra);
}

// The fraction of the segment in space that is seen at the fraction `t` on screen, and its rate.
fn in_space(segment: Segment, t: f32) -> vec2f {
    let depths = segment.depths / mix(segment.depths.x, segment.depths.y, t);
    return select(vec2f(t, 1.0), vec2f(t, depths.x) * depths.y, has(MODE, PERSPECTIVE));
}

// A dash's ramp holds its offset, and then where each dash starts and ends in a period.
fn pattern_coverage(segment: Segment, foot: Foot, solid: f32) -> f32 {
    let ramp = strokes[segment.stroke].dash;
    let period = strokes[segment.stroke].dash_period;
    var t = foot.t;
    var scale = params.pixel_ratio;
    if has(segment.flags, WORLD_DASH) {
        let seen = in_space(segment, t);
        t = seen.x;
        scale = max(foot.size, TINY) / max((segment.phases.y - segment.phases.x) * seen.y, TINY);
    }
    let phase = mix(segment.phases.x, segment.phases.y, t) + bitcast<f32>(ramps[ramp + 1u]);
    var most = 0.0;
    var inked = 0.0;
    for (var i = 2u; i < ramps[ramp]; i += 2u) {
        let dash = bitcast<vec2f>(vec2u(ramps[ramp + i], ramps[ramp + i + 1u]));
        let periods = round((phase - 0.5 * (dash.x + dash.y)) / period);
        let extent = (dash + (periods * period - phase)) * scale + foot.t * foot.size;
        most = max(most, dash_coverage(extent, foot, segment.flags));
        inked += (dash.y - dash.x) * scale + select(2.0 * foot.radius, 0.0, has(segment.flags, BUTT_CAP));
        turns++;
    }
    // A pattern finer than the pixels fades to its mean instead of shimmering.
    return mix(solid * min(inked / (period * scale), 1.0), most, saturate(period * scale - 1.0));
}

// The part of the pixel that the clip planes keep, taking it to lie at the depth of its foot.
fn kept_by_planes(segment: Segment, p: vec2f, foot: Foot) -> f32 {
    let rise = segment.depths.y - segment.depths.x;
    let place = vec4f(p - params.half_size, segment.depths.x + rise * foot.t, 1.0);
    let slope = foot.direction * (rise / max(foot.size, 1.0));
    var kept = 1.0;
    for (var i = 0; i < MAX_PLANES; i++) { // unroll
        let plane = select(params.planes[i], params.planes[i].xywz, has(MODE, PERSPECTIVE));
        // What lies in a plane is kept, however it was rounded.
        let side = dot(plane, place) + 1e-6 * dot(abs(plane), abs(place)) + 1e-20;
        let rate = max(length(plane.xy + plane.z * slope), TINY);
        kept *= 0.5 + clamp(side, -0.5 * rate, 0.5 * rate) / rate;
    }
    return kept;
}

struct Ink {
    amount: f32,
    foot: Foot,
}

fn coverage(segment: Segment, p: vec2f) -> Ink {
    let flags = segment.flags;
    let corners = corners_of(flags);
    let joints = vec2(has(flags, HAS_BEFORE), has(flags, HAS_AFTER));
    let lost = joints & !vec2(
        owns(p, segment.a, segment.b, segment.before, has(flags, SEAM_BEFORE)),
        owns(p, segment.b, segment.a, segment.after, !has(flags, SEAM_AFTER)),
    );

    var foot: Foot;
    foot.size = distance(segment.a, segment.b);
    foot.direction = direction_of(segment.b - segment.a);
    foot.raw = dot(p - segment.a, foot.direction);
    let nearest = clamp(foot.raw, 0.0, foot.size);
    foot.t = nearest / max(foot.size, TINY);
    foot.radius = mix(segment.radii.x, segment.radii.y, foot.t);
    foot.ends = select(vec2f(0.0, foot.size), vec2f(-HUGE, HUGE), joints & !corners);
    foot.along = select(nearest, foot.raw, foot.raw < foot.ends.x || foot.raw > foot.ends.y);
    foot.across = length(p - segment.a - foot.along * foot.direction);
    if has(MODE, CORNERS) {
        foot.taken = select(vec2f(HUGE), vec2f(along_leg(p, segment.a, segment.before), along_leg(p, segment.b, segment.after)), lost);
        foot.join = join_coverage(segment, p, foot.direction);
    }

    var ink = select(dash_coverage(vec2f(-0.5 * HUGE, 0.5 * HUGE), foot, flags), 0.0, any(lost & !corners));
    if has(MODE, DASHED) && has(flags, DASHED) && !any(lost & !corners) {
        ink = pattern_coverage(segment, foot, ink);
    }
    ink *= kept_by_planes(segment, p, foot); // if CLIPPED
    return Ink(ink, foot);
}
