//! The dialog that is shown while a closing window waits for its files to be written.

use super::widgets::Button;
use crate::app::actions::{Action, Explorer};
use crate::app::theme::strong_text;

pub fn show(context: &egui::Context, explorer: &mut Explorer) {
    if !explorer.is_closing {
        return;
    }
    let Some(progress) = explorer.exports.progress() else { return };
    let fraction = progress.fraction();
    egui::Modal::new(egui::Id::unique("closing")).show(context, |ui| {
        ui.set_width(300.0);
        ui.label(strong_text("A file is still being written"));
        ui.label("The window closes when it is finished.");
        ui.add(egui::ProgressBar::new(fraction).show_percentage());
        ui.horizontal(|ui| {
            Button::text("Cancel the file and close").run(ui, explorer, Action::CancelExports);
            Button::text("Stay open").primary().run(ui, explorer, Action::StayOpen);
        });
    });
}
