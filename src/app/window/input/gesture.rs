//! Tells where one drag, one stretch of flying or one turning of the wheel ends, since each is one step to undo.

use crate::app::actions::Explorer;

/// The wheel and a captured mouse have no button to let go of, so a pause ends their step.
const PAUSE_SECS: f64 = 0.5;

#[derive(Default)]
pub struct Gesture {
    is_held: bool,
    goes_on_until: f64,
}

impl Gesture {
    /// Before a frame's input is taken.
    pub fn follow(&mut self, window: &egui::Context, explorer: &mut Explorer) {
        let (now, is_pressed, is_down, is_turning) = window.input(|input| {
            let is_turning = input.smooth_scroll_delta != egui::Vec2::ZERO || input.zoom_delta() != 1.0;
            (input.time, input.pointer.any_pressed(), input.pointer.any_down(), is_turning)
        });
        let goes_on = !is_pressed && (self.is_held || explorer.playback.is_some() || now < self.goes_on_until);
        if !goes_on && !explorer.flight.is_moving() {
            explorer.end_gesture();
        }
        self.is_held = is_down;
        if is_turning || explorer.flight.captures_mouse {
            self.goes_on_until = now + PAUSE_SECS;
        }
    }
}
