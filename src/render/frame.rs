//! What the drawing shaders are told of a scene. `shaders/frame.wgsl` has the twins.

use glam::{DVec2, DVec3};

use super::shaders::uniforms;
use super::{Gpu, GpuMaze, bits};
use crate::scene::{Background, ColorMode, ConflictMode, Rgb, Scene, Show, View, convex_hull, palette};

pub const OUTLINE_POINTS: usize = 16;

/// The part of a picture that one draw fills.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tile {
    pub origin: [u32; 2],
    pub size: [u32; 2],
    /// Along each axis of a pixel.
    pub samples: u32,
}

/// The choices that are compiled into a pipeline, so that a picture pays only for what it shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub show: Show,
    pub color: ColorMode,
    pub has_marks: bool,
    pub has_xray: bool,
    pub has_changed: bool,
    pub has_blocks: bool,
    pub has_slant: bool,
}

impl Variant {
    /// The variant that only finds solid and marked cells.
    pub const fn unshaded(show: Show, has_marks: bool) -> Self {
        Self {
            show,
            color: ColorMode::Plain,
            has_marks,
            has_xray: false,
            has_changed: false,
            has_blocks: false,
            has_slant: true,
        }
    }

    /// As much of the scene's style as the GPU's maze is ready for.
    pub fn new(scene: &Scene, gpu_maze: &GpuMaze) -> Self {
        let (style, kept) = (&scene.style, scene.kept());
        let lacks_decisions = style.color == ColorMode::Decision && gpu_maze.decisions.is_none();
        Self {
            show: style.show,
            color: if lacks_decisions { ColorMode::Plain } else { style.color },
            has_marks: style.marks_conflicts() || gpu_maze.changed.is_some(),
            has_xray: style.conflicts == ConflictMode::Xray && style.show != Show::Conflicts,
            has_changed: gpu_maze.changed.is_some(),
            has_blocks: gpu_maze.mark_blocks.is_some(),
            has_slant: kept.plane.is_some() || kept.frontier.is_some(),
        }
    }

    pub fn constants(&self, gpu: &Gpu) -> [(&'static str, f64); 8] {
        [
            bits::fold_constant(gpu),
            ("SHOW", (self.show as u8).into()),
            ("COLOR", (self.color as u8).into()),
            ("HAS_MARKS", self.has_marks.into()),
            ("HAS_XRAY", self.has_xray.into()),
            ("HAS_CHANGED", self.has_changed.into()),
            ("HAS_BLOCKS", self.has_blocks.into()),
            ("HAS_SLANT", self.has_slant.into()),
        ]
    }
}

uniforms! {
    in RAYS_PICTURE;

    pub struct FrameUniform {
        base: [i32; 3],
        is_perspective: u32,
        origin: [f32; 3],
        ray_start: f32,
        right: [f32; 3],
        pixel_size: f32,
        up: [f32; 3],
        line_width: f32,
        forward: [f32; 3],
        depth_scale: f32,
        centre: [f32; 2],
        tile_origin: [f32; 2],
        tile_size: [f32; 2],
        padding_before: [u32; 2],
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
        decision_colors: [[f32; 4]; 7],
        layer_colors: [[f32; 4]; 5],
        outline: [[f32; 4]; OUTLINE_POINTS],
    }
}

impl FrameUniform {
    pub fn new(scene: &Scene, gpu_maze: &GpuMaze, view: &View, tile: Tile) -> Self {
        let (kept, style) = (scene.kept(), &scene.style);
        let [low, high] = kept.bounds();
        let base = view.origin.clamp(low, high).floor();
        let single = |vector: DVec3| vector.as_vec3().to_array();
        let opaque = |[red, green, blue]: [f32; 3]| [red, green, blue, 1.0];
        let linear = |color: Rgb| opaque(color.linear());
        let farthest = view.origin.distance(low.midpoint(high)) + low.distance(high) + 1.0;
        Self {
            base: base.as_ivec3().to_array(),
            is_perspective: view.is_perspective.into(),
            origin: single(view.origin - base),
            ray_start: view.ray_start() as f32,
            right: single(view.right),
            pixel_size: view.pixel_size as f32,
            up: single(view.up),
            line_width: (0.04 * view.text_size) as f32,
            forward: single(view.forward),
            depth_scale: (0.5 / farthest) as f32,
            centre: view.centre.as_vec2().to_array(),
            tile_origin: tile.origin.map(|pixels| pixels as f32),
            tile_size: tile.size.map(|pixels| pixels as f32),
            padding_before: [0; 2],
            shape: gpu_maze.walls.shape(),
            padding_after: 0,
            low: kept.low,
            samples: tile.samples,
            high: kept.high,
            xray_depth: style.xray_depth as f32,
            frontier: kept.frontier.unwrap_or([0, 0, kept.high[2]]),
            lamp: lamp(scene, view),
            plane: kept.plane.unwrap_or([0.0, 0.0, 0.0, 1.0]),
            size: scene.extent(),
            descent_axis: scene.recipe.descent_axis() as u32,
            background: match scene.figure.background {
                Background::Solid(color) => linear(color),
                Background::Transparent => [0.0; 4],
            },
            wall_color: linear(style.wall_color),
            cut_color: linear(style.cut_color),
            conflict_color: linear(style.conflict_color),
            changed_color: linear(palette::REPAIRED),
            decision_colors: palette::DECISIONS.map(linear),
            layer_colors: palette::LAYERS.map(|color| opaque(color.0.map(|channel| f32::from(channel) / 255.0))),
            outline: outline(scene, view, tile),
        }
    }
}

/// The silhouette of the kept cells, with a margin; or the whole tile, where the eye is too near for there to be one.
fn outline(scene: &Scene, view: &View, tile: Tile) -> [[f32; 4]; OUTLINE_POINTS] {
    const MARGIN: f64 = 2.0;
    const SQUARE: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
    let [origin, size] = [tile.origin, tile.size].map(|pixels| DVec2::from(pixels.map(f64::from)));
    let is_near = |pixel: &DVec2| (pixel - origin).abs().max_element() < 16.0 * size.min_element();
    let pixels: Option<Vec<_>> =
        scene.kept().corners().into_iter().map(|corner| view.project(corner).filter(is_near)).collect();
    let padded = |pixel: DVec2| SQUARE.map(|unit| pixel + (2.0 * unit - 1.0) * MARGIN);
    let hull = pixels.map(|pixels| convex_hull(pixels.into_iter().flat_map(padded).collect()));
    let hull = hull.filter(|hull| (3..=OUTLINE_POINTS).contains(&hull.len()));
    let hull = hull.unwrap_or_else(|| SQUARE.map(|unit| origin + unit * size).to_vec());
    std::array::from_fn(|index| hull[index.min(hull.len() - 1)].as_vec2().extend(0.0).extend(0.0).to_array())
}

/// The light at the eye comes on over the last few cells before the maze.
fn lamp(scene: &Scene, view: &View) -> f32 {
    const FADE_CELLS: f64 = 4.0;
    let brightness = (1.0 - scene.kept().distance_to(view.origin) / FADE_CELLS).max(0.0);
    if view.is_perspective { brightness as f32 } else { 0.0 }
}
