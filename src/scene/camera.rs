//! Where the eye is, and the presets that put it there.

use glam::{DVec2, DVec3, IVec3};

use super::{Annotation, Cut, Figure, Scene};
use crate::analysis::longest_corridor;
use crate::error::{Result, invalid, require};
use crate::maze::Maze;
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

    /// Whether the pose depends on the maze's cells.
    pub fn needs_maze(&self) -> bool {
        self.preset == Some(Preset::Inside) && (self.eye.is_none() || self.look_at.is_none())
    }

    pub(super) fn check(&self) -> Result<()> {
        require!((1.0..=170.0).contains(&self.fov_degrees()), "the field of view must be from 1 to 170 degrees");
        let mut coordinates = [self.eye, self.look_at].into_iter().flatten().flat_map(|point| point.to_array());
        require!(coordinates.all(|c| c.abs() <= FARTHEST), "the camera's coordinates must lie within ±{FARTHEST}");
        if let (Some(eye), Some(look_at)) = (self.eye, self.look_at) {
            require!(eye.distance(look_at) > 1e-6, "the eye is on its own target: move the eye or the look-at point");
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

impl Scene {
    /// The camera's pose. Until [`Scene::resolve_camera`] has seen the maze, `inside` stands at its centre.
    pub fn pose(&self) -> Pose {
        match (self.camera.eye, self.camera.look_at) {
            (Some(eye), Some(look_at)) => Pose { eye, look_at },
            (Some(eye), None) => Pose { eye, look_at: self.centre() },
            (None, look_at) => {
                let framed = self.framed_pose();
                Pose { look_at: look_at.unwrap_or(framed.look_at), ..framed }
            }
        }
    }

    pub fn centre(&self) -> DVec3 {
        let [low, high] = Cut { grown: None, ..self.cut }.kept(self.extent()).bounds();
        low.midpoint(high)
    }

    fn framed_pose(&self) -> Pose {
        let usual = if self.recipe.is_flat() { Preset::Top } else { Preset::Iso };
        let backward = match self.camera.preset.unwrap_or(usual) {
            Preset::Iso if self.camera.projection == Projection::Orthographic => DVec3::new(1.0, 1.0, -1.0),
            // Off the diagonal, where near and far edges would line up.
            Preset::Iso => DVec3::new(0.76, 1.0, -0.74),
            Preset::Top => UP,
            Preset::Front => DVec3::Y,
            Preset::Side => DVec3::NEG_X,
            Preset::Inside => return Pose { eye: self.centre(), look_at: self.centre() + DVec3::X },
        };
        self.framing(&[-backward])
    }

    /// A pose that looks along the first of `forwards`, from where the kept cells fill the figure along any of them.
    pub fn framing(&self, forwards: &[DVec3]) -> Pose {
        let mut corners = Cut { grown: None, ..self.cut }.kept(self.extent()).corners();
        if corners.is_empty() || self.figure.has(Annotation::Axes) {
            corners = Cut { clip: self.cut.clip, ..Cut::default() }.kept(self.extent()).corners();
        }
        let size = self.figure.pixels().map(f64::from);
        let stage = DVec2::from(self.stage(size));
        // Axes lie along the silhouette, so they need room below only where that is level.
        let margin = Figure::text_size(size)
            * match (self.figure.has(Annotation::Axes), forwards[0].x == 0.0 || forwards[0].y == 0.0) {
                (false, _) => DVec2::splat(1.1),
                (true, true) => DVec2::new(4.5, 3.1),
                (true, false) => DVec2::new(4.5, 1.9),
            };
        let tan_half = self.camera.tan_half_fov() * (stage - 2.0 * margin) / stage.y;
        let spread = if self.camera.projection == Projection::Perspective { tan_half } else { DVec2::ZERO };

        let fit = |forward: DVec3| {
            let [right, up, forward] = Pose { eye: DVec3::ZERO, look_at: forward }.axes();
            let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
            for corner in corners.iter().map(|corner| corner - self.centre()) {
                let (across, depth) = (DVec2::new(corner.dot(right), corner.dot(up)), corner.dot(forward));
                (low, high) = (low.min(across + spread * depth), high.max(across - spread * depth));
            }
            // An animation turns about the centre; a still picture may shift to use its room.
            let shift = if forwards.len() == 1 { low.midpoint(high) } else { DVec2::ZERO };
            (right * shift.x + up * shift.y, ((high - shift).max(shift - low) / tan_half).max_element())
        };
        let distance = forwards.iter().map(|&forward| fit(forward).1).fold(0.5, f64::max);
        let look_at = self.centre() + fit(forwards[0]).0;
        Pose { eye: look_at - forwards[0].normalize() * distance, look_at }
    }

    /// Replaces the preset by an eye, a target and a field of view.
    pub fn resolve_camera(&mut self, maze: Option<&Maze>) -> Result<()> {
        let pose = match maze.filter(|_| self.camera.needs_maze()) {
            Some(maze) => {
                let kept = self.kept();
                let (cell, step) = longest_corridor(maze, [kept.low, kept.high], |cell| kept.contains(cell))
                    .ok_or_else(|| invalid!("there is no open cell to stand in near the middle of what is shown"))?;
                let (centre, ahead) = (IVec3::from(cell).as_dvec3() + 0.5, IVec3::from(step).as_dvec3());
                // A little off the middle, which shows the corridor's depth.
                let eye = self.camera.eye.unwrap_or(centre - 0.25 * ahead + 0.14 * ahead.cross(UP) + 0.08 * UP);
                Pose { eye, look_at: self.camera.look_at.unwrap_or(centre + 3.0 * ahead) }
            }
            None => self.pose(),
        };
        self.camera.place(pose);
        self.camera.check()
    }
}
