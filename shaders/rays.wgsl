// The `rays` way to find what a sample sees: step through the bit volume.

fn find_hit(ray: Ray, span: Span, sample_position: vec2u) -> Hit {
    let first = cell_on(ray, span.start, frame.low, frame.high);
    return march(ray, Hit(first, min(span.entry, 2u), select(NOTHING, CUBE, span.entry == FROM_INSIDE)), span.end, SHOW == CONFLICTS);
}
