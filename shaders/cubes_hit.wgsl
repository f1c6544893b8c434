// The `cubes` way to find what a sample sees: read what cubes.wgsl drew there.

@group(1) @binding(0) var faces: texture_2d<u32>;

fn find_hit(ray: Ray, span: Span, sample_position: vec2u) -> Hit {
    let face = textureLoad(faces, sample_position, 0).xy;
    return Hit(vec3i(vec3u(face.x, face.x >> 16u, face.y) & vec3u(0xFFFFu)), (face.y >> 16u) & 3u, face.y >> 24u);
}
