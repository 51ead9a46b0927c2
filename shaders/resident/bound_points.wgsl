// Expands control points that the host wrote on the GPU into their chunks, and renews the chunks'
// boxes, so that culling follows them. Intervals and weights stay.

// The curve's points are `period` entries of `source` from `base` on, and wrap around. With no terms,
// point i of the chunk is the curve's point `first + i`. Otherwise it is a blend, whose row starts at
// `stencils[first + i (terms + 1)]`: the first of the curve's points, then a weight for each term.
struct Link {
    chunk: u32,
    base: u32,
    first: u32,
    period: u32,
    terms: u32,
}

@group(0) @binding(0) var<storage, read_write> points: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> chunks: array<Chunk>;
@group(0) @binding(2) var<storage> links: array<Link>;
@group(0) @binding(3) var<storage> stencils: array<u32>;
@group(0) @binding(4) var<storage> source: array<vec4u>;

// Anything that is not finite, or is past the scene's limit, counts as 0. It is never a float before
// that test, since a compiler may assume that there are no such numbers.
fn source_point(link: Link, index: u32) -> vec3f {
    let bits = source[link.base + index % link.period].xyz;
    return bitcast<vec3f>(select(vec3u(), bits, (bits & vec3u(0x7fffffffu)) <= vec3u(bitcast<u32>(HUGE))));
}

fn net_point(link: Link, i: u32) -> vec3f {
    let row = link.first + i * (link.terms + 1u);
    var first = row;
    if link.terms > 0u {
        first = stencils[row];
    }
    // The weights sum to 1, so offsets from one point keep a constant coordinate exact.
    let base = source_point(link, first);
    var offset = vec3f();
    for (var term = 1u; term < link.terms; term++) {
        offset += (source_point(link, first + term) - base) * bitcast<f32>(stencils[row + 1u + term]);
    }
    return base + offset;
}

@compute @workgroup_size(WORKGROUP)
fn gather(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = thread_index(id, groups);
    if index >= arrayLength(&links) {
        return;
    }
    let link = links[index];
    let shape = chunks[link.chunk].shape;
    let degree = (kind_of(shape) + 1u) / 2u;
    let count = chunk_steps(shape) + degree;
    // The first slots of a chunk hold only intervals.
    let first = chunks[link.chunk].first_slot + max(degree, 2u) - 2u;
    var low = vec3f(HUGE);
    var high = vec3f(-HUGE);
    for (var i = 0u; i < count; i++) {
        let point = net_point(link, i);
        points[first + i] = vec4f(point, points[first + i].w);
        low = min(low, point);
        high = max(high, point);
    }
    let origin = 0.5 * (low + high);
    chunks[link.chunk].origin = origin;
    chunks[link.chunk].extent = max(high - origin, origin - low) * 1.000001;
    for (var i = 0u; i < count; i++) {
        points[first + i] -= vec4f(origin, 0.0);
    }
}
