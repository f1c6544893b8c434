//! Shown while the window waits for its files before it closes.

use super::widgets::{action_button, heading};
use crate::app::actions::{Action, Explorer};

pub fn show(window: &egui::Context, explorer: &mut Explorer) {
    let Some(done) = explorer.exports.progress().filter(|_| explorer.is_closing).map(|progress| progress.fraction())
    else {
        return;
    };
    egui::Modal::new(egui::Id::unique("closing")).show(window, |ui| {
        ui.set_width(300.0);
        heading(ui, "A file is still being written");
        ui.label("The window closes when it is finished.");
        ui.add(egui::ProgressBar::new(done).show_percentage());
        ui.horizontal(|ui| {
            action_button(ui, explorer, "Cancel the file and close", Action::CancelExports);
            action_button(ui, explorer, "Stay open", Action::StayOpen);
        });
    });
}
