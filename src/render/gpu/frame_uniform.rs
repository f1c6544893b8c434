//! What the drawing shaders are told of a scene. `shaders/frame.wgsl` has the twins.

use glam::DVec3;

use super::device::Gpu;
use super::maze::{GpuMaze, bit_texture};
use super::shaders::uniforms;
use super::silhouette::{MAX_SILHOUETTE_POINTS, Silhouette, Tile};
use crate::geometry::Aabb;
use crate::scene::layout::ViewTransform;
use crate::scene::{Background, ColorMode, ConflictMode, Projection, Rgb, Scene, Show, palette};

/// The choices that are compiled into a pipeline, so that a picture pays only for what it shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShaderFeatures {
    pub show: Show,
    pub color: ColorMode,
    pub is_perspective: bool,
    pub has_marks: bool,
    pub has_xray: bool,
    pub has_changed: bool,
    pub has_stranded: bool,
    pub has_bricks: bool,
    pub has_plane_or_growth_limit: bool,
    pub is_thin: bool,
    pub has_jitter: bool,
}

impl ShaderFeatures {
    /// Without what only shading needs.
    pub fn unshaded(self) -> Self {
        Self {
            color: ColorMode::Plain,
            has_xray: false,
            has_changed: false,
            has_stranded: false,
            is_thin: false,
            ..self
        }
    }

    /// As much of the scene's style as the maze is ready for; without one, as a plain maze is.
    pub fn new(scene: &Scene, gpu_maze: Option<&GpuMaze>) -> Self {
        let (style, kept) = (&scene.style, scene.clip_region());
        let has = |part: fn(&GpuMaze) -> bool| gpu_maze.is_some_and(part);
        let lacks_decisions = style.color == ColorMode::Decision && !has(|maze| maze.decisions.is_some());
        let (has_changed, has_stranded) = (has(|maze| maze.changed.is_some()), has(|maze| maze.stranded.is_some()));
        Self {
            show: style.show,
            color: if lacks_decisions { ColorMode::Plain } else { style.color },
            is_perspective: scene.camera.projection == Projection::Perspective,
            has_marks: style.marks_conflicts() || has_changed || has_stranded,
            has_xray: style.conflicts == ConflictMode::Xray && style.show != Show::Conflicts,
            has_changed,
            has_stranded,
            has_bricks: has(|maze| maze.mark_bricks.is_some()),
            has_plane_or_growth_limit: kept.plane.is_some() || kept.growth_limit.is_some(),
            is_thin: kept.is_thin(),
            has_jitter: false,
        }
    }

    pub fn constants(&self, gpu: &Gpu) -> [(&'static str, f64); 12] {
        [
            bit_texture::fold_constant(gpu),
            ("SHOW", (self.show as u8).into()),
            ("COLOR", (self.color as u8).into()),
            ("IS_PERSPECTIVE", self.is_perspective.into()),
            ("HAS_MARKS", self.has_marks.into()),
            ("HAS_XRAY", self.has_xray.into()),
            ("HAS_CHANGED", self.has_changed.into()),
            ("HAS_STRANDED", self.has_stranded.into()),
            ("HAS_BRICKS", self.has_bricks.into()),
            ("HAS_SLANT", self.has_plane_or_growth_limit.into()),
            ("IS_THIN", self.is_thin.into()),
            ("SCATTERS", self.has_jitter.into()),
        ]
    }
}

uniforms! {
    in RAYS_PICTURE;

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
        padding_before: u32,
        centre: [f32; 2],
        tile_origin: [u32; 2],
        piece_origin: [u32; 2],
        piece_size: [u32; 2],
        shape: [u32; 3],
        padding_after: u32,
        low: [i32; 3],
        samples: u32,
        high: [i32; 3],
        xray_depth: f32,
        frontier: [i32; 3],
        lamp: f32,
        plane: [f32; 4],
        size: [i32; 3],
        descent_axis: u32,
        background: [f32; 4],
        wall_color: [f32; 4],
        cut_color: [f32; 4],
        conflict_color: [f32; 4],
        changed_color: [f32; 4],
        stranded_color: [f32; 4],
        floor_color: [f32; 3],
        cue_strength: f32,
    }

    pub struct FrameUniform {
        frame: Frame,
        decision_colors: [[f32; 4]; 8],
        layer_colors: [[f32; 4]; 5],
        outline: [[f32; 4]; MAX_SILHOUETTE_POINTS],
    }
}

impl FrameUniform {
    pub fn new(scene: &Scene, gpu_maze: &GpuMaze, view: &ViewTransform, outline: &Silhouette, piece: Tile) -> Self {
        let (kept, style) = (scene.clip_region(), &scene.style);
        let Aabb { min: low, max: high } = kept.bounds();
        let base = view.origin.clamp(low, high).floor();
        let single = |vector: DVec3| vector.as_vec3().to_array();
        let opaque = |[red, green, blue]: [f32; 3]| [red, green, blue, 1.0];
        let linear = |color: Rgb| opaque(color.linear());
        let frame = Frame {
            base: base.as_ivec3().to_array(),
            porosity: scene.porosity(),
            origin: single(view.origin - base),
            ray_start: view.ray_start() as f32,
            right: single(view.right),
            sample_size: (view.pixel_size / f64::from(piece.samples)) as f32,
            up: single(view.up),
            line_width: (0.04 * view.text_size) as f32,
            forward: single(view.forward),
            padding_before: 0,
            centre: (view.centre * f64::from(piece.samples)).as_vec2().to_array(),
            tile_origin: outline.tile.origin,
            piece_origin: piece.origin.map(|pixels| pixels * piece.samples),
            piece_size: piece.size.map(|pixels| pixels * piece.samples),
            shape: gpu_maze.walls.shape(),
            padding_after: 0,
            low: kept.cells.start,
            samples: piece.samples,
            high: kept.cells.end,
            xray_depth: style.xray_depth as f32,
            frontier: kept.growth_limit.unwrap_or([0, 0, kept.cells.end[2]]),
            lamp: view.headlight(scene) as f32,
            plane: kept.plane.unwrap_or([0.0, 0.0, 0.0, 1.0]),
            size: scene.extent(),
            descent_axis: scene.grid().descent_axis() as u32,
            background: match scene.figure.background {
                Background::Solid(color) => linear(color),
                Background::Transparent => [0.0; 4],
            },
            wall_color: linear(scene.solid_color()),
            cut_color: linear(style.cut_color),
            conflict_color: linear(style.conflict_color),
            changed_color: linear(scene.secondary_mark_color()),
            stranded_color: linear(palette::STRANDED),
            floor_color: palette::layer((view.origin.z / f64::from(scene.extent()[2])) as f32).linear(),
            cue_strength: if style.cues { view.headlight(scene) as f32 } else { 0.0 },
        };
        Self {
            frame,
            decision_colors: palette::DECISIONS.map(linear),
            layer_colors: palette::LAYERS.map(|color| opaque(color.0.map(|channel| f32::from(channel) / 255.0))),
            outline: outline.in_clip_space(),
        }
    }
}
