//! The list of controls.

use crate::app::actions::{Action, Explorer, controls};

/// For the title bar, and a margin all round.
const SURROUNDINGS: egui::Vec2 = egui::vec2(40.0, 76.0);

pub fn show(window: &egui::Context, explorer: &mut Explorer) {
    let (mut is_open, room) = (explorer.layout.shows_help, window.content_rect().size() - SURROUNDINGS);
    let dialog = egui::Window::new("Keys and mouse").open(&mut is_open).collapsible(false).auto_sized();
    // Fading would draw all that lies beneath it several times over.
    dialog.fade_in(false).fade_out(false).anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO).show(window, |ui| {
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        egui::ScrollArea::both().max_width(room.x).max_height(room.y).show(ui, |ui| {
            egui::Grid::new("controls").striped(true).spacing([24.0, 4.0]).show(ui, |ui| {
                for (input, effect) in controls(&explorer.layout.keycaps, !explorer.scene.source.is_imported()) {
                    ui.strong(input);
                    ui.label(effect);
                    ui.end_row();
                }
            });
        });
    });
    if is_open != explorer.layout.shows_help {
        explorer.run(Action::ToggleHelp);
    }
}
