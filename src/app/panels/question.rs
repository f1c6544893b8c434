//! The dialog that asks for what a file needs in order to open.

use egui::Ui;

use super::reading;
use super::widgets::{Button, note, row, text_edit};
use crate::app::actions::{Action, Explorer};
use crate::app::state::{Need, Question};
use crate::app::theme::{Icon, strong_text};

const WIDTH: f32 = 400.0;

/// What has been typed into the dialog.
#[derive(Default)]
pub struct Form {
    place: String,
    reading: reading::Form,
}

pub fn show(context: &egui::Context, explorer: &mut Explorer, form: &mut Form) {
    if explorer.question.is_none() {
        form.reading = reading::Form::default();
        return;
    }
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(14);
    egui::Modal::new(egui::Id::unique("question")).frame(frame).show(context, |ui| {
        ui.set_width(WIDTH);
        let Some(Question { path, need, .. }) = &explorer.question else { return };
        let file_name = path.file_name().unwrap_or_default().display();
        match need {
            Need::Volume { name, cause } => {
                ui.label(strong_text(format!("Where is {name}?")));
                ui.label(format!("{file_name} cannot be opened: {cause}."));
                ask_for_place(ui, explorer, &mut form.place);
            }
            Need::Reading { cause, survey, job } => {
                ui.label(strong_text(format!("What is wall in {file_name}?")));
                if let Some(cause) = cause {
                    note(ui, format!("It cannot be read as it is: {cause}."));
                }
                let progress = job.as_ref().map(|job| &*job.progress);
                if let Some(action) = form.reading.show(ui, path, survey.as_ref(), progress) {
                    explorer.run(action);
                }
            }
        }
    });
}

fn ask_for_place(ui: &mut Ui, explorer: &mut Explorer, place: &mut String) {
    let field = row(ui, "Look in", |ui, label| ui.add(text_edit(place, "a file or a folder")).labelled_by(label));
    let locate = Action::LocateVolume(explorer.exports.typed_path(place));
    if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        explorer.run(locate.clone());
    }
    if explorer.layout.accepts_dropped_files {
        note(ui, "You can also drop the volume on the window.");
    }
    ui.horizontal(|ui| {
        Button::new(Icon::FolderOpen, "Locate…").primary().run(ui, explorer, Action::AskWhereVolumeIs);
        Button::text("Look there").enabled(!place.trim().trim_matches('"').is_empty()).run(ui, explorer, locate);
        Button::text("Cancel").run(ui, explorer, Action::DismissQuestion);
    });
}
