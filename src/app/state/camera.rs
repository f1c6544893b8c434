//! Moving the camera.

use glam::{DVec2, DVec3};

use super::State;
use crate::app::values::Playback;
use crate::app::values::flight::{self, RADIANS_PER_POINT};
use crate::scene::{Figure, Length, Pose, Preset, Projection};

impl State {
    /// Moves the camera at the user's wish, which takes it from the autopilot.
    pub fn steer(&mut self, pose: Pose) {
        self.playback.take_if(|playback| matches!(playback, Playback::Autopilot { .. }));
        self.scene.camera.place(pose);
    }

    /// Puts the camera at a preset, or at the usual one for the maze.
    pub fn look(&mut self, preset: Option<Preset>) {
        self.steer(self.scene.pose());
        self.flight.stop();
        if preset == Some(Preset::Inside) {
            self.scene.camera.projection = Projection::Perspective;
        }
        self.scene.camera.choose(preset);
        self.layout.shows_whole_figure = false;
        self.resolve_camera();
    }

    /// Turns the camera as if the mouse had been dragged by `points`.
    pub fn look_around(&mut self, points: DVec2) {
        let rate = RADIANS_PER_POINT * self.scene.camera.tan_half_fov().min(0.6);
        self.steer(flight::look(self.scene.pose(), points * rate));
    }

    pub fn fly(&mut self, thrust: DVec3, duration_secs: f64) {
        self.layout.shows_hint = false;
        self.steer(self.scene.pose());
        let maze = self.maze();
        self.flight.fly(&mut self.scene, maze.as_deref(), thrust, duration_secs);
    }

    /// Turns a preset into a pose that suits both the figure and the window, once there is enough to go on.
    pub fn resolve_camera(&mut self) {
        let (camera, maze) = (self.scene.camera, self.maze());
        let is_resolved = camera.eye.is_some() && camera.look_at.is_some() && camera.preset.is_none();
        let Some(size) = self.layout.view_size.filter(|_| !is_resolved && (maze.is_some() || !camera.needs_maze()))
        else {
            return;
        };
        let mut narrowed = self.scene.clone();
        if !self.layout.fits_figure() {
            let [width, height] = narrowed.figure.pixels().map(f64::from);
            let [width, height] =
                [width.min(height * size.x / size.y), height].map(|side| Length::Pixels(side.max(1.0) as u64));
            narrowed.figure = Figure { width, height: Some(height), ..Figure::default() };
        }
        let resolved = narrowed.resolve_camera(maze.as_deref());
        match self.report(resolved.map_err(Into::into)) {
            Some(()) => self.scene.camera = narrowed.camera,
            None => self.scene.camera.choose(None),
        }
    }
}
