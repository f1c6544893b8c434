// Passes the values that every sample needs from the vertex shader to the fragment shader, as flat varyings. A software
// adapter reads a uniform lane by lane each time that a fragment shader uses it, but reads a varying only once.

struct VertexOutput {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) camera_0: vec4f,
    @location(1) @interpolate(flat, either) camera_1: vec4f,
    @location(2) @interpolate(flat, either) camera_2: vec4f,
    @location(3) @interpolate(flat, either) camera_3: vec4f,
    @location(4) @interpolate(flat, either) tile_and_batch_origins: vec4u,
    @location(5) @interpolate(flat, either) shape_and_samples: vec4u,
    @location(6) @interpolate(flat, either) base: vec3i,
    @location(7) @interpolate(flat, either) clip_start: vec3i,
    @location(8) @interpolate(flat, either) clip_end: vec3i,
    @location(9) @interpolate(flat, either) maze_size: vec3i,
    @location(10) @interpolate(flat, either) background: vec4f,
    @location(11) @interpolate(flat, either) wall_color_and_headlight: vec4f,
    @location(12) @interpolate(flat, either) cut_color_and_line_width: vec4f,
    @location(13) @interpolate(flat, either) conflict_color: vec4f,
    @location(14) @interpolate(flat, either) floor_color_and_cue_strength: vec4f,
}

fn pack_varyings(position: vec4f) -> VertexOutput {
    let camera = pack_camera();
    return VertexOutput(
        position,
        camera[0],
        camera[1],
        camera[2],
        camera[3],
        vec4u(frame.tile_origin, frame.batch_origin),
        vec4u(frame.volume_shape, frame.samples),
        frame.base,
        frame.clip_start,
        frame.clip_end,
        frame.maze_size,
        frame.background,
        vec4f(frame.wall_color.rgb, frame.headlight),
        vec4f(frame.cut_color.rgb, frame.line_width),
        frame.conflict_color,
        vec4f(frame.floor_color, frame.cue_strength),
    );
}

// Fills `frame` from the varyings, and from the uniform for what they lack.
fn unpack_varyings(in: VertexOutput) {
    frame = uniforms.frame;
    unpack_camera(mat4x4f(in.camera_0, in.camera_1, in.camera_2, in.camera_3));
    frame.tile_origin = in.tile_and_batch_origins.xy;
    frame.batch_origin = in.tile_and_batch_origins.zw;
    frame.volume_shape = in.shape_and_samples.xyz;
    frame.samples = in.shape_and_samples.w;
    frame.base = in.base;
    frame.clip_start = in.clip_start;
    frame.clip_end = in.clip_end;
    frame.maze_size = in.maze_size;
    frame.background = in.background;
    frame.wall_color = in.wall_color_and_headlight;
    frame.headlight = in.wall_color_and_headlight.w;
    frame.cut_color = in.cut_color_and_line_width;
    frame.line_width = in.cut_color_and_line_width.w;
    frame.conflict_color = in.conflict_color;
    frame.floor_color = in.floor_color_and_cue_strength.rgb;
    frame.cue_strength = in.floor_color_and_cue_strength.w;
}
