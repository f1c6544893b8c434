// Reads bit volumes as sampled textures, which every adapter can.

alias Volume = texture_3d<u32>;

fn read_word(volume: Volume, texel: vec3u) -> u32 {
    return textureLoad(volume, texel, 0).x;
}
