// The `rays` way to find what a sample sees: step through the bit volume.

fn find_hit(ray: Ray, span: Span, sample_position: vec2u) -> Hit {
    return first_hit(ray, span);
}
