//! Where the eye is, and the presets that put it there.

use glam::DVec3;

use crate::error::{Result, require};
use crate::named::named_enum;

pub const UP: DVec3 = DVec3::NEG_Z;
const FARTHEST: f64 = 1e8;

named_enum! {
    pub enum Preset { Iso = "iso", Top = "top", Front = "front", Side = "side", Inside = "inside" }
}

named_enum! {
    pub enum Projection { Perspective = "perspective", Orthographic = "orthographic" }
}

/// What was asked of the camera. The preset supplies whatever is missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// Without one: `iso`, or `top` for a 2D maze.
    pub preset: Option<Preset>,
    pub eye: Option<DVec3>,
    pub look_at: Option<DVec3>,
    /// Vertical, in degrees. An orthographic view spans what a perspective one would at `look_at`.
    pub fov: Option<f64>,
    pub projection: Projection,
}

impl Default for Camera {
    fn default() -> Self {
        Self { preset: None, eye: None, look_at: None, fov: None, projection: Projection::Perspective }
    }
}

impl Camera {
    pub fn fov_degrees(&self) -> f64 {
        self.fov.unwrap_or(if self.preset == Some(Preset::Inside) { 80.0 } else { 32.0 })
    }

    pub fn tan_half_fov(&self) -> f64 {
        (self.fov_degrees().to_radians() / 2.0).tan()
    }

    pub fn choose(&mut self, preset: Option<Preset>) {
        *self = Self { preset, projection: self.projection, ..Self::default() };
    }

    pub fn place(&mut self, pose: Pose) {
        (self.fov, self.preset) = (Some(self.fov_degrees()), None);
        (self.eye, self.look_at) = (Some(pose.eye), Some(pose.look_at));
    }

    pub fn is_placed(&self) -> bool {
        self.eye.is_some() && self.look_at.is_some() && self.preset.is_none()
    }

    /// Whether the pose depends on the maze's cells.
    pub fn needs_maze(&self) -> bool {
        self.preset == Some(Preset::Inside) && (self.eye.is_none() || self.look_at.is_none())
    }

    pub fn check(&self) -> Result<()> {
        require!((1.0..=170.0).contains(&self.fov_degrees()), "the field of view must be from 1 to 170 degrees");
        let mut coordinates = [self.eye, self.look_at].into_iter().flatten().flat_map(|point| point.to_array());
        require!(coordinates.all(|c| c.abs() <= FARTHEST), "the camera's coordinates must lie within ±{FARTHEST}");
        if let (Some(eye), Some(look_at)) = (self.eye, self.look_at) {
            require!(
                eye.distance(look_at) > 1e-6,
                "the camera is at its own target: move the eye or the look-at point"
            );
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub eye: DVec3,
    pub look_at: DVec3,
}

impl Pose {
    pub fn distance(&self) -> f64 {
        self.eye.distance(self.look_at)
    }

    pub fn forward(&self) -> DVec3 {
        (self.look_at - self.eye).normalize_or(DVec3::Z)
    }

    /// Right, up and forward. Looking straight down or up, x runs right.
    pub fn axes(&self) -> [DVec3; 3] {
        let forward = self.forward();
        let right = forward.cross(UP).normalize_or(DVec3::X);
        [right, right.cross(forward), forward]
    }
}
