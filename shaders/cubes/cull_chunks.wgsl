// Chooses the lists of faces that are in the frustum and turned to the camera, and makes instances of them.

// The start of the arguments of an indexed indirect draw.
struct DrawArguments {
    index_count: u32,
    instance_count: atomic<u32>,
}

@group(1) @binding(0) var<storage, read_write> draw: DrawArguments;
@group(1) @binding(1) var<storage, read_write> lists: array<FaceList>;
// An instance has its first face, the end of its list, and its chunk's first cell and direction in 16 bits each.
@group(1) @binding(2) var<storage, read_write> instances: array<vec4u>;

// `low` is the chunk's corner, relative to the camera.
fn is_in_frustum(low: vec3f) -> bool {
    // Faces are drawn a little too large.
    let edge = 1.0 + 4.0 / vec2f(frame.region_size);
    var is_outside = vec4(true);
    var is_behind = true;
    for (var corner = 0u; corner < 8u; corner++) {
        let clip = project(low + vec3f((vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u)) * f32(CHUNK_SIDE));
        is_outside &= vec4f(clip.xy, -clip.xy) > edge.xyxy * clip.z;
        is_behind &= clip.z < 0.0;
    }
    return !any(is_outside) && !is_behind;
}

@compute @workgroup_size(CULL_WORKGROUP_SIZE)
fn cs_main(@builtin(global_invocation_id) invocation: vec3u) {
    frame = uniforms.frame;
    let counts = chunk_counts();
    let number = frame.first_list + invocation.x;
    let in_order = chunk_of_list(number);
    if in_order.z >= counts.z {
        return;
    }
    // Invocations start roughly in order, so near chunks are mostly drawn first.
    let chunk = select(in_order, counts - 1u - in_order, frame.forward < vec3f(0.0));
    let direction = number % 6u;
    let normal = vec3f(normal_of(direction));
    let first_cell = first_cell_of(chunk);
    let low = vec3f(first_cell - frame.base) - frame.origin;
    let rearmost = low + f32(CHUNK_SIDE) * max(-normal, vec3f(0.0));
    if dot(toward_camera(rearmost), normal) <= 0.0 || !is_in_frustum(low) {
        return;
    }
    let list = lists[6u * (chunk.x + counts.x * (chunk.y + counts.y * chunk.z)) + direction];
    let count = (list.count + FACES_PER_INSTANCE - 1u) / FACES_PER_INSTANCE;
    let first_instance = atomicAdd(&draw.instance_count, count);
    let cell = vec3u(first_cell);
    let place = vec2u(cell.x | (cell.y << 16u), cell.z | (direction << 16u));
    for (var index = 0u; index < count; index++) {
        instances[first_instance + index] = vec4u(list.first + index * FACES_PER_INSTANCE, list.first + list.count, place);
    }
}
