//! Finds where a gesture ends: one drag, one stretch of flying or one turning of the wheel. Each is one step to undo.

use crate::app::actions::Explorer;

/// The wheel and a captured mouse have no button to let go of, so a pause this long ends their gesture.
const PAUSE_SECS: f64 = 0.5;

#[derive(Default)]
pub struct Gesture {
    was_button_down: bool,
    /// The time on egui's clock, in seconds, until which the gesture continues with no button down.
    continues_until: f64,
}

impl Gesture {
    /// Ends the gesture if it is over. Call this before a frame's input is handled.
    pub fn update(&mut self, context: &egui::Context, explorer: &mut Explorer) {
        let now = context.input(|input| input.time);
        let is_new_press = context.input(|input| input.pointer.any_pressed());
        let is_active = self.was_button_down || explorer.playback.is_some() || now < self.continues_until;
        if (is_new_press || !is_active) && !explorer.flight.is_moving() {
            explorer.end_gesture();
        }

        self.was_button_down = context.input(|input| input.pointer.any_down());
        let is_scrolling =
            context.input(|input| input.smooth_scroll_delta != egui::Vec2::ZERO || input.zoom_delta() != 1.0);
        if is_scrolling || explorer.flight.captures_mouse {
            self.continues_until = now + PAUSE_SECS;
        }
    }
}
