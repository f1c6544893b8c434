// Where a bit volume's words lie in its texture. The twin of src/render/bits.rs.

// Words are numbered, and the numbers folded into a 3D texture of this many bits a side.
override FOLD_BITS: u32;

// The texel of the 32 cells from x = 32 * column. `shape` is the volume's words per row, rows per layer, and layers.
fn word_texel(shape: vec3u, column: u32, y: u32, z: u32) -> vec3u {
    let stack_bits = select(0u, 3u, shape.z >= 64u);
    let number = ((((z >> stack_bits) * shape.x + column) * shape.y + y) << stack_bits) | (z & ((1u << stack_bits) - 1u));
    let side = (1u << FOLD_BITS) - 1u;
    return vec3u(number & side, (number >> FOLD_BITS) & side, number >> (2u * FOLD_BITS));
}

// The shape of the volume that bricks.wgsl makes of one with this shape.
fn brick_shape(shape: vec3u) -> vec3u {
    return vec3u(8u * shape.x, (shape.y + 3u) >> 2u, (shape.z + 1u) >> 1u);
}
