// The records that the CPU and the stages share. `src/gpu/resident/records.rs` has their twins, and supplies
// the upper-case constants. MODE holds the flags that a shader is specialised for.

// Up to 32 consecutive spans of one curve. Its slots in `points` hold offsets from `origin`.
struct Chunk {
    origin: vec3f,
    first_slot: u32,
    // Half the size of a box about `origin` that holds the control points.
    extent: vec3f,
    // Knot spans, empty ones included | spans << 8 | DISTORTED | kind << KIND_SHIFT.
    shape: u32,
    stroke: u32,
    // The chunk that ends where this one starts, counted from this one; or NO_LINK.
    link: i32,
    first_span: u32,
    first_point: u32,
}

// One curve's chunks and style. `taper`, `dash`, `corners` and `values` index `ramps`, and so does the
// `color` of a GRADIENT. A ramp starts with its length; src/gpu/resident/ramps.rs writes them.
struct Stroke {
    first_chunk: u32,
    chunk_count: u32,
    span_count: u32,
    flags: u32,
    color: u32,
    radius: f32,
    // The farthest that ink lies from the curve, in the unit of `radius`.
    reach: f32,
    taper: u32,
    dash: u32,
    dash_period: f32,
    corners: u32,
    values: u32,
}

struct Vertex {
    position: vec3f,
    // Stroke | STARTS_RUN | JOINED.
    tag: u32,
}

// Buffers hold a vertex as one vector, so that it moves in one access.
fn pack_vertex(vertex: Vertex) -> vec4u {
    return vec4u(bitcast<vec3u>(vertex.position), vertex.tag);
}

fn unpack_vertex(words: vec4u) -> Vertex {
    return Vertex(bitcast<vec3f>(words.xyz), words.w);
}

struct Detail {
    span: u32,
    t: f32,
    // Length along the curve, up to whole dash periods.
    phase: f32,
    // Segments before | segments after << 16 that this one may overlap.
    overlap: u32,
}

// A vertex that the CPU cut in f64, for a chunk that f32 cannot resolve.
struct ExactVertex {
    vertex: Vertex,
    detail: Detail,
    chunk: u32,
    index: u32,
    // The chunk's entry in the table of counts.
    count: u32,
    // Its entry in the table of phases.
    turns: u32,
}

// Where each table starts in `tables`.
struct Sections {
    // For each stroke, its first vertex and their number.
    ranges: u32,
    // For each chunk, its vertices | kind << KIND_SHIFT | REACHES_END, and its length in dash periods.
    counts: u32,
    phases: u32,
    // Prefix sums: of all counts, of one kind's, and of the phases; then the scan's own levels.
    offsets: u32,
    work: u32,
    phase_sums: u32,
    sums: u32,
    // For each slot, a piece, its spacing, and the length from the chunk's start to a span.
    pieces: u32,
    spacings: u32,
    lengths: u32,
    // The chunks that the cull stage has kept.
    in_view: u32,
    end: u32,
}

// View space is (x w, y w, w) in perspective and (x, y, z) otherwise. Under a camera, x and y are
// pixels from the middle of the picture, y down.
struct Params {
    to_view: mat3x3f,
    // Takes directions back to the world, up to a factor.
    to_world: mat3x3f,
    // Depth times w, from view space.
    depth_row: vec4f,
    // What is kept, in view space. Those that are not in use keep everything.
    planes: array<vec4f, MAX_PLANES>,
    eye_high: vec3f,
    near: f32,
    eye_low: vec3f,
    tolerance: f32,
    // Scales view space to the space in which the tolerance is measured.
    metric: vec3f,
    depth_gain: f32,
    half_size: vec2f,
    pixels_per_unit: f32,
    // Added to each side of a stroke's quad.
    fringe: f32,
    // See `Rounding` in src/scene/projection.rs.
    rounding_gain: f32,
    rounding_leak: f32,
    rounding_floor: f32,
    flags: u32,
    pointer: vec2f,
    pick_radius: f32,
    // Segments in every span, or 0 to follow the tolerance.
    steps: u32,
    page: u32,
    chunk_count: u32,
    stroke_count: u32,
    exact_count: u32,
    emit_threads: u32,
    // Always 0, but the compiler cannot know.
    opaque_zero: u32,
    pixel_ratio: f32,
    // Neighbouring threads of the de Boor stage that take turns along one run.
    emit_lanes: u32,
    // Whether colours follow the parameter, so that a chord must keep to that too.
    is_parametric: u32,
    // The loop turns that a thread of the count stage may spend on finding fewer steps.
    fit_turns: u32,
    // What the march may make, beside what the CPU has cut.
    vertex_room: u32,
    segment_room: u32,
    at: Sections,
}

const HUGE: f32 = 1e30;
const TINY: f32 = 1e-30;

// Dispatches fold into rows when they pass the device's limit for one dimension.
fn thread_index(id: vec3u, groups: vec3u) -> u32 {
    return id.x + id.y * groups.x * WORKGROUP;
}

fn chunk_steps(shape: u32) -> u32 {
    return shape & 0xffu;
}

fn chunk_spans(shape: u32) -> u32 {
    return (shape >> 8u) & 0xffu;
}

// The degree and rationality, from a chunk's shape or its count.
fn kind_of(word: u32) -> u32 {
    return (word >> KIND_SHIFT) & 31u;
}

fn has(flags: u32, flag: u32) -> bool {
    return (flags & flag) != 0u;
}

// The fraction along `a b` of the point nearest to `p`.
fn nearest_fraction(p: vec3f, a: vec3f, b: vec3f) -> f32 {
    let along = b - a;
    return saturate(dot(p - a, along) / max(dot(along, along), TINY));
}

fn from_segment(p: vec3f, a: vec3f, b: vec3f) -> vec3f {
    return p - a - nearest_fraction(p, a, b) * (b - a);
}

fn distance_to_segment(p: vec3f, a: vec3f, b: vec3f) -> f32 {
    return length(from_segment(p, a, b));
}
