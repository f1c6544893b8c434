// Counts the passes that ran to their end. See src/render/commands.rs.

@group(0) @binding(0) var<storage, read_write> receipt: atomic<u32>;

@compute @workgroup_size(1)
fn sign_compute_pass() {
    atomicAdd(&receipt, 1u);
}

@vertex
fn cover_pixel(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(vertex & 1u, vertex >> 1u)) * 4.0 - 1.0, 0.5, 1.0);
}

@fragment
fn sign_render_pass() {
    atomicAdd(&receipt, 1u);
}
