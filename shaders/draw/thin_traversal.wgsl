// Finds the first face that a ray hits among thin cells. src/render/cpu/thin_traversal.rs is the counterpart on the
// CPU, and explains the two traversals.

// A hit, and its depth; or no hit, and the depth at which the search ended.
struct HitAtDepth {
    hit: Hit,
    depth: f32,
}

fn first_thin_hit(ray: Ray, span: Span) -> Hit {
    let first = first_cell(ray, span);
    return find_marker_or_cut_face(ray, span, first, traverse_cores(ray, span, first));
}

// The corner by which a ray approaches a cube whose faces lie `inset` inside the cell at the origin.
fn near_corner(ray: Ray, inset: f32) -> vec3f {
    return select(vec3f(inset), vec3f(1.0 - inset), ray.direction < vec3f(0.0));
}

// The corner that is opposite `near_corner`.
fn far_corner(ray: Ray, inset: f32) -> vec3f {
    return select(vec3f(1.0 - inset), vec3f(inset), ray.direction < vec3f(0.0));
}

// The depths at which a ray crosses the three planes through a point of a cell.
fn crossings_in(ray: Ray, cell: vec3i, point: vec3f) -> vec3f {
    return (vec3f(cell - frame.base) + point - ray.origin) * ray.inverse_direction;
}

fn stride_of(ray: Ray) -> vec3i {
    return select(vec3i(1), vec3i(-1), ray.direction < vec3f(0.0));
}

// The first face in a near plane of the cores.
fn traverse_cores(ray: Ray, span: Span, first: vec3i) -> HitAtDepth {
    let stride = stride_of(ray);
    let core_near = near_corner(ray, core_inset());
    let core_far = far_corner(ray, core_inset());
    let may_start_in_solid = (span.entry == ENTRY_FROM_INSIDE) & is_solid_unclipped(first);

    // Along each axis, this is the last cell whose core's near plane the ray has crossed.
    var cell = first - stride * vec3i(!precede(crossings_in(ray, first, core_near), span.start, span.entry));
    var result = HitAtDepth(cube_hit(first, 0u, HIT_NONE), span.end);
    loop {
        let crossings = crossings_in(ray, cell + stride, core_near);
        let depth = min_element(crossings);
        if !(depth < span.end) {
            break;
        }
        let axis = first_axis(crossings);
        let step = stride * unit_vector(axis);
        cell += step;

        let ahead = stride * vec3i(precede(crossings_in(ray, cell, core_far), depth, axis));
        if (is_in_maze(cell) & is_solid_unclipped(cell)) && has_part(cell, ahead) {
            // Past the middle of a gap, the part belongs to the next cell.
            let to_owner = stride * vec3i(precede(crossings_in(ray, cell, far_corner(ray, 0.0)), depth, axis));
            let hit = Hit(axis, HIT_CUBE, cell + to_owner, ahead - 2 * to_owner);
            // A ray that starts inside something sees out of it.
            if is_in_clip_region(hit.cell) && !(may_start_in_solid && has_part(hit.cell, hit.side - step)) {
                result = HitAtDepth(hit, depth);
                break;
            }
        }
    }
    return result;
}

// The first marker or cut face in front of what `traverse_cores` has found, or else that.
fn find_marker_or_cut_face(ray: Ray, span: Span, first: vec3i, behind: HitAtDepth) -> Hit {
    let exit_corner = vec3i(ray.direction > vec3f(0.0));
    var result = behind.hit;
    var was_kept = span.entry == ENTRY_FROM_INSIDE;
    var cell = first;
    loop {
        let is_kept = is_in_clip_region(cell);
        if is_kept & !was_kept & is_solid_unclipped(cell) {
            let face = entry_face(ray, cell);
            if has_part(cell, face.side) {
                result = face;
                break;
            }
        }
        was_kept = is_kept;
        if is_kept & is_marked(cell) {
            let marker = cell_crossings(ray, cell, MARKER_INSET);
            let axis = entry_axis(marker);
            if (axis != ENTRY_MISSED) & (max_element(marker.near) < behind.depth) {
                result = cube_hit(cell, axis, HIT_MARKER);
                break;
            }
        }
        let exits = grid_crossings(ray, cell + exit_corner);
        cell += (2 * exit_corner - 1) * unit_vector(first_axis(exits));
        if !((min_element(exits) < behind.depth) & is_in_clip_box(cell)) {
            break;
        }
    }
    return result;
}

// The face of the part by which a ray enters a cell.
fn entry_face(ray: Ray, cell: vec3i) -> Hit {
    let near = cell_crossings(ray, cell, 0.0).near;
    let axis = last_axis(near);
    let core = cell_crossings(ray, cell, core_inset());
    let has_reached_core = precede(core.near, max_element(near), axis);
    let has_passed_core = precede(core.far, max_element(near), axis);
    return Hit(axis, HIT_CUBE, cell, stride_of(ray) * (vec3i(has_reached_core) + vec3i(has_passed_core) - 1));
}

// As `first_mark`, where a marked cell is as large as its core or its marker.
fn first_thin_mark(ray: Ray, first: vec3i, end: f32) -> Hit {
    let exit_corner = vec3i(ray.direction > vec3f(0.0));
    let kind = select(HIT_CUBE, HIT_MARKER, core_inset() > MARKER_INSET);
    var hit = cube_hit(first, 0u, HIT_NONE);
    loop {
        if is_in_clip_region(hit.cell) & read_bit(marks, hit.cell) {
            let axis = entry_axis(cell_crossings(ray, hit.cell, inset_of(kind)));
            if axis != ENTRY_MISSED {
                hit = cube_hit(hit.cell, axis, kind);
                break;
            }
        }
        let exits = grid_crossings(ray, hit.cell + exit_corner);
        hit.cell += (2 * exit_corner - 1) * unit_vector(first_axis(exits));
        if !((min_element(exits) < end) & is_in_clip_box(hit.cell)) {
            break;
        }
    }
    return hit;
}
