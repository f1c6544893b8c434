// Packs a hit into two words, as the list of cubes and the visibility buffer hold it. All zeros is HIT_NONE.

fn pack_hit(hit: Hit) -> vec2u {
    let cell = vec3u(hit.cell);
    return vec2u(cell.x | (cell.y << 16u), cell.z | (hit.axis << 16u) | (hit.kind << 24u));
}

fn unpack_hit(words: vec2u) -> Hit {
    let cell = vec3i(vec3u(words.x, words.x >> 16u, words.y) & vec3u(0xFFFFu));
    let axis = (words.y >> 16u) & 3u;
    let kind = words.y >> 24u;
    return Hit(cell, axis, kind);
}
