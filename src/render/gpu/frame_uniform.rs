//! The overrides and uniforms of the drawing shaders. They must match `shaders/draw/frame.wgsl`, which explains them.

use glam::DVec3;

use super::device::Gpu;
use super::maze::{GpuMaze, bit_texture};
use super::shaders::{padded, uniforms};
use crate::render::atmosphere::Atmosphere;
use crate::render::lighting::EDGE_WIDTH_EMS;
use crate::render::silhouette::Tile;
use crate::scene::layout::ViewTransform;
use crate::scene::{Background, ColorMode, ConflictMode, Projection, Rgb, Scene, Show};

/// A [`crate::render::TileRequest`] whose maze is on the device.
#[derive(Clone, Copy)]
pub struct GpuRequest<'a> {
    pub scene: &'a Scene,
    pub gpu_maze: &'a GpuMaze,
    pub view: &'a ViewTransform,
    pub tile: Tile,
}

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
}

impl ShaderFeatures {
    pub const NONE: Self = Self {
        show: Show::Walls,
        color: ColorMode::Plain,
        is_perspective: false,
        has_marks: false,
        has_xray: false,
        has_secondary_marks: false,
        has_stranded: false,
        has_hollows: false,
        has_route: false,
        has_bricks: false,
        has_plane_or_growth_limit: false,
        has_cutaway: false,
        is_thin: false,
        is_sheet: false,
        has_ground: false,
    };

    /// The features for as much of the scene's style as the maze has textures for. No maze counts as a plain one.
    pub fn new(scene: &Scene, gpu_maze: Option<&GpuMaze>, view: &ViewTransform) -> Self {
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
            is_thin: view.thickness(scene) < 1.0,
            is_sheet: clip.is_sheet(),
            has_ground: style.has_floor && scene.grid().is_2d(),
        }
    }

    /// Only the features that decide which faces there are, so that more images share a mesh and its pipelines.
    pub fn of_mesh(self) -> Self {
        let Self { show, has_marks, has_plane_or_growth_limit, has_cutaway, is_thin, .. } = self;
        Self { show, has_marks, has_plane_or_growth_limit, has_cutaway, is_thin, ..Self::NONE }
    }

    /// The values of the shaders' overrides.
    pub fn constants(&self, gpu: &Gpu) -> [(&'static str, f64); 16] {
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
        ]
    }
}

uniforms! {
    in RAYS_IMAGE;

    struct Frame {
        porosity: f32,
        ray_start: f32,
        sample_size: f32,
        line_width: f32,
        thickness: f32,
        sky_falloff: f32,
        samples: u32,
        xray_depth: f32,
        headlight: f32,
        descent_axis: u32,
        ground_opacity: f32,
        fill_light: f32,
        is_grey: u32,
        cue_strength: f32,
        fog_strength: f32,
        fog_density: f32,
        has_jitter: u32,
        first_list: u32,
        first_block: u32,
        zero: u32,
        centre: [f32; 2],
        tile_origin: [u32; 2],
        region_origin: [u32; 2],
        region_size: [u32; 2],
        base: [i32; 4],
        origin: [f32; 4],
        right: [f32; 4],
        up: [f32; 4],
        forward: [f32; 4],
        volume_shape: [u32; 4],
        clip_start: [i32; 4],
        clip_end: [i32; 4],
        growth_limit: [i32; 4],
        maze_size: [i32; 4],
        secondary_mark_color: [f32; 4],
        stranded_color: [f32; 4],
        route_color: [f32; 4],
        floor_color: [f32; 4],
        cutaway_start: [i32; 4],
        cutaway_end: [i32; 4],
        clip_plane: [f32; 4],
        background: [f32; 4],
        wall_color: [f32; 4],
        cut_color: [f32; 4],
        conflict_color: [f32; 4],
    }

    pub struct FrameUniform {
        frame: Frame,
        decision_colors: [[f32; 4]; 8],
        layer_colors: [[f32; 4]; 5],
    }
}

impl FrameUniform {
    pub fn new(request: GpuRequest<'_>, region: Tile) -> Self {
        let colors = request.scene.colors();
        Self {
            frame: Frame::new(request, region),
            decision_colors: colors.decisions.map(linear),
            layer_colors: colors.layers.map(|color| opaque(color.0.map(|channel| f32::from(channel) / 255.0))),
        }
    }

    /// Uploads this for the next submission, with where that starts.
    pub fn write(&mut self, gpu: &Gpu, buffer: &wgpu::Buffer, first_list: u32, first_block: u32) {
        self.frame.first_list = first_list;
        self.frame.first_block = first_block;
        gpu.queue.write_buffer(buffer, 0, bytemuck::bytes_of(self));
    }
}

impl Frame {
    fn new(GpuRequest { scene, gpu_maze, view, tile }: GpuRequest<'_>, region: Tile) -> Self {
        let style = &scene.style;
        let clip = scene.clip_region();
        let base = clip.bounds().nearest_point(view.origin).floor();
        let atmosphere = Atmosphere::new(scene, view);
        let colors = scene.colors();
        let to_f32 = |vector: DVec3| vector.as_vec3().to_array();
        Self {
            base: padded(base.as_ivec3().to_array()),
            porosity: scene.porosity(),
            origin: padded(to_f32(view.origin - base)),
            ray_start: view.ray_start() as f32,
            right: padded(to_f32(view.right)),
            sample_size: (view.pixel_size / f64::from(region.samples)) as f32,
            up: padded(to_f32(view.up)),
            line_width: (EDGE_WIDTH_EMS * view.text_size) as f32,
            forward: padded(to_f32(view.forward)),
            thickness: view.thickness(scene) as f32,
            centre: (view.centre * f64::from(region.samples)).as_vec2().to_array(),
            tile_origin: tile.origin,
            region_origin: region.origin.map(|pixels| pixels * region.samples),
            region_size: region.size.map(|pixels| pixels * region.samples),
            volume_shape: padded(gpu_maze.walls.shape()),
            sky_falloff: atmosphere.sky_falloff,
            clip_start: padded(clip.cells.start),
            samples: region.samples,
            clip_end: padded(clip.cells.end),
            xray_depth: style.xray_depth as f32,
            // Without a growth limit or a plane, the shader gets one that clips nothing.
            growth_limit: padded(clip.growth_limit.unwrap_or([0, 0, clip.cells.end[2]])),
            headlight: atmosphere.headlight,
            clip_plane: clip.plane.unwrap_or([0.0, 0.0, 0.0, 1.0]),
            maze_size: padded(scene.extent()),
            descent_axis: scene.grid().descent_axis() as u32,
            background: match scene.figure.background {
                Background::Solid(color) => linear(color),
                Background::Transparent => [0.0; 4],
            },
            wall_color: linear(colors.solid),
            cut_color: linear(colors.cut),
            conflict_color: linear(colors.conflict),
            secondary_mark_color: padded(colors.secondary_mark.linear()),
            ground_opacity: atmosphere.ground_opacity,
            stranded_color: padded(colors.stranded.linear()),
            fill_light: atmosphere.fill_light,
            route_color: padded(colors.route.linear()),
            is_grey: atmosphere.is_grey.into(),
            floor_color: padded(colors.layer((view.origin.z / f64::from(scene.extent()[2])) as f32).linear()),
            cue_strength: atmosphere.cue_strength,
            cutaway_start: padded(clip.cutaway.map_or([0; 3], |cutaway| cutaway.start)),
            fog_strength: atmosphere.fog_strength,
            cutaway_end: padded(clip.cutaway.map_or([0; 3], |cutaway| cutaway.end)),
            fog_density: atmosphere.fog_density,
            has_jitter: view.needs_jitter(scene).into(),
            first_list: 0,
            first_block: 0,
            zero: 0,
        }
    }
}

fn opaque([red, green, blue]: [f32; 3]) -> [f32; 4] {
    [red, green, blue, 1.0]
}

fn linear(color: Rgb) -> [f32; 4] {
    opaque(color.linear())
}
