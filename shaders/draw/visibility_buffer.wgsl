// Draws each listed cube's exposed faces that are turned to the eye, writing which face each sample sees.
//
// A rasteriser snaps corners to a grid, and would give a sample near an edge to a cube that was culled, leaving a hole.
// So each face is drawn a little too large and trimmed with the arithmetic that culled.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) camera_0: vec4f,
    @location(1) @interpolate(flat, either) camera_1: vec4f,
    @location(2) @interpolate(flat, either) camera_2: vec4f,
    @location(3) @interpolate(flat, either) camera_3: vec4f,
    @location(4) @interpolate(flat, either) face_and_piece: vec4u,
}

const SPARE_SAMPLES = 0.04;
const SPARE_IF_SCATTERED = 0.8;

// Any line of sight meets cells in the order of their distance in steps, so that is an exact depth. Nearer is larger.
fn nearness(cell: vec3i) -> f32 {
    let from_base = vec3f(cell - frame.base);
    let steps = select(from_base * sign(frame.forward), abs(from_base), IS_PERSPECTIVE);
    return 0.5 - (steps.x + steps.y + steps.z) / f32(1u << 18u);
}

@vertex
fn place(@builtin(vertex_index) vertex: u32, @location(0) instance: vec2u) -> Corner {
    frame = given.frame;
    var face = unpack_hit(instance);
    face.axis = vertex / 4u;
    let inset = inset_of(face.kind);
    let normal = vec3f(unit(face.axis));
    let low = vec3f(face.cell - frame.base) + inset - frame.origin;
    let side = 1.0 - 2.0 * inset;

    let distance = length(low) + 2.0;
    // The eye's place along the axis, from the cube's low face.
    let eye = -dot(select(1e9 * frame.forward, low, IS_PERSPECTIVE), normal);
    let is_high = eye > side;
    let is_exposed = face.kind == MARKER || !is_solid(face.cell + unit(face.axis) * select(-1, 1, is_high));
    let is_seen = (is_high || eye < 0.0) && is_exposed;

    let squareness = max(eye - side, -eye) / select(1e9, distance, IS_PERSPECTIVE);
    let cells_per_sample = frame.sample_size * select(1.0, distance, IS_PERSPECTIVE);
    let spare = min((select(SPARE_SAMPLES, SPARE_IF_SCATTERED, SCATTERS) * cells_per_sample + 1e-6 * distance) / max(squareness, 1e-6), distance);

    // A face that is not seen shrinks to a point, which draws nothing.
    let spread = select(0u, vertex, is_seen);
    let across = vec2f(vec2u(spread, spread >> 1u) & vec2u(1u)) * (side + 2.0 * spare) - spare;
    let point = low + normal * select(0.0, side, is_high) + normal.zxy * across.x + normal.yzx * across.y;
    let w = select(1.0, dot(point, frame.forward), IS_PERSPECTIVE);
    let samples = vec2f(dot(point, frame.right), -dot(point, frame.up)) / frame.sample_size;
    let clip = (samples + (frame.centre - vec2f(frame.piece_origin)) * w) * 2.0 / vec2f(frame.piece_size) - w;
    let position = vec4f(clip.x, -clip.y, nearness(face.cell) * w, w);
    let camera = packed_camera();
    return Corner(position, camera[0], camera[1], camera[2], camera[3], vec4u(pack_hit(face), frame.piece_origin));
}

@fragment
fn record(corner: Corner) -> @location(0) vec2u {
    frame = given.frame;
    take_camera(mat4x4f(corner.camera_0, corner.camera_1, corner.camera_2, corner.camera_3));
    let face = unpack_hit(corner.face_and_piece.xy);
    let ray = ray_through(corner.face_and_piece.zw + vec2u(corner.position.xy));
    if entry_axis(ray, face.cell, inset_of(face.kind)) != face.axis {
        discard;
    }
    return corner.face_and_piece.xy;
}
