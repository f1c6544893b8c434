//! The dialog that lists the controls.

use egui::{Align2, Ui, Vec2};

use crate::app::actions::{Action, Explorer, controls};

/// The space for the title bar and a margin all round, in points.
const DIALOG_MARGIN: Vec2 = egui::vec2(40.0, 76.0);

pub fn show(context: &egui::Context, explorer: &mut Explorer) {
    let mut is_open = explorer.layout.shows_help;
    let max_size = context.content_rect().size() - DIALOG_MARGIN;
    let dialog = egui::Window::new("Keys and mouse")
        .open(&mut is_open)
        .collapsible(false)
        .auto_sized()
        // Fading would redraw all that lies beneath the dialog several times over.
        .fade_in(false)
        .fade_out(false)
        .anchor(Align2::CENTER_CENTER, Vec2::ZERO);
    dialog.show(context, |ui| {
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        egui::ScrollArea::both()
            .max_width(max_size.x)
            .max_height(max_size.y)
            .show(ui, |ui| show_controls(ui, explorer));
    });
    if is_open != explorer.layout.shows_help {
        explorer.run(Action::ToggleHelp);
    }
}

fn show_controls(ui: &mut Ui, explorer: &Explorer) {
    let is_generated = !explorer.scene.source.is_imported();
    egui::Grid::new("controls").striped(true).spacing([24.0, 4.0]).show(ui, |ui| {
        for (input, effect) in controls(&explorer.layout.keycaps, is_generated) {
            ui.strong(input);
            ui.label(effect);
            ui.end_row();
        }
    });
}
