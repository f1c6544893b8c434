//! The status bar: the conflicts, where the camera is, work in progress, and the latest message.

use egui::Ui;

use super::widgets::{action_button, grouped, swatch};
use crate::app::actions::{Action, Explorer};

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        let summary = explorer.cpu_maze().map_or("Counting conflicts…".into(), |cpu_maze| {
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
        swatch(ui, explorer.scene.style.conflict_color, &summary);
        ui.separator();
        let [x, y, z] = explorer.scene.pose().eye.to_array();
        ui.label(format!("Eye at {x:.1}, {y:.1}, {z:.1}"));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            action_button(ui, explorer, "Controls (F1)", Action::ToggleHelp);
            if ui.checkbox(&mut explorer.layout.shows_sections.clone(), "Sections").changed() {
                explorer.run(Action::ToggleSections);
            }
            if explorer.can_cancel() {
                action_button(ui, explorer, "Cancel", Action::Cancel);
            }
            if let Some(progress) = explorer.busy_with() {
                let stage = Some(progress.stage()).filter(|stage| !stage.is_empty()).unwrap_or("Working");
                ui.add(egui::ProgressBar::new(progress.fraction()).desired_width(170.0).text(stage));
            }
        });
    });
    let caveat =
        explorer.cpu_maze().and_then(|cpu_maze| cpu_maze.caveat.as_ref()).map(|caveat| format!("Note: {caveat}"));
    ui.horizontal(|ui| {
        if explorer.can_retry() {
            action_button(ui, explorer, "Try again", Action::Retry);
        }
        if let Some(caveat) = caveat {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        let (text, is_error) =
            explorer.message.as_ref().map_or(("", false), |message| (message.text.as_str(), message.is_error));
        let tint = if is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() };
        ui.add(egui::Label::new(egui::RichText::new(text).color(tint)).truncate());
    });
}
