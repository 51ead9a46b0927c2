// The draw of opaque, solid strokes with round joins and caps. A corner passes on eight words, or ten
// if the colour or the width changes along a stroke.
//
// A pixel belongs to the nearer of two neighbouring segments. Both work that out from the same
// numbers, unless a leg is too long for its word; then both paint where it is too close to call.
// A MASKED draw needs no such rule: neighbours choose samples alike, so the nearer one's hold the other's.

struct Fragment {
    @builtin(position) position: vec4f,
    // The pixel, counted from the one in which the segment starts, and the chord.
    @location(0) place: vec4f,
    // The legs to both neighbours, the colour and the radius. The last two lend their spare bits to
    // where the segment starts within its pixel, and to the seams. If MASKED, the seed plus that
    // pixel's key replaces the legs.
    @location(1) @interpolate(flat, either) words: vec4u,
    // The colour and the radius at the other end.
    @location(2) @interpolate(flat, either) end: vec2u, // if SHADED
}

const SEAMS_SHIFT: u32 = 20u;
// The part of the fringe that is there for a soft edge, less a margin. The rest holds a pixel's samples.
const SOFT_EDGE: f32 = 0.47;

// In 1 / 256 px, which is exact up to 128 px; a longer leg is cut off there.
fn pack_leg(leg: vec2f) -> u32 {
    let longest = max(max(abs(leg.x), abs(leg.y)), 127.0);
    let steps = bitcast<vec2u>(vec2i(round(leg * (256.0 * 127.0 / longest))));
    return (steps.x & 0xffffu) | (steps.y << 16u);
}

fn unpack_leg(word: u32) -> vec2f {
    return vec2f(bitcast<vec2i>(vec2u(word << 16u, word)) >> vec2u(16u)) / 256.0;
}

// One seed serves 32 segments, so that a long curve's turns add up where they cross. It depends on
// their shape, and not on the order of the curves.
fn seed_of(index: u32, stroke: u32) -> u32 {
    let range = range_of(stroke);
    let first = (index - range.x) & ~31u;
    let factors = vec3u(0x27d4eb2fu, 0x165667b1u, 0xc2b2ae35u);
    let start = dot(vertices[range.x + first].xyz, factors);
    return scramble(scramble(start) + dot(vertices[range.x + min(first + 32u, range.y - 1u)].xyz, factors));
}

// The share of its reach that a segment needs past its end, to fill the wedge outside the joint.
fn wedge_after(index: u32, corner: u32, a: vec2f, b: vec2f) -> f32 {
    if !has(corner, 2u) || index + 2u >= total {
        return 1.0;
    }
    let next = vertex_at(index + 2u);
    let leg = snapped_pixel(next.position) - b;
    let cosine = dot(direction_of(b - a), direction_of(leg));
    let is_cap = dot(b - a, leg) <= 0.0 || has(next.tag, STARTS_RUN) || is_behind(next.position);
    return select(sqrt(saturate(1.0 - cosine * cosine)) + 0.02, 1.0, is_cap);
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> Fragment {
    begin();
    let index = segment_of(corner, instance);
    let first = vertex_at(index);
    var placed = place_ends(index, first.position);
    let a = snapped_pixel(placed.a);
    let b = snapped_pixel(placed.b);
    let radii = radii_of(index, placed);
    // A wide stroke can spare a few samples at its very edge: under 1% of its ink.
    let spare = select(0.0, saturate(min(radii.x, radii.y)), has(MODE, MASKED));
    let reach = max(radii.x, radii.y) + params.fringe - 0.24 * spare;
    // Within a run, the segment before takes every pixel whose centre lies behind this one's start.
    let has_cap = has(first.tag, STARTS_RUN) || is_behind(first.position);
    let samples = (params.fringe - SOFT_EDGE) * (1.0 - spare);
    var past = vec2f(select(samples, reach, has_cap), reach);
    past.y = min(reach * wedge_after(index, corner, a, b) + samples, reach); // if MASKED
    let pixel = corner_pixel(corner, a, b, reach, past);

    var out: Fragment;
    out.position = corner_position(corner, pixel, placed);
    out.place = vec4f(pixel - floor(a), b - a);
    if !has(PROVOKING, 1u << (corner & 3u)) || !placed.is_drawn {
        return out;
    }

    let bounds = bounds_of(placed.stroke);
    add_neighbours(&placed, index, first.tag, bounds, joint_of(index, first.tag, bounds) - 1u);
    var colors = vec2u(strokes[placed.stroke].color);
    if has(MODE, SHADED) {
        var ends = colors_of(index, placed);
        if has(MODE, STRAND) {
            let sines = sines_of(placed);
            ends = mat2x4f(lit(ends[0], sines.x), lit(ends[1], sines.y));
        }
        colors = vec2u(pack4x8unorm(ends[0]), pack4x8unorm(ends[1]));
    }
    let within = vec2u(vec2i((a - floor(a)) * 256.0));
    let seams = select((placed.flags & (SEAM_BEFORE | SEAM_AFTER)) >> SEAMS_SHIFT, 0u, has(MODE, MASKED));
    out.words = vec4u(
        pack_leg(snapped_pixel(placed.before) - a),
        pack_leg(snapped_pixel(placed.after) - b),
        (colors.x & 0xffffffu) | (within.x << 24u),
        ((bitcast<u32>(radii.x) + 512u) & ~1023u) | seams | within.y,
    );
    out.words = vec4u(seed_of(index, placed.stroke) + pixel_key(a), 0u, out.words.zw); // if MASKED
    out.end = vec2u(colors.y, bitcast<u32>(radii.y)); // if SHADED
    return out;
}

// Whether the neighbour along `word` paints the pixel at `point` from their joint, where `own` is this
// segment's leg. The rule is that of the full draw, with a margin for the rounding of a long leg.
fn gives_way(point: vec2f, own: vec2f, word: u32, radius: f32, is_full: bool, is_earlier: bool) -> bool {
    let leg = unpack_leg(word);
    let reach = max(abs(own), abs(leg));
    let margin = select(0.0, 3e-4 * (radius + 0.5) * (abs(point.x) + abs(point.y) + 3.0), max(reach.x, reach.y) >= 127.0);
    let lead = later_lead(squared_distance(point, own), squared_distance(point, leg), is_earlier);
    // A pixel that neither paints would show most where it should be full, so there both do.
    let overlap = select(0.0, 0.02 * (radius + 1.0), is_full);
    return word != 0u && select(lead <= 0.5 * margin - overlap, lead > margin + overlap, is_earlier);
}

@fragment
fn fragment(
    in: Fragment,
    @builtin(sample_index) sample: u32, // if SAMPLE_INDEX
) -> Output {
    own_sample = sample; // if SAMPLE_INDEX
    let p = floor(in.place.xy) + 0.5 - vec2f(vec2i(vec2u(in.words.z >> 24u, in.words.w & 255u))) / 256.0;
    let chord = in.place.zw;
    let t = saturate(dot(p, chord) / max(dot(chord, chord), TINY));
    let distance = sqrt(squared_distance(p, chord));
    var radius = bitcast<f32>(in.words.w & ~1023u);
    var color = unpack4x8unorm(in.words.z);
    radius = mix(radius, bitcast<f32>(in.end.y), t); // if SHADED
    color = mix(color, unpack4x8unorm(in.end.x), t); // if SHADED
    let ink = covered(distance - radius, distance + radius);

    let is_full = ink >= 0.998;
    let seams = select(0u, in.words.w << SEAMS_SHIFT, has(MODE, CLOSED));
    let before = gives_way(p, chord, in.words.x, radius, is_full, has(seams, SEAM_BEFORE));
    let after = gives_way(p - chord, -chord, in.words.y, radius, is_full, !has(seams, SEAM_AFTER));
    if !is_in_pass(ink) || (!has(MODE, MASKED) && (before || after)) {
        discard;
    }
    return output(vec4f(color.rgb, 1.0), ink, in.words.x + pixel_key(in.place.xy));
}
