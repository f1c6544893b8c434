//! Turns keys into actions, and held keys into flight.

use egui::{Event, Key, Ui};
use glam::DVec3;

use crate::app::actions::{Action, Explorer, MOVEMENT_KEYS};

#[derive(Default)]
pub struct Keyboard {
    /// The movement keys that are down.
    held: Vec<Key>,
    pub was_typing: bool,
    was_moving: bool,
}

impl Keyboard {
    /// Runs the actions of this frame's keys, and lets time pass.
    pub fn handle_keys(&mut self, ui: &Ui, explorer: &mut Explorer) {
        let is_typing = ui.ctx().text_edit_focused() || self.was_typing;
        let (events, is_fast, elapsed) =
            ui.input(|input| (input.events.clone(), input.modifiers.shift, input.unstable_dt));
        // Ctrl with a flying key is a command, whichever of the two went down first.
        if ui.input(|input| input.modifiers.command || input.modifiers.ctrl) {
            self.held.clear();
        }
        // A key that went down and up within one slow frame still counts for that frame.
        let mut active = self.held.clone();
        for event in events {
            match event {
                Event::Key { key, physical_key, pressed, repeat, modifiers } => {
                    let position = physical_key.unwrap_or(key);
                    let is_plain = !modifiers.command && !modifiers.ctrl && !modifiers.alt;
                    let is_movement = MOVEMENT_KEYS.iter().any(|&(movement, _)| movement == position);
                    self.held.retain(|&held| held != position || repeat && is_plain);
                    if is_movement && is_plain {
                        if repeat {
                            continue;
                        }
                        self.held.extend((pressed && !is_typing).then_some(position));
                        active.extend((pressed && !is_typing).then_some(position));
                    } else if let Some(action) = Action::of_key(key, position, modifiers, &explorer.layout.keycaps)
                        && pressed
                        && !(key == Key::Escape && egui::Popup::is_any_open(ui.ctx()))
                        // A widget with the focus takes the arrows.
                        && !(matches!(action, Action::StepSection { .. }) && ui.memory(|memory| memory.focused().is_some()))
                        && (!repeat || action.repeats())
                        && (!is_typing || action.works_while_typing() && key != Key::Questionmark)
                    {
                        explorer.run(Action::DismissHint);
                        let jumps_later = matches!(action, Action::GoToConflict { .. });
                        if repeat {
                            explorer.repeat(action)
                        } else {
                            explorer.run(action)
                        }
                        // A key that is still down from before a jump would call it off.
                        if jumps_later || explorer.camera_transition.as_ref().is_some_and(|glide| glide.fraction == 0.0)
                        {
                            (self.held, active) = Default::default();
                        }
                    }
                }
                // The keys' releases will go to another window.
                Event::WindowFocused(false) => {
                    self.held.clear();
                    if explorer.flight.captures_mouse {
                        explorer.run(Action::ToggleCapture);
                    }
                }
                _ => {}
            }
        }

        // After a rest, the time since the last frame is no measure of anything.
        let secs = if self.was_moving { f64::from(elapsed).min(0.5) } else { 1.0 / 30.0 };
        let directions = MOVEMENT_KEYS.iter().filter(|(key, _)| active.contains(key)).map(|&(_, direction)| direction);
        let thrust = directions.sum::<DVec3>().normalize_or_zero() * if is_fast { 4.0 } else { 1.0 };
        if thrust != DVec3::ZERO || explorer.flight.is_moving() {
            explorer.run(Action::Fly { thrust, secs });
        }
        explorer.play(secs);
        self.was_moving = explorer.is_moving();
    }
}
