// The one shading of both renderers. All colours are linear. src/drawing/light.rs has its twin for vectors.

// How much of the directional light a face gets. It comes from above, and a little from +y.
fn face_light(normal: vec3f) -> f32 {
    return dot(normal * normal, select(vec3f(0.6, 0.46, 1.0), vec3f(0.42, 0.72, 0.36), normal > vec3f(0.0)));
}

// The twin of `palette::layer` in src/scene/style.rs.
fn layer_color(cell: vec3i) -> vec3f {
    let axis = unit(frame.descent_axis);
    let position = 4.0 * f32(dot(cell, axis)) / f32(max(dot(frame.size, axis) - 1, 1));
    let stop = min(u32(position), 3u);
    return linear_from_srgb(mix(given.layer_colors[stop].rgb, given.layer_colors[stop + 1u].rgb, position - f32(stop)));
}

fn solid_color(cell: vec3i, is_cut: bool) -> vec3f {
    if COLOR == PLAIN {
        return select(frame.wall_color.rgb, frame.cut_color.rgb, is_cut);
    }
    // These colours carry data, so a cut face keeps them.
    if COLOR == BY_LAYER {
        return layer_color(cell);
    }
    let bits = vec3(bit_of(decision_bit_0, cell), bit_of(decision_bit_1, cell), bit_of(decision_bit_2, cell));
    return given.decision_colors[dot(vec3u(bits), vec3u(1u, 2u, 4u))].rgb;
}

// What a face's colour is multiplied by from inside: floors are tiled in the colour of their depth, ceilings are dark,
// walls across x are warm and those across y cool.
fn cue_tint(cell: vec3i, normal: vec3f) -> vec3f {
    let tile = select(1.0, 0.72, ((cell.x + cell.y) & 1) == 1);
    if COLOR != PLAIN {
        // These colours carry data, so only their lightness changes.
        return vec3f(select(select(1.0, 0.55, normal.z > 0.0), tile, normal.z < 0.0));
    }
    let level = select(vec3f(0.5, 0.5, 0.58), frame.floor_color * tile, normal.z < 0.0);
    return abs(normal.x) * vec3f(1.3, 1.06, 0.72) + abs(normal.y) * vec3f(0.8, 1.0, 1.42) + abs(normal.z) * level;
}

fn mark_color(cell: vec3i) -> vec3f {
    let color = select(frame.conflict_color.rgb, frame.changed_color.rgb, HAS_CHANGED && bit_of(changed, cell));
    return select(color, frame.stranded_color.rgb, HAS_STRANDED && bit_of(stranded, cell));
}

fn facing(ray: Ray, axis: u32) -> vec3f {
    return -sign(ray.direction) * vec3f(unit(axis));
}

fn depth_of(ray: Ray, hit: Hit) -> f32 {
    let normal = facing(ray, hit.axis);
    let reach = 0.5 - inset_of(hit.kind);
    return dot((vec3f(hit.cell - frame.base) + 0.5 + reach * normal - ray.origin) * ray.inverse, abs(normal));
}

// About how many cells a point lies beneath the surface of what is shown. The least of its distances would have a crease
// where two are equal.
fn depth_inside(point: vec3f) -> f32 {
    let gaps = max(min(point - vec3f(frame.low - frame.base), vec3f(frame.high - frame.base) - point), vec3f(1e-4));
    var closeness = dot(1.0 / (gaps * gaps), vec3f(1.0));
    if HAS_SLANT {
        let slack = max(plane_slack(point), 1e-4);
        closeness += dot(frame.plane.xyz, frame.plane.xyz) / (slack * slack);
    }
    return inverseSqrt(closeness);
}

// Sparse cells cast no shade on each other, so they fade toward the background with their depth in the box instead.
fn hazed(color: vec3f, t: f32) -> vec3f {
    let half = 0.5 * vec3f(frame.high - frame.low);
    let middle = dot(vec3f(frame.low - frame.base) + half - frame.origin, frame.forward);
    let reach = dot(half, abs(frame.forward));
    let nearest = max(middle - reach, frame.ray_start);
    let paper = frame.background.rgb + (1.0 - frame.background.a);
    let root = mix(sqrt(color), sqrt(paper), 0.85 * smoothstep(0.15, 1.0, (t - nearest) / (middle + reach - nearest)));
    return root * root;
}

// The share of a sample of width `blur` that a line of half width `width` covers, from `distance` away.
fn line_cover(distance: vec2f, width: f32, blur: f32) -> vec2f {
    return max(min(distance + 0.5 * blur, vec2f(width)) - max(distance - 0.5 * blur, vec2f(-width)), vec2f(0.0)) / blur;
}

fn is_cut_away(cell: vec3i) -> bool {
    return all(vec3u(cell) < vec3u(frame.size)) & !is_kept(cell);
}

// What the maze averages to where its cells are too small to make out. Without it, such a view is static.
fn distant_color(ray: Ray, span: Span, cell: vec3i) -> vec3f {
    var normal = facing(ray, span.entry);
    var is_cut = is_cut_away(cell_on(ray, span.start, frame.low, frame.high) + vec3i(normal));
    if HAS_SLANT && span.entry == BY_PLANE {
        normal = normalize(frame.plane.xyz);
        is_cut = true;
    }
    return mix(solid_color(cell, false), solid_color(cell, is_cut), 0.85) * face_light(normal) * 0.64;
}

fn shade(ray: Ray, span: Span, hit: Hit) -> vec3f {
    let normal = facing(ray, hit.axis);
    let t = depth_of(ray, hit);
    let point = ray.origin + ray.direction * t;
    let from_centre = point - vec3f(hit.cell - frame.base) - 0.5;
    let is_marker = hit.kind == MARKER;
    let is_mark = is_marked(hit.cell);
    let front = hit.cell + vec3i(normal);

    // Only the two nearest edges of the face, and the corner between them, can touch this point.
    let toward = select(vec3i(-1), vec3i(1), from_centre > vec3f(0.0));
    let u = toward * unit(hit.axis).zxy;
    let v = toward * unit(hit.axis).yzx;
    let half_side = 0.5 - inset_of(hit.kind);
    let to_edge = max(half_side - vec2f(dot(from_centre, vec3f(u)), dot(from_centre, vec3f(v))), vec2f(0.0));
    let is_cube = f32(!is_marker);
    let rises = vec2f(vec2(is_solid(front + u), is_solid(front + v))) * is_cube;
    let corner_rises = f32(is_solid(front + u + v)) * is_cube * (1.0 - rises.x) * (1.0 - rises.y);
    let goes_on = vec2f(vec2(is_solid(hit.cell + u), is_solid(hit.cell + v))) * (1.0 - rises) * is_cube;

    let nearness = (1.0 - 2.0 * to_edge) * (1.0 - 2.0 * to_edge);
    let open_to = 1.0 - 0.5 * vec3f(rises * nearness, corner_rises * nearness.x * nearness.y);
    let contact = open_to.x * open_to.y * open_to.z;

    // In a maze of a few cells, all of it is near the surface and should be seen.
    let fade = frame.porosity * min(1.7, 0.5 + 0.06 * largest(vec3f(frame.size)));
    let daylight = select(0.015 + 0.985 * exp(-fade * depth_inside(point)), 1.0, SHOW == CONFLICTS);
    let ray_length = length(ray.direction);
    let distance = t * ray_length;
    let squareness = abs(dot(normal, ray.direction)) / ray_length;
    let lamplight = frame.lamp * (0.85 + 0.6 * squareness) / (1.0 + 0.13 * distance * distance);
    var light = face_light(normal) * contact * max(daylight, lamplight);
    var color = solid_color(hit.cell, is_cut_away(front));
    if is_mark {
        color = mark_color(hit.cell);
        // Marks glow, so that they stand out from the holes they are in.
        light = mix(light, face_light(normal), select(0.45, 0.0, SHOW == CONFLICTS)) * 0.85 + 0.15;
    } else {
        // Shadows are cool, and the lamp is warm.
        color *= mix(vec3f(0.74, 0.86, 1.12), vec3f(1.0), min(light, 1.0));
        let warmth = mix(vec3f(1.0), vec3f(1.2, 1.04, 0.8), min(lamplight, 1.0));
        color *= mix(warmth, cue_tint(hit.cell, normal), frame.cue_strength);
    }

    let cells_per_pixel = frame.sample_size * f32(frame.samples) * select(1.0, t, IS_PERSPECTIVE);
    let blur = cells_per_pixel / f32(frame.samples) * inverseSqrt(max(squareness, 0.05));
    let widest = frame.line_width * cells_per_pixel;
    let width = min(0.03, widest);
    let presence = 1.0 - smoothstep(0.1, 0.4, widest);
    let edges = line_cover(to_edge, width, blur) * mix(vec2f(0.7), vec2f(0.28), goes_on) * presence;
    if is_mark {
        // A pale frame tells a marked face from a shadow where there is no colour.
        let frame_line = line_cover(vec2f(abs(min(to_edge.x, to_edge.y) - 0.3 * half_side)), 0.07 * half_side, blur).x;
        color = mix(color, vec3f(1.0), 0.6 * frame_line * presence);
    }
    color *= light * (1.0 - max(edges.x, edges.y));

    if SHOW == CONFLICTS {
        return hazed(color, t);
    }
    if IS_THIN || span.entry == FROM_INSIDE {
        return color;
    }
    let smallness = smoothstep(0.25, 1.3, cells_per_pixel) * select(0.78, 0.2, is_mark) * frame.porosity;
    return mix(color, distant_color(ray, span, hit.cell), smallness);
}

// Lets the nearest marked cell behind a face show through it.
fn with_xray(ray: Ray, span: Span, hit: Hit, color: vec3f) -> vec3f {
    if is_marked(hit.cell) {
        return color;
    }
    let surface = depth_of(ray, hit);
    let reach = frame.xray_depth / length(ray.direction);
    let behind = first_mark(ray, Hit(hit.cell, hit.axis, NOTHING), min(span.end, surface + reach));
    let strength = 0.9 * saturate(1.0 - (depth_of(ray, behind) - surface) / reach) * f32(behind.kind != NOTHING);
    return mix(color, mark_color(behind.cell) * (0.3 + 0.7 * face_light(facing(ray, behind.axis))), strength);
}
