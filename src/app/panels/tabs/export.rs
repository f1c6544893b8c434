//! The Export tab: the figure's look and labels, and the buttons that save it.

use egui::{Slider, Ui};

use super::{files, labels, page_size};
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Button, Commit, advanced, cell_numbers, choice, choice_among, closed_group, color_field, group, save_buttons,
    slider, switch, text_field,
};
use crate::app::state::{SaveFormat, SaveRequest};
use crate::app::theme::Icon;
use crate::scene::{Annotation, Background, Key, MAX_SAMPLES, io, layout};

const FORMATS: [(&str, SaveFormat); 4] =
    [("PDF", SaveFormat::Pdf), ("SVG", SaveFormat::Svg), ("PNG", SaveFormat::Png), ("TIFF", SaveFormat::Tif)];

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut files::Form, label_form: &mut labels::Form) {
    page_size::show_presets(ui, explorer);
    ui.horizontal_wrapped(|ui| show_framing_buttons(ui, explorer));
    explorer.edit_figure(|figure| {
        choice_among(ui, "Page", "The colour behind the figure", &mut figure.background, Background::NAMED);
        choice(ui, "Palette", Key::Palette, &mut figure.palette);
    });
    if explorer.scene.source.volume().is_some_and(io::can_be_embedded) {
        let tooltip = "The figure then opens without the volume's file, and whoever gets it can read every cell";
        explorer
            .edit_figure(|figure| _ = switch(ui, "Store the volume in the figure", tooltip, &mut figure.embeds_cells));
    }
    save_buttons(ui, explorer, FORMATS.map(|(label, format)| (label, SaveRequest::Numbered(format))));
    ui.add_space(4.0);
    group(ui, "Labels", |ui| {
        labels::show(ui, explorer, label_form);
        show_text(ui, explorer);
    });
    closed_group(ui, "Size of the figure", |ui| page_size::show(ui, explorer));
    closed_group(ui, "Scene and data", |ui| files::show_data_buttons(ui, explorer));
    group(ui, "Save or open by name", |ui| files::show_path(ui, explorer, form));
    advanced(ui, |ui| show_advanced(ui, explorer, form));
}

fn show_framing_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    let fill = Button::new(Icon::Maximize, "Fill the frame")
        .tooltip("Fit the maze and the frame to each other, from this direction");
    fill.run(ui, explorer, Action::FillFrame);
    explorer.edit_style(|style| {
        let has_overlay = style.select.is_some() || style.route.is_some();
        if has_overlay && Button::new(Icon::X, "Clear cell and route").clicked(ui) {
            style.select = None;
            style.route = None;
        }
    });
}

fn show_text(ui: &mut Ui, explorer: &mut Explorer) {
    let annotations = [
        (Annotation::Axes, "Axes", "Axes with numbers along the edges of the maze"),
        (Annotation::Legend, "Legend", "What the colours mean"),
        (Annotation::Caption, "Caption", "The maze's recipe and its cuts"),
        (Annotation::Sections, "Side sections", "Three cross-sections beside the 3D view"),
    ];
    explorer.edit_figure(|figure| {
        ui.columns(2, |columns| {
            for (index, (annotation, label, tooltip)) in annotations.into_iter().enumerate() {
                columns[index % 2]
                    .horizontal(|ui| switch(ui, label, tooltip, &mut figure.annotate[annotation as usize]));
            }
        });
    });
    if explorer.scene.figure.has(Annotation::Sections) {
        show_section_layers(ui, explorer);
    }
    if explorer.scene.style.select.is_some() {
        let tooltip = "The diagram of the cells that decided the selected one";
        explorer.edit_figure(|figure| {
            switch(ui, "Inset", tooltip, &mut figure.inset);
        });
    }
    text_field(ui, explorer, "Title", Key::Title, "your own line", |_, _| {});
    text_field(ui, explorer, "Font", Key::Font, "a family or a file", |_, _| {});
    page_size::show_font_size(ui, explorer);
}

fn show_section_layers(ui: &mut Ui, explorer: &mut Explorer) {
    let layers =
        cell_numbers(ui, "Sections at", &explorer.scene, layout::section_layers(&explorer.scene), Commit::AtOnce);
    explorer.edit_figure(|figure| {
        if let Some(layers) = layers {
            figure.sections_at = layers.map(Some);
        }
        if figure.sections_at != [None; 3]
            && Button::new(Icon::RotateCcw, "Follow the cuts and the selection").clicked(ui)
        {
            figure.sections_at = [None; 3];
        }
    });
}

fn show_advanced(ui: &mut Ui, explorer: &mut Explorer, form: &files::Form) {
    explorer.edit_figure(|figure| {
        slider(ui, "Samples", Slider::new(&mut figure.samples, 1..=MAX_SAMPLES));
        choice(ui, "Faces", Key::Faces, &mut figure.faces);
        choice(ui, "Text", Key::Text, &mut figure.text);
    });
    color_field(ui, explorer, "Text colour", Key::TextColor, explorer.scene.figure.foreground());
    color_field(ui, explorer, "Page colour", Key::Background, explorer.scene.figure.background.opaque_color());
    if Button::new(Icon::Terminal, "Copy the command line").clicked(ui) {
        let command = explorer.command_line(form.figure_name());
        if let Some(command) = explorer.report(command) {
            ui.ctx().copy_text(command);
            let scene = &explorer.scene;
            let names_files = scene.source.is_imported() || scene.figure.font.path().is_some();
            let advice = if names_files { "; run it in the folder of the files that it names" } else { "" };
            explorer.show_message(format!("Copied the command that draws this figure{advice}"));
        }
    }
}
