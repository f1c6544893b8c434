// Draws the image, by supersampling each pixel. Each renderer supplies its own `find_hit`.

@group(1) @binding(0) var image: texture_storage_2d<rgba8unorm, write>;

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

// Writes sRGB with straight alpha, as a PNG stores it. Samples are averaged premultiplied, which leaves no fringe.
@compute @workgroup_size(BLOCK_SIDE, BLOCK_SIDE)
fn cs_main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) within: vec3u) {
    frame = uniforms.frame;
    let size = frame.region_size / frame.samples;
    let columns = (size.x + BLOCK_SIDE - 1u) / BLOCK_SIDE;
    let block = frame.first_block + group.x;
    let in_region = BLOCK_SIDE * vec2u(block % columns, block / columns) + within.xy;
    if any(in_region >= size) {
        return;
    }
    let first_sample = frame.region_origin + in_region * frame.samples;
    let count = frame.samples * frame.samples;
    var sum = vec4f(0.0);
    var offset = vec2u(0u);
    loop {
        sum += sample_color(first_sample + offset);
        continuing {
            let is_row_done = offset.x + 1u == frame.samples;
            offset = select(vec2u(offset.x + 1u, offset.y), vec2u(0u, offset.y + 1u), is_row_done);
            break if offset.y >= frame.samples;
        }
    }
    let straight = max(sum.rgb, vec3f(1e-9)) / max(sum.a, 1e-3);
    let pixel = first_sample / frame.samples - frame.tile_origin;
    textureStore(image, pixel, vec4f(srgb_from_linear(straight), sum.a / f32(count)));
}
