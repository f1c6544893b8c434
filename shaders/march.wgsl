// Steps a ray from cell to cell. `t` is the depth along the camera's axis.

struct Ray {
    origin: vec3f,
    direction: vec3f,
    inverse: vec3f,
}

const BY_PLANE = 3u;
const FROM_INSIDE = 4u;

// The stretch of a ray that can meet kept cells.
struct Span {
    start: f32,
    end: f32,
    // The axis of the face it enters by, or one of the above.
    entry: u32,
}

// The twin of `View::ray` in src/scene/view.rs.
fn ray_through(pixel: vec2f) -> Ray {
    let across = (pixel - frame.centre) * frame.pixel_size;
    let sideways = frame.right * across.x - frame.up * across.y;
    let perspective = f32(frame.is_perspective);
    var direction = frame.forward + sideways * perspective;
    direction = select(direction, vec3f(1e-12), abs(direction) < vec3f(1e-12));
    return Ray(frame.origin + sideways * (1.0 - perspective), direction, 1.0 / direction);
}

fn largest_axis(values: vec3f) -> u32 {
    return select(select(2u, 1u, values.y >= values.z), 0u, values.x >= max(values.y, values.z));
}

fn largest(values: vec3f) -> f32 {
    return max(values.x, max(values.y, values.z));
}

fn least(values: vec3f) -> f32 {
    return min(values.x, min(values.y, values.z));
}

fn span_of_box(ray: Ray, low: vec3f, high: vec3f) -> Span {
    let to_low = (low - ray.origin) * ray.inverse;
    let to_high = (high - ray.origin) * ray.inverse;
    let near = min(to_low, to_high);
    return Span(largest(near), least(max(to_low, to_high)), largest_axis(near));
}

// How far a point is on the kept side of the oblique plane, times the length of its normal.
fn plane_slack(point: vec3f) -> f32 {
    return frame.plane.w - dot(frame.plane.xyz, vec3f(frame.base)) - dot(frame.plane.xyz, point);
}

// Starts where the cuts end, so that cut-away space costs nothing.
fn kept_span(ray: Ray) -> Span {
    var span = span_of_box(ray, vec3f(frame.low - frame.base), vec3f(frame.high - frame.base));
    if HAS_SLANT {
        // A kept cell's corner reaches past the plane.
        let slack = plane_slack(ray.origin) + 0.6 * dot(abs(frame.plane.xyz), vec3f(1.0));
        let rate = dot(frame.plane.xyz, ray.direction);
        let crossing = slack / select(rate, 1e-12, abs(rate) < 1e-12);
        if rate > -1e-12 {
            span.end = min(span.end, crossing);
        } else if crossing > span.start {
            span = Span(crossing, span.end, BY_PLANE);
        }
    }
    if span.start < frame.ray_start {
        span = Span(frame.ray_start, span.end, FROM_INSIDE);
    }
    return span;
}

fn cell_on(ray: Ray, t: f32, low: vec3i, high: vec3i) -> vec3i {
    return clamp(vec3i(floor(ray.origin + ray.direction * t)) + frame.base, low, high - 1);
}

fn is_block_empty(cell: vec3i) -> bool {
    let at = vec3u(cell);
    let texel = word_texel(block_shape(frame.shape), at.x >> 5u, at.y >> 3u, at.z >> 3u);
    return ((textureLoad(mark_blocks, texel, 0).x >> (at.x & 24u)) & 255u) == 0u;
}

// The first face where the ray passes from empty space into something, from `first` on and before `end`.
// A ray that starts inside something sees out of it, as it does among cubes whose inner faces are not drawn.
fn march(ray: Ray, first: Hit, end: f32, only_marks: bool) -> Hit {
    let ahead = vec3i(ray.direction > vec3f(0.0));
    let stride = 2 * ahead - 1;
    let skips_blocks = HAS_BLOCKS && only_marks;
    var hit = Hit(first.cell, first.axis, NOTHING);
    var was_solid = first.kind != NOTHING;
    var is_going = true;
    loop {
        while skips_blocks && is_going && is_block_empty(hit.cell) {
            let corner = hit.cell & vec3i(~7);
            let exits = (vec3f(corner + 8 * ahead - frame.base) - ray.origin) * ray.inverse;
            hit.axis = largest_axis(-exits);
            let leaving = unit(hit.axis);
            hit.cell = select(cell_on(ray, least(exits), corner, corner + 8), corner + 9 * ahead - 1, leaving == vec3i(1));
            was_solid = false;
            is_going = least(exits) < end && is_in_box(hit.cell);
        }
        for (var count = 0u; is_going && (!skips_blocks || count < 16u); count++) {
            let kept = is_kept(hit.cell);
            var solid = false;
            if only_marks {
                solid = kept & bit_of(marks, hit.cell);
            } else {
                solid = kept & is_material(hit.cell);
                if kept & !solid & is_marked(hit.cell) {
                    let corner = vec3f(hit.cell - frame.base);
                    let marker = span_of_box(ray, corner + MARKER_INSET, corner + (1.0 - MARKER_INSET));
                    if marker.start < marker.end && marker.start > frame.ray_start {
                        hit = Hit(hit.cell, marker.entry, MARKER);
                    }
                }
            }
            hit.kind = select(hit.kind, CUBE, solid & !was_solid);
            if hit.kind != NOTHING {
                is_going = false;
                break;
            }
            was_solid = solid;
            let exits = (vec3f(hit.cell + ahead - frame.base) - ray.origin) * ray.inverse;
            hit.axis = largest_axis(-exits);
            hit.cell += stride * unit(hit.axis);
            is_going = (least(exits) < end) & is_in_box(hit.cell);
        }
        if !skips_blocks || !is_going {
            break;
        }
    }
    return hit;
}
