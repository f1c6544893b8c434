//! The figure's size and lettering, and saving and opening files.

use std::path::{Path, PathBuf};

use egui::{Slider, Ui};

use super::look::show_background;
use super::widgets::{command_button, fault, field, heading, note, row, slider};
use crate::app::command::Command;
use crate::app::job::Job;
use crate::app::saving::Saved;
use crate::app::state::State;
use crate::export::DataFormat;
use crate::named::Named;
use crate::scene::{Annotation, MOST_SAMPLES};

const PRESETS: [(&str, &str, &str); 3] =
    [("One column", "88mm", "600"), ("Two columns", "180mm", "600"), ("Screen", "1600", "300")];

pub struct Form {
    path: String,
    /// The existing file that one more click will replace.
    to_replace: Option<PathBuf>,
    /// The system's file dialog, and whether it is for saving.
    dialog: Option<Job<(Option<PathBuf>, bool)>>,
    fault: Option<String>,
}

impl Default for Form {
    fn default() -> Self {
        Self { path: "figure.png".into(), to_replace: None, dialog: None, fault: None }
    }
}

pub fn show(ui: &mut Ui, state: &mut State) {
    ui.horizontal(|ui| {
        for (label, width, dpi) in PRESETS {
            let is_chosen = state.scene.setting_text(crate::scene::Key::Width) == width
                && state.scene.setting_text(crate::scene::Key::Dpi) == dpi;
            if ui
                .add(egui::Button::new(label).selected(is_chosen))
                .on_hover_text(format!("{width} wide at {dpi} dpi, on white"))
                .clicked()
            {
                state.change(&[
                    (crate::scene::Key::Width, width),
                    (crate::scene::Key::Height, "auto"),
                    (crate::scene::Key::Dpi, dpi),
                    (crate::scene::Key::Background, "white"),
                ]);
            }
        }
    });
    field(ui, state, "Width", crate::scene::Key::Width);
    field(ui, state, "Height", crate::scene::Key::Height);
    field(ui, state, "Dots per inch", crate::scene::Key::Dpi);
    slider(ui, "Samples", Slider::new(&mut state.scene.figure.samples, 1..=MOST_SAMPLES));
    show_background(ui, state);
    row(ui, "Annotate", |ui, _| {
        for (is_on, name) in state.scene.figure.annotate.iter_mut().zip(Annotation::NAMES) {
            ui.checkbox(is_on, *name);
        }
    });
    let [width, height] = state.scene.figure.pixels();
    let [width_mm, height_mm] = [width, height].map(|pixels| f64::from(pixels) / state.scene.figure.dpi * 25.4);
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
            state.steer(state.scene.framing(&[state.scene.pose().forward()]));
        }
        let style = &mut state.scene.style;
        if (style.select.is_some() || style.route.is_some()) && ui.button("Clear selection and route").clicked() {
            (style.select, style.route) = (None, None);
        }
    });
    ui.horizontal(|ui| {
        command_button(ui, state, "Save figure (F12)", Command::SaveFigure);
        if ui.button("Copy command line").clicked() {
            let path = &state.panels.export.path;
            let line = state.command_line(if path.to_lowercase().ends_with(".png") { path } else { "figure.png" });
            if let Some(line) = state.report(line) {
                ui.ctx().copy_text(line);
                state.say("Copied the command that draws this figure");
            }
        }
    });

    heading(ui, "Scene and data");
    ui.horizontal_wrapped(|ui| {
        let purposes = ["NumPy", "ParaView", "MagicaVoxel", "Blender", "a table of the conflicts"];
        for (extension, purpose) in
            [("toml", "this scene")].into_iter().chain(DataFormat::NAMES.iter().copied().zip(purposes))
        {
            if ui
                .button(format!(".{extension}"))
                .on_hover_text(format!("Save to the working folder: {purpose}"))
                .clicked()
            {
                state.save_numbered(extension);
            }
        }
    });
    heading(ui, "A file of your choice");
    show_file(ui, state);
}

/// Acts on the file dialog's answer, whichever tab is open by then.
pub fn receive_dialog(state: &mut State) {
    match Job::finish(&mut state.panels.export.dialog) {
        Some(Ok((Some(path), is_saving))) => {
            state.panels.export.path = path.display().to_string();
            use_file(state, &path, is_saving);
        }
        Some(_) => state.say("No file was chosen. If no dialog appeared, type the path"),
        None => {}
    }
}

fn use_file(state: &mut State, path: &Path, is_saving: bool) {
    let outcome = if is_saving { state.save_as(path) } else { state.open_file(path) };
    state.panels.export.fault = outcome.as_ref().err().map(|error| format!("{error:#}"));
    state.report(outcome);
}

fn show_file(ui: &mut Ui, state: &mut State) {
    let form = &mut state.panels.export;
    row(ui, "File", |ui, label| {
        ui.add(egui::TextEdit::singleline(&mut form.path).desired_width(f32::INFINITY)).labelled_by(label)
    });
    let typed = state.exports.folder.join(expanded(form.path.trim()));
    let is_confirming = form.to_replace.as_ref() == Some(&typed);
    let mut chosen = None;
    ui.horizontal_wrapped(|ui| {
        if ui
            .button(if is_confirming { "Replace it" } else { "Save" })
            .on_hover_text("The extension chooses the format")
            .clicked()
        {
            form.to_replace = (typed.exists() && !is_confirming).then(|| typed.clone());
            chosen = form.to_replace.is_none().then(|| (typed.clone(), true));
        }
        if ui.button("Open").on_hover_text("A scene, a figure made here, or a rule file").clicked() {
            chosen = Some((typed.clone(), false));
        }
        let dialog = || rfd::AsyncFileDialog::new().set_directory(&state.exports.folder);
        let path_of = |file: Option<rfd::FileHandle>| file.map(|file| file.path().to_owned());
        // Some systems want a dialog made on the main thread; any thread may wait for it.
        if ui.button("Save as…").clicked() {
            let answer = dialog().add_filter("entombed", Saved::NAMES).set_file_name("figure.png").save_file();
            form.dialog = Some(Job::start(&state.window, move |_| Ok((path_of(pollster::block_on(answer)), true))));
        }
        if ui.button("Browse…").clicked() {
            let answer = dialog().add_filter("scenes, figures and rules", &["toml", "png"]).pick_file();
            form.dialog = Some(Job::start(&state.window, move |_| Ok((path_of(pollster::block_on(answer)), false))));
        }
    });
    chosen.into_iter().for_each(|(path, is_saving)| use_file(state, &path, is_saving));
    fault(ui, is_confirming.then_some("That file exists.").or(state.panels.export.fault.as_deref()));
    note(ui, "Dropping a scene or a figure on the window opens it too.");
}

/// A typed path, without the quotes that some file managers copy, and with `~` as the home folder.
fn expanded(typed: &str) -> PathBuf {
    let typed = typed.trim_matches('"');
    typed.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| typed.into(), |(rest, home)| home.join(rest))
}
