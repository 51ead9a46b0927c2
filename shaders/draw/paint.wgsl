// A segment's width, colour and light at its two ends.

// Where the ends lie along the curve, in spans.
fn places_of(index: u32, placed: Placed) -> vec2f {
    let start = f32(details[index].span) + details[index].t;
    let end = f32(details[index + 1u].span) + details[index + 1u].t;
    return mix(vec2f(start), vec2f(end), placed.kept);
}

// The two entries of a ramp around `progress`, from 0 to 1, and the fraction between them.
fn ramp_entries(ramp: u32, progress: f32) -> vec3u {
    let last = ramps[ramp] - 1u;
    let at = progress * f32(last);
    let low = min(u32(at), last);
    return vec3u(ramps[ramp + 1u + low], ramps[ramp + 1u + min(low + 1u, last)], bitcast<u32>(at - f32(low)));
}

fn taper_at(ramp: u32, progress: f32) -> f32 {
    let entries = bitcast<vec3f>(ramp_entries(ramp, progress));
    return mix(entries.x, entries.y, entries.z);
}

fn gradient_at(ramp: u32, progress: f32) -> vec4f {
    let entries = ramp_entries(ramp, progress);
    return mix(unpack4x8unorm(entries.x), unpack4x8unorm(entries.y), bitcast<f32>(entries.z));
}

// In pixels.
fn radii_of(index: u32, placed: Placed) -> vec2f {
    var radii = vec2f(strokes[placed.stroke].radius);
    if has(MODE, TAPERED) && has(placed.flags, TAPERED) {
        let taper = strokes[placed.stroke].taper;
        let progress = places_of(index, placed) / f32(strokes[placed.stroke].span_count);
        radii *= vec2f(taper_at(taper, progress.x), taper_at(taper, progress.y));
    }
    return vec2f(in_pixels(radii.x, placed.flags, placed.a), in_pixels(radii.y, placed.flags, placed.b));
}

// The direction in the world of a vector in view space. It is scaled first, so that its square fits.
fn world_direction(vector: vec3f) -> vec3f {
    let direction = params.to_world * vector;
    let size = abs(direction);
    return normalize(direction / max(max(size.x, size.y), max(size.z, TINY)) + 1e-6);
}

fn tangents_of(placed: Placed) -> mat2x3f {
    return mat2x3f(world_direction(placed.b - placed.before), world_direction(placed.after - placed.a));
}

// With straight alpha.
fn colors_of(index: u32, placed: Placed) -> mat2x4f {
    let word = strokes[placed.stroke].color;
    let color = unpack4x8unorm(word);
    if has(MODE, BY_DIRECTION) && has(placed.flags, BY_DIRECTION) {
        let tangents = tangents_of(placed);
        return mat2x4f(vec4f(abs(tangents[0]), color.a), vec4f(abs(tangents[1]), color.a));
    }
    if has(MODE, GRADIENT) && has(placed.flags, GRADIENT) {
        let progress = places_of(index, placed) / f32(strokes[placed.stroke].span_count);
        return mat2x4f(gradient_at(word, progress.x), gradient_at(word, progress.y));
    }
    return mat2x4f(color, color);
}

// The sines of the angles between the tangents and the line of sight.
fn sines_of(placed: Placed) -> vec2f {
    let tangents = tangents_of(placed);
    let ahead = vec3f(0.0, 0.0, 1.0);
    let cosines = vec2f(
        dot(tangents[0], world_direction(select(ahead, placed.a, has(MODE, PERSPECTIVE)))),
        dot(tangents[1], world_direction(select(ahead, placed.b, has(MODE, PERSPECTIVE)))),
    );
    return sqrt(saturate(1.0 - cosines * cosines));
}

// A colour on a surface whose normal has this cosine with the eye, as in src/scene/shading.rs.
fn lit(color: vec4f, facing: f32) -> vec4f {
    let square = facing * facing;
    let eighth = (square * square) * (square * square);
    let gloss = 0.15 * (eighth * eighth) * (eighth * eighth);
    return vec4f(saturate(color.rgb * (0.25 + 0.65 * square) + gloss), color.a);
}
