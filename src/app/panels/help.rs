//! The dialog that lists the controls, by task.

use egui::{Align2, Ui, Vec2};

use crate::app::actions::{Action, Explorer, controls};
use crate::app::theme;

/// The space for the title bar and a margin all round, in points.
const DIALOG_MARGIN: Vec2 = egui::vec2(40.0, 76.0);

const MIN_WIDTH_FOR_TWO_COLUMNS: f32 = 960.0;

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
    let groups = controls(&explorer.layout.keycaps, is_generated);
    let column_count = if ui.ctx().content_rect().width() >= MIN_WIDTH_FOR_TWO_COLUMNS { 2 } else { 1 };
    egui::Frame::NONE.inner_margin(10).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            for (index, column) in groups.chunks(groups.len() / column_count).enumerate() {
                egui::Grid::new(("controls", index)).min_row_height(16.0).spacing([18.0, 5.0]).show(ui, |ui| {
                    for (row, group) in column.iter().enumerate() {
                        if row > 0 {
                            ui.end_row();
                        }
                        ui.label(theme::strong_text(group.task).color(theme::ACCENT_TEXT));
                        ui.end_row();
                        for (input, effect) in &group.controls {
                            ui.colored_label(theme::STRONG_TEXT, input);
                            ui.colored_label(theme::WEAK_TEXT, *effect);
                            ui.end_row();
                        }
                    }
                });
                ui.add_space(20.0);
            }
        });
    });
}
