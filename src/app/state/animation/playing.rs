//! Advances the playbacks, and sweeps a clip. `stepping.rs` and `autopilot.rs` have the other two.

use crate::app::state::{AxisClip, ClipKind, Playback, Preview, State};
use crate::axis::Axis;

/// How long a sweep takes from one end of the maze to the other.
const SWEEP_SECS: f64 = 8.0;

impl State {
    /// Starts to sweep the clip along an axis, from where it is.
    pub fn start_sweep(&mut self, axis: Axis) {
        let clip = self.clip_editor.clip(&self.scene, axis);
        let last_position = clip.last_position(self.scene.extent()[axis]);
        let phase = f64::from(clip.position) / f64::from(last_position.max(1));
        self.playback = Some(Playback::Sweep { axis, phase });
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
            Some(Playback::Grow { cells }) => self.advance_growth(cells, duration_secs),
            Some(Playback::Autopilot(autopilot)) => self.advance_autopilot(autopilot, duration_secs),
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
}
