//! Moves the camera as the user steers it, keeps it out of solid walls, and resolves its presets.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::{collision, flight};
use crate::analysis::nearest_free;
use crate::app::state::{Playback, RADIANS_PER_POINT, State};
use crate::geometry::centre_of;
use crate::maze::Maze;
use crate::scene::{Figure, Height, Length, Pose, Preset, Projection, Scene, ShownSolid, Thickness, layout};

impl State {
    /// Goes to a preset, or to the default one for the maze.
    pub fn go_to_preset(&mut self, preset: Option<Preset>) {
        self.change_with_transition(|state| {
            state.scene.style.isolate &= preset != Some(Preset::Inside);
            if preset == Some(Preset::Inside) {
                state.scene.camera.projection = Projection::Perspective;
            }
            state.scene.camera.set_preset(preset);
            state.layout.shows_whole_figure = false;
        });
    }

    /// Moves the camera so that the maze fills the figure, seen from the same direction. Unless its height was
    /// chosen, the figure takes the maze's shape.
    pub fn fill_frame(&mut self) {
        self.change_with_transition(|state| {
            if state.scene.figure.height == Height::Auto {
                state.scene.figure.height = Height::Fit;
            }
            let forward = layout::camera_pose(&state.scene).forward();
            let pose = layout::framing_pose(&state.scene, &[forward]);
            state.scene.camera.place(pose);
        });
    }

    /// Moves the camera towards the pose that `motion` returns, as far as solid walls let it.
    ///
    /// If a wall blocks the camera, the target shifts by the same correction. During an orbit it stays fixed.
    pub fn move_camera(&mut self, motion: impl FnOnce(Pose) -> Pose) {
        /// The target stays only while the camera is further from it than this, in cells.
        const MIN_TARGET_DISTANCE: f64 = 0.1;
        self.stop_camera_animation();
        let before = layout::camera_pose(&self.scene);
        let wanted = motion(before);
        let eye = match self.obstacles() {
            Some(obstacles) => collision::slide(&obstacles.solid(), before.eye, wanted.eye - before.eye),
            None => wanted.eye,
        };
        let target_stays = wanted.look_at == before.look_at && eye.distance(wanted.look_at) > MIN_TARGET_DISTANCE;
        let look_at = if target_stays { wanted.look_at } else { wanted.look_at + (eye - wanted.eye) };
        self.scene.camera.place(Pose { eye, look_at });
    }

    /// Turns the camera as if the mouse had been dragged by `points`. A narrower view turns more slowly.
    pub fn look_around(&mut self, points: DVec2) {
        /// A view that is wider than this turns no faster.
        const MAX_TAN_HALF_FOV: f64 = 0.6;
        let rate = RADIANS_PER_POINT * self.displayed_scene().camera.tan_half_fov().min(MAX_TAN_HALF_FOV);
        self.move_camera(|pose| flight::look(pose, points * rate));
    }

    /// Flies for `duration_secs`. `thrust` is right, up and forward.
    pub fn fly(&mut self, thrust: DVec3, duration_secs: f64) {
        self.layout.shows_hint = false;
        self.stop_camera_animation();
        let obstacles = self.obstacles();
        let nearness = |scene: &Scene| scene.nearness(layout::camera_pose(scene).eye);
        let before = nearness(&self.scene);
        self.flight.fly(&mut self.scene, obstacles.as_ref().map(Obstacles::solid), thrust, duration_secs);
        if self.scene.style.thickness == Thickness::Auto && self.scene.camera.projection == Projection::Perspective {
            let after = nearness(&self.scene);
            self.scene.camera.adapt_fov(before, after);
        }
    }

    /// What stops the camera, if anything does. An orthographic camera has no position to stop.
    fn obstacles(&self) -> Option<Obstacles> {
        if !self.flight.settings.has_solid_walls || self.scene.camera.projection != Projection::Perspective {
            return None;
        }
        Some(Obstacles { scene: self.scene.clone(), maze: self.maze()? })
    }

    /// Takes the camera out of a solid cell, where a transition, a new maze or another cut may have left it.
    pub fn move_camera_out_of_walls(&mut self) {
        if !self.scene.camera.is_placed() || matches!(self.playback, Some(Playback::Autopilot(_))) {
            return;
        }
        let Some(obstacles) = self.obstacles() else { return };
        let solid = obstacles.solid();
        let pose = layout::camera_pose(&self.scene);
        let cell = pose.eye.floor().as_ivec3().to_array();
        if solid.contains(pose.eye)
            && let Some(free_cell) = nearest_free(cell, |cell| solid.has_cell(cell))
        {
            let eye = centre_of(free_cell);
            self.scene.camera.place(Pose { eye, look_at: pose.look_at + (eye - pose.eye) });
        }
    }

    /// Records the path of the camera while it is inside the maze.
    pub fn extend_trail(&mut self) {
        let eye = layout::eye_inside(&self.displayed_scene());
        self.trail.follow(eye.filter(|_| self.camera_transition.is_none()));
    }

    /// Turns a preset into a pose that suits both the figure and the window.
    ///
    /// Does nothing until the size of the 3D view is known, and the maze too if the preset depends on its cells.
    pub fn resolve_camera(&mut self) {
        layout::resolve_cutaway(&mut self.scene);
        let Some(view_size) = self.layout.view_size else { return };
        let camera = self.scene.camera;
        let maze = self.maze();
        if camera.is_placed() || (camera.needs_maze() && maze.is_none()) {
            return;
        }
        let mut framed = self.layout.as_shown(self.scene.clone());
        if !self.layout.fits_figure() {
            framed.figure = figure_narrowed_to_view(&framed, view_size);
        }
        let resolved = layout::resolve_camera(&mut framed, maze.as_deref());
        match self.report(resolved) {
            Some(()) => self.scene.camera = framed.camera,
            None => self.scene.camera.set_preset(None),
        }
    }
}

/// A copy of what decides the solid, which stays as it is while the scene's camera moves.
struct Obstacles {
    scene: Scene,
    maze: Arc<Maze>,
}

impl Obstacles {
    /// By the time that the camera can touch a cell, an automatic thickness is that of the inside.
    fn solid(&self) -> ShownSolid<'_> {
        ShownSolid::new(&self.scene, &self.maze, self.scene.thickness_inside())
    }
}

/// A default figure with the height of the scene's, narrowed to the width that the 3D view shows.
fn figure_narrowed_to_view(scene: &Scene, view_size: DVec2) -> Figure {
    let [width, height] = layout::figure_pixels(scene).map(f64::from);
    let visible_width = width.min(height * view_size.x / view_size.y);
    let [width, height] = [visible_width, height].map(|side| Length::Pixels(side.max(1.0) as u64));
    Figure { width, height: Height::Fixed(height), ..Figure::default() }
}
