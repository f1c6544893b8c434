//! The dialog that is shown while a closing window waits for its files to be written.

use super::widgets::{action_button, heading};
use crate::app::actions::{Action, Explorer};

pub fn show(context: &egui::Context, explorer: &mut Explorer) {
    if !explorer.is_closing {
        return;
    }
    let Some(progress) = explorer.exports.progress() else { return };
    let fraction = progress.fraction();
    egui::Modal::new(egui::Id::unique("closing")).show(context, |ui| {
        ui.set_width(300.0);
        heading(ui, "A file is still being written");
        ui.label("The window closes when it is finished.");
        ui.add(egui::ProgressBar::new(fraction).show_percentage());
        ui.horizontal(|ui| {
            action_button(ui, explorer, "Cancel the file and close", Action::CancelExports);
            action_button(ui, explorer, "Stay open", Action::StayOpen);
        });
    });
}
