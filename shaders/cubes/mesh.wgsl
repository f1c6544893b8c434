// The mesh of the `cubes` renderer, and its projection. src/render/gpu/cubes.rs describes the passes.

// The clip box is divided into chunks. Each has six lists, for its exposed faces in each direction.
struct FaceList {
    first: u32,
    count: u32,
}

// How far away an orthographic camera is taken to be, in cells.
const ORTHOGRAPHIC_DISTANCE = 1e9;

fn chunk_counts() -> vec3u {
    return (vec3u(frame.clip_end - frame.clip_start) + CHUNK_SIDE - 1u) / CHUNK_SIDE;
}

fn chunk_of_list(list: u32) -> vec3u {
    let counts = chunk_counts();
    let number = list / 6u;
    return vec3u(number % counts.x, number / counts.x % counts.y, number / (counts.x * counts.y));
}

fn first_cell_of(chunk: vec3u) -> vec3i {
    return frame.clip_start + vec3i(chunk * CHUNK_SIDE);
}

// A direction is twice its axis, plus one if it points toward higher coordinates.
fn normal_of(direction: u32) -> vec3i {
    return unit_vector(direction / 2u) * (2 * i32(direction & 1u) - 1);
}

// A face in a list is one word: its cell's place in the chunk in four bits for each axis, its side, and its kind.
fn pack_face(in_chunk: vec3u, side: vec3i, kind: u32) -> u32 {
    return dot(in_chunk, vec3u(1u, 16u, 256u)) | (pack_side(side) << 12u) | (kind << 18u);
}

fn unpack_face(word: u32, first_cell: vec3i, direction: u32) -> Hit {
    let in_chunk = (vec3u(word) >> vec3u(0u, 4u, 8u)) & vec3u(15u);
    return Hit(direction / 2u, word >> 18u, first_cell + vec3i(in_chunk), unpack_side(word >> 12u));
}

// The vector to the camera from a point, which is given relative to the camera.
fn toward_camera(point: vec3f) -> vec3f {
    return -select(ORTHOGRAPHIC_DISTANCE * frame.forward, point, IS_PERSPECTIVE);
}

// Takes a point relative to the camera to the x, y and w of the region's clip space.
fn project(point: vec3f) -> vec3f {
    let w = select(1.0, dot(point, frame.forward), IS_PERSPECTIVE);
    let samples = vec2f(dot(point, frame.right), -dot(point, frame.up)) / frame.sample_size;
    let clip = (samples + (frame.centre - vec2f(frame.region_origin)) * w) * 2.0 / vec2f(frame.region_size) - w;
    return vec3f(clip.x, -clip.y, w);
}
