// Glowing lines, from the tessellator's vertices.

struct Uniforms {
    time: f32,
    aspect: f32,
}

// As `deboor::gpu::Vertex` describes it.
struct Vertex {
    position: vec3f,
    tag: u32,
}
const CURVE_MASK = 0xffffffu;
const STARTS_RUN = 0x80000000u;

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var<storage> vertices: array<Vertex>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) color: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    // Line k joins vertices k and k + 1, unless the second starts a new polyline.
    if (vertices[index / 2u + 1u].tag & STARTS_RUN) != 0u {
        return Fragment(vec4f(2.0, 2.0, 2.0, 1.0), vec3f());
    }
    let own = vertices[(index + 1u) / 2u];

    let angle = 0.6 * sin(0.4 * uniforms.time);
    let turned = mat2x2f(cos(angle), sin(angle), -sin(angle), cos(angle)) * own.position.xz;
    let clip = vec4f(vec2f(turned.x / uniforms.aspect, own.position.y) * 3.0, 0.0, 12.0 - turned.y);

    let hue = 0.21 * f32(own.tag & CURVE_MASK) + uniforms.time;
    let color = vec3f(0.55, 0.5, 0.8) + vec3f(0.45, 0.3, 0.2) * cos(hue + vec3f(0.0, 2.5, 3.5));
    return Fragment(clip, color * saturate(0.6 + 0.2 * turned.y));
}

// With an alpha of 0, premultiplied blending adds light.
@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return vec4f(in.color, 0.0);
}
