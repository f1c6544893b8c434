// The overrides, uniforms and textures of every drawing shader. They must match `ShaderFeatures` and `FrameUniform` in
// src/render/gpu/frame_uniform.rs.

const SHOW_WALLS = 0u;
const SHOW_PATHS = 1u;
const SHOW_CONFLICTS = 2u;
// Which cells are drawn as solid.
override SHOW: u32;

const COLOR_PLAIN = 0u;
const COLOR_BY_LAYER = 1u;
const COLOR_BY_DECISION = 2u;
override COLOR_MODE: u32;

override IS_PERSPECTIVE: bool;
override HAS_MARKS: bool;
override HAS_XRAY: bool;
override HAS_SECONDARY_MARKS: bool;
override HAS_STRANDED: bool;
override HAS_HOLLOWS: bool;
override HAS_ROUTE: bool;
override HAS_BRICKS: bool;
override HAS_PLANE_OR_GROWTH_LIMIT: bool;
override HAS_CUTAWAY: bool;
// Whether the solid cells are thinner than whole.
override IS_THIN: bool;
// Whether one can see through what is shown, as through a 2D maze.
override IS_SHEET: bool;
// Whether the floor of a 2D maze is drawn.
override HAS_GROUND: bool;

// Floating-point positions are relative to the cell `base`, near the camera, which keeps them exact in the largest
// maze. Colours are linear.
//
// In no struct does a scalar follow a vec3, which Metal would make a packed type that some of its functions reject.
struct Frame {
    // From 0 for a smooth or sparse model to 1 for a maze, whose depths get no light.
    porosity: f32,
    // The depth at which rays start.
    ray_start: f32,
    // The width of a sample in cells; in perspective, at a depth of one cell.
    sample_size: f32,
    // The max width of an edge line, in pixels.
    line_width: f32,
    // The side of a solid cell's core.
    thickness: f32,
    // The rate at which the sky light fades, for each cell of depth.
    sky_falloff: f32,
    // The number of samples along each side of a pixel.
    samples: u32,
    // How far the x-ray reaches behind a face, in cells.
    xray_depth: f32,
    // The brightness of the light at the camera, from 0 to 1.
    headlight: f32,
    // The axis that layers are counted along.
    descent_axis: u32,
    // The opacity of the floor beneath a 2D maze.
    ground_opacity: f32,
    // How far the light on every face is raised toward full.
    fill_light: f32,
    // This is 1 if shadows, the headlight and the fog lose their tints.
    is_grey: u32,
    // From 0 outside the maze, or without orientation cues, to 1 inside.
    cue_strength: f32,
    // From 0 outside the maze or among whole cells, to 1 among thin ones.
    fog_strength: f32,
    // The rate at which the fog thickens, for each cell of distance.
    fog_density: f32,
    // This is 1 if samples are jittered, and so do not lie on a grid.
    has_jitter: u32,
    // Where this submission starts, among the lists of the mesh and among the blocks of pixels.
    first_list: u32,
    first_block: u32,
    // A zero that the compiler cannot see.
    zero: u32,
    // The sample that `forward` points at.
    centre: vec2f,
    // The pixel of the whole image at which the render target starts.
    tile_origin: vec2u,
    // The rectangle of samples that is being drawn, which the visibility buffer covers.
    region_origin: vec2u,
    region_size: vec2u,
    base: vec3i,
    // The camera's position.
    origin: vec3f,
    right: vec3f,
    up: vec3f,
    forward: vec3f,
    // A volume's words per row, rows per layer, and layers.
    volume_shape: vec3u,
    // The first cell of the clip box.
    clip_start: vec3i,
    // One past the last cell of the clip box.
    clip_end: vec3i,
    // The first cell that has not been generated yet.
    growth_limit: vec3i,
    maze_size: vec3i,
    secondary_mark_color: vec3f,
    stranded_color: vec3f,
    route_color: vec3f,
    // The colour of the layer that the camera is in.
    floor_color: vec3f,
    // The first cell of the box that is removed.
    cutaway_start: vec3i,
    // One past the last cell of the box that is removed.
    cutaway_end: vec3i,
    // The cells whose centres have dot(xyz, centre) <= w are shown.
    clip_plane: vec4f,
    // The background's alpha is premultiplied.
    background: vec4f,
    wall_color: vec4f,
    cut_color: vec4f,
    conflict_color: vec4f,
}

struct FrameUniform {
    frame: Frame,
    decision_colors: array<vec4f, 8>,
    // The stops of the layers' colour ramp. They are in sRGB, where they are interpolated.
    layer_colors: array<vec4f, 5>,
}

@group(0) @binding(0) var<uniform> uniforms: FrameUniform;
@group(0) @binding(1) var walls: Volume;
// The cells to highlight: the union of conflicts, secondary marks and stranded cells.
@group(0) @binding(2) var marks: Volume;
@group(0) @binding(3) var mark_bricks: Volume;
// The cells that repair changed, or the violations of an imported volume.
@group(0) @binding(4) var secondary_marks: Volume;
@group(0) @binding(5) var stranded: Volume;
@group(0) @binding(6) var decision_bit_0: Volume;
@group(0) @binding(7) var decision_bit_1: Volume;
@group(0) @binding(8) var decision_bit_2: Volume;
// The hollows that are open to the sky.
@group(0) @binding(9) var hollows: Volume;
// The cells of the route, where thin paths are shown.
@group(0) @binding(10) var route: Volume;

// Every entry point first copies `uniforms.frame` here.
var<private> frame: Frame;
