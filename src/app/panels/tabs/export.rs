//! The Export tab: the figure's size and annotations, and saving and opening files.

use std::path::PathBuf;

use egui::{Slider, Ui};

use super::reading::ReadingForm;
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    action_button, background_choice, choice, color_field, error_label, field, heading, key_button, note, row, slider,
    toggle_button, tooltip_button,
};
use crate::app::values::{SaveFormat, SaveRequest, error_text};
use crate::export::{expand_home, format_of};
use crate::named::Named;
use crate::scene::{Annotation, Background, Figure, Height, Key, Length, MAX_SAMPLES, Unit, layout};

const DEFAULT_FILE_NAME: &str = "figure.png";
const MILLIMETRES_PER_INCH: f64 = 25.4;

/// The settings of a figure for a common use.
struct FigurePreset {
    label: &'static str,
    width: Length,
    dpi: f64,
    font_size: Option<f64>,
}

const PRESETS: [FigurePreset; 3] = [
    FigurePreset {
        label: "One column",
        width: Length::Physical(88.0, Unit::Millimetre),
        dpi: 600.0,
        font_size: Some(7.0),
    },
    FigurePreset {
        label: "Two columns",
        width: Length::Physical(180.0, Unit::Millimetre),
        dpi: 600.0,
        font_size: Some(7.0),
    },
    FigurePreset { label: "Screen", width: Length::Pixels(1600), dpi: 300.0, font_size: None },
];

pub struct Form {
    path: String,
    reading: ReadingForm,
    /// The existing file that one more click will replace.
    to_replace: Option<PathBuf>,
    /// Why the file could not be saved or opened.
    error: Option<String>,
}

impl Default for Form {
    fn default() -> Self {
        Self { path: DEFAULT_FILE_NAME.into(), reading: ReadingForm::default(), to_replace: None, error: None }
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    ui.horizontal(|ui| show_presets(ui, explorer));
    show_figure_settings(ui, explorer);
    show_figure_size(ui, explorer);
    ui.horizontal_wrapped(|ui| show_framing_buttons(ui, explorer));
    ui.horizontal_wrapped(|ui| show_figure_buttons(ui, explorer, form));
    ui.collapsing("More for print", |ui| show_print_settings(ui, explorer));

    heading(ui, "Scene and data");
    ui.horizontal_wrapped(|ui| show_data_buttons(ui, explorer));

    heading(ui, "A file of your choice");
    show_file(ui, explorer, form);
}

fn show_presets(ui: &mut Ui, explorer: &mut Explorer) {
    for FigurePreset { label, width, dpi, font_size } in PRESETS {
        let figure = explorer.scene.figure.clone();
        let is_selected = figure.width == width && figure.dpi == dpi;
        let tooltip = format!("{width} wide at {dpi} dpi, on white");
        if toggle_button(ui, label, is_selected).on_hover_text(tooltip).clicked() {
            let figure =
                Figure { width, height: Height::Auto, dpi, font_size, background: Background::WHITE, ..figure };
            explorer.run(Action::SetFigure(figure));
        }
    }
}

fn show_figure_settings(ui: &mut Ui, explorer: &mut Explorer) {
    field(ui, explorer, "Width", Key::Width);
    field(ui, explorer, "Height", Key::Height);
    field(ui, explorer, "Dots per inch", Key::Dpi);
    field(ui, explorer, "Font size", Key::FontSize);
    explorer.edit_figure(|figure| {
        slider(ui, "Samples", Slider::new(&mut figure.samples, 1..=MAX_SAMPLES));
    });
    background_choice(ui, explorer);
    row(ui, "Annotate", |ui, _| {
        explorer.edit_figure(|figure| {
            for (is_on, name) in figure.annotate.iter_mut().zip(Annotation::NAMES) {
                ui.checkbox(is_on, *name);
            }
        });
    });
}

fn show_figure_size(ui: &mut Ui, explorer: &Explorer) {
    let [width, height] = layout::figure_pixels(&explorer.scene);
    let dpi = explorer.scene.figure.dpi;
    let [width_mm, height_mm] = [width, height].map(|pixels| f64::from(pixels) / dpi * MILLIMETRES_PER_INCH);
    let size = format!("{width} × {height} pixels, {width_mm:.0} × {height_mm:.0} mm");
    note(ui, format!("{size}. The frame in the view shows what is saved."));
}

fn show_framing_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    let tooltip = "Move the camera so that the maze just fits, from this direction";
    if tooltip_button(ui, "Fill the frame", tooltip).clicked() {
        explorer.run(Action::FillFrame);
    }
    explorer.edit_style(|style| {
        let has_overlay = style.select.is_some() || style.route.is_some();
        if has_overlay && ui.button("Clear selection and route").clicked() {
            style.select = None;
            style.route = None;
        }
    });
}

fn show_figure_buttons(ui: &mut Ui, explorer: &mut Explorer, form: &Form) {
    key_button(ui, explorer, "Save figure", Action::SAVE_FIGURE);
    for (label, format) in [("PDF", SaveFormat::Pdf), ("SVG", SaveFormat::Svg), ("TIFF", SaveFormat::Tif)] {
        action_button(ui, explorer, label, Action::Save(SaveRequest::Numbered(format)));
    }
    if ui.button("Copy command line").clicked() {
        let is_figure = format_of(form.path.as_ref()).is_ok_and(SaveFormat::is_figure);
        let command = explorer.command_line(if is_figure { &form.path } else { DEFAULT_FILE_NAME });
        if let Some(command) = explorer.report(command) {
            ui.ctx().copy_text(command);
            explorer.show_message("Copied the command that draws this figure");
        }
    }
}

fn show_print_settings(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit_figure(|figure| {
        choice(ui, "Faces", Key::Faces, &mut figure.faces);
        choice(ui, "Text", Key::Text, &mut figure.text);
    });
    color_field(ui, explorer, "Text colour", Key::TextColor);
    field(ui, explorer, "Sections at", Key::SectionsAt);
}

fn show_data_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    for (format, purpose) in [(SaveFormat::Toml, "this scene")].into_iter().chain(SaveFormat::DATA) {
        let label = format!(".{}", format.name());
        let tooltip = format!("Save to the working folder: {purpose}");
        if tooltip_button(ui, &label, &tooltip).clicked() {
            explorer.run(Action::Save(SaveRequest::Numbered(format)));
        }
    }
}

/// Shows a field for a path, and the buttons that save to it or open it.
fn show_file(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    row(ui, "File", |ui, label_id| {
        ui.add(egui::TextEdit::singleline(&mut form.path).desired_width(f32::INFINITY)).labelled_by(label_id)
    });
    let typed_path = form.path.trim().trim_matches('"');
    let path = explorer.exports.folder.join(expand_home(typed_path.into()));
    form.reading.show(ui, &path);

    let is_confirming = form.to_replace.as_ref() == Some(&path);
    let mut action = None;
    ui.horizontal_wrapped(|ui| {
        let save_label = if is_confirming { "Replace it" } else { "Save" };
        if tooltip_button(ui, save_label, "The extension chooses the format").clicked() {
            if path.exists() && !is_confirming {
                form.to_replace = Some(path.clone());
            } else {
                form.to_replace = None;
                action = Some(Action::Save(SaveRequest::As(path.clone())));
            }
        }
        if tooltip_button(ui, "Open", "A scene, a figure made here, a volume or a rule file").clicked() {
            action = match form.reading.options(&path) {
                Ok(options) => Some(Action::OpenWith(path.clone(), options)),
                Err(error) => {
                    form.error = Some(format!("Threshold: {error}"));
                    None
                }
            };
        }
        action_button(ui, explorer, "Save as…", Action::AskWhereToSave);
        action_button(ui, explorer, "Browse…", Action::AskWhatToOpen);
    });
    if let Some(action) = action {
        let result = explorer.try_run(action);
        form.error = result.as_ref().err().map(error_text);
        explorer.report(result);
    }
    error_label(ui, if is_confirming { Some("That file exists.") } else { form.error.as_deref() });
    if explorer.layout.accepts_dropped_files {
        note(ui, "Dropping a file on the window opens it too.");
    }
}
