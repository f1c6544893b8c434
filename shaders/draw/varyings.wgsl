// Hands the values that every sample needs from the vertex shader to the fragment shader. A software adapter reads a
// uniform there lane by lane each time it is used, but reads these once.

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) camera_0: vec4f,
    @location(1) @interpolate(flat, either) camera_1: vec4f,
    @location(2) @interpolate(flat, either) camera_2: vec4f,
    @location(3) @interpolate(flat, either) camera_3: vec4f,
    @location(4) @interpolate(flat, either) origins: vec4u,
    @location(5) @interpolate(flat, either) shape_and_samples: vec4u,
    @location(6) @interpolate(flat, either) base: vec3i,
    @location(7) @interpolate(flat, either) low: vec3i,
    @location(8) @interpolate(flat, either) high: vec3i,
    @location(9) @interpolate(flat, either) size: vec3i,
    @location(10) @interpolate(flat, either) background: vec4f,
    @location(11) @interpolate(flat, either) wall_and_lamp: vec4f,
    @location(12) @interpolate(flat, either) cut_and_line: vec4f,
    @location(13) @interpolate(flat, either) conflict_color: vec4f,
    @location(14) @interpolate(flat, either) floor_and_cues: vec4f,
}

fn with_frame(position: vec4f) -> Corner {
    let camera = packed_camera();
    return Corner(
        position,
        camera[0],
        camera[1],
        camera[2],
        camera[3],
        vec4u(frame.tile_origin, frame.piece_origin),
        vec4u(frame.shape, frame.samples),
        frame.base,
        frame.low,
        frame.high,
        frame.size,
        frame.background,
        vec4f(frame.wall_color.rgb, frame.lamp),
        vec4f(frame.cut_color.rgb, frame.line_width),
        frame.conflict_color,
        vec4f(frame.floor_color, frame.cue_strength),
    );
}

fn take_frame(corner: Corner) {
    frame = given.frame;
    take_camera(mat4x4f(corner.camera_0, corner.camera_1, corner.camera_2, corner.camera_3));
    frame.tile_origin = corner.origins.xy;
    frame.piece_origin = corner.origins.zw;
    frame.shape = corner.shape_and_samples.xyz;
    frame.samples = corner.shape_and_samples.w;
    frame.base = corner.base;
    frame.low = corner.low;
    frame.high = corner.high;
    frame.size = corner.size;
    frame.background = corner.background;
    frame.wall_color = corner.wall_and_lamp;
    frame.lamp = corner.wall_and_lamp.w;
    frame.cut_color = corner.cut_and_line;
    frame.line_width = corner.cut_and_line.w;
    frame.conflict_color = corner.conflict_color;
    frame.floor_color = corner.floor_and_cues.rgb;
    frame.cue_strength = corner.floor_and_cues.w;
}
