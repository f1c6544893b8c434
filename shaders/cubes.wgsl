// Draws each listed cube's exposed faces that are turned to the eye, writing which face each sample sees.

struct Corner {
    @builtin(position) position: vec4f,
    // As the instance, with the face's axis in place of the exposed faces.
    @location(0) @interpolate(flat, either) face: vec2u,
}

@vertex
fn place(@builtin(vertex_index) vertex: u32, @location(0) instance: vec2u) -> Corner {
    let cell = vec3i(vec3u(instance.x, instance.x >> 16u, instance.y) & vec3u(0xFFFFu));
    let inset = select(0.0, MARKER_INSET, instance.y >> 24u == MARKER);
    let axis = vertex / 4u;
    let normal = vec3f(unit(axis));
    let low = vec3f(cell - frame.base) + inset;
    let side = 1.0 - 2.0 * inset;

    let is_perspective = frame.is_perspective == 1u;
    let eye = select(-1e9 * dot(frame.forward, normal), dot(frame.origin - low, normal), is_perspective);
    let is_high = u32(eye > side);
    let is_seen = (eye > side || eye < 0.0) && ((instance.y >> (16u + 2u * axis + is_high)) & 1u) != 0u;

    // A face that is not seen shrinks to a point, which draws nothing.
    let spread = select(0u, vertex, is_seen);
    let corner = normal * f32(is_high) + normal.zxy * f32(spread & 1u) + normal.yzx * f32((spread >> 1u) & 1u);
    let point = low + corner * side - frame.origin;
    let depth = dot(point, frame.forward);
    let w = select(1.0, depth, is_perspective);
    let pixel = vec2f(dot(point, frame.right), -dot(point, frame.up)) / frame.pixel_size;
    let across = (pixel + (frame.centre - frame.tile_origin) * w) * 2.0 / frame.tile_size - w;
    // Nearer is larger, which spends the precision of floats evenly.
    let z = select(0.5 - depth * frame.depth_scale, frame.ray_start, is_perspective);
    return Corner(vec4f(across.x, -across.y, z, w), vec2u(instance.x, (instance.y & 0xFF00FFFFu) | (axis << 16u)));
}

@fragment
fn record(corner: Corner) -> @location(0) vec2u {
    return corner.face;
}
