// From a colour and the part of the pixel that it covers to what the pass's target takes.
//
// A soft edge that is blended and writes depth would cut a halo out of what is drawn later. With
// several samples a pixel, an opaque stroke therefore takes its share of them, whole (MASKED). With
// one, the pixels that it fills (CORES) are drawn before any others (EDGES).

// Whether the target takes linear light, and so needs the colours decoded.
override LINEAR: bool;
override SAMPLES: u32;

struct Output {
    @location(0) color: vec4f,
    @builtin(sample_mask) samples: u32, // if SAMPLE_MASK
}

// Where a shader cannot set the mask, it runs for each sample.
var<private> own_sample: u32;

fn decode_srgb(color: vec3f) -> vec3f {
    return select(pow((color + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

fn scramble(word: u32) -> u32 {
    let mixed = (word ^ (word >> 15u)) * 0x9e3779b1u;
    return (mixed ^ (mixed >> 13u)) * 0x85ebca6bu;
}

// Steps of 1 / ρ and 1 / ρ², for the plastic number ρ, spread these evenly. The key of a sum of whole
// pixels is the sum of their keys.
fn pixel_key(pixel: vec2f) -> u32 {
    return dot(bitcast<vec2u>(vec2i(floor(pixel))), vec2u(0xc13fa9a9u, 0x91e10da5u));
}

// The share `ink` of the samples, rounded up or down so that it is right on average. `threshold` is the
// pixel's key plus a seed from the stroke's shape, so thin strands do not all take the same samples.
fn samples_for(ink: f32, threshold: u32) -> u32 {
    let count = min(u32(ink * f32(SAMPLES) + f32(threshold >> 16u) / 65536.0), SAMPLES);
    let turned = ((1u << count) - 1u) << (((scramble(threshold) >> 16u) * SAMPLES) >> 16u);
    return turned | (turned >> SAMPLES);
}

fn is_in_pass(ink: f32) -> bool {
    return ink > 0.0 && !has(MODE, select(CORES, EDGES, ink >= 0.998));
}

fn output(color: vec4f, ink: f32, threshold: u32) -> Output {
    var rgb = color.rgb;
    if LINEAR {
        rgb = decode_srgb(rgb);
    }
    var out: Output;
    out.color = vec4f(rgb, 1.0) * select(color.a * ink, 1.0, has(MODE, MASKED | CORES));
    out.samples = samples_for(ink, threshold); // if SAMPLE_MASK
    if !has(samples_for(ink, threshold), 1u << own_sample) { discard; } // if SAMPLE_INDEX
    return out;
}
