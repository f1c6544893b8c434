// The shading of both renderers, in linear light. Start reading at `shade`.
//
// src/render/lighting.rs defines and explains the constants. src/render/cpu/shading.rs is the counterpart on the
// CPU, and its steps have the same names.

// The point of a face that a ray has hit.
struct Surface {
    depth: f32,
    half_side: f32,
    normal: vec3f,
    point: vec3f,
    // The steps toward the face's two nearest edges. Only they, and the corner between them, can affect the point.
    u: vec3i,
    v: vec3i,
    // The distances from the cell's centre toward those two edges, in cells.
    from_centre: vec2f,
    // The distances to the edges, in cells. Those of a thin cell are its core's, with arms and a plate beyond them.
    to_edge: vec2f,
}

// The cubes around the two nearest edges of a face. Each value is 0 or 1.
struct Neighbours {
    // Whether a cube rises in front of the face at each edge.
    rises: vec2f,
    // Whether one rises only at the corner between the edges.
    corner_rises: f32,
    // Whether an arm rises from the core of a thin cell.
    core_rises: f32,
    // Whether the surface goes on flat beyond each edge.
    is_flat: vec2f,
}

// How large the lines on a face are. Lengths are in cells.
struct Lines {
    width: f32,
    // The width of a sample on the face.
    blur: f32,
    // From 1 down to 0 where cells are too small for lines.
    visibility: f32,
}

fn shade(ray: Ray, span: Span, hit: Hit) -> vec3f {
    let surface = surface_of(ray, hit);
    let neighbours = neighbours_of(hit, surface);
    let is_mark = is_marked(hit.cell);
    let ray_length = length(ray.direction);
    let n_dot_v = abs(dot(surface.normal, ray.direction)) / ray_length;

    let from_camera = headlight(n_dot_v, surface.depth * ray_length);
    let occlusion = ambient_occlusion(surface, neighbours);
    let ambient = max(sky_light(hit, surface), DISTANCE_FOG_LIGHT * frame.fog_strength + from_camera);
    var light = directional_light(surface.normal) * occlusion * ambient;
    light += (1.0 - light) * frame.fill_light;
    let is_route = is_on_route(hit);
    var color = select(face_color(hit, vec3i(surface.normal)), frame.route_color.rgb, is_route);
    if is_mark {
        color = mark_color(hit.cell);
    } else {
        color *= shadow_tint(light);
        color *= mix(headlight_tint(from_camera), cue_tint(hit.cell, surface.normal), frame.cue_strength);
        color = select(color, vec3f(dot(color, LUMINANCE_WEIGHTS)), frame.is_grey != 0u);
    }
    light = select(light, mark_glow(light, surface.normal), is_mark || is_route);

    let cells_per_pixel = frame.sample_size * f32(frame.samples) * select(1.0, surface.depth, IS_PERSPECTIVE);
    let lines = line_sizes(cells_per_pixel, n_dot_v);
    if is_mark && all(hit.side == vec3i(0)) {
        color = mix(color, vec3f(1.0), mark_frame(surface, lines));
    }
    color *= light * (1.0 - edge_lines(surface, neighbours, lines));

    if SHOW == SHOW_CONFLICTS {
        return apply_fog(color, depth_fog(surface.depth));
    }
    if IS_THIN {
        let fog = distance_fog(surface.depth * ray_length, is_mark || is_route);
        color = apply_fog(color * fog_tint(fog), fog);
    }
    if IS_SHEET || span.entry == ENTRY_FROM_INSIDE {
        return color;
    }
    return mix(color, distant_color(ray, span, hit.cell), distant_fraction(cells_per_pixel, is_mark));
}

// Lets the nearest marked cell behind a face show through it.
fn apply_xray(ray: Ray, span: Span, hit: Hit, color: vec3f) -> vec3f {
    if is_marked(hit.cell) {
        return color;
    }
    let surface_depth = hit_depth(ray, hit);
    let reach = frame.xray_depth / length(ray.direction);
    let end = min(span.end, surface_depth + reach);
    var mark = cube_hit(hit.cell, hit.axis, HIT_NONE);
    if IS_THIN {
        mark = first_thin_mark(ray, hit.cell, end);
    } else {
        mark = first_mark(ray, mark, end);
    }
    let fade = saturate(1.0 - (hit_depth(ray, mark) - surface_depth) / reach);
    let opacity = XRAY_OPACITY * fade * f32(mark.kind != HIT_NONE);
    return mix(color, xray_color(mark.cell, face_normal(ray, mark.axis)), opacity);
}

// Geometry

// The normal of the face across `axis` that is turned toward the ray.
fn face_normal(ray: Ray, axis: u32) -> vec3f {
    return -sign(ray.direction) * vec3f(unit_vector(axis));
}

fn hit_depth(ray: Ray, hit: Hit) -> f32 {
    let normal = face_normal(ray, hit.axis);
    let box = box_of(hit);
    let on_face = vec3f(hit.cell - frame.base) + select(box.min, box.max, normal > vec3f(0.0));
    return dot((on_face - ray.origin) * ray.inverse_direction, abs(normal));
}

fn surface_of(ray: Ray, hit: Hit) -> Surface {
    let depth = hit_depth(ray, hit);
    let point = ray.origin + ray.direction * depth;
    let from_centre = point - vec3f(hit.cell - frame.base) - 0.5;
    let toward = select(vec3i(-1), vec3i(1), from_centre > vec3f(0.0));
    let u = toward * unit_vector(hit.axis).zxy;
    let v = toward * unit_vector(hit.axis).yzx;
    let half_side = 0.5 - inset_of(hit.kind);
    let along = vec2f(dot(from_centre, vec3f(u)), dot(from_centre, vec3f(v)));
    return Surface(depth, half_side, face_normal(ray, hit.axis), point, u, v, along, abs(half_side - along));
}

fn neighbours_of(hit: Hit, surface: Surface) -> Neighbours {
    let u = surface.u;
    let v = surface.v;
    let normal = vec3i(surface.normal);
    let front = hit.cell + normal;
    // A marker touches no other cube.
    let is_cube = f32(hit.kind != HIT_MARKER);
    let rises = vec2f(vec2(is_solid(front + u), is_solid(front + v))) * is_cube;
    let corner_rises = f32(is_solid(front + u + v)) * is_cube * (1.0 - rises.x) * (1.0 - rises.y);
    if IS_THIN {
        let core_rises = is_solid(front);
        let is_flat = vec2(is_flat_beyond(hit, normal, u, core_rises), is_flat_beyond(hit, normal, v, core_rises));
        return Neighbours(rises, corner_rises, f32(core_rises) * is_cube, vec2f(is_flat) * is_cube);
    }
    let is_flat = vec2f(vec2(is_solid(hit.cell + u), is_solid(hit.cell + v))) * (1.0 - rises) * is_cube;
    return Neighbours(rises, corner_rises, 0.0, is_flat);
}

// Whether a thin cell's surface is flat at the edge of its core that lies in this direction. The edge lies between an
// inner and an outer part, and nothing can rise from the outer one alone.
fn is_flat_beyond(hit: Hit, normal: vec3i, toward: vec3i, core_rises: bool) -> bool {
    let inner = select(hit.side, vec3i(0), toward != vec3i(0));
    return has_part(hit.cell, inner + toward) && !(core_rises && has_part(hit.cell, inner + normal));
}

// A shortest route never passes beside itself, so two of its cells that touch are joined by it.
fn is_on_route(hit: Hit) -> bool {
    return IS_THIN && HAS_ROUTE && read_bit(route, hit.cell) && read_bit(route, hit.cell + hit.side);
}

fn is_cut_away(cell: vec3i) -> bool {
    return is_in_maze(cell) & !is_in_clip_region(cell);
}

// The sum of a point's inverse square distances to the sides of the clip region. Its inverse square root is a smooth
// minimum of the distances, where the true minimum would have a crease.
fn closeness_to_surface(point: vec3f) -> f32 {
    let to_start = point - vec3f(frame.clip_start - frame.base);
    let to_end = vec3f(frame.clip_end - frame.base) - point;
    let gaps = max(min(to_start, to_end), vec3f(MIN_SURFACE_DISTANCE));
    var closeness = dot(1.0 / (gaps * gaps), vec3f(1.0));
    if HAS_PLANE_OR_GROWTH_LIMIT {
        let gap = max(distance_behind_plane(point), MIN_SURFACE_DISTANCE);
        closeness += dot(frame.clip_plane.xyz, frame.clip_plane.xyz) / (gap * gap);
    }
    if HAS_CUTAWAY {
        let before = vec3f(frame.cutaway_start - frame.base) - point;
        let beyond = max(max(before, point - vec3f(frame.cutaway_end - frame.base)), vec3f(0.0));
        closeness += 1.0 / max(dot(beyond, beyond), MIN_SURFACE_DISTANCE * MIN_SURFACE_DISTANCE);
    }
    return closeness;
}

fn is_hollow(cell: vec3i) -> bool {
    return is_in_maze(cell) & read_bit(hollows, cell);
}

// As `closeness_to_surface`, for the nearest lit hollow in each of the six directions.
fn closeness_to_hollows(hit: Hit, surface: Surface) -> f32 {
    const REACH = f32(HOLLOW_LIGHT_REACH);
    // A whole cube's face is lit from the cell that it looks into.
    let cell = hit.cell + vec3i(surface.normal) * i32(!IS_THIN && hit.kind == HIT_CUBE);
    if is_hollow(cell) {
        return 1.0 / (MIN_SURFACE_DISTANCE * MIN_SURFACE_DISTANCE);
    }
    let from_centre = surface.point - vec3f(cell - frame.base) - 0.5;
    var closeness = 0.0;
    for (var direction = 0u; direction < 6u; direction++) {
        let step = unit_vector(direction / 2u) * select(-1, 1, direction % 2u == 1u);
        var gap = REACH;
        for (var steps = i32(HOLLOW_LIGHT_REACH); steps > 0; steps--) {
            let to_other = max(f32(steps) - 0.5 - dot(from_centre, vec3f(step)), MIN_SURFACE_DISTANCE);
            gap = select(gap, to_other, is_hollow(cell + step * steps));
        }
        closeness += 1.0 / (gap * gap) - 1.0 / (REACH * REACH);
    }
    return closeness;
}

// Colours

// Must match `ClassColors::layer` in src/scene/class_colors.rs.
fn layer_color(cell: vec3i) -> vec3f {
    const LAST_STOP = 4u;
    let axis = unit_vector(frame.descent_axis);
    let position = f32(LAST_STOP) * f32(dot(cell, axis)) / f32(max(dot(frame.maze_size, axis) - 1, 1));
    let stop = min(u32(position), LAST_STOP - 1u);
    let srgb = mix(uniforms.layer_colors[stop].rgb, uniforms.layer_colors[stop + 1u].rgb, position - f32(stop));
    return linear_from_srgb(srgb);
}

fn solid_color(cell: vec3i, is_cut: bool) -> vec3f {
    if COLOR_MODE == COLOR_PLAIN {
        return select(frame.wall_color.rgb, frame.cut_color.rgb, is_cut);
    }
    // These colours carry data, so a cut face keeps them.
    if COLOR_MODE == COLOR_BY_LAYER {
        return layer_color(cell);
    }
    let bits = vec3(read_bit(decision_bit_0, cell), read_bit(decision_bit_1, cell), read_bit(decision_bit_2, cell));
    return uniforms.decision_colors[dot(vec3u(bits), vec3u(1u, 2u, 4u))].rgb;
}

// The colour of a face that is not marked. Of a thin cell, only a face on its boundary is cut.
fn face_color(hit: Hit, normal: vec3i) -> vec3f {
    let color = solid_color(hit.cell, is_cut_away(hit.cell + normal));
    if !IS_THIN || dot(hit.side, normal) != 0 {
        return color;
    }
    return mix(color, solid_color(hit.cell, false), min((1.0 - frame.thickness) / (1.0 - CUT_COLOR_FADE_END), 1.0));
}

fn mark_color(cell: vec3i) -> vec3f {
    let is_secondary = HAS_SECONDARY_MARKS && read_bit(secondary_marks, cell);
    let color = select(frame.conflict_color.rgb, frame.secondary_mark_color.rgb, is_secondary);
    return select(color, frame.stranded_color.rgb, HAS_STRANDED && read_bit(stranded, cell));
}

// The colour of a marked face that shows through walls.
fn xray_color(cell: vec3i, normal: vec3f) -> vec3f {
    return mark_color(cell) * (XRAY_AMBIENT + XRAY_DIRECTIONAL * directional_light(normal));
}

// Shadows are cool.
fn shadow_tint(light: f32) -> vec3f {
    return mix(SHADOW_TINT, vec3f(1.0), min(light, 1.0));
}

// The headlight is warm.
fn headlight_tint(light: f32) -> vec3f {
    return mix(vec3f(1.0), HEADLIGHT_TINT, min(light, 1.0));
}

// Fog is cool, unless the colours carry data or are grey.
fn fog_tint(fog: f32) -> vec3f {
    return mix(vec3f(1.0), DISTANCE_FOG_TINT, select(0.0, fog, COLOR_MODE == COLOR_PLAIN && frame.is_grey == 0u));
}

// The orientation cues, which multiply a face's colour from inside: floors are tiled in the colour of their depth,
// ceilings are dark, walls across x are warm and those across y are cool.
fn cue_tint(cell: vec3i, normal: vec3f) -> vec3f {
    let tile = select(1.0, CUE_DARK_TILE, ((cell.x + cell.y) & 1) == 1);
    if COLOR_MODE != COLOR_PLAIN {
        // These colours carry data, so only their lightness changes.
        return vec3f(select(select(1.0, CUE_CEILING_LIGHTNESS, normal.z > 0.0), tile, normal.z < 0.0));
    }
    let floor_or_ceiling = select(CUE_CEILING_TINT, frame.floor_color * tile, normal.z < 0.0);
    return abs(normal.x) * CUE_X_WALL_TINT + abs(normal.y) * CUE_Y_WALL_TINT + abs(normal.z) * floor_or_ceiling;
}

// The background, with the floor of a 2D maze over it where the ray meets that.
fn ground_color(ray: Ray) -> vec3f {
    let box_min = vec3f(frame.clip_start - frame.base);
    let box_max = vec3f(frame.clip_end - frame.base);
    let depth = (box_max.z - ray.origin.z) * ray.inverse_direction.z;
    let offset = ray.direction * depth;
    let point = (ray.origin + offset).xy;
    let is_on_floor = (ray.direction.z > 0.0) & (depth > 0.0) & all((point >= box_min.xy) & (point < box_max.xy));
    let cell = vec2i(floor(clamp(point, box_min.xy, box_max.xy))) + frame.base.xy;
    let tile = select(1.0, CUE_DARK_TILE, ((cell.x + cell.y) & 1) == 1);
    let opacity = select(0.0, frame.ground_opacity / (1.0 + GROUND_FADE * dot(offset, offset)), is_on_floor);
    return mix(frame.background.rgb, GROUND_COLOR * tile, opacity);
}

// Light

// How much of the directional light a face gets.
fn directional_light(normal: vec3f) -> f32 {
    return dot(normal * normal, select(LIGHT_ON_NEGATIVE_FACES, LIGHT_ON_POSITIVE_FACES, normal > vec3f(0.0)));
}

// The fraction of the light that the neighbouring cubes leave to a point.
fn ambient_occlusion(surface: Surface, neighbours: Neighbours) -> f32 {
    let to_next_core = 1.0 - surface.half_side - surface.from_centre;
    let to_own_core = max(surface.from_centre.x, surface.from_centre.y) - surface.half_side;
    let linear = max(1.0 - 2.0 * vec3f(to_next_core, to_own_core), vec3f(0.0));
    let nearness = linear * linear;
    let by_corner = neighbours.corner_rises * nearness.x * nearness.y;
    let occlusion = vec4f(vec3f(neighbours.rises, neighbours.core_rises) * nearness, by_corner);
    let unoccluded = 1.0 - OCCLUSION_STRENGTH * occlusion;
    return unoccluded.x * unoccluded.y * unoccluded.z * unoccluded.w;
}

// The light from outside, which fades with depth beneath the surface.
fn sky_light(hit: Hit, surface: Surface) -> f32 {
    var closeness = closeness_to_surface(surface.point);
    if HAS_HOLLOWS {
        closeness += closeness_to_hollows(hit, surface);
    }
    let light = SKY_LIGHT_MIN + SKY_LIGHT_RANGE * exp(-frame.sky_falloff * inverseSqrt(closeness));
    return select(light, 1.0, SHOW == SHOW_CONFLICTS);
}

// The light from the camera, `distance` cells away.
fn headlight(n_dot_v: f32, distance: f32) -> f32 {
    let attenuation = 1.0 + HEADLIGHT_ATTENUATION * distance * distance;
    return frame.headlight * (HEADLIGHT_AMBIENT + HEADLIGHT_DIFFUSE * n_dot_v) / attenuation;
}

// Marks glow, so that they stand out from the holes that they are in.
fn mark_glow(light: f32, normal: vec3f) -> f32 {
    let unshadowed = select(MARK_UNSHADOWED_FRACTION, 0.0, SHOW == SHOW_CONFLICTS);
    return mix(light, directional_light(normal), unshadowed) * MARK_REFLECTANCE + MARK_EMISSION;
}

// Lines

fn line_sizes(cells_per_pixel: f32, n_dot_v: f32) -> Lines {
    let blur = cells_per_pixel / f32(frame.samples) * inverseSqrt(max(n_dot_v, LINE_BLUR_MIN_COSINE));
    let full_width = frame.line_width * cells_per_pixel;
    let visibility = 1.0 - smoothstep(LINE_FADE_START, LINE_FADE_END, full_width / frame.thickness);
    return Lines(min(EDGE_MAX_WIDTH * frame.thickness, full_width), blur, visibility);
}

// The fraction of a sample of width `blur` that a line covers from `distance` away. This antialiases the line.
fn line_coverage(distance: vec2f, half_width: f32, blur: f32) -> vec2f {
    let start = max(distance - 0.5 * blur, vec2f(-half_width));
    let end = min(distance + 0.5 * blur, vec2f(half_width));
    return max(end - start, vec2f(0.0)) / blur;
}

// How much the lines along a face's edges darken a point.
fn edge_lines(surface: Surface, neighbours: Neighbours, lines: Lines) -> f32 {
    let strengths = mix(vec2f(EDGE_DARKENING), vec2f(FLAT_EDGE_DARKENING), neighbours.is_flat);
    let darkening = line_coverage(surface.to_edge, lines.width, lines.blur) * strengths * lines.visibility;
    return max(darkening.x, darkening.y);
}

// How much a mark's frame whitens a point. The frame tells a marked face from a shadow where there is no colour.
fn mark_frame(surface: Surface, lines: Lines) -> f32 {
    let distance = abs(min(surface.to_edge.x, surface.to_edge.y) - MARK_FRAME_INSET * surface.half_side);
    let coverage = line_coverage(vec2f(distance), MARK_FRAME_HALF_WIDTH * surface.half_side, lines.blur).x;
    return MARK_FRAME_WHITENING * coverage * lines.visibility;
}

// Distance

// Sparse cells cast no shade on each other, so they fade toward the background with their depth in the box instead.
fn depth_fog(depth: f32) -> f32 {
    let half_size = 0.5 * vec3f(frame.clip_end - frame.clip_start);
    let centre_depth = dot(vec3f(frame.clip_start - frame.base) + half_size - frame.origin, frame.forward);
    let half_depth = dot(half_size, abs(frame.forward));
    let near = max(centre_depth - half_depth, frame.ray_start);
    let far = centre_depth + half_depth;
    return FOG_MAX * smoothstep(FOG_START, 1.0, (depth - near) / (far - near));
}

// How much fog lies between the camera and a thin cell.
fn distance_fog(distance: f32, glows: bool) -> f32 {
    let nearest = clamp(frame.origin, vec3f(frame.clip_start - frame.base), vec3f(frame.clip_end - frame.base));
    let start = DISTANCE_FOG_START + length(frame.origin - nearest);
    let clearness = exp(-frame.fog_density * max(distance - start, 0.0));
    return (1.0 - clearness) * select(DISTANCE_FOG_MAX, DISTANCE_FOG_MAX_OF_MARK, glows) * frame.fog_strength;
}

// Blends a colour toward the background.
fn apply_fog(color: vec3f, fog: f32) -> vec3f {
    // A transparent background counts as white. Square roots make the blend about even to the eye.
    let background = frame.background.rgb + (1.0 - frame.background.a);
    let root = mix(sqrt(color), sqrt(background), fog);
    return root * root;
}

// What the maze averages to where its cells are too small to make out. Without it, such a view is noise.
fn distant_color(ray: Ray, span: Span, cell: vec3i) -> vec3f {
    var normal = face_normal(ray, span.entry);
    var is_cut = is_cut_away(cell_at_depth(ray, span.start) + vec3i(normal));
    if HAS_PLANE_OR_GROWTH_LIMIT && span.entry == ENTRY_BY_PLANE {
        normal = normalize(frame.clip_plane.xyz);
        is_cut = true;
    }
    let color = mix(solid_color(cell, false), solid_color(cell, is_cut), DISTANT_CUT_FRACTION);
    return color * directional_light(normal) * DISTANT_LIGHT;
}

// How much of `distant_color` a sample gets.
fn distant_fraction(cells_per_pixel: f32, is_mark: bool) -> f32 {
    let smallness = smoothstep(DISTANT_FADE_START, DISTANT_FADE_END, cells_per_pixel);
    return smallness * select(DISTANT_MAX_FRACTION, DISTANT_MAX_FRACTION_OF_MARK, is_mark) * frame.porosity;
}
