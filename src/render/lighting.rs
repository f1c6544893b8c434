//! The constants of the lighting model, for both `shaders/draw/shade.wgsl` and `src/render/cpu/shading.rs`.
//!
//! A face's light is a directional light, times ambient occlusion, times the brighter of the sky light and the
//! headlight. Its colour is then tinted, and darkened along its edges. A tint multiplies a colour in linear light.

use glam::DVec3;

use super::shared_constants::shared_constants;

shared_constants! {
    // The directional light comes from above, which is -z, and a little from +y.

    /// The light on the faces whose normals are +x, +y and +z.
    pub const LIGHT_ON_POSITIVE_FACES: DVec3 = DVec3::new(0.42, 0.72, 0.36);
    /// The light on the faces whose normals are -x, -y and -z.
    pub const LIGHT_ON_NEGATIVE_FACES: DVec3 = DVec3::new(0.6, 0.46, 1.0);

    /// The fraction of the light that a neighbouring cube takes away where it touches a face.
    pub const OCCLUSION_STRENGTH: f64 = 0.5;
    /// The tint of a face that gets no light.
    pub const SHADOW_TINT: DVec3 = DVec3::new(0.74, 0.86, 1.12);

    // In grey, a dark hole would look like a conflict, and a shadow like another class, so a fill light softens both.

    pub const GREY_FILL_LIGHT: f64 = 0.42;
    /// The fill light where the grey of a cell carries data.
    pub const GREY_FILL_LIGHT_FOR_DATA: f64 = 0.6;
    /// The weights of red, green and blue in luminance (Rec. 709).
    pub const LUMINANCE_WEIGHTS: DVec3 = DVec3::new(0.2126, 0.7152, 0.0722);

    // The sky light falls off exponentially with the depth beneath the surface of the clip region. The rate grows with
    // the maze's longest side, since all of a tiny maze is near the surface and should be seen.

    /// The sky light that is left at any depth.
    pub const SKY_LIGHT_MIN: f64 = 0.015;
    /// The further sky light at the surface. With [`SKY_LIGHT_MIN`] it makes 1.
    pub const SKY_LIGHT_RANGE: f64 = 0.985;
    /// The rate of falloff per cell of depth, before the maze's size adds to it.
    pub const SKY_FALLOFF_BASE: f64 = 0.5;
    /// What each cell of the maze's longest side adds to the rate.
    pub const SKY_FALLOFF_PER_CELL: f64 = 0.06;
    /// The rate in a large maze.
    pub const SKY_FALLOFF_MAX: f64 = 1.7;
    /// The rate is multiplied by the thickness to this power, since light goes further among thin cells.
    pub const SKY_FALLOFF_EXPONENT: f64 = 1.1;
    /// How far the light of a hollow that is open to the sky reaches, in cells.
    pub const HOLLOW_LIGHT_REACH: u32 = 3;
    /// The min distance of a point from a side of the clip region, in cells. It avoids a division by zero.
    pub const MIN_SURFACE_DISTANCE: f64 = 1e-4;

    // The headlight is a point light at the camera.

    /// The headlight on a face at any angle.
    pub const HEADLIGHT_AMBIENT: f64 = 0.85;
    /// The further headlight on a face that is seen head on.
    pub const HEADLIGHT_DIFFUSE: f64 = 0.6;
    /// The quadratic attenuation, per square cell of distance.
    pub const HEADLIGHT_ATTENUATION: f64 = 0.13;
    /// The tint of a face in the full headlight.
    pub const HEADLIGHT_TINT: DVec3 = DVec3::new(1.2, 1.04, 0.8);

    // Orientation cues tell the directions apart from inside the maze.

    /// The warm tint of walls across x.
    pub const CUE_X_WALL_TINT: DVec3 = DVec3::new(1.3, 1.06, 0.72);
    /// The cool tint of walls across y.
    pub const CUE_Y_WALL_TINT: DVec3 = DVec3::new(0.8, 1.0, 1.42);
    /// The dark tint of ceilings.
    pub const CUE_CEILING_TINT: DVec3 = DVec3::new(0.5, 0.5, 0.58);
    /// The lightness of ceilings whose colour carries data, and so must keep its hue.
    pub const CUE_CEILING_LIGHTNESS: f64 = 0.55;
    /// The lightness of every other tile of a floor.
    pub const CUE_DARK_TILE: f64 = 0.72;

    // A 2D maze has no layer beneath it, so a tiled ground plane stands in for the floor.

    pub const GROUND_COLOR: DVec3 = DVec3::new(0.3, 0.25, 0.17);
    /// The quadratic rate at which the ground fades into the background, per square cell of distance.
    pub const GROUND_FADE: f64 = 0.03;

    // Each face has a dark line along its edges.

    /// The width of an edge line, in ems.
    pub const EDGE_WIDTH_EMS: f64 = 0.04;
    /// The max width of an edge line, in cells.
    pub const EDGE_MAX_WIDTH: f64 = 0.03;
    /// How much a line darkens an edge where the surface bends.
    pub const EDGE_DARKENING: f64 = 0.7;
    /// How much a line darkens an edge where the surface goes on flat.
    pub const FLAT_EDGE_DARKENING: f64 = 0.28;
    /// Lines start to fade where [`EDGE_WIDTH_EMS`] is this many cells.
    pub const LINE_FADE_START: f64 = 0.1;
    /// Lines are gone where [`EDGE_WIDTH_EMS`] is this many cells.
    pub const LINE_FADE_END: f64 = 0.4;
    /// Lines blur more as a face turns away from the camera, down to this cosine.
    pub const LINE_BLUR_MIN_COSINE: f64 = 0.05;

    // A mark is a highlighted cell, such as a conflict. It glows, and has a pale frame.

    /// How far the faces of a marker, the small cube in a marked cell, lie inside the cell.
    pub const MARKER_INSET: f64 = 0.24;
    /// The side of a marker.
    pub const MARKER_SIDE: f64 = 1.0 - 2.0 * MARKER_INSET;
    /// The fraction of a mark's light that ignores all shadows.
    pub const MARK_UNSHADOWED_FRACTION: f64 = 0.45;
    /// The weight of the light that falls on a mark.
    pub const MARK_REFLECTANCE: f64 = 0.85;
    /// The light that a mark gives off. With [`MARK_REFLECTANCE`] it makes 1.
    pub const MARK_EMISSION: f64 = 0.15;
    /// The distance from a face's edge to the middle of the frame, as a fraction of half the face's side.
    pub const MARK_FRAME_INSET: f64 = 0.3;
    /// Half the frame's width, as a fraction of half the face's side.
    pub const MARK_FRAME_HALF_WIDTH: f64 = 0.07;
    /// How far the frame's colour is blended toward white.
    pub const MARK_FRAME_WHITENING: f64 = 0.6;

    // The x-ray shows marks through walls.

    /// The opacity of a mark just behind a face. It falls to 0 at the x-ray's depth.
    pub const XRAY_OPACITY: f64 = 0.9;
    /// The light on every face of such a mark.
    pub const XRAY_AMBIENT: f64 = 0.3;
    /// The weight of the directional light on such a mark.
    pub const XRAY_DIRECTIONAL: f64 = 0.7;

    // From inside, thin cells fade into distance fog, through which marks glow.

    /// At this thickness and below, the fog has wholly replaced the headlight.
    pub const FULLY_THIN: f64 = 0.5;
    /// The light in the fog. It is above 1 so that the sides of near beams come close to the colour of their swatch.
    pub const DISTANCE_FOG_LIGHT: f64 = 1.3;
    /// The tint of a distant cell, before it is blended toward the background (aerial perspective).
    pub const DISTANCE_FOG_TINT: DVec3 = DVec3::new(0.34, 0.7, 1.5);
    /// The fog's density per cell, over the thickness. So it hides the same fraction of any thin maze.
    pub const DISTANCE_FOG_DENSITY: f64 = 0.52;
    /// How far into the maze the fog starts, in cells.
    pub const DISTANCE_FOG_START: f64 = 1.2;
    /// How far the most distant cells are blended toward the background.
    pub const DISTANCE_FOG_MAX: f64 = 0.95;
    /// The same fraction for a mark.
    pub const DISTANCE_FOG_MAX_OF_MARK: f64 = 0.1;
    /// Faces that look at a cut, but that it does not cross, lose its colour between thickness 1 and this.
    pub const CUT_COLOR_FADE_END: f64 = 0.85;

    // Fog shows depth where only conflicts are drawn.

    /// The fraction of the clip box's depth at which fog starts.
    pub const FOG_START: f64 = 0.15;
    /// How far the back of the clip box is blended toward the background.
    pub const FOG_MAX: f64 = 0.85;

    // Cells that are too small to make out fade to an average colour. Vector figures do without this.

    /// The cells per pixel at which the fade starts.
    pub const DISTANT_FADE_START: f64 = 0.25;
    /// The cells per pixel at which the fade is complete.
    pub const DISTANT_FADE_END: f64 = 1.3;
    /// The fraction of the average colour in a face that has faded completely.
    pub const DISTANT_MAX_FRACTION: f64 = 0.78;
    /// The same fraction for a mark, which should still stand out.
    pub const DISTANT_MAX_FRACTION_OF_MARK: f64 = 0.2;
    /// The fraction of the cut colour in the average colour of a cut.
    pub const DISTANT_CUT_FRACTION: f64 = 0.85;
    /// The average light on the maze's surface, holes included.
    pub const DISTANT_LIGHT: f64 = 0.64;
}
