//! Starts and advances the playbacks: a sweeping clip, a growing maze and the autopilot.

use std::sync::Arc;

use super::State;
use crate::app::values::{AxisClip, ClipKind, Playback, Preview};
use crate::axis::Axis;
use crate::scene::Projection;
use crate::scene::animation::FlightPath;

/// How long a sweep takes from one end of the maze to the other.
const SWEEP_SECS: f64 = 8.0;
/// How long the whole maze takes to grow.
const GROWTH_SECS: f64 = 12.0;
const AUTOPILOT_CELLS_PER_SECOND: f64 = 3.0;
const AUTOPILOT_FOV_DEGREES: f64 = 80.0;
/// Over about how many cells the autopilot spreads a turn.
const AUTOPILOT_TURN_CELLS: usize = 2;

impl State {
    /// Starts to sweep the clip along an axis, from where it is.
    pub fn start_sweep(&mut self, axis: Axis) {
        let clip = self.clip_editor.clip(&self.scene, axis);
        let last_position = clip.last_position(self.scene.extent()[axis]);
        let phase = f64::from(clip.position) / f64::from(last_position.max(1));
        self.playback = Some(Playback::Sweep { axis, phase });
    }

    /// Starts to grow the maze, from as far as it is grown or else from nothing.
    pub fn start_growth(&mut self) {
        let fraction = self.scene.cut.grown.unwrap_or(0) as f64 / self.scene.grid().cell_count() as f64;
        self.playback = Some(Playback::Grow { fraction });
    }

    /// Starts to fly along the route, if there is one.
    pub fn start_autopilot(&mut self) {
        if self.route().is_empty() {
            return;
        }
        self.camera_transition = None;
        let path = Arc::new(FlightPath::new(self.route(), &self.scene.clip_region(), AUTOPILOT_TURN_CELLS));
        self.scene.camera.projection = Projection::Perspective;
        self.scene.camera.fov = Some(AUTOPILOT_FOV_DEGREES);
        self.scene.style.select = None;
        self.playback = Some(Playback::Autopilot { path, travelled: 0.0 });
        self.show_message("Flying the route. Esc or any movement takes over");
    }

    /// Whether anything moves without input, and so needs frames.
    pub fn is_moving(&self) -> bool {
        self.flight.is_moving()
            || self.playback.is_some()
            || self.camera_transition.is_some()
            || matches!(self.preview, Some(Preview::Playing { .. }))
    }

    /// Lets time pass for the camera transition, the preview and the playback.
    pub fn advance_time(&mut self, duration_secs: f64) {
        self.advance_transition(duration_secs);
        self.advance_preview(duration_secs);
        // Each of these returns the playback that goes on, or `None` at its end.
        self.playback = match self.playback.take() {
            Some(Playback::Sweep { axis, phase }) => self.advance_sweep(axis, phase, duration_secs),
            Some(Playback::Grow { fraction }) => self.advance_growth(fraction, duration_secs),
            Some(Playback::Autopilot { path, travelled }) => self.advance_autopilot(path, travelled, duration_secs),
            None => None,
        };
    }

    fn advance_sweep(&mut self, axis: Axis, phase: f64, duration_secs: f64) -> Option<Playback> {
        let phase = (phase + duration_secs / SWEEP_SECS) % 2.0;
        let triangle_wave = 1.0 - (1.0 - phase).abs();
        let clip = self.clip_editor.clip(&self.scene, axis);
        let last_position = clip.last_position(self.scene.extent()[axis]);
        let position = (triangle_wave * f64::from(last_position)).round() as i32;
        self.clip_editor.set(&mut self.scene, axis, AxisClip { position, ..clip });
        (clip.kind != ClipKind::Off).then_some(Playback::Sweep { axis, phase })
    }

    fn advance_growth(&mut self, fraction: f64, duration_secs: f64) -> Option<Playback> {
        let fraction = fraction + duration_secs / GROWTH_SECS;
        if fraction < 1.0 {
            self.scene.cut.grown = Some((fraction * self.scene.grid().cell_count() as f64) as u64);
            Some(Playback::Grow { fraction })
        } else {
            self.scene.cut.grown = None;
            None
        }
    }

    fn advance_autopilot(&mut self, path: Arc<FlightPath>, travelled: f64, duration_secs: f64) -> Option<Playback> {
        if self.route().is_empty() {
            return None;
        }
        let travelled = travelled + duration_secs * AUTOPILOT_CELLS_PER_SECOND * self.flight.settings.speed;
        self.scene.camera.place(path.pose(travelled.min(path.length())));
        if travelled < path.length() {
            return Some(Playback::Autopilot { path, travelled });
        }
        let home_key = self.layout.keycaps.command_letter('H');
        self.show_message(format!("At the end of the route. {home_key} frames the maze"));
        None
    }
}
