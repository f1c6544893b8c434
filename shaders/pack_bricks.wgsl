// Packs a volume into bricks of 4x4x2 cells, one word each, with the cell at x, y, z in bit x + 4y + 16z.

// Must match `BricksUniform` in src/render/gpu/maze/bricks.rs.
struct BricksUniform {
    // The layer of bricks that this dispatch starts at.
    first_layer: u32,
    // The volume's words per row, rows per layer, and layers.
    shape: vec3u,
}

@group(0) @binding(0) var<uniform> uniforms: BricksUniform;
@group(0) @binding(1) var cells: Volume;
@group(0) @binding(2) var bricks: texture_storage_3d<r32uint, write>;

// The words of four rows along y. Past the maze's edge they hold anything, but no clip region contains those cells.
fn four_rows(column: u32, y: u32, z: u32) -> vec4u {
    return vec4u(
        read_word(cells, word_texel(uniforms.shape, column, y, z)),
        read_word(cells, word_texel(uniforms.shape, column, y + 1u, z)),
        read_word(cells, word_texel(uniforms.shape, column, y + 2u, z)),
        read_word(cells, word_texel(uniforms.shape, column, y + 3u, z)),
    );
}

// Each invocation turns eight words of 32 cells into the eight bricks that they pass through.
@compute @workgroup_size(BRICKS_WORKGROUP_SIZE)
fn cs_main(@builtin(global_invocation_id) invocation: vec3u) {
    let column = invocation.y;
    let row = invocation.x;
    let layer = invocation.z + uniforms.first_layer;
    let shape = brick_shape(uniforms.shape);
    if row >= shape.y {
        return;
    }
    let upper = four_rows(column, 4u * row, 2u * layer);
    let lower = four_rows(column, 4u * row, 2u * layer + 1u);
    for (var brick = 0u; brick < 8u; brick++) {
        let x = vec4u(4u * brick);
        let upper_nibbles = (upper >> x) & vec4u(15u);
        let lower_nibbles = (lower >> x) & vec4u(15u);
        let rows = (upper_nibbles | (lower_nibbles << vec4u(16u))) << vec4u(0u, 4u, 8u, 12u);
        let word = rows.x | rows.y | rows.z | rows.w;
        textureStore(bricks, word_texel(shape, 8u * column + brick, row, layer), vec4u(word));
    }
}
