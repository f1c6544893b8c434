// What is in a cell, and whether the cuts keep it.

const NOTHING = 0u;
const CUBE = 1u;
// A marked cell that is not solid is drawn as a smaller cube.
const MARKER = 2u;
const MARKER_INSET = 0.24;

// A face that can be seen: the one across `axis` that is turned to the eye.
struct Hit {
    cell: vec3i,
    axis: u32,
    kind: u32,
}

fn is_in_box(cell: vec3i) -> bool {
    return all(vec3u(cell - frame.low) < vec3u(frame.high - frame.low));
}

// The twin of `Kept::contains` in src/scene/cut.rs.
fn is_kept(cell: vec3i) -> bool {
    if !HAS_SLANT {
        return is_in_box(cell);
    }
    let centre = vec3f(cell) + 0.5;
    let order = sign(cell - frame.frontier);
    return is_in_box(cell)
        & (frame.plane.x * centre.x + frame.plane.y * centre.y + frame.plane.z * centre.z <= frame.plane.w)
        & (4 * order.z + 2 * order.y + order.x < 0);
}

// Any value at all outside the maze.
fn bit_of(volume: Volume, cell: vec3i) -> bool {
    let at = vec3u(cell);
    return ((read_word(volume, word_texel(frame.shape, at.x >> 5u, at.y, at.z)) >> (at.x & 31u)) & 1u) != 0u;
}

// Whatever the cuts say.
fn is_material(cell: vec3i) -> bool {
    if SHOW == CONFLICTS {
        return bit_of(marks, cell);
    }
    return bit_of(walls, cell) == (SHOW == WALLS);
}

fn is_solid(cell: vec3i) -> bool {
    return is_kept(cell) & is_material(cell);
}

fn is_marked(cell: vec3i) -> bool {
    return HAS_MARKS && bit_of(marks, cell);
}

fn unit(axis: u32) -> vec3i {
    return vec3i(vec3u(axis) == vec3u(0u, 1u, 2u));
}

fn inset_of(kind: u32) -> f32 {
    return select(0.0, MARKER_INSET, kind == MARKER);
}
