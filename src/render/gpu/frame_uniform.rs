//! The overrides and uniforms of the drawing shaders. They must match `shaders/draw/frame.wgsl`, which explains them.

use glam::DVec3;

use super::constants::MAX_SILHOUETTE_POINTS;
use super::device::Gpu;
use super::maze::{GpuMaze, bit_texture};
use super::shaders::uniforms;
use crate::render::atmosphere::Atmosphere;
use crate::render::lighting::EDGE_WIDTH_EMS;
use crate::render::silhouette::{Silhouette, Tile};
use crate::scene::layout::{self, ViewTransform};
use crate::scene::{Background, ColorMode, ConflictMode, Projection, Rgb, Scene, Show};

/// The choices that are compiled into a pipeline, so that an image pays only for what it shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShaderFeatures {
    pub show: Show,
    pub color: ColorMode,
    pub is_perspective: bool,
    pub has_marks: bool,
    pub has_xray: bool,
    pub has_secondary_marks: bool,
    pub has_stranded: bool,
    pub has_hollows: bool,
    pub has_route: bool,
    pub has_bricks: bool,
    pub has_plane_or_growth_limit: bool,
    pub has_cutaway: bool,
    pub is_thin: bool,
    pub is_sheet: bool,
    pub has_ground: bool,
    pub has_jitter: bool,
}

impl ShaderFeatures {
    /// The features for as much of the scene's style as the maze has textures for. No maze counts as a plain one.
    pub fn new(scene: &Scene, gpu_maze: Option<&GpuMaze>) -> Self {
        let style = &scene.style;
        let clip = scene.clip_region();
        let has = |part: fn(&GpuMaze) -> bool| gpu_maze.is_some_and(part);
        let lacks_decisions = style.color == ColorMode::Decision && !has(|maze| maze.decisions.is_some());
        let has_secondary_marks = has(|maze| maze.secondary_marks.is_some());
        let has_stranded = has(|maze| maze.stranded.is_some());
        Self {
            show: style.show,
            color: if lacks_decisions { ColorMode::Plain } else { style.color },
            is_perspective: scene.camera.projection == Projection::Perspective,
            has_marks: style.marks_conflicts() || has_secondary_marks || has_stranded,
            has_xray: style.conflicts == ConflictMode::Xray && style.show != Show::Conflicts,
            has_secondary_marks,
            has_stranded,
            has_hollows: has(|maze| maze.hollows.is_some()),
            has_route: has(|maze| maze.route.is_some()),
            has_bricks: has(|maze| maze.mark_bricks.is_some()),
            has_plane_or_growth_limit: clip.plane.is_some() || clip.growth_limit.is_some(),
            has_cutaway: clip.cutaway.is_some(),
            is_thin: layout::thickness(scene) < 1.0,
            is_sheet: clip.is_sheet(),
            has_ground: style.has_floor && scene.grid().is_2d(),
            has_jitter: false,
        }
    }

    /// These features without those that only shading needs, so that more images share the earlier passes' pipelines.
    pub fn without_shading(self) -> Self {
        Self {
            color: ColorMode::Plain,
            has_xray: false,
            has_secondary_marks: false,
            has_stranded: false,
            has_hollows: false,
            has_route: false,
            is_sheet: false,
            has_ground: false,
            ..self
        }
    }

    /// The values of the shaders' overrides.
    pub fn constants(&self, gpu: &Gpu) -> [(&'static str, f64); 17] {
        [
            bit_texture::fold_constant(gpu),
            ("SHOW", (self.show as u8).into()),
            ("COLOR_MODE", (self.color as u8).into()),
            ("IS_PERSPECTIVE", self.is_perspective.into()),
            ("HAS_MARKS", self.has_marks.into()),
            ("HAS_XRAY", self.has_xray.into()),
            ("HAS_SECONDARY_MARKS", self.has_secondary_marks.into()),
            ("HAS_STRANDED", self.has_stranded.into()),
            ("HAS_HOLLOWS", self.has_hollows.into()),
            ("HAS_ROUTE", self.has_route.into()),
            ("HAS_BRICKS", self.has_bricks.into()),
            ("HAS_PLANE_OR_GROWTH_LIMIT", self.has_plane_or_growth_limit.into()),
            ("HAS_CUTAWAY", self.has_cutaway.into()),
            ("IS_THIN", self.is_thin.into()),
            ("IS_SHEET", self.is_sheet.into()),
            ("HAS_GROUND", self.has_ground.into()),
            ("HAS_JITTER", self.has_jitter.into()),
        ]
    }
}

uniforms! {
    in RAYS_IMAGE;

    struct Frame {
        base: [i32; 3],
        porosity: f32,
        origin: [f32; 3],
        ray_start: f32,
        right: [f32; 3],
        sample_size: f32,
        up: [f32; 3],
        line_width: f32,
        forward: [f32; 3],
        thickness: f32,
        centre: [f32; 2],
        tile_origin: [u32; 2],
        batch_origin: [u32; 2],
        batch_size: [u32; 2],
        volume_shape: [u32; 3],
        sky_falloff: f32,
        clip_start: [i32; 3],
        samples: u32,
        clip_end: [i32; 3],
        xray_depth: f32,
        growth_limit: [i32; 3],
        headlight: f32,
        clip_plane: [f32; 4],
        maze_size: [i32; 3],
        descent_axis: u32,
        background: [f32; 4],
        wall_color: [f32; 4],
        cut_color: [f32; 4],
        conflict_color: [f32; 4],
        secondary_mark_color: [f32; 3],
        ground_opacity: f32,
        stranded_color: [f32; 3],
        fill_light: f32,
        route_color: [f32; 3],
        is_grey: u32,
        floor_color: [f32; 3],
        cue_strength: f32,
        cutaway_start: [i32; 3],
        fog_strength: f32,
        cutaway_end: [i32; 3],
        fog_density: f32,
    }

    pub struct FrameUniform {
        frame: Frame,
        decision_colors: [[f32; 4]; 8],
        layer_colors: [[f32; 4]; 5],
        silhouette: [[f32; 4]; MAX_SILHOUETTE_POINTS],
    }
}

impl FrameUniform {
    pub fn new(scene: &Scene, gpu_maze: &GpuMaze, view: &ViewTransform, silhouette: &Silhouette, batch: Tile) -> Self {
        let colors = scene.colors();
        Self {
            frame: Frame::new(scene, gpu_maze, view, silhouette.tile, batch),
            decision_colors: colors.decisions.map(linear),
            layer_colors: colors.layers.map(|color| opaque(color.0.map(|channel| f32::from(channel) / 255.0))),
            silhouette: silhouette.in_clip_space(),
        }
    }
}

impl Frame {
    fn new(scene: &Scene, gpu_maze: &GpuMaze, view: &ViewTransform, tile: Tile, batch: Tile) -> Self {
        let style = &scene.style;
        let clip = scene.clip_region();
        let base = clip.bounds().nearest_point(view.origin).floor();
        let atmosphere = Atmosphere::new(scene, view);
        let colors = scene.colors();
        let to_f32 = |vector: DVec3| vector.as_vec3().to_array();
        Self {
            base: base.as_ivec3().to_array(),
            porosity: scene.porosity(),
            origin: to_f32(view.origin - base),
            ray_start: view.ray_start() as f32,
            right: to_f32(view.right),
            sample_size: (view.pixel_size / f64::from(batch.samples)) as f32,
            up: to_f32(view.up),
            line_width: (EDGE_WIDTH_EMS * view.text_size) as f32,
            forward: to_f32(view.forward),
            thickness: view.thickness(scene) as f32,
            centre: (view.centre * f64::from(batch.samples)).as_vec2().to_array(),
            tile_origin: tile.origin,
            batch_origin: batch.origin.map(|pixels| pixels * batch.samples),
            batch_size: batch.size.map(|pixels| pixels * batch.samples),
            volume_shape: gpu_maze.walls.shape(),
            sky_falloff: atmosphere.sky_falloff,
            clip_start: clip.cells.start,
            samples: batch.samples,
            clip_end: clip.cells.end,
            xray_depth: style.xray_depth as f32,
            // Without a growth limit or a plane, the shader gets one that clips nothing.
            growth_limit: clip.growth_limit.unwrap_or([0, 0, clip.cells.end[2]]),
            headlight: atmosphere.headlight,
            clip_plane: clip.plane.unwrap_or([0.0, 0.0, 0.0, 1.0]),
            maze_size: scene.extent(),
            descent_axis: scene.grid().descent_axis() as u32,
            background: match scene.figure.background {
                Background::Solid(color) => linear(color),
                Background::Transparent => [0.0; 4],
            },
            wall_color: linear(colors.solid),
            cut_color: linear(colors.cut),
            conflict_color: linear(colors.conflict),
            secondary_mark_color: colors.secondary_mark.linear(),
            ground_opacity: atmosphere.ground_opacity,
            stranded_color: colors.stranded.linear(),
            fill_light: atmosphere.fill_light,
            route_color: colors.route.linear(),
            is_grey: atmosphere.is_grey.into(),
            floor_color: colors.layer((view.origin.z / f64::from(scene.extent()[2])) as f32).linear(),
            cue_strength: atmosphere.cue_strength,
            cutaway_start: clip.cutaway.map_or([0; 3], |cutaway| cutaway.start),
            fog_strength: atmosphere.fog_strength,
            cutaway_end: clip.cutaway.map_or([0; 3], |cutaway| cutaway.end),
            fog_density: atmosphere.fog_density,
        }
    }
}

fn opaque([red, green, blue]: [f32; 3]) -> [f32; 4] {
    [red, green, blue, 1.0]
}

fn linear(color: Rgb) -> [f32; 4] {
    opaque(color.linear())
}
