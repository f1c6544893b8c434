//! The status bar: the conflicts, where the camera is, work in progress, and the latest message.

use egui::Ui;

use super::widgets::{command_button, grouped, swatch};
use crate::app::command::Command;
use crate::app::state::State;

pub fn show(ui: &mut Ui, state: &mut State) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        let summary = state.cpu_maze().map_or("Counting conflicts…".into(), |cpu_maze| {
            let (conflicts, cells) = (cpu_maze.counts.conflicts, cpu_maze.counts.cells);
            match conflicts {
                0 => format!("No conflicts in {} cells", grouped(cells)),
                _ => format!(
                    "Conflicts: {} of {} cells ({:.2}%)",
                    grouped(conflicts),
                    grouped(cells),
                    100.0 * conflicts as f64 / cells as f64
                ),
            }
        });
        swatch(ui, state.scene.style.conflict_color, &summary);
        ui.separator();
        let [x, y, z] = state.scene.pose().eye.to_array();
        ui.label(format!("Eye at {x:.1}, {y:.1}, {z:.1}"));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            command_button(ui, state, "Controls (F1)", Command::ToggleHelp);
            ui.checkbox(&mut state.panels.shows_sections, "Sections");
            if state.is_generating() && state.on_screen.is_some() && ui.button("Cancel").clicked() {
                state.cancel_request();
            }
            if let Some(progress) = state.busy_with() {
                let stage = Some(progress.stage()).filter(|stage| !stage.is_empty()).unwrap_or("Working");
                ui.add(egui::ProgressBar::new(progress.fraction()).desired_width(170.0).text(stage));
            }
        });
    });
    let caveat = state.cpu_maze().and_then(|cpu_maze| cpu_maze.caveat.as_ref()).map(|caveat| format!("Note: {caveat}"));
    ui.horizontal(|ui| {
        if let Some(caveat) = caveat {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        let (text, is_error) =
            state.message.as_ref().map_or(("", false), |message| (message.text.as_str(), message.is_error));
        let tint = if is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() };
        ui.add(egui::Label::new(egui::RichText::new(text).color(tint)).truncate());
    });
}
