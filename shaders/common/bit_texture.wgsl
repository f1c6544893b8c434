// Where the words of a bit volume lie in its texture. Must match src/render/gpu/maze/bit_texture.rs, which explains
// the layout.

alias Volume = texture_3d<u32>;

fn read_word(volume: Volume, texel: vec3u) -> u32 {
    return textureLoad(volume, texel, 0).x;
}

// Words are numbered, and the numbers are folded into a 3D texture that is 2^FOLD_BITS texels wide and high.
override FOLD_BITS: u32;

// The texel of the 32 cells from x = 32 * column. `shape` is the volume's words per row, rows per layer, and layers.
fn word_texel(shape: vec3u, column: u32, y: u32, z: u32) -> vec3u {
    let stack_bits = select(0u, STACK_BITS, shape.z >= MIN_LAYERS_TO_STACK);
    let stack = z >> stack_bits;
    let layer_in_stack = z & ((1u << stack_bits) - 1u);
    let number = (((stack * shape.x + column) * shape.y + y) << stack_bits) | layer_in_stack;
    let mask = (1u << FOLD_BITS) - 1u;
    return vec3u(number & mask, (number >> FOLD_BITS) & mask, number >> (2u * FOLD_BITS));
}

// The shape of the volume that pack_bricks.wgsl makes from one of this shape.
fn brick_shape(shape: vec3u) -> vec3u {
    return vec3u(8u * shape.x, (shape.y + 3u) >> 2u, (shape.z + 1u) >> 1u);
}
