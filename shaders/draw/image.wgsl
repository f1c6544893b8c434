// Draws the image, by supersampling each pixel. Each renderer supplies its own `find_hit`.

// Draws a triangle fan over the maze's silhouette, so that no pixel of bare background is shaded.
@vertex
fn vs_main(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
    let triangle = vertex / 3u;
    let corner = vertex % 3u;
    return uniforms.silhouette[select(triangle + corner, 0u, corner == 0u)];
}

// The colour of one sample, in linear light with premultiplied alpha.
fn sample_color(sample_position: vec2u) -> vec4f {
    let ray = camera_ray(sample_position);
    let span = clip_span(ray);
    var result = frame.background;
    if span.start < span.end {
        let hit = find_hit(ray, span, sample_position);
        if hit.kind != HIT_NONE {
            var color = shade(ray, span, hit);
            if HAS_XRAY {
                color = apply_xray(ray, span, hit, color);
            }
            result = vec4f(saturate(color), 1.0);
        } else if HAS_GROUND {
            result = vec4f(ground_color(ray), result.a);
        }
    }
    return result;
}

// Returns sRGB with straight alpha, as a PNG stores it. Samples are averaged premultiplied, which leaves no fringe.
@fragment
fn fs_main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    frame = uniforms.frame;
    let count = frame.samples * frame.samples;
    var sum = vec4f(0.0);
    var offset = vec2u(0u);
    loop {
        sum += sample_color((vec2u(position.xy) + frame.tile_origin) * frame.samples + offset);
        continuing {
            let is_row_done = offset.x + 1u == frame.samples;
            offset = select(vec2u(offset.x + 1u, offset.y), vec2u(0u, offset.y + 1u), is_row_done);
            break if offset.y >= frame.samples;
        }
    }
    let straight = max(sum.rgb, vec3f(1e-9)) / max(sum.a, 1e-3);
    return vec4f(srgb_from_linear(straight), sum.a / f32(count));
}
