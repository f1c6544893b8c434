//! The list of controls.

use crate::app::command::CONTROLS;
use crate::app::state::State;

pub fn show(window: &egui::Context, state: &mut State) {
    let dialog =
        egui::Window::new("Keys and mouse").open(&mut state.panels.shows_help).collapsible(false).resizable(false);
    dialog.anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO).show(window, |ui| {
        egui::Grid::new("controls").striped(true).spacing([24.0, 5.0]).show(ui, |ui| {
            for (input, effect) in CONTROLS {
                ui.strong(input);
                ui.label(effect);
                ui.end_row();
            }
        });
    });
}
