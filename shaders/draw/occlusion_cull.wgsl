// Lists the cubes that can be seen in this piece of this picture, and no others.
//
// The maze is porous, so a few lines of sight go very deep, and a coarse test of depth would cull little. Each sample's
// own line of sight is followed instead, which needs nothing from an earlier frame.

struct DrawArguments {
    index_count: u32,
    instance_count: atomic<u32>,
}

// The twin of `RECENT_SLOTS` in src/render/cubes.rs: five bits of each coordinate.
const RECENT_SLOTS = 1u << 15u;

@group(1) @binding(0) var<storage, read_write> draw: DrawArguments;
@group(1) @binding(1) var<storage, read_write> instances: array<vec2u>;
// The cubes listed last. One that has been pushed out is listed again, which does no harm.
@group(1) @binding(2) var<storage, read_write> recent: array<atomic<u32>, RECENT_SLOTS>;

fn list(hit: Hit) {
    // The slot and its contents together name one cell.
    let low = vec3u(hit.cell) & vec3u(31u);
    let high = vec3u(hit.cell) >> vec3u(5u);
    let name = high.x | (high.y << 10u) | (high.z << 20u) | (1u << 30u);
    let slot = (low.x | (low.y << 5u) | (low.z << 10u)) ^ ((name * 0x9E3779B1u) >> 17u);
    if atomicExchange(&recent[slot], name) != name {
        instances[atomicAdd(&draw.instance_count, 1u)] = pack_hit(hit);
    }
}

@compute @workgroup_size(8, 8)
fn cull(@builtin(global_invocation_id) invocation: vec3u) {
    frame = given.frame;
    let ray = ray_through(frame.piece_origin + invocation.xy);
    let span = kept_span(ray);
    if all(invocation.xy < frame.piece_size) && span.start < span.end {
        let hit = first_hit(ray, span);
        if hit.kind != NOTHING {
            list(hit);
        }
    }
}
