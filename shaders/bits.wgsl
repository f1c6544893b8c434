// Where a bit volume's words lie in its texture. The twin of src/render/bits.rs.

// Words are numbered, and the numbers folded into a 3D texture of this many bits a side.
override FOLD_BITS: u32;

// The texel of the 32 cells from x = 32 * column. `shape` is the volume's words per row and rows per layer.
fn word_texel(shape: vec2u, column: u32, y: u32, z: u32) -> vec3u {
    let number = (z * shape.x + column) * shape.y + y;
    let side = (1u << FOLD_BITS) - 1u;
    return vec3u(number & side, (number >> FOLD_BITS) & side, number >> (2u * FOLD_BITS));
}
