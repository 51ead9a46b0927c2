// A rectangle about each segment, shaded by the distance to that segment.

// In pixels, with y up. The index buffer leaves out the steps between polylines.
@group(0) @binding(0) var<storage> points: array<vec2f>;

const PICTURE = vec2f(1920.0, 1080.0);

struct Corner {
    @builtin(position) position: vec4f,
    // Along the segment from its middle, across it, and half its length.
    @location(0) local: vec3f,
}

@vertex
fn place(@builtin(vertex_index) corner: u32) -> Corner {
    let start = points[corner >> 2u];
    let half = 0.5 * (points[(corner >> 2u) + 1u] - start);
    let reach = length(half);
    let axis = select(vec2f(1.0, 0.0), half / reach, reach > 0.0);
    let side = 2.0 * vec2f(vec2u(corner >> 1u, corner) & vec2u(1u)) - 1.0;
    let local = side * vec2f(reach + 1.0, 1.0);
    let pixel = start + half + mat2x2f(axis, vec2f(-axis.y, axis.x)) * local;
    return Corner(vec4f(2.0 * pixel / PICTURE - 1.0, 0.0, 1.0), vec3f(local, reach));
}

@fragment
fn shade(corner: Corner) -> @location(0) vec4f {
    let beyond = max(abs(corner.local.x) - corner.local.z, 0.0);
    return vec4f(vec3f(), saturate(1.0 - length(vec2f(beyond, corner.local.y))));
}
