// Merges each 8x8 bundle of rows into one, so that a ray can tell from one byte whether a block of 8x8x8 is empty.

// Its twin is in src/render/blocks.rs.
struct Blocks {
    // The volume's words per row, rows per layer and layers.
    shape: vec3u,
    // The layer of blocks that this dispatch starts at.
    first_layer: u32,
}

@group(0) @binding(0) var<uniform> job: Blocks;
@group(0) @binding(1) var cells: texture_3d<u32>;
@group(0) @binding(2) var blocks: texture_storage_3d<r32uint, write>;

@compute @workgroup_size(32)
fn merge(@builtin(global_invocation_id) invocation: vec3u) {
    let column = invocation.y;
    let block = invocation.xz + vec2u(0u, job.first_layer);
    let shape = block_shape(job.shape);
    if block.x >= shape.y {
        return;
    }
    var word = 0u;
    for (var index = 0u; index < 64u; index++) {
        let row = min(8u * block + vec2u(index % 8u, index / 8u), job.shape.yz - 1u);
        word |= textureLoad(cells, word_texel(job.shape, column, row.x, row.y), 0).x;
    }
    textureStore(blocks, word_texel(shape, column, block.x, block.y), vec4u(word));
}
