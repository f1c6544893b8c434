// A hit in two words, as the list of cubes and the buffer of faces hold it. Zeros are NOTHING.

fn pack_hit(hit: Hit) -> vec2u {
    let at = vec3u(hit.cell);
    return vec2u(at.x | (at.y << 16u), at.z | (hit.axis << 16u) | (hit.kind << 24u));
}

fn unpack_hit(words: vec2u) -> Hit {
    return Hit(vec3i(vec3u(words.x, words.x >> 16u, words.y) & vec3u(0xFFFFu)), (words.y >> 16u) & 3u, words.y >> 24u);
}
