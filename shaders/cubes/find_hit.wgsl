// How the `cubes` renderer finds what a sample sees: it reads the visibility buffer that draw_faces.wgsl drew.

@group(2) @binding(0) var visibility_buffer: texture_2d<u32>;

fn find_hit(ray: Ray, span: Span, sample_position: vec2u) -> Hit {
    return unpack_hit(textureLoad(visibility_buffer, sample_position - frame.region_origin, 0).xy);
}
