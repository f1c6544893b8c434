//! Saving the scene and the maze's data, and saving or opening a file by its path.

use std::path::{Path, PathBuf};

use egui::Ui;

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, Commit, Number, error_label, note, numbers, row, switch, text_edit};
use crate::app::state::{SaveFormat, SaveRequest};
use crate::app::theme::Icon;
use crate::error::Interface;
use crate::export::{DataOptions, format_of};
use crate::named::Named;

const DEFAULT_FILE_NAME: &str = "figure.png";

pub struct Form {
    path: String,
    /// The existing file that one more click will replace.
    to_replace: Option<PathBuf>,
    /// Why the file could not be saved or opened.
    error: Option<String>,
}

impl Default for Form {
    fn default() -> Self {
        Self { path: DEFAULT_FILE_NAME.into(), to_replace: None, error: None }
    }
}

impl Form {
    /// The name for a figure in a command line, without its folder.
    pub fn figure_name(&self) -> &str {
        let is_figure = format_of(self.path.as_ref()).is_ok_and(SaveFormat::is_figure);
        let name = Path::new(&self.path).file_name().and_then(|name| name.to_str());
        name.filter(|_| is_figure).unwrap_or(DEFAULT_FILE_NAME)
    }
}

pub fn show_data_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    egui::Grid::new("data formats").spacing([10.0, 4.0]).show(ui, |ui| {
        for (format, purpose) in [(SaveFormat::Toml, "this scene")].into_iter().chain(SaveFormat::DATA) {
            let label = format!(".{}", format.name());
            let button = Button::new(Icon::Download, &label).tooltip("Save a numbered file in the working folder");
            button.run(ui, explorer, Action::Save(SaveRequest::Numbered(format)));
            note(ui, purpose);
            ui.end_row();
        }
    });
    note(ui, "A .glb or an .stl has the cells, the thickness and the cuts of the view.");
    explorer.edit(explorer.layout.mesh, Action::SetMeshSettings, |mesh| {
        switch(
            ui,
            "Only the largest piece",
            "Leave out what would fall out of a print",
            &mut mesh.is_largest_piece_only,
        );
        let side =
            Number { name: "mm", value: mesh.cell_millimetres, range: DataOptions::CELL_MILLIMETRES, decimals: 3 };
        if let Some(values) = numbers(ui, "Printed cell", &[side], Commit::AtOnce) {
            mesh.cell_millimetres = values[0];
        }
    });
}

/// Shows a field for a path, and the buttons that save to it or open it.
pub fn show_path(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    row(ui, "File", |ui, label_id| ui.add(text_edit(&mut form.path, "")).labelled_by(label_id));
    let path = explorer.exports.typed_path(&form.path);

    let is_confirming = form.to_replace.as_ref() == Some(&path);
    let mut action = None;
    row(ui, "", |ui, _| {
        let save_label = if is_confirming { "Replace it" } else { "Save" };
        if Button::new(Icon::Save, save_label).tooltip("The extension chooses the format").clicked(ui) {
            if path.exists() && !is_confirming {
                form.to_replace = Some(path.clone());
            } else {
                form.to_replace = None;
                action = Some(Action::Save(SaveRequest::As(path.clone())));
            }
        }
        if Button::new(Icon::FolderOpen, "Open")
            .tooltip("A scene, a figure made here, a volume or a rule file")
            .clicked(ui)
        {
            action = Some(Action::Open(path.clone()));
        }
    });
    if let Some(action) = action {
        let result = explorer.try_run(action);
        form.error = result.as_ref().err().map(|error| error.text(Interface::Window));
        explorer.report(result);
    }
    error_label(ui, if is_confirming { Some("That file exists.") } else { form.error.as_deref() });
    if explorer.layout.accepts_dropped_files {
        note(ui, "The File menu has dialogs, and dropping a file on the window opens it too.");
    }
}
