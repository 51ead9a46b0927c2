// The bindings of the tessellation stages, for one page of the scene.

@group(0) @binding(0) var<uniform> uniforms: Params;
@group(0) @binding(1) var<storage> points: array<vec4f>;
@group(0) @binding(2) var<storage> chunks: array<array<vec4u, 3>>;
@group(0) @binding(3) var<storage> strokes: array<Stroke>;
@group(0) @binding(4) var<storage> exact: array<ExactVertex>;
@group(0) @binding(5) var<storage, read_write> tables: array<u32>;
@group(0) @binding(6) var<storage, read_write> state: State;
@group(0) @binding(7) var<storage, read_write> vertices: array<vec4u>;
@group(0) @binding(8) var<storage, read_write> details: array<Detail>;
// What a stage that runs several times is to do this time.
@group(0) @binding(9) var<uniform> job: vec4u;

// An entry point copies the uniforms before its first branch. Software drivers otherwise load them
// lane by lane at every use; other compilers drop the copy.
var<private> params: Params;

fn begin_thread(id: vec3u, groups: vec3u) -> u32 {
    params = uniforms;
    // `groups.z` is 1. lavapipe compiles a shader anew for each dispatch if a branch depends on
    // uniforms alone.
    params.flags *= groups.z;
    params.steps *= groups.z;
    params.is_parametric *= groups.z;
    return thread_index(id, groups);
}

// In three accesses instead of eight.
fn load_chunk(index: u32) -> Chunk {
    let place = chunks[index][0];
    let size = chunks[index][1];
    let rest = chunks[index][2];
    return Chunk(bitcast<vec3f>(place.xyz), place.w, bitcast<vec3f>(size.xyz), size.w, rest.x, bitcast<i32>(rest.y), rest.z, rest.w);
}

// A piece is the vertices that one span adds. Its word holds the chunk's vertex count so far, the
// span's step << STEP_SHIFT, and these flags. A chunk's list starts with its length.
const STEP_SHIFT: u32 = 23u;
const PIECE_STARTS: u32 = 1u << 30u;
const PIECE_TRIMMED: u32 = 1u << 31u;
// A spacing is the span's place in its chunk << PLACE_SHIFT, and below that its warp. A trimmed
// piece has equal steps instead, and holds start | (end - 1) << 13, in 1 / TRIM_STEPS.
const PLACE_SHIFT: u32 = 27u;
const TRIM_STEPS: f32 = 8192.0;

// A warp gives each of PARTS equal parts of a span a density of vertices from 1 to 8, in three bits.
// This is the parameter that has the given share of the vertices before it.
fn warped(warp: u32, share: f32) -> f32 {
    var densities: array<f32, PARTS>;
    var total = 0.0;
    for (var i = 0; i < PARTS; i++) { // unroll
        densities[i] = f32(i32((warp >> u32(3 * i)) & 7u) + 1);
        total += densities[i];
    }
    var left = share * total;
    var parts = 0.0;
    for (var i = 0; i < PARTS; i++) { // unroll
        parts += saturate(left / densities[i]);
        left -= densities[i];
    }
    return min(parts / f32(PARTS), 1.0);
}

// Near the eye both differences are exact. The detour through integers stops a compiler from
// regrouping them, which would lose the low part.
fn from_eye(origin: vec3f) -> vec3f {
    let high = bitcast<vec3u>(origin - params.eye_high) ^ vec3u(params.opaque_zero);
    return bitcast<vec3f>(high) - params.eye_low;
}

// Takes a chunk's homogeneous points to a space where xyz / w is what the tolerance measures.
fn chunk_to_measure(centre: vec3f) -> mat4x4f {
    let m = params.to_view;
    if has(MODE, PERSPECTIVE) {
        // A multiple of 1 / w changes about as fast with depth as x does across the picture.
        let depth = params.depth_gain * max(centre.z, params.near);
        return mat4x4f(
            vec4f(m[0].xy, 0.0, m[0].z),
            vec4f(m[1].xy, 0.0, m[1].z),
            vec4f(m[2].xy, 0.0, m[2].z),
            vec4f(centre.xy, depth, centre.z),
        );
    }
    let s = params.metric;
    let shift = select(vec2f(), centre.xy, has(MODE, CAMERA));
    return mat4x4f(vec4f(m[0] * s, 0.0), vec4f(m[1] * s, 0.0), vec4f(m[2] * s, 0.0), vec4f(shift, 0.0, 1.0));
}

// JOINED if the chunk before this one was drawn to its very end.
fn joined_flag(chunk: u32, link: i32) -> u32 {
    if link == bitcast<i32>(NO_LINK) {
        return 0u;
    }
    return select(0u, JOINED, has(tables[params.at.counts + u32(i32(chunk) + link)], REACHES_END));
}

// In place of a vertex's dash phase, the march leaves its chunk and step as a number from -1 down.
fn phase_to_come(chunk: u32, step: u32) -> f32 {
    return -1.0 - f32((chunk << 7u) | step);
}

fn source_of(phase: f32) -> vec2u {
    let word = u32(-1.0 - phase);
    return vec2u(word >> 7u, word & 127u);
}

// The dash phase at a chunk's start. Phases are fractions of a period in 32 bits, so their sums
// wrap exactly, whatever the length of the curve.
fn start_phase(chunk: u32, stroke: Stroke) -> f32 {
    let turns = tables[params.at.phase_sums + chunk] - tables[params.at.phase_sums + stroke.first_chunk];
    return f32(turns >> 8u) / 16777216.0 * stroke.dash_period;
}
