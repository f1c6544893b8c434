//! Moving the camera.

use glam::{DVec2, DVec3};

use super::State;
use crate::analysis::{nearest_free, slide_along_walls};
use crate::app::values::{CameraTransition, Playback, Preview, RADIANS_PER_POINT, flight};
use crate::geometry::centre_of;
use crate::maze::Cell;
use crate::scene::animation::{Motion, ease_in_out};
use crate::scene::{Figure, Height, Length, Pose, Preset, Projection, Scene, layout};

const GLIDE_SECS: f64 = 0.5;

impl State {
    /// The scene as it is on screen at this moment, which differs during a glide or a preview.
    pub fn displayed_scene(&self) -> Scene {
        if let Some(scene) = self.preview.as_ref().and_then(Preview::scene) {
            return scene;
        }
        let mut scene = self.scene.clone();
        if let Some(CameraTransition { from, fraction }) = &self.camera_transition {
            scene.camera =
                from.interpolate(&scene.camera, if scene.camera.is_placed() { ease_in_out(*fraction) } else { 0.0 });
        }
        scene
    }

    /// Stops whatever moves the camera by itself, where it is.
    pub(super) fn stop_camera_animation(&mut self) {
        let (shown, goal) = (self.displayed_scene(), self.scene.camera);
        self.scene.camera = shown.camera;
        if let Some(CameraTransition { from, .. }) = self.camera_transition.take() {
            // A lens half way between two is of no use. With an orthographic one, what is seen keeps its size.
            let Pose { eye, look_at } = layout::camera_pose(&shown);
            let is_flat = [from, goal].iter().any(|camera| camera.projection == Projection::Orthographic);
            let eye = if is_flat { look_at.lerp(eye, shown.camera.tan_half_fov() / goal.tan_half_fov()) } else { eye };
            self.scene.camera = goal;
            self.scene.camera.place(Pose { eye, look_at });
        }
        if self.preview.take().is_some() && self.layout.video.motion == Motion::Tour {
            self.scene.cut = shown.cut;
        }
        self.playback.take_if(|playback| matches!(playback, Playback::Autopilot { .. }));
    }

    /// Changes the scene at once, and lets the camera on screen glide after it.
    pub fn change_with_transition(&mut self, change: impl FnOnce(&mut Self)) {
        let mut shown = self.displayed_scene();
        shown.camera.place(layout::camera_pose(&shown));
        (self.camera_transition, self.preview) = (None, None);
        self.stop_camera_animation();
        self.flight.stop();
        change(self);
        self.resolve_camera();
        self.camera_transition =
            (shown.camera != self.scene.camera).then_some(CameraTransition { from: shown.camera, fraction: 0.0 });
    }

    pub(super) fn advance_transition(&mut self, duration_secs: f64) {
        self.camera_transition.iter_mut().for_each(|glide| glide.fraction += duration_secs / GLIDE_SECS);
        self.camera_transition.take_if(|glide| glide.fraction >= 1.0);
    }

    /// Goes to a preset, or to the usual one for the maze.
    pub fn go_to_preset(&mut self, preset: Option<Preset>) {
        self.change_with_transition(|state| {
            if preset == Some(Preset::Inside) {
                state.scene.camera.projection = Projection::Perspective;
            }
            state.scene.camera.choose(preset);
            state.layout.shows_whole_figure = false;
        });
    }

    /// The cells that stop the eye, if any do. An orthographic view has no eye to stop.
    fn obstacles(&self) -> Option<impl Fn(Cell) -> bool + use<>> {
        let are_solid = self.flight.settings.has_solid_walls && self.scene.camera.projection == Projection::Perspective;
        let (maze, scene, kept) = (self.maze().filter(|_| are_solid)?, self.scene.clone(), self.scene.clip_region());
        Some(move |cell| kept.contains(cell) && scene.is_shown_solid(&maze, cell))
    }

    /// Moves the camera as far as solid walls let it. If the eye is held up, so is the target, unless that was to stay.
    pub fn move_camera(&mut self, wish: impl FnOnce(Pose) -> Pose) {
        self.stop_camera_animation();
        let before = layout::camera_pose(&self.scene);
        let wanted = wish(before);
        let slid = |is_solid| slide_along_walls(before.eye.into(), (wanted.eye - before.eye).into(), is_solid).into();
        let eye = self.obstacles().map_or(wanted.eye, slid);
        let stays = wanted.look_at == before.look_at && eye.distance(wanted.look_at) > 0.1;
        self.scene
            .camera
            .place(Pose { eye, look_at: if stays { wanted.look_at } else { wanted.look_at + (eye - wanted.eye) } });
    }

    /// Turns the camera as if the mouse had been dragged by `points`.
    pub fn look_around(&mut self, points: DVec2) {
        let rate = RADIANS_PER_POINT * self.displayed_scene().camera.tan_half_fov().min(0.6);
        self.move_camera(|pose| flight::look(pose, points * rate));
    }

    pub fn fly(&mut self, thrust: DVec3, duration_secs: f64) {
        self.layout.shows_hint = false;
        self.stop_camera_animation();
        let obstacles = self.obstacles();
        self.flight.fly(&mut self.scene, obstacles, thrust, duration_secs);
    }

    /// Takes the eye out of a solid cell, where a jump, a new maze or another cut may have left it.
    pub(super) fn move_camera_out_of_walls(&mut self) {
        let is_steered = self.scene.camera.is_placed() && !matches!(self.playback, Some(Playback::Autopilot { .. }));
        let (Some(is_solid), Pose { eye, look_at }) =
            (self.obstacles().filter(|_| is_steered), layout::camera_pose(&self.scene))
        else {
            return;
        };
        let cell = eye.floor().as_ivec3().to_array();
        if let Some(free) = nearest_free(cell, is_solid).filter(|&free| free != cell).map(centre_of) {
            self.scene.camera.place(Pose { eye: free, look_at: look_at + (free - eye) });
        }
    }

    pub(super) fn extend_trail(&mut self) {
        let (shown, is_jumping) = (self.displayed_scene(), self.camera_transition.is_some());
        let is_inside = |eye: &DVec3| {
            shown.camera.projection == Projection::Perspective && shown.clip_region().distance_to(*eye) == 0.0
        };
        self.trail.follow(Some(layout::camera_pose(&shown).eye).filter(|eye| is_inside(eye) && !is_jumping));
    }

    /// Turns a preset into a pose that suits both the figure and the window, once there is enough to go on.
    pub fn resolve_camera(&mut self) {
        let (camera, maze) = (self.scene.camera, self.maze());
        let Some(size) =
            self.layout.view_size.filter(|_| !camera.is_placed() && (maze.is_some() || !camera.needs_maze()))
        else {
            return;
        };
        let mut narrowed = self.scene.clone();
        if !self.layout.fits_figure() {
            let [width, height] = layout::figure_pixels(&narrowed).map(f64::from);
            let [width, height] =
                [width.min(height * size.x / size.y), height].map(|side| Length::Pixels(side.max(1.0) as u64));
            narrowed.figure = Figure { width, height: Height::Fixed(height), ..Figure::default() };
        }
        let resolved = layout::resolve_camera(&mut narrowed, maze.as_deref());
        match self.report(resolved.map_err(Into::into)) {
            Some(()) => self.scene.camera = narrowed.camera,
            None => self.scene.camera.choose(None),
        }
    }
}
