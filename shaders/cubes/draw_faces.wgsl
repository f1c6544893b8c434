// Draws the listed faces to a visibility buffer, which holds the face that each sample sees.
//
// A rasteriser snaps corners to a grid and knows nothing of jitter, so near an edge it would choose another face than
// a ray does. So each face is drawn a little too large, and trimmed to the samples whose rays enter its box by it.

@group(1) @binding(0) var<storage, read> faces: array<u32>;

struct VertexOutput {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) face: vec2u,
    // Both coordinates are between -1 and 1 where a sample is too far from the face's edges to need trimming.
    @location(1) from_middle: vec2f,
}

// How far a face is enlarged on each side, in samples.
const MARGIN_SAMPLES = 0.04;
const JITTERED_MARGIN_SAMPLES = 0.8;
const NEAR_DISTANCE = 5.0;

// The value for the depth buffer, where nearer is larger. Every ray meets cells in the order of their Manhattan
// distance, so that is an exact depth. The same holds for the parts within a cell.
fn reversed_depth(cube: Hit) -> f32 {
    let from_base = vec3f(cube.cell - frame.base);
    let steps = select(from_base * sign(frame.forward), abs(from_base), IS_PERSPECTIVE);
    var order = steps.x + steps.y + steps.z;
    if IS_THIN {
        let from_centre = toward_camera(from_base + 0.5 - frame.origin);
        let nearest_side = sign(from_centre) * vec3f(abs(from_centre) > vec3f(frame.thickness / 2.0));
        // A marker comes last, since `fs_main` discards what it hides.
        order += select(dot(abs(vec3f(cube.side) - nearest_side), vec3f(1.0)), 7.0, cube.kind == HIT_MARKER) / 8.0;
    }
    // The camera's cell may lie just outside the maze, and the furthest part must still be nearer than zero.
    return 0.5 - 0.5 * order / (dot(vec3f(frame.maze_size), vec3f(1.0)) + 2.0);
}

// How far to enlarge a face on each side, in cells.
fn face_margin(distance: f32, n_dot_v: f32) -> f32 {
    let cells_per_sample = frame.sample_size * select(1.0, distance, IS_PERSPECTIVE);
    let samples = select(MARGIN_SAMPLES, JITTERED_MARGIN_SAMPLES, frame.has_jitter != 0u);
    return min((samples * cells_per_sample + 1e-6 * distance) / max(n_dot_v, 1e-6), distance);
}

// An instance is a run of faces with four vertices each, since one cube would leave most of a GPU's lanes idle.
@vertex
fn vs_main(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4u) -> VertexOutput {
    frame = uniforms.frame;
    let index = instance.x + vertex / 4u;
    let direction = instance.w >> 16u;
    let first_cell = vec3i(vec3u(instance.z, instance.z >> 16u, instance.w) & vec3u(0xFFFFu));
    let face = unpack_face(faces[min(index, instance.y - 1u)], first_cell, direction);

    let box = box_of(face);
    let size = box.max - box.min;
    let normal = vec3f(normal_of(direction));
    let axis = abs(normal);
    let low = vec3f(face.cell - frame.base) + select(box.min, box.max, normal > vec3f(0.0)) - frame.origin;
    let height_of_camera = dot(toward_camera(low), normal);
    // No point of the face is farther away than this.
    let distance = length(low) + 2.0;
    let margin = face_margin(distance, height_of_camera / select(ORTHOGRAPHIC_DISTANCE, distance, IS_PERSPECTIVE));

    // A face that is turned away, or past the end of the list, shrinks to a point, which draws nothing.
    let corner = select(0u, vertex, height_of_camera > 0.0 && index < instance.y);
    let face_size = vec2f(dot(size, axis.zxy), dot(size, axis.yzx));
    let uv = vec2f(vec2u(corner, corner >> 1u) & vec2u(1u)) * (face_size + 2.0 * margin) - margin;
    let clip = project(low + axis.zxy * uv.x + axis.yzx * uv.y);
    // A marker may hide any part of a face in its cell, and a ray may start beyond any part of one beside the camera.
    let trims_all = distance < NEAR_DISTANCE || (IS_THIN && is_marked(face.cell));
    let inner_size = select(face_size - 2.0 * margin, vec2f(0.0), trims_all);
    let from_middle = select((2.0 * uv - face_size) / inner_size, vec2f(2.0), inner_size < 0.01 * face_size);
    return VertexOutput(vec4f(clip.xy, reversed_depth(face) * clip.z, clip.z), pack_hit(face), from_middle);
}

// Whether the ray of a sample enters the face's box by that face, and meets no marker in the same cell before.
fn is_seen(face: Hit, sample_position: vec2u) -> bool {
    let ray = camera_ray(sample_position);
    let box = hit_crossings(ray, face);
    if IS_THIN && face.kind != HIT_MARKER && is_marked(face.cell) {
        let marker = cell_crossings(ray, face.cell, MARKER_INSET);
        if entry_axis(marker) != ENTRY_MISSED && max_element(marker.near) < max_element(box.near) {
            return false;
        }
    }
    return entry_axis(box) == face.axis;
}

@fragment
fn fs_main(in: VertexOutput) -> @location(0) vec2u {
    if any(abs(in.from_middle) >= vec2f(1.0)) {
        frame = uniforms.frame;
        if !is_seen(unpack_hit(in.face), frame.region_origin + vec2u(in.position.xy)) {
            discard;
        }
    }
    return in.face;
}
