// Camera rays, and their intersections with boxes (slab tests). `t` is the depth along the camera's axis.
//
// Where a ray crosses planes of two axes at the same depth, it crosses that of the lower axis first. Every test here
// and in traversal.wgsl keeps to that, so that all ways of finding a face agree on every sample.

struct Ray {
    origin: vec3f,
    direction: vec3f,
    inverse_direction: vec3f,
}

// A ray enters something by a face across axis 0, 1 or 2, or else as these say.
const ENTRY_BY_PLANE = 3u;
const ENTRY_FROM_INSIDE = 4u;
const ENTRY_MISSED = 5u;

// A smaller component of a direction counts as zero, and is replaced by this so that one can divide by it.
const EPSILON = 1e-12;

// The range of depths in which a ray can meet cells of the clip region.
struct Span {
    start: f32,
    end: f32,
    // The axis of the face that the ray enters by, ENTRY_BY_PLANE or ENTRY_FROM_INSIDE.
    entry: u32,
}

// A position within a sample's square, from a hash. It follows no pattern, and so makes no moiré with the cells.
fn jitter(sample_position: vec2u) -> vec2f {
    var hash = (sample_position.x * 0x9E3779B1u) ^ (sample_position.y * 0x85EBCA6Bu);
    hash = (hash ^ (hash >> 15u)) * 0xC2B2AE35u;
    hash = (hash ^ (hash >> 13u)) * 0x27D4EB2Fu;
    return vec2f(vec2u(hash >> 22u, (hash >> 12u) & 1023u)) / 1024.0;
}

// Must match `ViewTransform::ray` in src/scene/layout/view_transform.rs.
fn camera_ray(sample_position: vec2u) -> Ray {
    let within_sample = select(vec2f(0.5), jitter(sample_position), frame.has_jitter != 0u);
    let on_screen = (vec2f(sample_position) + within_sample - frame.centre) * frame.sample_size;
    let sideways = frame.right * on_screen.x - frame.up * on_screen.y;
    let origin = select(frame.origin + sideways, frame.origin, IS_PERSPECTIVE);
    let exact_direction = select(frame.forward, frame.forward + sideways, IS_PERSPECTIVE);
    let is_parallel = abs(exact_direction) < vec3f(EPSILON);
    let direction = select(exact_direction, vec3f(EPSILON), is_parallel);
    // A ray that lies in a plane between cells is moved off it.
    let lies_in_plane = is_parallel & (origin == floor(origin));
    let moved_origin = origin + 1e-5 + 2e-7 * abs(origin);
    return Ray(select(origin, moved_origin, lies_in_plane), direction, 1.0 / direction);
}

// The axis that is crossed first, given the depth of each crossing.
fn first_axis(depths: vec3f) -> u32 {
    return select(select(2u, 1u, depths.y <= depths.z), 0u, depths.x <= min(depths.y, depths.z));
}

// The axis that is crossed last, given the depth of each crossing.
fn last_axis(depths: vec3f) -> u32 {
    return select(select(0u, 1u, depths.y >= depths.x), 2u, depths.z >= max(depths.x, depths.y));
}

// Which of these crossings come before the one across `axis` at depth `t`.
fn precede(depths: vec3f, t: f32, axis: u32) -> vec3<bool> {
    return (depths < vec3f(t)) | ((depths == vec3f(t)) & (vec3u(0u, 1u, 2u) < vec3u(axis)));
}

fn max_element(values: vec3f) -> f32 {
    return max(values.x, max(values.y, values.z));
}

fn min_element(values: vec3f) -> f32 {
    return min(values.x, min(values.y, values.z));
}

// The depths at which a ray crosses the three planes through a corner of the grid.
fn grid_crossings(ray: Ray, corner: vec3i) -> vec3f {
    return (vec3f(corner - frame.base) - ray.origin) * ray.inverse_direction;
}

// The depths at which a ray crosses a box's near and far planes.
struct Crossings {
    near: vec3f,
    far: vec3f,
}

fn box_crossings(ray: Ray, box_min: vec3f, box_max: vec3f) -> Crossings {
    let to_min = (box_min - ray.origin) * ray.inverse_direction;
    let to_max = (box_max - ray.origin) * ray.inverse_direction;
    return Crossings(min(to_min, to_max), max(to_min, to_max));
}

fn cell_crossings(ray: Ray, cell: vec3i, inset: f32) -> Crossings {
    let corner = vec3f(cell - frame.base);
    return box_crossings(ray, corner + inset, corner + (1.0 - inset));
}

// The crossings of the box that a hit names.
fn hit_crossings(ray: Ray, hit: Hit) -> Crossings {
    let corner = vec3f(hit.cell - frame.base);
    let box = box_of(hit);
    return box_crossings(ray, corner + box.min, corner + box.max);
}

// The axis of the face by which a ray enters a box, or ENTRY_MISSED.
fn entry_axis(box: Crossings) -> u32 {
    let axis = last_axis(box.near);
    let t = max_element(box.near);
    return select(ENTRY_MISSED, axis, t > frame.ray_start && !any(precede(box.far, t, axis)));
}

// How far a point lies on the shown side of the clip plane, times the length of the plane's normal.
fn distance_behind_plane(point: vec3f) -> f32 {
    let normal = frame.clip_plane.xyz;
    return frame.clip_plane.w - dot(normal, vec3f(frame.base)) - dot(normal, point);
}

// The part of a ray that lies in the clip region. Traversal starts there, so space that is cut away costs nothing.
fn clip_span(ray: Ray) -> Span {
    let box = box_crossings(ray, vec3f(frame.clip_start - frame.base), vec3f(frame.clip_end - frame.base));
    var span = Span(max_element(box.near), min_element(box.far), last_axis(box.near));
    if HAS_PLANE_OR_GROWTH_LIMIT {
        // The plane clips cells by their centres, so a corner may reach past it.
        let margin = 0.6 * dot(abs(frame.clip_plane.xyz), vec3f(1.0));
        let gap = distance_behind_plane(ray.origin) + margin;
        let rate = dot(frame.clip_plane.xyz, ray.direction);
        let crossing = gap / select(rate, EPSILON, abs(rate) < EPSILON);
        let is_leaving = rate > -EPSILON;
        span.end = select(span.end, min(span.end, crossing), is_leaving);
        if !is_leaving & (crossing > span.start) {
            span = Span(crossing, span.end, ENTRY_BY_PLANE);
        }
    }
    if span.start < frame.ray_start {
        span = Span(frame.ray_start, span.end, ENTRY_FROM_INSIDE);
    }
    if HAS_CUTAWAY {
        let hole = box_crossings(ray, vec3f(frame.cutaway_start - frame.base), vec3f(frame.cutaway_end - frame.base));
        if max_element(hole.near) <= span.start && span.start < min_element(hole.far) {
            span = Span(min_element(hole.far), span.end, first_axis(hole.far));
        }
    }
    return span;
}

// The cell of the clip box that is nearest to the ray's point at depth `t`.
fn cell_at_depth(ray: Ray, t: f32) -> vec3i {
    let cell = vec3i(floor(ray.origin + ray.direction * t)) + frame.base;
    return clamp(cell, frame.clip_start, frame.clip_end - 1);
}
