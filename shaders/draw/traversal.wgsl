// Steps a ray from cell to cell. `t` is the depth along the camera's axis.
//
// Where a ray crosses planes of two axes at the same depth, it crosses that of the lower axis first. Every test here
// keeps to that, so that all ways of finding a face agree on every sample.

struct Ray {
    origin: vec3f,
    direction: vec3f,
    inverse: vec3f,
}

const BY_PLANE = 3u;
const FROM_INSIDE = 4u;
const MISSED = 5u;

// The stretch of a ray that can meet kept cells.
struct Span {
    start: f32,
    end: f32,
    // The axis of the face it enters by, or one of the above.
    entry: u32,
}

// A place within a sample's square that follows no pattern, and so makes no moiré with the cells.
fn scatter(sample_position: vec2u) -> vec2f {
    var mixed = (sample_position.x * 0x9E3779B1u) ^ (sample_position.y * 0x85EBCA6Bu);
    mixed = (mixed ^ (mixed >> 15u)) * 0xC2B2AE35u;
    mixed = (mixed ^ (mixed >> 13u)) * 0x27D4EB2Fu;
    return vec2f(vec2u(mixed >> 22u, (mixed >> 12u) & 1023u)) / 1024.0;
}

// The twin of `View::ray` in src/scene/view.rs.
fn ray_through(sample_position: vec2u) -> Ray {
    let across = (vec2f(sample_position) + select(vec2f(0.5), scatter(sample_position), SCATTERS) - frame.centre) * frame.sample_size;
    let sideways = frame.right * across.x - frame.up * across.y;
    let origin = select(frame.origin + sideways, frame.origin, IS_PERSPECTIVE);
    let wanted = select(frame.forward, frame.forward + sideways, IS_PERSPECTIVE);
    let is_level = abs(wanted) < vec3f(1e-12);
    let direction = select(wanted, vec3f(1e-12), is_level);
    // A ray that lies in a plane between cells is moved off it.
    return Ray(select(origin, origin + 1e-5 + 2e-7 * abs(origin), is_level & (origin == floor(origin))), direction, 1.0 / direction);
}

fn first_axis(depths: vec3f) -> u32 {
    return select(select(2u, 1u, depths.y <= depths.z), 0u, depths.x <= min(depths.y, depths.z));
}

fn last_axis(depths: vec3f) -> u32 {
    return select(select(0u, 1u, depths.y >= depths.x), 2u, depths.z >= max(depths.x, depths.y));
}

// Which of these crossings come before the one across `axis` at depth `t`.
fn precede(depths: vec3f, t: f32, axis: u32) -> vec3<bool> {
    return (depths < vec3f(t)) | ((depths == vec3f(t)) & (vec3u(0u, 1u, 2u) < vec3u(axis)));
}

fn largest(values: vec3f) -> f32 {
    return max(values.x, max(values.y, values.z));
}

fn least(values: vec3f) -> f32 {
    return min(values.x, min(values.y, values.z));
}

// The depths at which a ray crosses a box's near and far planes.
struct Crossings {
    near: vec3f,
    far: vec3f,
}

fn crossings(ray: Ray, low: vec3f, high: vec3f) -> Crossings {
    let to_low = (low - ray.origin) * ray.inverse;
    let to_high = (high - ray.origin) * ray.inverse;
    return Crossings(min(to_low, to_high), max(to_low, to_high));
}

fn cell_crossings(ray: Ray, cell: vec3i, inset: f32) -> Crossings {
    let corner = vec3f(cell - frame.base);
    return crossings(ray, corner + inset, corner + (1.0 - inset));
}

// The axis of the face by which a ray enters a cell's cube, or MISSED.
fn entry_axis(ray: Ray, cell: vec3i, inset: f32) -> u32 {
    let cube = cell_crossings(ray, cell, inset);
    let axis = last_axis(cube.near);
    let t = largest(cube.near);
    return select(MISSED, axis, t > frame.ray_start && !any(precede(cube.far, t, axis)));
}

// How far a point is on the kept side of the oblique plane, times the length of its normal.
fn plane_slack(point: vec3f) -> f32 {
    return frame.plane.w - dot(frame.plane.xyz, vec3f(frame.base)) - dot(frame.plane.xyz, point);
}

// Starts where the cuts end, so that cut-away space costs nothing.
fn kept_span(ray: Ray) -> Span {
    let box = crossings(ray, vec3f(frame.low - frame.base), vec3f(frame.high - frame.base));
    var span = Span(largest(box.near), least(box.far), last_axis(box.near));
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

// The first face where the ray passes from empty space into something, from `first` on and before `end`.
// A ray that starts inside something sees out of it, as it does among cubes whose inner faces are not drawn.
fn march(ray: Ray, first: Hit, end: f32, only_marks: bool) -> Hit {
    let ahead = vec3i(ray.direction > vec3f(0.0));
    let stride = 2 * ahead - 1;
    var hit = Hit(first.cell, first.axis, NOTHING);
    var was_solid = first.kind != NOTHING;
    loop {
        let kept = is_kept(hit.cell);
        var solid = false;
        if only_marks {
            solid = kept & bit_of(marks, hit.cell);
        } else {
            solid = kept & is_material(hit.cell);
            if kept & !solid & is_marked(hit.cell) {
                let axis = entry_axis(ray, hit.cell, MARKER_INSET);
                if axis != MISSED {
                    hit = Hit(hit.cell, axis, MARKER);
                }
            }
        }
        hit.kind = select(hit.kind, CUBE, solid & !was_solid);
        if hit.kind != NOTHING {
            break;
        }
        was_solid = solid;
        let exits = (vec3f(hit.cell + ahead - frame.base) - ray.origin) * ray.inverse;
        hit.axis = first_axis(exits);
        hit.cell += stride * unit(hit.axis);
        if !((least(exits) <= end) & is_in_box(hit.cell)) {
            break;
        }
    }
    return hit;
}

const BRICK = vec3i(4, 4, 2);

fn brick_at(corner: vec3i) -> u32 {
    let at = vec3u(corner) >> vec3u(2u, 2u, 1u);
    return read_word(mark_bricks, word_texel(brick_shape(frame.shape), at.x, at.y, at.z));
}

fn cell_of_bit(corner: vec3i, bit: u32) -> vec3i {
    return corner + vec3i(vec3u(bit & 3u, (bit >> 2u) & 3u, bit >> 4u));
}

// As `march` for marks, a brick at a time. Each turn tries one marked cell of the brick, or steps on if none is left, so
// that neighbouring rays do not wait for each other.
fn leap(ray: Ray, first: Hit, end: f32) -> Hit {
    let ahead = vec3i(ray.direction > vec3f(0.0));
    let stride = 2 * ahead - 1;
    var start = first.cell;
    while first.kind != NOTHING && is_solid(start) {
        start += stride * unit(first_axis(cell_crossings(ray, start, 0.0).far));
    }
    var corner = start & -BRICK;
    var untried = brick_at(corner);
    // The steps from `start` to the nearest cell that the ray passes, above its bit. Cells behind `start` are negative.
    var nearest = 0xFFFFFFFFu;
    loop {
        let bit = firstTrailingBit(untried) & 31u;
        let cell = cell_of_bit(corner, bit);
        let near = (vec3f(cell + 1 - ahead - frame.base) - ray.origin) * ray.inverse;
        let far = (vec3f(cell + ahead - frame.base) - ray.origin) * ray.inverse;
        // Each near plane is crossed before the other axes' far ones.
        let passes = (near.x <= min(far.y, far.z)) & (near.y < far.x) & (near.y <= far.z) & (near.z < min(far.x, far.y));
        let order = (u32(dot(cell - start, stride)) << 5u) | bit;
        nearest = select(nearest, min(nearest, order), (untried != 0u) & passes & is_kept(cell));
        untried &= untried - 1u;
        let exits = (vec3f(corner + BRICK * ahead - frame.base) - ray.origin) * ray.inverse;
        let is_done = untried == 0u;
        if is_done & ((i32(nearest) >= 0) | (least(exits) > end)) {
            break;
        }
        corner += select(vec3i(0), BRICK * stride * unit(first_axis(exits)), is_done);
        untried = select(untried, brick_at(corner), is_done);
    }
    let cell = cell_of_bit(corner, nearest & 31u);
    return Hit(cell, last_axis(cell_crossings(ray, cell, 0.0).near), select(NOTHING, CUBE, i32(nearest) >= 0));
}

fn first_mark(ray: Ray, first: Hit, end: f32) -> Hit {
    if HAS_BRICKS {
        return leap(ray, first, end);
    }
    return march(ray, first, end, true);
}

// The cell that a ray is in when its span starts.
fn first_cell(ray: Ray, span: Span) -> vec3i {
    // Rounding can put the point one cell off.
    let guess = cell_on(ray, span.start, frame.low, frame.high);
    let cube = cell_crossings(ray, guess, 0.0);
    let is_past = precede(cube.far, span.start, span.entry);
    let is_reached = precede(cube.near, span.start, span.entry + 1u);
    let steps = vec3i(is_past) - vec3i(!is_reached);
    return clamp(guess + select(-steps, steps, ray.direction > vec3f(0.0)), frame.low, frame.high - 1);
}

fn first_hit(ray: Ray, span: Span) -> Hit {
    let first = Hit(first_cell(ray, span), min(span.entry, 2u), select(NOTHING, CUBE, span.entry == FROM_INSIDE));
    if SHOW == CONFLICTS {
        return first_mark(ray, first, span.end);
    }
    return march(ray, first, span.end, false);
}
