// Finds the first face that a ray hits, by a DDA traversal of the cells (Amanatides and Woo). Marks are sparse, so they
// can also be found by a traversal of bricks, which passes several cells in one step.

// The first face where the ray passes from empty space into something, from the cell `first` on and before depth `end`.
// A ray that starts inside something sees out of it, as it does among cubes whose inner faces are not drawn.
fn traverse_cells(ray: Ray, first: Hit, end: f32, only_marks: bool) -> Hit {
    let exit_corner = vec3i(ray.direction > vec3f(0.0));
    let stride = 2 * exit_corner - 1;
    var hit = cube_hit(first.cell, first.axis, HIT_NONE);
    var was_solid = first.kind != HIT_NONE;
    loop {
        let is_shown = is_in_clip_region(hit.cell);
        var solid = false;
        if only_marks {
            solid = is_shown & read_bit(marks, hit.cell);
        } else {
            solid = is_shown & is_solid_unclipped(hit.cell);
            if is_shown & !solid & is_marked(hit.cell) {
                let axis = entry_axis(cell_crossings(ray, hit.cell, MARKER_INSET));
                if axis != ENTRY_MISSED {
                    hit = cube_hit(hit.cell, axis, HIT_MARKER);
                }
            }
        }
        hit.kind = select(hit.kind, HIT_CUBE, solid & !was_solid);
        if hit.kind != HIT_NONE {
            break;
        }
        was_solid = solid;
        let exits = grid_crossings(ray, hit.cell + exit_corner);
        hit.axis = first_axis(exits);
        hit.cell += stride * unit_vector(hit.axis);
        if !((min_element(exits) <= end) & is_in_clip_box(hit.cell)) {
            break;
        }
    }
    return hit;
}

// The size of a brick in cells. pack_bricks.wgsl describes its bits.
const BRICK_SIZE = vec3i(4, 4, 2);

// The marks of the brick whose first cell is `corner`.
fn read_brick(corner: vec3i) -> u32 {
    let at = vec3u(corner) >> vec3u(2u, 2u, 1u);
    return read_word(mark_bricks, word_texel(brick_shape(frame.volume_shape), at.x, at.y, at.z));
}

fn cell_of_bit(corner: vec3i, bit: u32) -> vec3i {
    return corner + vec3i(vec3u(bit & 3u, (bit >> 2u) & 3u, bit >> 4u));
}

// Whether a ray passes through a cell: it does if it crosses each near plane before the other axes' far planes.
fn passes_through(ray: Ray, cell: vec3i, exit_corner: vec3i) -> bool {
    let near = grid_crossings(ray, cell + 1 - exit_corner);
    let far = grid_crossings(ray, cell + exit_corner);
    return (near.x <= min(far.y, far.z)) & (near.y < far.x) & (near.y <= far.z) & (near.z < min(far.x, far.y));
}

// Finds the mark that `traverse_cells` would, a brick at a time. Each iteration tests one marked cell of the brick, or
// moves on if none is left, so that neighbouring rays do not wait for each other.
fn traverse_bricks(ray: Ray, first: Hit, end: f32) -> Hit {
    let exit_corner = vec3i(ray.direction > vec3f(0.0));
    let stride = 2 * exit_corner - 1;
    var start = first.cell;
    while first.kind != HIT_NONE && is_solid(start) {
        start += stride * unit_vector(first_axis(cell_crossings(ray, start, 0.0).far));
    }
    var corner = start & -BRICK_SIZE;
    var untested = read_brick(corner);
    // The smallest key of a cell that the ray passes through. A key has the cell's bit in its low five bits, and its
    // steps from `start` above those, so it is negative as an i32 for a cell behind `start`.
    var nearest = 0xFFFFFFFFu;
    loop {
        let bit = firstTrailingBit(untested) & 31u;
        let cell = cell_of_bit(corner, bit);
        let key = (u32(dot(cell - start, stride)) << 5u) | bit;
        let is_hit = (untested != 0u) & passes_through(ray, cell, exit_corner) & is_in_clip_region(cell);
        nearest = select(nearest, min(nearest, key), is_hit);
        untested &= untested - 1u;
        let exits = grid_crossings(ray, corner + BRICK_SIZE * exit_corner);
        let is_brick_done = untested == 0u;
        if is_brick_done & ((i32(nearest) >= 0) | (min_element(exits) > end)) {
            break;
        }
        corner += select(vec3i(0), BRICK_SIZE * stride * unit_vector(first_axis(exits)), is_brick_done);
        untested = select(untested, read_brick(corner), is_brick_done);
    }
    let cell = cell_of_bit(corner, nearest & 31u);
    let axis = last_axis(cell_crossings(ray, cell, 0.0).near);
    return cube_hit(cell, axis, select(HIT_NONE, HIT_CUBE, i32(nearest) >= 0));
}

fn first_mark(ray: Ray, first: Hit, end: f32) -> Hit {
    if HAS_BRICKS {
        return traverse_bricks(ray, first, end);
    }
    return traverse_cells(ray, first, end, true);
}

// The cell that a ray is in when its span starts.
fn first_cell(ray: Ray, span: Span) -> vec3i {
    // Rounding can put the point one cell off.
    let guess = cell_at_depth(ray, span.start);
    let cube = cell_crossings(ray, guess, 0.0);
    let is_past = precede(cube.far, span.start, span.entry);
    let is_reached = precede(cube.near, span.start, span.entry + 1u);
    let steps = vec3i(is_past) - vec3i(!is_reached);
    return clamp(guess + select(-steps, steps, ray.direction > vec3f(0.0)), frame.clip_start, frame.clip_end - 1);
}

// The face that a ray shows. src/render/cpu/traversal.rs is the counterpart on the CPU.
fn first_hit(ray: Ray, span: Span) -> Hit {
    if IS_THIN {
        return first_thin_hit(ray, span);
    }
    // A ray from inside counts as coming from a solid cell, so that it does not hit the cell that it starts in.
    let kind = select(HIT_NONE, HIT_CUBE, span.entry == ENTRY_FROM_INSIDE);
    let first = cube_hit(first_cell(ray, span), min(span.entry, 2u), kind);
    if SHOW == SHOW_CONFLICTS {
        return first_mark(ray, first, span.end);
    }
    return traverse_cells(ray, first, span.end, false);
}
