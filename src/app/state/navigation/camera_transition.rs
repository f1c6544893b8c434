//! Camera transitions, which ease the view to a new camera instead of cutting to it.
//!
//! The scene gets its new camera at once, so saving and undo never see a camera that is half way. Only
//! [`State::displayed_scene`] lags behind: it interpolates from the camera that was on screen to that of the scene.
//!
//! [`State::change_with_transition`] starts a transition, and [`State::advance_transition`] lets its time pass. If the
//! user steers meanwhile, [`State::stop_camera_animation`] makes the displayed pose the scene's own, so that the user
//! takes over from what they see.

use crate::app::state::{CameraTransition, Playback, Preview, State};
use crate::scene::animation::{Motion, ease_in_out};
use crate::scene::{Camera, Projection, Scene, layout};

const TRANSITION_SECS: f64 = 0.5;

impl State {
    /// The scene as it is drawn at this moment, which differs from `scene` during a camera transition or a preview.
    pub fn displayed_scene(&self) -> Scene {
        if let Some(scene) = self.preview.as_ref().and_then(Preview::scene) {
            return scene;
        }
        let mut scene = self.scene.clone();
        if let Some(transition) = &self.camera_transition {
            // A preset that has not been resolved yet has no pose to move towards.
            let fraction = if scene.camera.is_placed() { ease_in_out(transition.fraction) } else { 0.0 };
            scene.camera = transition.from.interpolate(&scene.camera, fraction);
        }
        scene
    }

    /// The displayed scene, in the style of the 3D view.
    pub fn shown_scene(&self) -> Scene {
        self.layout.as_shown(self.displayed_scene())
    }

    /// Changes the scene at once, and starts a transition from the displayed camera to the new one.
    pub fn change_with_transition(&mut self, change: impl FnOnce(&mut Self)) {
        let displayed = self.displayed_scene();
        let mut from = displayed.camera;
        from.place(layout::camera_pose(&displayed));

        // These two are dropped first, so that stopping the rest does not write their camera to the scene.
        self.camera_transition = None;
        self.preview = None;
        self.stop_camera_animation();
        self.flight.stop();

        change(self);
        self.resolve_camera();
        self.camera_transition =
            if from == self.scene.camera { None } else { Some(CameraTransition { from, fraction: 0.0 }) };
    }

    pub fn advance_transition(&mut self, duration_secs: f64) {
        let Some(transition) = &mut self.camera_transition else { return };
        transition.fraction += duration_secs / TRANSITION_SECS;
        if transition.fraction >= 1.0 {
            self.camera_transition = None;
        }
    }

    /// Stops a transition, a preview or the autopilot, and leaves the scene's camera where the displayed one is.
    pub fn stop_camera_animation(&mut self) {
        let displayed = self.displayed_scene();
        self.scene.camera = match self.camera_transition.take() {
            Some(transition) => interrupted_camera(&displayed, transition.from, self.scene.camera),
            None => displayed.camera,
        };
        let stopped_preview = self.preview.take();
        if stopped_preview.is_some() && self.layout.video.motion == Motion::Tour {
            self.scene = self.scene.with_view(&displayed.as_styled_view(""));
        }
        if matches!(self.playback, Some(Playback::Autopilot(_))) {
            self.playback = None;
        }
        if let Some(on_screen) = &mut self.on_screen {
            on_screen.way_search = None;
        }
    }
}

/// The camera that is left when the transition between `from` and `goal` is interrupted at `displayed`.
///
/// It has the displayed pose, but the goal's projection and field of view, since one half way between is of no use.
fn interrupted_camera(displayed: &Scene, from: Camera, goal: Camera) -> Camera {
    let mut pose = layout::camera_pose(displayed);
    if from.projection == Projection::Orthographic || goal.projection == Projection::Orthographic {
        // The distance makes up for the change in the field of view, so that what is seen keeps its size.
        let distance_scale = displayed.camera.tan_half_fov() / goal.tan_half_fov();
        pose.eye = pose.look_at.lerp(pose.eye, distance_scale);
    }
    let mut camera = goal;
    camera.place(pose);
    camera
}
