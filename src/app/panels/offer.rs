//! The bar that offers to carry on with the last scene.

use egui::Ui;

use super::widgets::Button;
use crate::app::actions::{Action, Explorer};
use crate::app::theme::{self, Icon};

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let Some((title, path)) = explorer.last_scene.clone() else { return };
    let question = format!("Carry on with your last scene? {title}");
    ui.horizontal(|ui| {
        Button::new(Icon::History, "Carry on").primary().run(ui, explorer, Action::Open(path));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let decline = Button::icon(Icon::X, "No, thank you").tooltip("No. The File menu can still reopen it");
            decline.run(ui, explorer, Action::DeclineLastScene);
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.add(egui::Label::new(egui::RichText::new(question).color(theme::STRONG_TEXT)).truncate());
            });
        });
    });
}
