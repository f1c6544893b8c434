// Occlusion culling by ray casting: lists the cubes that can be seen in this batch of this image, and no others.
//
// The maze is porous, so a few lines of sight go very deep, and a coarse depth test would cull little. Each sample's
// own ray is cast instead, which needs nothing from an earlier frame.

// The start of the arguments of an indexed indirect draw.
struct DrawArguments {
    index_count: u32,
    instance_count: atomic<u32>,
}

@group(1) @binding(0) var<storage, read_write> draw: DrawArguments;
@group(1) @binding(1) var<storage, read_write> instances: array<vec2u>;
// A direct-mapped cache of the cubes that were listed last. One that was evicted is listed again, which does no harm.
@group(1) @binding(2) var<storage, read_write> recent: array<atomic<u32>, RECENT_SLOTS>;

fn list_cube(hit: Hit) {
    // The tag numbers a block of cells from 1, and the slot identifies a cube in that block. Of the slot's 15 bits, the
    // parts of thin cells take six, and a marker takes a code that no part has.
    let bits = select(5u, 3u, IS_THIN);
    let block = vec3u(hit.cell) >> vec3u(bits);
    let blocks = (vec3u(frame.maze_size) >> vec3u(bits)) + 1u;
    let tag = 1u + block.x + blocks.x * (block.y + blocks.y * block.z);
    let within = vec3u(hit.cell) - (block << vec3u(bits));
    let part = select(0u, select(pack_side(hit.side), 2u, hit.kind == HIT_MARKER), IS_THIN);
    let slot = (within.x | ((within.y | ((within.z | (part << bits)) << bits)) << bits)) ^ ((tag * 0x9E3779B1u) >> 17u);
    if atomicExchange(&recent[slot], tag) != tag {
        instances[atomicAdd(&draw.instance_count, 1u)] = pack_hit(hit);
    }
}

@compute @workgroup_size(CULL_WORKGROUP_SIDE, CULL_WORKGROUP_SIDE)
fn cs_main(@builtin(global_invocation_id) invocation: vec3u) {
    frame = uniforms.frame;
    let ray = camera_ray(frame.batch_origin + invocation.xy);
    let span = clip_span(ray);
    if all(invocation.xy < frame.batch_size) && span.start < span.end {
        let hit = first_hit(ray, span);
        if hit.kind != HIT_NONE {
            list_cube(hit);
        }
    }
}
