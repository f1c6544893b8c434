// Puts a texture on the window, stretched but otherwise as it is.

// Whether the target converts to sRGB, which the texture is in already.
override DECODES_SRGB: bool;

// Its twin is in src/app/window/backdrop.rs.
struct Placement {
    // The texture's coordinates at the target's top left corner, and how much they grow to the opposite one.
    start: vec2f,
    span: vec2f,
}

@group(0) @binding(0) var<uniform> placement: Placement;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var smoothing: sampler;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) coordinates: vec2f,
}

@vertex
fn cover(@builtin(vertex_index) vertex: u32) -> Corner {
    let share = 2.0 * vec2f(vec2u(vertex & 1u, vertex >> 1u));
    return Corner(vec4f(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, 0.0, 1.0), placement.start + share * placement.span);
}

@fragment
fn stretch(corner: Corner) -> @location(0) vec4f {
    let color = textureSample(source, smoothing, corner.coordinates).rgb;
    if DECODES_SRGB {
        return vec4f(linear_from_srgb(color), 1.0);
    }
    return vec4f(color, 1.0);
}
