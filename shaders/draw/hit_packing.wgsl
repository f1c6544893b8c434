// Packs a hit into two words, as the list of cubes and the visibility buffer hold it. All zeros is HIT_NONE.

// A hit's side in six bits, which are zero for a core. Each component keeps its two lowest.
fn pack_side(side: vec3i) -> u32 {
    return dot(vec3u(side & vec3i(3)), vec3u(1u, 4u, 16u));
}

fn pack_hit(hit: Hit) -> vec2u {
    let cell = vec3u(hit.cell);
    let face = hit.axis | (pack_side(hit.side) << 2u) | (hit.kind << 8u);
    return vec2u(cell.x | (cell.y << 16u), cell.z | (face << 16u));
}

fn unpack_hit(words: vec2u) -> Hit {
    let cell = vec3i(vec3u(words.x, words.x >> 16u, words.y) & vec3u(0xFFFFu));
    let axis = (words.y >> 16u) & 3u;
    // Each pair of bits moves to the top, so that the shift back extends its sign.
    let side = bitcast<vec3i>(vec3u(words.y) << vec3u(12u, 10u, 8u)) >> vec3u(30u);
    return Hit(cell, axis, words.y >> 24u, select(vec3i(0), side, IS_THIN));
}
