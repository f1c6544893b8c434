//! Starting and advancing what moves by itself.

use super::State;
use crate::app::values::{AxisClip, ClipKind, Playback, Preview};
use crate::axis::Axis;
use crate::scene::Projection;
use crate::scene::animation::FlightPath;

const SWEEP_SECS: f64 = 8.0;
const GROWTH_SECS: f64 = 12.0;
const AUTOPILOT_CELLS_PER_SECOND: f64 = 3.0;

impl State {
    pub fn start_sweep(&mut self, axis: Axis) {
        let slice = self.clip_editor.clip(&self.scene, axis);
        let phase = f64::from(slice.position) / f64::from(slice.last_position(self.scene.extent()[axis]).max(1));
        self.playback = Some(Playback::Sweep { axis, phase });
    }

    pub fn start_growth(&mut self) {
        let fraction = self.scene.cut.grown.unwrap_or(0) as f64 / self.scene.grid().cell_count() as f64;
        self.playback = Some(Playback::Grow { fraction });
    }

    pub fn start_autopilot(&mut self) {
        if self.route().is_empty() {
            return;
        }
        self.camera_transition = None;
        let way = FlightPath::new(self.route(), &self.scene.clip_region(), 2).into();
        (self.scene.camera.projection, self.scene.camera.fov) = (Projection::Perspective, Some(80.0));
        (self.scene.style.select, self.playback) = (None, Some(Playback::Autopilot { way, travelled: 0.0 }));
        self.show_message("Flying the route. Esc or any movement takes over");
    }

    /// Whether anything moves without input, and so needs frames.
    pub fn is_moving(&self) -> bool {
        self.flight.is_moving()
            || self.playback.is_some()
            || self.camera_transition.is_some()
            || matches!(self.preview, Some(Preview::Playing { .. }))
    }

    pub fn play(&mut self, duration_secs: f64) {
        self.advance_transition(duration_secs);
        self.advance_preview(duration_secs);
        let Some(playback) = self.playback.take() else { return };
        self.playback = match playback {
            Playback::Sweep { axis, phase } => {
                let (phase, slice) =
                    ((phase + duration_secs / SWEEP_SECS) % 2.0, self.clip_editor.clip(&self.scene, axis));
                let position = (1.0 - (1.0 - phase).abs()) * f64::from(slice.last_position(self.scene.extent()[axis]));
                self.clip_editor.set(&mut self.scene, axis, AxisClip { position: position.round() as i32, ..slice });
                (slice.kind != ClipKind::Off).then_some(Playback::Sweep { axis, phase })
            }
            Playback::Grow { fraction } => {
                let fraction = fraction + duration_secs / GROWTH_SECS;
                self.scene.cut.grown =
                    (fraction < 1.0).then(|| (fraction * self.scene.grid().cell_count() as f64) as u64);
                (fraction < 1.0).then_some(Playback::Grow { fraction })
            }
            Playback::Autopilot { .. } if self.route().is_empty() => None,
            Playback::Autopilot { way, travelled } => {
                let travelled = travelled + duration_secs * AUTOPILOT_CELLS_PER_SECOND * self.flight.settings.speed;
                self.scene.camera.place(way.pose(travelled.min(way.length())));
                if travelled >= way.length() {
                    self.show_message(format!(
                        "At the end of the route. {} frames the maze",
                        self.layout.keycaps.command('H')
                    ));
                }
                (travelled < way.length()).then_some(Playback::Autopilot { way, travelled })
            }
        };
    }
}
