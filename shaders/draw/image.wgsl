// Makes each pixel from its samples. A renderer supplies `find_hit`.

// A fan over the maze's outline, so that no pixel of bare background is shaded.
@vertex
fn cover_maze(@builtin(vertex_index) vertex: u32) -> Corner {
    frame = given.frame;
    return with_frame(given.outline[select(vertex / 3u + vertex % 3u, 0u, vertex % 3u == 0u)]);
}

// Gives sRGB with straight alpha, as a PNG stores it. Samples are averaged premultiplied, which leaves no fringe.
@fragment
fn paint(corner: Corner) -> @location(0) vec4f {
    take_frame(corner);
    let count = frame.samples * frame.samples;
    var sum = vec4f(0.0);
    var within = vec2u(0u);
    loop {
        let sample_position = (vec2u(corner.position.xy) + frame.tile_origin) * frame.samples + within;
        let ray = ray_through(sample_position);
        let span = kept_span(ray);
        var seen = frame.background;
        if span.start < span.end {
            let hit = find_hit(ray, span, sample_position);
            if hit.kind != NOTHING {
                var color = shade(ray, span, hit);
                if HAS_XRAY {
                    color = with_xray(ray, span, hit, color);
                }
                seen = vec4f(saturate(color), 1.0);
            }
        }
        sum += seen;
        continuing {
            within = select(vec2u(within.x + 1u, within.y), vec2u(0u, within.y + 1u), within.x + 1u == frame.samples);
            break if within.y >= frame.samples;
        }
    }
    return vec4f(srgb_from_linear(max(sum.rgb, vec3f(1e-9)) / max(sum.a, 1e-3)), sum.a / f32(count));
}
