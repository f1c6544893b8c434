//! The camera settings of a scene, and the look-at pose that they resolve to.

use glam::DVec3;

use crate::error::{Result, require};
use crate::named::named_enum;

/// The world's up direction. The z axis points down into the maze.
pub const UP: DVec3 = DVec3::NEG_Z;
/// The range of the vertical field of view, in degrees.
pub const MIN_FOV: f64 = 1.0;
pub const MAX_FOV: f64 = 170.0;
const DEFAULT_FOV: f64 = 32.0;
pub const DEFAULT_FOV_INSIDE: f64 = 80.0;
const MAX_COORDINATE: f64 = 1e8;
/// The camera must be further than this from its target, in cells, to have a direction.
const MIN_DISTANCE: f64 = 1e-6;

named_enum! {
    /// A standard camera position. The first four frame the clip region from outside.
    pub enum Preset { Iso = "iso", Top = "top", Front = "front", Side = "side", Inside = "inside", Cell = "cell" }
}

named_enum! {
    pub enum Projection { Perspective = "perspective", Orthographic = "orthographic" }
}

/// The camera as the user set it. The preset supplies whatever is missing: see `layout::camera_pose`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// `None` stands for `iso`, or for `top` if the maze is 2D.
    pub preset: Option<Preset>,
    pub eye: Option<DVec3>,
    pub look_at: Option<DVec3>,
    /// The vertical field of view, in degrees. An orthographic view spans what a perspective one would at `look_at`.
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
        self.fov.unwrap_or(if self.preset == Some(Preset::Inside) { DEFAULT_FOV_INSIDE } else { DEFAULT_FOV })
    }

    /// Widens the field of view on the way into the maze, and narrows it on the way out, unless the user has set it.
    /// The arguments are the camera's nearness to the maze, from 0 to 1, before and after it moved.
    pub fn adapt_fov(&mut self, before: f64, after: f64) {
        /// This many degrees allow for the rounding in a saved scene.
        const TOLERANCE: f64 = 0.01;
        let default_at = |nearness: f64| DEFAULT_FOV + (DEFAULT_FOV_INSIDE - DEFAULT_FOV) * nearness;
        if (self.fov_degrees() - default_at(before)).abs() < TOLERANCE {
            self.fov = Some(default_at(after));
        }
    }

    pub fn tan_half_fov(&self) -> f64 {
        (self.fov_degrees().to_radians() / 2.0).tan()
    }

    /// Switches to a preset, and resets everything else but the projection.
    pub fn set_preset(&mut self, preset: Option<Preset>) {
        *self = Self { preset, projection: self.projection, ..Self::default() };
    }

    /// Replaces the preset by an explicit pose, keeping the field of view that the preset gave.
    pub fn place(&mut self, pose: Pose) {
        self.fov = Some(self.fov_degrees());
        self.preset = None;
        self.eye = Some(pose.eye);
        self.look_at = Some(pose.look_at);
    }

    /// Whether the pose is explicit, as it is after [`Self::place`].
    pub fn is_placed(&self) -> bool {
        self.eye.is_some() && self.look_at.is_some() && self.preset.is_none()
    }

    /// Whether the pose depends on the maze's cells.
    pub fn needs_maze(&self) -> bool {
        self.preset == Some(Preset::Inside) && (self.eye.is_none() || self.look_at.is_none())
    }

    pub fn check(&self) -> Result<()> {
        require!(
            (MIN_FOV..=MAX_FOV).contains(&self.fov_degrees()),
            "the field of view must be from {MIN_FOV} to {MAX_FOV} degrees"
        );
        let mut coordinates = [self.eye, self.look_at].into_iter().flatten().flat_map(|point| point.to_array());
        require!(
            coordinates.all(|coordinate| coordinate.abs() <= MAX_COORDINATE),
            "the camera's coordinates must lie within ±{MAX_COORDINATE}"
        );
        if let (Some(eye), Some(look_at)) = (self.eye, self.look_at) {
            require!(
                eye.distance(look_at) > MIN_DISTANCE,
                "the camera is at its own target: move the eye or the look-at point"
            );
        }
        Ok(())
    }
}

/// A look-at pose: the camera's position and its target. The camera never rolls.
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

    /// The camera's basis: right, up and forward. When it looks straight down or up, x runs right.
    pub fn axes(&self) -> [DVec3; 3] {
        let forward = self.forward();
        let right = forward.cross(UP).normalize_or(DVec3::X);
        [right, right.cross(forward), forward]
    }
}
