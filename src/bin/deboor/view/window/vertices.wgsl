// A dot on every vertex of a batch.

struct Frame {
    half_size: vec2f,
    radius: f32,
    is_perspective: f32,
}

struct Vertex {
    position: vec3f,
    tag: u32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage> vertices: array<Vertex>;

struct Dot {
    @builtin(position) position: vec4f,
    // Pixels from the dot's centre.
    @location(0) offset: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Dot {
    let position = vertices[index].position;
    let w = select(1.0, position.z, frame.is_perspective != 0.0);
    if w <= 0.0 {
        return Dot(vec4f(2.0, 2.0, 2.0, 1.0), vec2f());
    }
    let offset = (vec2f(vec2u(corner % 2u, corner / 2u)) * 2.0 - 1.0) * (frame.radius + 0.5);
    return Dot(vec4f((position.xy / w + offset) / frame.half_size * vec2f(1.0, -1.0), 0.0, 1.0), offset);
}

// Dark with a light rim, so that it shows on any stroke and any background.
@fragment
fn fragment(in: Dot) -> @location(0) vec4f {
    let away = length(in.offset);
    let rim = saturate(away - 0.75 * frame.radius + 0.5);
    return vec4f(vec3f(rim), saturate(frame.radius + 0.5 - away));
}
