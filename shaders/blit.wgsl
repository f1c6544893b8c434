// A blit: copies a texture to the window, stretched but otherwise unchanged.

// Whether the target encodes to sRGB. The texture is in sRGB already, so it must then be decoded first.
override TARGET_IS_SRGB: bool;

// Must match `BlitUniform` in src/app/window/compositing/blit.rs.
struct BlitUniform {
    // The texture coordinates at the target's top left corner, and how much they grow to the opposite corner.
    uv_offset: vec2f,
    uv_scale: vec2f,
}

@group(0) @binding(0) var<uniform> blit: BlitUniform;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var source_sampler: sampler;

struct VertexOutput {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

// Draws a full-screen triangle.
@vertex
fn vs_main(@builtin(vertex_index) vertex: u32) -> VertexOutput {
    let target_uv = 2.0 * vec2f(vec2u(vertex & 1u, vertex >> 1u));
    let position = vec4f(2.0 * target_uv.x - 1.0, 1.0 - 2.0 * target_uv.y, 0.0, 1.0);
    return VertexOutput(position, blit.uv_offset + target_uv * blit.uv_scale);
}

@fragment
fn fs_main(in: VertexOutput) -> @location(0) vec4f {
    let color = textureSample(source, source_sampler, in.uv).rgb;
    if TARGET_IS_SRGB {
        return vec4f(linear_from_srgb(color), 1.0);
    }
    return vec4f(color, 1.0);
}
