// Copies control points that the host wrote on the GPU into their chunks, and renews the chunks'
// boxes, so that culling follows them. Intervals and weights stay.

// Point i of the chunk is `source[base + (first + i) % period]`.
struct Link {
    chunk: u32,
    base: u32,
    first: u32,
    period: u32,
}

@group(0) @binding(0) var<storage, read_write> points: array<vec4f>;
@group(0) @binding(1) var<storage, read_write> chunks: array<Chunk>;
@group(0) @binding(2) var<storage> links: array<Link>;
@group(0) @binding(3) var<storage> source: array<vec4f>;

// Anything that is not finite, or is past the scene's limit, counts as 0. The test is on the bits,
// since a shader may assume that there are no such numbers.
fn source_point(link: Link, i: u32) -> vec3f {
    let point = source[link.base + (link.first + i) % link.period].xyz;
    return select(vec3f(), point, (bitcast<vec3u>(point) & vec3u(0x7fffffffu)) <= vec3u(bitcast<u32>(HUGE)));
}

@compute @workgroup_size(WORKGROUP)
fn gather(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = thread_index(id, groups);
    if index >= arrayLength(&links) {
        return;
    }
    let link = links[index];
    let chunk = chunks[link.chunk];
    let degree = (kind_of(chunk.shape) + 1u) / 2u;
    let count = chunk_steps(chunk.shape) + degree;
    var low = vec3f(HUGE);
    var high = vec3f(-HUGE);
    for (var i = 0u; i < count; i++) {
        let point = source_point(link, i);
        low = min(low, point);
        high = max(high, point);
    }
    let origin = 0.5 * (low + high);
    chunks[link.chunk].origin = origin;
    chunks[link.chunk].extent = max(high - origin, origin - low) * 1.000001;
    // The first slots of a chunk hold only intervals.
    let first = chunk.first_slot + max(degree, 2u) - 2u;
    for (var i = 0u; i < count; i++) {
        points[first + i] = vec4f(source_point(link, i) - origin, points[first + i].w);
    }
}
