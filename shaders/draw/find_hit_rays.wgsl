// How the `rays` renderer finds what a sample sees: it casts a ray through the bit volume.

fn find_hit(ray: Ray, span: Span, sample_position: vec2u) -> Hit {
    return first_hit(ray, span);
}
