//! The strengths of a view's lights and of its fog, for both the shaders and the ray caster.
//!
//! Among whole cells the camera sees a few of them, by its own light. Among thin ones it sees hundreds, which are lit
//! as they are from outside and fade into fog. The fog sets in early on the way in, so that depth is never lost.

use glam::IVec3;

use super::lighting;
use crate::scene::layout::ViewTransform;
use crate::scene::{ColorMode, Palette, Scene};

#[derive(Clone, Copy)]
pub struct Atmosphere {
    /// The brightness of the light at the camera, from 0 to 1.
    pub headlight: f32,
    /// From 0 outside the maze, or without orientation cues, to 1 inside.
    pub cue_strength: f32,
    /// The rate at which the sky light fades, for each cell of depth.
    pub sky_falloff: f32,
    /// From 0 outside the maze or among whole cells, to 1 among thin ones. The fog lights all that is in it.
    pub fog_strength: f32,
    /// The rate at which the fog thickens, for each cell of distance.
    pub fog_density: f32,
    /// The distance from the camera at which the fog starts, in cells.
    pub fog_start: f32,
    /// How far the light on every face is raised toward full, from 0 to 1.
    pub fill_light: f32,
    /// Whether shadows, the headlight and the fog lose their tints.
    pub is_grey: bool,
    /// The opacity of the floor beneath a 2D maze, which appears as the camera comes near.
    pub ground_opacity: f32,
}

impl Atmosphere {
    pub fn new(scene: &Scene, view: &ViewTransform) -> Self {
        let thickness = view.thickness(scene);
        let thinness = ((1.0 - scene.thickness_inside()) / (1.0 - lighting::FULLY_THIN)).min(1.0);
        let nearness = view.headlight(scene);
        let headlight = (nearness * (1.0 - thinness)) as f32;
        let longest_side = f64::from(IVec3::from(scene.extent()).max_element());
        let whole_falloff =
            (lighting::SKY_FALLOFF_BASE + lighting::SKY_FALLOFF_PER_CELL * longest_side).min(lighting::SKY_FALLOFF_MAX);
        let distance_to_maze = scene.clip_region().bounds().nearest_point(view.origin).distance(view.origin);
        let is_grey = scene.figure.palette == Palette::Grey;
        let fill_light = match scene.style.color {
            _ if !is_grey => 0.0,
            // Thin cells make no dark holes.
            ColorMode::Plain => lighting::GREY_FILL_LIGHT * thickness,
            ColorMode::Layer | ColorMode::Decision => lighting::GREY_FILL_LIGHT_FOR_DATA,
        };
        Self {
            fill_light: fill_light as f32,
            is_grey,
            ground_opacity: if scene.style.has_floor && scene.grid().is_2d() { nearness as f32 } else { 0.0 },
            headlight,
            cue_strength: if scene.style.cues { nearness.powi(2) as f32 } else { 0.0 },
            sky_falloff: (whole_falloff * thickness.powf(lighting::SKY_FALLOFF_EXPONENT)) as f32 * scene.porosity(),
            fog_strength: ((3.0 * nearness).min(1.0) * thinness) as f32,
            fog_density: (lighting::DISTANCE_FOG_DENSITY * thickness) as f32 * scene.porosity().sqrt(),
            fog_start: (lighting::DISTANCE_FOG_START + distance_to_maze) as f32,
        }
    }
}
