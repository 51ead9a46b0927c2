// The draw of any stroke: with caps, joins, dashes, translucency, light, colour maps and clip planes.

// How numbers become colours.
struct Palette {
    // From view space to a fraction of the map.
    by_place: vec4f,
    // The same from a value, as a factor and a shift.
    by_value: vec4f,
    colors: array<vec4u, 64>,
}

@group(0) @binding(6) var<uniform> palette: Palette;

// The search for other passes of the stroke ends here, so no pixel takes more than 550 turns.
const MOST_TURNS: u32 = 516u;

// A ramp of corners holds the mitre's limit and its first span, then a bit for each break.
fn is_corner(ramp: u32, vertex: u32) -> bool {
    let t = details[vertex].t;
    let bit = details[vertex].span + u32(t) - ramps[ramp + 2u];
    return (t == 0.0 || t == 1.0) && has(ramps[ramp + 3u + bit / 32u], 1u << (bit % 32u));
}

// The square of the cosine of half the turn at the segment's end. A mitre's length is 1 over its root.
fn half_turn(segment: Segment) -> f32 {
    return 0.5 + 0.5 * dot(direction_of(segment.b - segment.a), direction_of(segment.after - segment.b));
}

// The end of the chunk before stands in for a joined vertex, so that neighbours agree to the last bit.
fn place_segment(index: u32) -> Placed {
    let tag = vertices[index].w;
    let ends = bounds_of(tag & STROKE_MASK);
    let start = joint_of(index, tag, ends);
    var placed = place_ends(index, vertex_at(start).position);
    add_neighbours(&placed, index, tag, ends, joint_of(start - 1u, vertices[start - 1u].w, ends));
    return placed;
}

fn segment_from(index: u32, placed: Placed) -> Segment {
    let z = vec2f(placed.a.z, placed.b.z);
    var segment = Segment(
        snapped_pixel(placed.a), snapped_pixel(placed.b), snapped_pixel(placed.before), snapped_pixel(placed.after),
        radii_of(index, placed), vec2f(), select(z, 1.0 / max(z, vec2f(TINY)), has(MODE, PERSPECTIVE)), placed.flags, placed.stroke,
    );
    if has(MODE, DASHED) {
        // Lengths on screen leave out what is behind the near plane already.
        let phases = vec2f(details[index].phase, details[index + 1u].phase);
        segment.phases = select(phases, mix(phases.xx, phases.yy, placed.kept), has(placed.flags, WORLD_DASH));
    }
    if has(MODE, CORNERS) && has(placed.flags, CORNERS) {
        let ramp = strokes[placed.stroke].corners;
        // Segments with no length have no direction to join.
        let has_length = any(segment.a != segment.b);
        let before = has_length && any(segment.before != segment.a) && is_corner(ramp, index);
        let after = has_length && any(segment.after != segment.b) && is_corner(ramp, index + 1u);
        let limit = bitcast<f32>(ramps[ramp + 1u]);
        segment.flags |= select(0u, CORNER_BEFORE, before) | select(0u, CORNER_AFTER, after);
        segment.flags |= select(0u, BEVEL, has(placed.flags, MITER) && half_turn(segment) * limit * limit < 1.0);
    }
    return segment;
}

struct Fragment {
    @builtin(position) position: vec4f,
    // Interpolated, so that the host's viewport may start anywhere.
    @location(0) pixel: vec4f,
    @location(1) @interpolate(flat, either) ends: vec4f,
    @location(2) @interpolate(flat, either) neighbours: vec4f,
    // The colours at both ends, the flags, and the segment's index.
    @location(3) @interpolate(flat, either) words: vec4u,
    @location(4) @interpolate(flat, either) phases_and_depths: vec4f, // if DASHED CLIPPED BY_PLACE BY_VALUE
    // The numbers are places for BY_VALUE, and fractions of the map for BY_PLACE.
    @location(5) @interpolate(flat, either) numbers_and_sines: vec4f, // if BY_PLACE BY_VALUE TUBE STRAND
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> Fragment {
    begin();
    let index = segment_of(corner, instance);
    let placed = place_segment(index);
    let segment = segment_from(index, placed);
    var reach = vec2f(max(segment.radii.x, segment.radii.y) + params.fringe);
    if corners_of(segment.flags).y && (segment.flags & (MITER | BEVEL)) == MITER {
        reach.y = min(reach.y * sqrt(max(1.0 / max(half_turn(segment), TINY) - 1.0, 1.0)), 2.0 * f32(MAX_REACH));
    }
    let pixel = corner_pixel(corner, segment.a, segment.b, reach.x, reach);
    let colors = colors_of(index, placed);
    var numbers = palette.by_place * mat2x4f(vec4f(placed.a, 1.0), vec4f(placed.b, 1.0));
    numbers = places_of(index, placed); // if BY_VALUE

    var out: Fragment;
    out.position = corner_position(corner, pixel, placed);
    out.pixel = vec4f(pixel, segment.radii);
    out.ends = vec4f(segment.a, segment.b);
    out.neighbours = vec4f(segment.before, segment.after);
    out.words = vec4u(pack4x8unorm(colors[0]), pack4x8unorm(colors[1]), segment.flags, index);
    out.phases_and_depths = vec4f(segment.phases, segment.depths); // if DASHED CLIPPED BY_PLACE BY_VALUE
    out.numbers_and_sines = vec4f(numbers, sines_of(placed)); // if BY_PLACE BY_VALUE TUBE STRAND
    return out;
}

// The vertex stage may round a segment otherwise than this one does, by up to this much coverage.
const DOUBT: f32 = 0.006;

// Whether another part of the same curve paints this pixel instead: the one that covers most of it
// does, and of equals the first. In a close call `seen` is worked out again, by the very code with
// which the rival judges it.
fn painted_by_another(index: u32, stroke: u32, p: vec2f, seen: f32) -> bool {
    let overlap = details[index].overlap;
    let range = range_of(stroke);
    let size = strokes[stroke].reach;
    let flags = strokes[stroke].flags;
    let last = i32(overlap >> 16u);
    var away = -i32(overlap & 0xffffu);
    var next = wrapped(index, away, range);
    var b = vertex_at(next);
    var own = seen;
    var theirs = 0.0;
    var is_earlier = false;
    var is_sure = false;
    var is_close = false;
    var painted = false;
    while (away <= last || is_close) && !painted && turns < MOST_TURNS {
        // Segments out of reach pass in a loop of their own, so that lanes meet again at the costly part.
        var other = index;
        while other == index && !is_close && away <= last && turns < MOST_TURNS {
            let a = b;
            let start = next;
            next = wrapped(start, 1, range);
            b = vertex_at(next);
            let ends = on_screen(a.position, b.position);
            let reach = in_pixels(size, flags, select(a.position, b.position, w_of(b.position) < w_of(a.position))) + 1.0;
            other = select(index, start, is_segment(a, b) && distance_to_segment(vec3f(p, 0.0), ends[0], ends[1]) <= reach);
            away++;
            turns++;
        }
        if other != index || is_close {
            let amount = coverage(segment_from(other, place_segment(other)), p).amount;
            own = select(own, amount, is_close);
            theirs = select(amount, theirs, is_close);
            is_earlier = select(other < index, is_earlier, is_close);
            is_sure |= is_close;
            // Nothing beats the earlier of the two if that is full.
            is_close = !is_sure && theirs > 0.0 && abs(theirs - own) < DOUBT && select(own, theirs, is_earlier) < 1.0;
            painted = !is_close && theirs > 0.0 && select((theirs > own), (theirs >= own), is_earlier);
        }
    }
    return painted;
}

// A ramp of values holds the steps in a span and its first span, then each span's values in turn.
// With no steps it has one value in all.
fn value_at(ramp: u32, place: f32) -> f32 {
    let steps = ramps[ramp + 1u];
    let along = max(place - f32(ramps[ramp + 2u]), 0.0);
    let span = min(u32(along), (ramps[ramp] - 2u) / (steps + 1u) - 1u);
    let at = saturate(along - f32(span)) * f32(steps);
    let first = ramp + 3u + span * (steps + 1u);
    let values = bitcast<vec2f>(vec2u(ramps[first + u32(at)], ramps[first + min(u32(at) + 1u, steps)]));
    return mix(values.x, values.y, fract(at));
}

fn mapped(color: vec4f, segment: Segment, number: f32) -> vec4f {
    var fraction = number;
    if has(MODE, BY_VALUE) {
        if !has(segment.flags, BY_VALUE) {
            return color;
        }
        fraction = value_at(strokes[segment.stroke].values, number) * palette.by_value.x + palette.by_value.y;
    }
    let entry = u32(255.0 * saturate(fraction) + 0.5);
    return vec4f(unpack4x8unorm(palette.colors[entry / 4u][entry % 4u]).rgb, color.a);
}

@fragment
fn fragment(
    in: Fragment,
    @builtin(sample_index) sample: u32, // if SAMPLE_INDEX
) -> Output {
    own_sample = sample; // if SAMPLE_INDEX
    begin();
    let p = floor(in.pixel.xy) + 0.5;
    let index = in.words.w;
    var segment = Segment(in.ends.xy, in.ends.zw, in.neighbours.xy, in.neighbours.zw, in.pixel.zw, vec2f(), vec2f(1.0), in.words.z, 0u);
    segment.stroke = vertices[index].w & STROKE_MASK; // if DASHED TRANSLUCENT BY_VALUE
    segment.phases = in.phases_and_depths.xy; // if DASHED
    segment.depths = in.phases_and_depths.zw; // if DASHED CLIPPED BY_PLACE BY_VALUE
    let ink = coverage(segment, p);
    var is_painted = is_in_pass(ink.amount);
    if has(MODE, TRANSLUCENT) && is_painted && has(segment.flags, TRANSLUCENT) && details[index].overlap != 0u {
        is_painted = !painted_by_another(index, segment.stroke, p, ink.amount);
    }
    if !is_painted {
        discard;
    }

    let t = ink.foot.t;
    var color = mix(unpack4x8unorm(in.words.x), unpack4x8unorm(in.words.y), t);
    var extra = vec4f();
    extra = in.numbers_and_sines; // if BY_PLACE BY_VALUE TUBE STRAND
    color = mapped(color, segment, mix(extra.x, extra.y, in_space(segment, t).x)); // if BY_PLACE BY_VALUE
    // A round cap is lit as a ball.
    let off_axis = select(sqrt(squared_distance(p - segment.a, segment.b - segment.a)), ink.foot.across, has(segment.flags, BUTT_CAP | SQUARE_CAP));
    let side = select(0.0, off_axis / (ink.foot.radius + 0.5), has(MODE, TUBE));
    color = lit(color, mix(extra.z, extra.w, t) * sqrt(saturate(1.0 - side * side))); // if TUBE STRAND
    let ends = bitcast<vec4u>(in.ends);
    let seed = scramble(scramble(scramble(ends.x) ^ ends.y) ^ ends.z) ^ scramble(ends.w);
    return output(color, ink.amount, seed + pixel_key(p));
}
