// Lists the cells that have a face to show. It runs when the maze or the cuts change, never for the camera.

struct DrawArguments {
    index_count: u32,
    instance_count: atomic<u32>,
}

@group(1) @binding(0) var<storage, read_write> draw: DrawArguments;
// x and y in halves of the first word. The second has z, a bit for each exposed face from bit 16, and the kind from 24.
@group(1) @binding(1) var<storage, read_write> instances: array<vec2u>;

@compute @workgroup_size(8, 8)
fn list(@builtin(global_invocation_id) invocation: vec3u) {
    let cell = frame.low + vec3i(invocation);
    if !is_kept(cell) {
        return;
    }
    var faces = 0u;
    var kind = CUBE;
    if is_material(cell) {
        for (var face = 0u; face < 6u; face++) {
            faces |= u32(!is_solid(cell + unit(face / 2u) * (2 * i32(face % 2u) - 1))) << face;
        }
    } else if is_marked(cell) {
        faces = 63u;
        kind = MARKER;
    }
    if faces != 0u {
        let at = vec3u(cell);
        instances[atomicAdd(&draw.instance_count, 1u)] = vec2u(at.x | (at.y << 16u), at.z | (faces << 16u) | (kind << 24u));
    }
}
