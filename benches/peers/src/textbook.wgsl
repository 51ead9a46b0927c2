// B-splines on the GPU the usual way: a thread a vertex, a binary search for its curve and for its
// knot span, and de Boor's algorithm with the degree as a variable.

struct Curve {
    first_vertex: u32,
    vertex_count: u32,
    first_point: u32,
    point_count: u32,
    first_knot: u32,
    degree: u32,
}

@group(0) @binding(0) var<storage> curves: array<Curve>;
// Homogeneous.
@group(0) @binding(1) var<storage> points: array<vec4f>;
@group(0) @binding(2) var<storage> knots: array<f32>;
@group(0) @binding(3) var<storage, read_write> vertices: array<vec4f>;

const WORKGROUP: u32 = 64u;
const MAX_DEGREE: u32 = 15u;

fn find_curve(vertex: u32) -> u32 {
    var low = 0u;
    var high = arrayLength(&curves);
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if curves[middle].first_vertex <= vertex {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

// The last knot of the domain that is at most `t` and below its end.
fn find_span(curve: Curve, t: f32, end: f32) -> u32 {
    var low = curve.degree;
    var high = curve.point_count;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        let knot = knots[curve.first_knot + middle];
        if knot <= t && knot < end {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let vertex = id.x + id.y * groups.x * WORKGROUP;
    if vertex >= arrayLength(&vertices) {
        return;
    }
    let curve = curves[find_curve(vertex)];
    let degree = curve.degree;
    let start = knots[curve.first_knot + degree];
    let end = knots[curve.first_knot + curve.point_count];
    let t = mix(start, end, f32(vertex - curve.first_vertex) / f32(curve.vertex_count - 1u));
    let first = find_span(curve, t, end) - degree;

    var row: array<vec4f, MAX_DEGREE + 1u>;
    for (var j = 0u; j <= degree; j++) {
        row[j] = points[curve.first_point + first + j];
    }
    for (var level = 1u; level <= degree; level++) {
        for (var j = degree; j >= level; j--) {
            let low = knots[curve.first_knot + first + j];
            let high = knots[curve.first_knot + first + j + degree + 1u - level];
            row[j] = mix(row[j - 1u], row[j], (t - low) / (high - low));
        }
    }
    vertices[vertex] = vec4f(row[degree].xyz / row[degree].w, 1.0);
}
