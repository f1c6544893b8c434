//! Turns key presses into actions, and held keys into flight.

use egui::{Event, Key, Modifiers, Ui};
use glam::DVec3;

use crate::app::actions::{Action, Explorer, MOVEMENT_KEYS};

/// The time step of the first frame of a movement.
const FIRST_STEP_SECS: f64 = 1.0 / 30.0;
const MAX_STEP_SECS: f64 = 0.5;
/// How many times stronger the thrust is while Shift is down.
const SHIFT_BOOST: f64 = 4.0;

#[derive(Default)]
pub struct Keyboard {
    /// The movement keys that are down.
    held: Vec<Key>,
    /// The movement keys that count for this frame. They include any that went down and up within one slow frame.
    active: Vec<Key>,
    /// Whether a text field had the focus at the end of the last pass.
    pub was_typing: bool,
    was_moving: bool,
}

/// A key that went down, repeated or came up.
struct KeyEvent {
    /// The key in the user's layout.
    key: Key,
    /// The key at the same place in QWERTY.
    position: Key,
    is_pressed: bool,
    is_repeat: bool,
    modifiers: Modifiers,
}

impl Keyboard {
    /// Runs the actions of this frame's keys, and then advances flight and playback by one time step.
    pub fn handle_keys(&mut self, ui: &Ui, explorer: &mut Explorer) {
        let is_typing = ui.ctx().text_edit_focused() || self.was_typing;
        // Ctrl with a movement key is a command, whichever of the two went down first.
        if ui.input(|input| input.modifiers.command || input.modifiers.ctrl) {
            self.held.clear();
        }
        self.active.clone_from(&self.held);
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::Key { key, physical_key, pressed, repeat, modifiers } => {
                    let position = physical_key.unwrap_or(key);
                    let event = KeyEvent { key, position, is_pressed: pressed, is_repeat: repeat, modifiers };
                    self.handle_key(ui, explorer, &event, is_typing);
                }
                // egui turns Ctrl+C into this event.
                Event::Copy if !is_typing => explorer.run(Action::COPY_PICTURE),
                Event::WindowFocused(false) => {
                    // The keys' releases will go to another window.
                    self.held.clear();
                    if explorer.flight.captures_mouse {
                        explorer.run(Action::ToggleMouseCapture);
                    }
                }
                _ => {}
            }
        }
        self.advance_time(ui, explorer);
    }

    fn handle_key(&mut self, ui: &Ui, explorer: &mut Explorer, event: &KeyEvent, is_typing: bool) {
        let is_unmodified = !event.modifiers.command && !event.modifiers.ctrl && !event.modifiers.alt;
        let is_still_held = event.is_repeat && is_unmodified;
        if !is_still_held {
            self.held.retain(|&key| key != event.position);
        }

        let is_movement = is_unmodified && MOVEMENT_KEYS.iter().any(|&(key, _)| key == event.position);
        if is_movement {
            if event.is_pressed && !event.is_repeat && !is_typing {
                self.held.push(event.position);
                self.active.push(event.position);
            }
        } else if let Some(action) =
            Action::for_key(event.key, event.position, event.modifiers, &explorer.layout.keycaps)
            && should_run(ui, &action, event, is_typing)
        {
            self.run_shortcut(explorer, action, event);
        }
    }

    fn run_shortcut(&mut self, explorer: &mut Explorer, action: Action, event: &KeyEvent) {
        explorer.run(Action::DismissHint);
        let will_start_transition = matches!(action, Action::GoToConflict { .. } | Action::FlyToSelection);
        if event.is_repeat {
            explorer.repeat(action);
        } else {
            explorer.run(action);
        }
        // A movement key that is still down from before a camera transition would cancel it.
        let has_started_transition =
            explorer.camera_transition.as_ref().is_some_and(|transition| transition.fraction == 0.0);
        if will_start_transition || has_started_transition {
            self.held.clear();
            self.active.clear();
        }
    }

    fn advance_time(&mut self, ui: &Ui, explorer: &mut Explorer) {
        // After an idle spell, the time since the last frame is no measure of anything.
        let elapsed_secs = f64::from(ui.input(|input| input.unstable_dt));
        let secs = if self.was_moving { elapsed_secs.min(MAX_STEP_SECS) } else { FIRST_STEP_SECS };

        let active_keys = MOVEMENT_KEYS.iter().filter(|(key, _)| self.active.contains(key));
        let direction: DVec3 = active_keys.map(|&(_, direction)| direction).sum();
        let boost = if ui.input(|input| input.modifiers.shift) { SHIFT_BOOST } else { 1.0 };
        let thrust = direction.normalize_or_zero() * boost;
        if thrust != DVec3::ZERO || explorer.flight.is_moving() {
            explorer.run(Action::Fly { thrust, secs });
        }
        explorer.advance_time(secs);
        self.was_moving = explorer.is_moving();
    }
}

/// Whether the event triggers its key's action, rather than belonging to a widget or being ignored.
fn should_run(ui: &Ui, action: &Action, event: &KeyEvent, is_typing: bool) -> bool {
    if !event.is_pressed {
        return false;
    }
    // An open popup takes Escape.
    if event.key == Key::Escape && egui::Popup::is_any_open(ui.ctx()) {
        return false;
    }
    // A widget with the focus takes the arrows, Enter and Space.
    if matches!(action, Action::StepSection { .. } | Action::FlyToSelection | Action::ToggleGrowth)
        && ui.memory(|memory| memory.focused().is_some())
    {
        return false;
    }
    if event.is_repeat && !action.repeats() {
        return false;
    }
    !is_typing || (action.works_while_typing() && event.key != Key::Questionmark)
}
