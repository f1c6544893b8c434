// Counts the passes that ran to their end. src/render/gpu/device/encoder.rs says why.

@group(0) @binding(0) var<storage, read_write> completed_passes: atomic<u32>;

@compute @workgroup_size(1)
fn cs_main() {
    atomicAdd(&completed_passes, 1u);
}

// Draws a triangle over the viewport, which is a single pixel.
@vertex
fn vs_main(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(vertex & 1u, vertex >> 1u)) * 4.0 - 1.0, 0.5, 1.0);
}

@fragment
fn fs_main() {
    atomicAdd(&completed_passes, 1u);
}
