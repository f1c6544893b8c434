// Meshes the walls: each workgroup lists the exposed faces of one chunk in one direction.

// This counts on past the end of `faces`, so that the program learns how much room the mesh needs.
@group(1) @binding(0) var<storage, read_write> face_count: atomic<u32>;
@group(1) @binding(1) var<storage, read_write> lists: array<FaceList>;
@group(1) @binding(2) var<storage, read_write> faces: array<u32>;

const LANES = 64u;
const CELLS_PER_LANE = CHUNK_SIDE * CHUNK_SIDE * CHUNK_SIDE / LANES;
// An index from which nothing is written, so that faces are only counted.
const NO_ROOM = 0x80000000u;

var<workgroup> lane_counts: array<u32, LANES>;
var<workgroup> first_of_list: u32;
var<private> next_face: u32;

fn add_face(in_chunk: vec3u, side: vec3i, kind: u32) {
    if next_face < arrayLength(&faces) {
        faces[next_face] = pack_face(in_chunk, side, kind);
    }
    next_face++;
}

fn add_faces_of_cell(cell: vec3i, in_chunk: vec3u, direction: u32) {
    let is_solid_cell = is_solid_unclipped(cell);
    // A whole cube hides its marker.
    if is_marked(cell) && (IS_THIN || !is_solid_cell) {
        add_face(in_chunk, vec3i(0), HIT_MARKER);
    }
    if !is_solid_cell {
        return;
    }
    let normal = normal_of(direction);
    let is_end_exposed = !is_solid(cell + normal);
    if !IS_THIN {
        if is_end_exposed {
            add_face(in_chunk, vec3i(0), HIT_CUBE);
        }
        return;
    }
    // Seen along the normal, a thin cell has nine columns of parts. Each ends at the core, or at the cell's boundary.
    let axis = unit_vector(direction / 2u);
    for (var column = 0; column < 9; column++) {
        let side = axis.zxy * (column % 3 - 1) + axis.yzx * (column / 3 - 1);
        if has_part(cell, side) {
            if !has_part(cell, side + normal) {
                add_face(in_chunk, side, HIT_CUBE);
            } else if is_end_exposed {
                add_face(in_chunk, side + normal, HIT_CUBE);
            }
        }
    }
}

// Adds a lane's share of a list from index `first` on, and returns how many faces that is. The cells go against the
// normal, which is from near to far for any camera that sees them, so that the depth test rejects the most.
fn add_faces_of_lane(list: u32, lane: u32, first: u32) -> u32 {
    let direction = list % 6u;
    let axis = vec3u(unit_vector(direction / 2u));
    let first_cell = first_cell_of(chunk_of_list(list));
    next_face = first;
    for (var index = lane * CELLS_PER_LANE; index < (lane + 1u) * CELLS_PER_LANE; index++) {
        let slab = index / (CHUNK_SIDE * CHUNK_SIDE);
        let along = select(slab, CHUNK_SIDE - 1u - slab, (direction & 1u) == 1u);
        let in_chunk = axis * along + axis.zxy * (index % CHUNK_SIDE) + axis.yzx * (index / CHUNK_SIDE % CHUNK_SIDE);
        let cell = first_cell + vec3i(in_chunk);
        if is_in_clip_region(cell) {
            add_faces_of_cell(cell, in_chunk, direction);
        }
    }
    return next_face - first;
}

@compute @workgroup_size(LANES)
fn cs_main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    frame = uniforms.frame;
    let list = frame.first_list + group.x;
    let count = add_faces_of_lane(list, lane, NO_ROOM);
    lane_counts[lane] = count;
    workgroupBarrier();
    var offset = 0u;
    for (var earlier = 0u; earlier < lane; earlier++) {
        offset += lane_counts[earlier];
    }
    if lane == LANES - 1u {
        first_of_list = atomicAdd(&face_count, offset + count);
        lists[list] = FaceList(first_of_list, offset + count);
    }
    workgroupBarrier();
    add_faces_of_lane(list, lane, first_of_list + offset);
}
