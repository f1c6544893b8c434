// The `cubes` way to find what a sample sees: read what cubes.wgsl drew there.

@group(1) @binding(0) var faces: texture_2d<u32>;

fn find_hit(ray: Ray, span: Span, sample_position: vec2u) -> Hit {
    return unpack_hit(textureLoad(faces, sample_position - frame.piece_origin, 0).xy);
}
