// The draw: one quad for each pair of consecutive vertices, pulled from the tessellator's output.
// MODE has the flags that any stroke of the page has, so that plain strokes pay for none.

@group(0) @binding(0) var<uniform> uniforms: Params;
@group(0) @binding(1) var<storage> strokes: array<Stroke>;
@group(0) @binding(2) var<storage> ramps: array<u32>;
@group(0) @binding(3) var<storage> tables: array<u32>;
@group(0) @binding(4) var<storage> vertices: array<vec4u>;
@group(0) @binding(5) var<storage> details: array<Detail>;

// Copied at each entry point; see shaders/compute.wgsl.
var<private> params: Params;

// Whether the target takes linear light, and so needs the colours decoded.
override LINEAR: bool;

// A segment with its ends and its neighbours' far ends in view space.
struct Placed {
    segment: Segment,
    before: vec3f,
    a: vec3f,
    b: vec3f,
    after: vec3f,
    // How far along the curve the ends are, from 0 to 1.
    progress: vec2f,
}

// Neighbours must agree on a shared point to the last bit, however each one's sums were ordered.
fn snapped_pixel(position: vec3f) -> vec2f {
    return round(to_pixel(position) * 256.0) / 256.0;
}

// The two entries of a ramp around `progress`, and the fraction between them.
fn ramp_entries(ramp: u32, progress: f32) -> vec3u {
    let last = ramps[ramp] - 1u;
    let place = progress * f32(last);
    let low = min(u32(place), last);
    return vec3u(ramps[ramp + 1u + low], ramps[ramp + 1u + min(low + 1u, last)], bitcast<u32>(place - f32(low)));
}

fn taper_at(ramp: u32, progress: f32) -> f32 {
    let entries = bitcast<vec3f>(ramp_entries(ramp, progress));
    return mix(entries.x, entries.y, entries.z);
}

fn gradient_at(ramp: u32, progress: f32) -> u32 {
    let entries = ramp_entries(ramp, progress);
    return pack4x8unorm(mix(unpack4x8unorm(entries.x), unpack4x8unorm(entries.y), bitcast<f32>(entries.z)));
}

fn direction_color(chord: vec3f, color: u32) -> u32 {
    let direction = abs(params.to_world * chord);
    let scaled = direction / max(max(direction.x, direction.y), max(direction.z, TINY));
    return pack4x8unorm(vec4f(normalize(scaled + 1e-6), unpack4x8unorm(color).a));
}

// Segment `index`, whose vertices are `first` and `second`. Each chunk starts with a vertex of its
// own; where that is JOINED, the end of the chunk before stands in for it.
fn place_segment(index: u32, first: Vertex, second: Vertex) -> Placed {
    let stroke = first.tag & STROKE_MASK;
    var flags = strokes[stroke].flags;
    var a = first.position;
    var before = a;
    if has(first.tag, JOINED) {
        let last = wrapped(index, -1, range_of(stroke));
        a = vertex_at(last).position;
        before = vertex_at(last - 1u).position;
        if has(vertex_at(last - 1u).tag, JOINED) {
            before = vertex_at(wrapped(last, -2, range_of(stroke))).position;
        }
        // A closed curve of one segment would be its own neighbour.
        flags |= select(HAS_BEFORE, 0u, last == index + 1u) | select(0u, SEAM_BEFORE, last > index);
    } else if !has(first.tag, STARTS_RUN) {
        let previous = vertex_at(index - 1u);
        before = previous.position;
        if has(previous.tag, JOINED) {
            before = vertex_at(wrapped(index, -2, range_of(stroke))).position;
        }
        flags |= HAS_BEFORE;
    }

    let b = second.position;
    let next = vertex_at(min(index + 2u, tables[VERTEX_TOTAL] - 1u));
    var after = next.position;
    if index + 2u < tables[VERTEX_TOTAL] && !has(next.tag, STARTS_RUN) {
        flags |= HAS_AFTER;
    } else {
        let start = wrapped(index, 2, range_of(stroke));
        if has(vertex_at(start).tag, JOINED) && start != index {
            after = vertex_at(start + 1u).position;
            flags |= HAS_AFTER | select(0u, SEAM_AFTER, start < index);
        }
    }
    // An end that the near plane cuts off has no neighbour.
    flags &= ~(select(0u, HAS_BEFORE, w_of(a) < params.near) | select(0u, HAS_AFTER, w_of(b) < params.near));

    var placed: Placed;
    placed.a = clip_towards(b, a);
    placed.b = clip_towards(a, b);
    placed.before = select(placed.a, clip_towards(a, before), has(flags, HAS_BEFORE));
    placed.after = select(placed.b, clip_towards(b, after), has(flags, HAS_AFTER));
    var radii = vec2f(strokes[stroke].radius);
    var phases = vec2f();
    if has(MODE, DASHED | VARYING) {
        let ends = array(details[index], details[index + 1u]);
        let kept = vec2f(1.0 - fraction_in_front(b, a), fraction_in_front(a, b));
        let spans = vec2f(f32(ends[0].span) + ends[0].t, f32(ends[1].span) + ends[1].t);
        placed.progress = mix(spans.xx, spans.yy, kept) / f32(strokes[stroke].span_count);
        // Lengths on screen leave out what is behind the near plane already.
        phases = vec2f(ends[0].phase, ends[1].phase);
        phases = select(phases, mix(phases.xx, phases.yy, kept), has(flags, WORLD_DASH));
        let taper = strokes[stroke].taper;
        if has(MODE, VARYING) && taper != 0u {
            radii *= vec2f(taper_at(taper, placed.progress.x), taper_at(taper, placed.progress.y));
        }
    }
    radii = vec2f(in_pixels(radii.x, flags, placed.a), in_pixels(radii.y, flags, placed.b));
    placed.segment = Segment(
        snapped_pixel(placed.a), snapped_pixel(placed.b), snapped_pixel(placed.before), snapped_pixel(placed.after),
        radii, phases, flags, stroke,
    );
    return placed;
}

struct Fragment {
    @builtin(position) position: vec4f,
    // Interpolated, so that the host's viewport may start anywhere.
    @location(0) pixel: vec4f,
    @location(1) @interpolate(flat, either) ends: vec4f,
    @location(2) @interpolate(flat, either) neighbours: vec4f,
    // The colours at both ends, the flags, and the segment's index.
    @location(3) @interpolate(flat, either) words: vec4u,
    @location(4) @interpolate(flat, either) phases: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> Fragment {
    params = uniforms;
    var out: Fragment;
    // Outside the clip volume, unless there is a segment to draw.
    out.position = vec4f(2.0, 2.0, 2.0, 1.0);
    let index = instance * (tables[STROKE_DRAW] / 6u) + corner / 4u;
    if index + 1u >= tables[VERTEX_TOTAL] {
        return out;
    }
    let first = vertex_at(index);
    let second = vertex_at(index + 1u);
    if !is_segment(first, second) {
        return out;
    }
    let placed = place_segment(index, first, second);
    let segment = placed.segment;

    var colors = vec2u(strokes[segment.stroke].color);
    if has(segment.flags, BY_DIRECTION) {
        colors = vec2u(direction_color(placed.b - placed.before, colors.x), direction_color(placed.after - placed.a, colors.x));
    } else if has(MODE, VARYING) && strokes[segment.stroke].gradient != 0u {
        let gradient = strokes[segment.stroke].gradient;
        colors = vec2u(gradient_at(gradient, placed.progress.x), gradient_at(gradient, placed.progress.y));
    }

    let at_end = has(corner, 2u);
    let size = distance(segment.a, segment.b);
    let direction = select(vec2f(1.0, 0.0), (segment.b - segment.a) / max(size, TINY), size > 0.0);
    let outward = select(-direction, direction, at_end);
    let sideways = vec2f(-direction.y, direction.x) * select(-1.0, 1.0, has(corner, 1u));
    let extent = max(segment.radii.x, segment.radii.y) + params.fringe;
    let pixel = select(segment.a, segment.b, at_end) + (outward + sideways) * extent;
    let end = select(placed.a, placed.b, at_end);
    let depth = dot(params.depth_row, vec4f(end, 1.0)) / w_of(end);

    out.position = vec4f((pixel / params.half_size - 1.0) * vec2f(1.0, -1.0), depth, 1.0);
    out.pixel = vec4f(pixel, segment.radii);
    out.ends = vec4f(segment.a, segment.b);
    out.neighbours = vec4f(segment.before, segment.after);
    out.words = vec4u(colors, segment.flags, index);
    out.phases = segment.phases;
    return out;
}

// Whether another part of the same curve paints this pixel instead: the one that covers most of
// it does, and of equals the first.
fn painted_by_another(index: u32, stroke: u32, p: vec2f, own: f32) -> bool {
    let overlap = details[index].overlap;
    let range = range_of(stroke);
    for (var away = -i32(overlap & 0xffffu); away <= i32(overlap >> 16u); away++) {
        let other = wrapped(index, away, range);
        let a = vertex_at(other);
        let b = vertex_at(wrapped(other, 1, range));
        if other == index || !is_segment(a, b) {
            continue;
        }
        let ends = on_screen(a.position, b.position);
        let nearest = select(a.position, b.position, w_of(b.position) < w_of(a.position));
        let reach = in_pixels(strokes[stroke].reach, strokes[stroke].flags, nearest) + 1.0;
        if distance_to_segment(vec3f(p, 0.0), ends[0], ends[1]) <= reach {
            let theirs = coverage(place_segment(other, a, b).segment, p).x;
            if theirs > 0.0 && theirs > own + select(0.002, -0.002, other < index) {
                return true;
            }
        }
    }
    return false;
}

fn decode_srgb(color: vec3f) -> vec3f {
    return select(pow((color + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    params = uniforms;
    let p = floor(in.pixel.xy) + 0.5;
    let index = in.words.w;
    var segment = Segment(in.ends.xy, in.ends.zw, in.neighbours.xy, in.neighbours.zw, in.pixel.zw, in.phases, in.words.z, 0u);
    if has(MODE, DASHED | TRANSLUCENT) {
        segment.stroke = vertex_at(index).tag & STROKE_MASK;
    }
    let ink = coverage(segment, p);
    if ink.x <= 0.0 {
        discard;
    }
    if has(MODE, TRANSLUCENT) && ink.x > 0.0 && has(segment.flags, TRANSLUCENT) && details[index].overlap != 0u {
        if painted_by_another(index, segment.stroke, p, ink.x) {
            discard;
        }
    }
    let color = mix(unpack4x8unorm(in.words.x), unpack4x8unorm(in.words.y), ink.y);
    var rgb = color.rgb;
    if LINEAR {
        rgb = decode_srgb(rgb);
    }
    return vec4f(rgb, 1.0) * (color.a * ink.x);
}
