// What is in a cell, and whether it is in the clip region.

const HIT_NONE = 0u;
const HIT_CUBE = 1u;
// A marked cell holds a marker, which is a smaller cube. A whole solid cell hides its own.
const HIT_MARKER = 2u;

// A visible face: of a box's two faces across `axis`, the one that is turned to the camera.
struct Hit {
    axis: u32,
    kind: u32,
    cell: vec3i,
    // Which part of a thin cell the box is: see `CellPart` in src/scene/shown_solid.rs. It is zero for any other box.
    side: vec3i,
}

fn cube_hit(cell: vec3i, axis: u32, kind: u32) -> Hit {
    return Hit(axis, kind, cell, vec3i(0));
}

fn is_in_maze(cell: vec3i) -> bool {
    return all(vec3u(cell) < vec3u(frame.maze_size));
}

fn is_in_clip_box(cell: vec3i) -> bool {
    return all(vec3u(cell - frame.clip_start) < vec3u(frame.clip_end - frame.clip_start));
}

// Keeps the compiler from fusing or reordering the arithmetic on both sides, as Metal would. That would move cells that
// lie exactly on the clip plane to its other side.
fn rounded(values: vec3f) -> vec3f {
    return bitcast<vec3f>(bitcast<vec3u>(values) ^ vec3u(frame.zero));
}

// Must match `ClipRegion::contains` in src/scene/cut.rs.
fn is_in_clip_region(cell: vec3i) -> bool {
    let is_in_cutaway = HAS_CUTAWAY && all((cell >= frame.cutaway_start) & (cell < frame.cutaway_end));
    let passes_boxes = is_in_clip_box(cell) & !is_in_cutaway;
    if !HAS_PLANE_OR_GROWTH_LIMIT {
        return passes_boxes;
    }
    let terms = rounded(frame.clip_plane.xyz * (vec3f(cell) + 0.5));
    let is_behind_plane = rounded(vec3f(terms.x + terms.y)).x + terms.z <= frame.clip_plane.w;
    // Cells are generated in the lexicographic order of z, y and x.
    let order = sign(cell - frame.growth_limit);
    let is_generated = 4 * order.z + 2 * order.y + order.x < 0;
    return passes_boxes & is_behind_plane & is_generated;
}

// The result is arbitrary for a cell outside the maze.
fn read_bit(volume: Volume, cell: vec3i) -> bool {
    let at = vec3u(cell);
    let word = read_word(volume, word_texel(frame.volume_shape, at.x >> 5u, at.y, at.z));
    return ((word >> (at.x & 31u)) & 1u) != 0u;
}

fn is_solid_unclipped(cell: vec3i) -> bool {
    if SHOW == SHOW_CONFLICTS {
        return read_bit(marks, cell);
    }
    return read_bit(walls, cell) == (SHOW == SHOW_WALLS);
}

fn is_solid(cell: vec3i) -> bool {
    return is_in_clip_region(cell) & is_solid_unclipped(cell);
}

// Whether a solid cell has its part on this side. Must match `ShownSolid::has_part` in src/scene/shown_solid.rs.
fn has_part(cell: vec3i, side: vec3i) -> bool {
    let far_cell = cell + side;
    var result = is_in_maze(far_cell) & is_solid_unclipped(far_cell);
    // The other cells that a plate or a corner touches lie between these two.
    if result && dot(side, side) > 1 {
        for (var axis = 0u; axis < 3u; axis++) {
            let step = side * unit_vector(axis);
            result &= is_solid_unclipped(cell + step) & is_solid_unclipped(far_cell - step);
        }
    }
    return result;
}

fn is_marked(cell: vec3i) -> bool {
    return HAS_MARKS && read_bit(marks, cell);
}

fn unit_vector(axis: u32) -> vec3i {
    return vec3i(vec3u(axis) == vec3u(0u, 1u, 2u));
}

// How far the faces of a solid cell's core lie inside the cell.
fn core_inset() -> f32 {
    return select(0.0, (1.0 - frame.thickness) / 2.0, IS_THIN);
}

// How far the faces of the core or the marker lie inside their cell, for this kind of hit.
fn inset_of(kind: u32) -> f32 {
    return select(core_inset(), MARKER_INSET, kind == HIT_MARKER);
}

struct Box {
    min: vec3f,
    max: vec3f,
}

// The box that was hit, relative to its cell's corner.
fn box_of(hit: Hit) -> Box {
    let low = vec3f(inset_of(hit.kind));
    let high = 1.0 - low;
    if !IS_THIN {
        return Box(low, high);
    }
    let is_before = hit.side < vec3i(0);
    let is_after = hit.side > vec3i(0);
    let box_min = select(select(low, high, is_after), vec3f(0.0), is_before);
    return Box(box_min, select(select(high, low, is_before), vec3f(1.0), is_after));
}
