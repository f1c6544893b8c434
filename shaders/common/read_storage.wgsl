// Reads bit volumes as storage textures. `reads_as_storage` in src/render/gpu/device/software.rs says when and why.

alias Volume = texture_storage_3d<r32uint, read>;

fn read_word(volume: Volume, texel: vec3u) -> u32 {
    return textureLoad(volume, texel).x;
}
