// Draws the exposed front faces of each listed cube to a visibility buffer, which holds the face that each sample sees.
//
// A rasteriser snaps corners to a grid, and would give a sample near an edge to a cube that was culled, leaving a hole.
// So each face is drawn a little too large (conservative rasterisation), and trimmed with the arithmetic that culled.
//
// Each part of a thin cell is an instance of its own, a cube that is scaled to its box.

struct VertexOutput {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) camera_0: vec4f,
    @location(1) @interpolate(flat, either) camera_1: vec4f,
    @location(2) @interpolate(flat, either) camera_2: vec4f,
    @location(3) @interpolate(flat, either) camera_3: vec4f,
    @location(4) @interpolate(flat, either) face_and_batch_origin: vec4u,
}

// How far a face is enlarged on each side, in samples.
const MARGIN_SAMPLES = 0.04;
const JITTERED_MARGIN_SAMPLES = 0.8;
// How far away an orthographic camera is taken to be, in cells.
const ORTHOGRAPHIC_DISTANCE = 1e9;

// The camera as four flat varyings. src/render/gpu/device/software.rs says why.
fn pack_camera() -> mat4x4f {
    return mat4x4f(
        vec4f(frame.origin, frame.ray_start),
        vec4f(frame.right, frame.centre.x),
        vec4f(frame.up, frame.centre.y),
        vec4f(frame.forward, frame.sample_size),
    );
}

// Stores the result of `pack_camera` in `frame`.
fn unpack_camera(camera: mat4x4f) {
    frame.origin = camera[0].xyz;
    frame.ray_start = camera[0].w;
    frame.right = camera[1].xyz;
    frame.up = camera[2].xyz;
    frame.centre = vec2f(camera[1].w, camera[2].w);
    frame.forward = camera[3].xyz;
    frame.sample_size = camera[3].w;
}

// The value for the depth buffer, where nearer is larger. Every ray meets cells in the order of their Manhattan
// distance, so that is an exact depth. The same holds for the parts within a cell.
fn reversed_depth(cube: Hit) -> f32 {
    let from_base = vec3f(cube.cell - frame.base);
    let steps = select(from_base * sign(frame.forward), abs(from_base), IS_PERSPECTIVE);
    var order = steps.x + steps.y + steps.z;
    if IS_THIN {
        let from_centre = select(-ORTHOGRAPHIC_DISTANCE * frame.forward, frame.origin - from_base - 0.5, IS_PERSPECTIVE);
        let nearest_side = sign(from_centre) * vec3f(abs(from_centre) > vec3f(frame.thickness / 2.0));
        // A marker comes last, since `fs_main` discards what it hides.
        order += select(dot(abs(vec3f(cube.side) - nearest_side), vec3f(1.0)), 7.0, cube.kind == HIT_MARKER) / 8.0;
    }
    // The camera's cell may lie just outside the maze, and the furthest part must still be nearer than zero.
    return 0.5 - 0.5 * order / (dot(vec3f(frame.maze_size), vec3f(1.0)) + 2.0);
}

// Whether the face of a solid box with this normal lies on the surface.
fn is_exposed(cube: Hit, normal: vec3i) -> bool {
    if IS_THIN && dot(cube.side, normal) <= 0 {
        return !has_part(cube.cell, cube.side + normal);
    }
    return !is_solid(cube.cell + normal);
}

// How far to enlarge a face on each side, in cells.
fn face_margin(distance: f32, n_dot_v: f32) -> f32 {
    let cells_per_sample = frame.sample_size * select(1.0, distance, IS_PERSPECTIVE);
    let head_on = select(MARGIN_SAMPLES, JITTERED_MARGIN_SAMPLES, HAS_JITTER) * cells_per_sample + 1e-6 * distance;
    return min(head_on / max(n_dot_v, 1e-6), distance);
}

// Takes a point relative to the camera into the batch's clip space.
fn project(point: vec3f, depth: f32) -> vec4f {
    let w = select(1.0, dot(point, frame.forward), IS_PERSPECTIVE);
    let samples = vec2f(dot(point, frame.right), -dot(point, frame.up)) / frame.sample_size;
    let clip = (samples + (frame.centre - vec2f(frame.batch_origin)) * w) * 2.0 / vec2f(frame.batch_size) - w;
    return vec4f(clip.x, -clip.y, depth * w, w);
}

// An instance is a cube, with four vertices for each axis.
@vertex
fn vs_main(@builtin(vertex_index) vertex: u32, @location(0) instance: vec2u) -> VertexOutput {
    frame = uniforms.frame;
    var face = unpack_hit(instance);
    face.axis = vertex / 4u;
    let box = box_of(face);
    let normal = vec3f(unit_vector(face.axis));
    let cube_min = vec3f(face.cell - frame.base) + box.min - frame.origin;
    let size = box.max - box.min;
    let side = dot(size, normal);

    // The camera's coordinate along the axis, from the cube's lower face.
    let eye = -dot(select(ORTHOGRAPHIC_DISTANCE * frame.forward, cube_min, IS_PERSPECTIVE), normal);
    let is_upper_face = eye > side;
    let outward = unit_vector(face.axis) * select(-1, 1, is_upper_face);
    let is_visible = (is_upper_face || eye < 0.0) && (face.kind == HIT_MARKER || is_exposed(face, outward));

    // No point of the cube is farther away than this.
    let distance = length(cube_min) + 2.0;
    let n_dot_v = max(eye - side, -eye) / select(ORTHOGRAPHIC_DISTANCE, distance, IS_PERSPECTIVE);
    let margin = face_margin(distance, n_dot_v);

    // A face that is not visible shrinks to a point, which draws nothing.
    let corner = select(0u, vertex, is_visible);
    let face_size = vec2f(dot(size, normal.zxy), dot(size, normal.yzx));
    let uv = vec2f(vec2u(corner, corner >> 1u) & vec2u(1u)) * (face_size + 2.0 * margin) - margin;
    let point = cube_min + normal * select(0.0, side, is_upper_face) + normal.zxy * uv.x + normal.yzx * uv.y;
    let position = project(point, reversed_depth(face));
    let camera = pack_camera();
    let face_and_batch_origin = vec4u(pack_hit(face), frame.batch_origin);
    return VertexOutput(position, camera[0], camera[1], camera[2], camera[3], face_and_batch_origin);
}

@fragment
fn fs_main(in: VertexOutput) -> @location(0) vec2u {
    frame = uniforms.frame;
    unpack_camera(mat4x4f(in.camera_0, in.camera_1, in.camera_2, in.camera_3));
    let packed_face = in.face_and_batch_origin.xy;
    let face = unpack_hit(packed_face);
    let ray = camera_ray(in.face_and_batch_origin.zw + vec2u(in.position.xy));
    let box = hit_crossings(ray, face);
    if entry_axis(box) != face.axis {
        discard;
    }
    if IS_THIN && face.kind != HIT_MARKER && is_marked(face.cell) {
        let marker = cell_crossings(ray, face.cell, MARKER_INSET);
        if entry_axis(marker) != ENTRY_MISSED && max_element(marker.near) < max_element(box.near) {
            discard;
        }
    }
    return packed_face;
}
