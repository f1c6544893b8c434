// What every drawing shader is given. The twins of `Variant` and `FrameUniform` in src/render/frame.rs.

const WALLS = 0u;
const PATHS = 1u;
const CONFLICTS = 2u;
override SHOW: u32;

const PLAIN = 0u;
const BY_LAYER = 1u;
const BY_DECISION = 2u;
override COLOR: u32;

override IS_PERSPECTIVE: bool;
override HAS_MARKS: bool;
override HAS_XRAY: bool;
override HAS_CHANGED: bool;
override HAS_STRANDED: bool;
override HAS_BRICKS: bool;
// Whether anything but the box cuts the maze.
override HAS_SLANT: bool;
// Whether one can see through what is shown, as through a 2D maze.
override IS_THIN: bool;
override SCATTERS: bool;

// Positions are counted from the cell `base`, near the camera, which keeps them exact in the largest maze.
struct Frame {
    base: vec3i,
    porosity: f32,
    origin: vec3f,
    ray_start: f32,
    right: vec3f,
    // In cells; in perspective, at a depth of one cell.
    sample_size: f32,
    up: vec3f,
    // The widest that an edge may be, in pixels.
    line_width: f32,
    forward: vec3f,
    // The sample that `forward` points at.
    centre: vec2f,
    // The pixel of the picture that the target starts at.
    tile_origin: vec2u,
    // The samples that are being drawn.
    piece_origin: vec2u,
    piece_size: vec2u,
    // Words per row, rows per layer, and layers.
    shape: vec3u,
    low: vec3i,
    samples: u32,
    high: vec3i,
    xray_depth: f32,
    frontier: vec3i,
    // How bright the light at the eye is.
    lamp: f32,
    plane: vec4f,
    size: vec3i,
    // The axis that layers are counted along.
    descent_axis: u32,
    // Linear, with premultiplied alpha.
    background: vec4f,
    wall_color: vec4f,
    cut_color: vec4f,
    conflict_color: vec4f,
    changed_color: vec4f,
    stranded_color: vec4f,
    // That of the layer which the eye is in.
    floor_color: vec3f,
    // From 0 outside the maze, or without cues, to 1 inside.
    cue_strength: f32,
}

struct FrameUniform {
    frame: Frame,
    decision_colors: array<vec4f, 8>,
    // In sRGB, where they are interpolated.
    layer_colors: array<vec4f, 5>,
    // In clip space, the corners of a convex polygon that holds all that can be seen.
    outline: array<vec4f, 16>,
}

@group(0) @binding(0) var<uniform> given: FrameUniform;
@group(0) @binding(1) var walls: Volume;
// The cells to highlight: any of conflicts, changed cells and stranded ones.
@group(0) @binding(2) var marks: Volume;
@group(0) @binding(3) var mark_bricks: Volume;
@group(0) @binding(4) var changed: Volume;
@group(0) @binding(5) var stranded: Volume;
@group(0) @binding(6) var decision_bit_0: Volume;
@group(0) @binding(7) var decision_bit_1: Volume;
@group(0) @binding(8) var decision_bit_2: Volume;

// Every entry point first copies `given.frame` here.
var<private> frame: Frame;

// The camera in four values, for a vertex shader to hand on. relay.wgsl says why.
fn packed_camera() -> mat4x4f {
    return mat4x4f(
        vec4f(frame.origin, frame.ray_start),
        vec4f(frame.right, frame.centre.x),
        vec4f(frame.up, frame.centre.y),
        vec4f(frame.forward, frame.sample_size),
    );
}

fn take_camera(camera: mat4x4f) {
    frame.origin = camera[0].xyz;
    frame.ray_start = camera[0].w;
    frame.right = camera[1].xyz;
    frame.up = camera[2].xyz;
    frame.centre = vec2f(camera[1].w, camera[2].w);
    frame.forward = camera[3].xyz;
    frame.sample_size = camera[3].w;
}
