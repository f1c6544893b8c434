// Packs a hit into two words, as the visibility buffer holds it. All zeros is HIT_NONE.

// A hit's side in six bits, which are zero for a core. Each component keeps its two lowest.
fn pack_side(side: vec3i) -> u32 {
    return dot(vec3u(side & vec3i(3)), vec3u(1u, 4u, 16u));
}

fn unpack_side(bits: u32) -> vec3i {
    // Each pair of bits moves to the top, so that the shift back extends its sign.
    return select(vec3i(0), bitcast<vec3i>(vec3u(bits) << vec3u(30u, 28u, 26u)) >> vec3u(30u), IS_THIN);
}

fn pack_hit(hit: Hit) -> vec2u {
    let cell = vec3u(hit.cell);
    let face = hit.axis | (pack_side(hit.side) << 2u) | (hit.kind << 8u);
    return vec2u(cell.x | (cell.y << 16u), cell.z | (face << 16u));
}

fn unpack_hit(words: vec2u) -> Hit {
    let cell = vec3i(vec3u(words.x, words.x >> 16u, words.y) & vec3u(0xFFFFu));
    let axis = (words.y >> 16u) & 3u;
    return Hit(axis, words.y >> 24u, cell, unpack_side(words.y >> 18u));
}
