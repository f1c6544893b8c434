//! The list of controls.

use crate::app::actions::{Action, CONTROLS, Explorer};

pub fn show(window: &egui::Context, explorer: &mut Explorer) {
    let mut is_open = explorer.layout.shows_help;
    let dialog = egui::Window::new("Keys and mouse").open(&mut is_open).collapsible(false).resizable(false);
    dialog.anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO).show(window, |ui| {
        egui::Grid::new("controls").striped(true).spacing([24.0, 5.0]).show(ui, |ui| {
            for (input, effect) in CONTROLS {
                ui.strong(input);
                ui.label(effect);
                ui.end_row();
            }
        });
    });
    if is_open != explorer.layout.shows_help {
        explorer.run(Action::ToggleHelp);
    }
}
