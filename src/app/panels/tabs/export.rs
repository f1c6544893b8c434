//! The figure's size and lettering, and saving and opening files.

use std::path::PathBuf;

use egui::{Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    action_button, background_choice, choice, color_field, error_label, field, heading, key_button, note, row, slider,
};
use crate::app::values::{SaveFormat, SaveRequest, error_text};
use crate::export::{expand_home, format_of};
use crate::named::Named;
use crate::scene::io::parse_number;
use crate::scene::{Annotation, Background, Figure, Height, Key, Length, MAX_SAMPLES, Unit, layout};

const PRESETS: [(&str, Length, f64, Option<f64>); 3] = [
    ("One column", Length::Physical(88.0, Unit::Millimetre), 600.0, Some(7.0)),
    ("Two columns", Length::Physical(180.0, Unit::Millimetre), 600.0, Some(7.0)),
    ("Screen", Length::Pixels(1600), 300.0, None),
];

pub struct Form {
    path: String,
    threshold: String,
    /// The existing file that one more click will replace.
    to_replace: Option<PathBuf>,
    fault: Option<String>,
}

impl Default for Form {
    fn default() -> Self {
        Self { path: "figure.png".into(), threshold: String::new(), to_replace: None, fault: None }
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    ui.horizontal(|ui| {
        for (label, width, dpi, font_size) in PRESETS {
            let figure = explorer.scene.figure.clone();
            let is_chosen = (figure.width, figure.dpi) == (width, dpi);
            if ui
                .add(egui::Button::new(label).selected(is_chosen))
                .on_hover_text(format!("{width} wide at {dpi} dpi, on white"))
                .clicked()
            {
                explorer.run(Action::SetFigure(Figure {
                    width,
                    height: Height::Auto,
                    dpi,
                    font_size,
                    background: Background::WHITE,
                    ..figure
                }));
            }
        }
    });
    field(ui, explorer, "Width", Key::Width);
    field(ui, explorer, "Height", Key::Height);
    field(ui, explorer, "Dots per inch", Key::Dpi);
    field(ui, explorer, "Font size", Key::FontSize);
    explorer.edit_figure(|figure| drop(slider(ui, "Samples", Slider::new(&mut figure.samples, 1..=MAX_SAMPLES))));
    background_choice(ui, explorer);
    row(ui, "Annotate", |ui, _| {
        explorer.edit_figure(|figure| {
            for (is_on, name) in figure.annotate.iter_mut().zip(Annotation::NAMES) {
                ui.checkbox(is_on, *name);
            }
        });
    });
    let [width, height] = layout::figure_pixels(&explorer.scene);
    let [width_mm, height_mm] = [width, height].map(|pixels| f64::from(pixels) / explorer.scene.figure.dpi * 25.4);
    note(
        ui,
        format!(
            "{width} × {height} pixels, {width_mm:.0} × {height_mm:.0} mm. The frame in the view shows what is saved."
        ),
    );
    ui.horizontal_wrapped(|ui| {
        if ui
            .button("Fill the frame")
            .on_hover_text("Move the camera so that the maze just fits, from this direction")
            .clicked()
        {
            explorer.run(Action::FillFrame);
        }
        explorer.edit_style(|style| {
            if (style.select.is_some() || style.route.is_some()) && ui.button("Clear selection and route").clicked() {
                (style.select, style.route) = (None, None);
            }
        });
    });
    ui.horizontal_wrapped(|ui| {
        key_button(ui, explorer, "Save figure", Action::SAVE_FIGURE);
        for (label, format) in [("PDF", SaveFormat::Pdf), ("SVG", SaveFormat::Svg), ("TIFF", SaveFormat::Tif)] {
            action_button(ui, explorer, label, Action::Save(SaveRequest::Numbered(format)));
        }
        if ui.button("Copy command line").clicked() {
            let is_figure = format_of(form.path.as_ref()).is_ok_and(SaveFormat::is_figure);
            let line = explorer.command_line(if is_figure { &form.path } else { "figure.png" });
            if let Some(line) = explorer.report(line) {
                ui.ctx().copy_text(line);
                explorer.show_message("Copied the command that draws this figure");
            }
        }
    });

    ui.collapsing("More for print", |ui| {
        explorer.edit_figure(|figure| {
            choice(ui, "Faces", Key::Faces, &mut figure.faces);
            choice(ui, "Text", Key::Text, &mut figure.text);
        });
        color_field(ui, explorer, "Text colour", Key::TextColor);
        field(ui, explorer, "Sections at", Key::SectionsAt);
    });

    heading(ui, "Scene and data");
    ui.horizontal_wrapped(|ui| {
        for (format, purpose) in [(SaveFormat::Toml, "this scene")].into_iter().chain(SaveFormat::DATA) {
            if ui
                .button(format!(".{}", format.name()))
                .on_hover_text(format!("Save to the working folder: {purpose}"))
                .clicked()
            {
                explorer.run(Action::Save(SaveRequest::Numbered(format)));
            }
        }
    });
    heading(ui, "A file of your choice");
    show_file(ui, explorer, form);
}

fn show_file(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    row(ui, "File", |ui, label| {
        ui.add(egui::TextEdit::singleline(&mut form.path).desired_width(f32::INFINITY)).labelled_by(label)
    });
    let typed = explorer.exports.folder.join(expand_home(form.path.trim().trim_matches('"').into()));
    let is_array = typed.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npy"));
    if is_array {
        row(ui, "Threshold", |ui, label| {
            ui.add(egui::TextEdit::singleline(&mut form.threshold).hint_text("to open more than two values"))
                .labelled_by(label)
        });
    }
    let is_confirming = form.to_replace.as_ref() == Some(&typed);
    let mut chosen = None;
    ui.horizontal_wrapped(|ui| {
        if ui
            .button(if is_confirming { "Replace it" } else { "Save" })
            .on_hover_text("The extension chooses the format")
            .clicked()
        {
            form.to_replace = (typed.exists() && !is_confirming).then(|| typed.clone());
            chosen = form.to_replace.is_none().then(|| Action::Save(SaveRequest::As(typed.clone())));
        }
        if ui.button("Open").on_hover_text("A scene, a figure made here, a volume or a rule file").clicked() {
            let threshold = parse_number(&form.threshold).ok().filter(|_| is_array);
            chosen =
                Some(threshold.map_or(Action::Open(typed.clone()), |threshold| {
                    Action::OpenWithThreshold(typed.clone(), threshold)
                }));
        }
        action_button(ui, explorer, "Save as…", Action::AskWhereToSave);
        action_button(ui, explorer, "Browse…", Action::AskWhatToOpen);
    });
    if let Some(action) = chosen {
        let outcome = explorer.try_run(action);
        form.fault = outcome.as_ref().err().map(error_text);
        explorer.report(outcome);
    }
    error_label(ui, is_confirming.then_some("That file exists.").or(form.fault.as_deref()));
    if explorer.layout.takes_drops {
        note(ui, "Dropping a file on the window opens it too.");
    }
}
