// What is in a cell, and whether it is in the clip region.

const HIT_NONE = 0u;
const HIT_CUBE = 1u;
// A marked cell that is not solid is drawn as a marker, which is a smaller cube.
const HIT_MARKER = 2u;

// A visible face: of the cell's two faces across `axis`, the one that is turned to the camera.
struct Hit {
    cell: vec3i,
    axis: u32,
    kind: u32,
}

fn is_in_clip_box(cell: vec3i) -> bool {
    return all(vec3u(cell - frame.clip_start) < vec3u(frame.clip_end - frame.clip_start));
}

// Must match `ClipRegion::contains` in src/scene/cut.rs.
fn is_in_clip_region(cell: vec3i) -> bool {
    if !HAS_PLANE_OR_GROWTH_LIMIT {
        return is_in_clip_box(cell);
    }
    let centre = vec3f(cell) + 0.5;
    let plane = frame.clip_plane;
    let is_behind_plane = plane.x * centre.x + plane.y * centre.y + plane.z * centre.z <= plane.w;
    // Cells are generated in the lexicographic order of z, y and x.
    let order = sign(cell - frame.growth_limit);
    let is_generated = 4 * order.z + 2 * order.y + order.x < 0;
    return is_in_clip_box(cell) & is_behind_plane & is_generated;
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

fn is_marked(cell: vec3i) -> bool {
    return HAS_MARKS && read_bit(marks, cell);
}

fn unit_vector(axis: u32) -> vec3i {
    return vec3i(vec3u(axis) == vec3u(0u, 1u, 2u));
}

// How far the faces of this kind of hit lie inside their cell.
fn inset_of(kind: u32) -> f32 {
    return select(0.0, MARKER_INSET, kind == HIT_MARKER);
}
