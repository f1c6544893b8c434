//! The Export tab: the figure's look and labels, and the buttons that save it.

use egui::{Slider, Ui};

use super::{figure_kind, files, labels, page_size};
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Button, Commit, advanced, cell_numbers, choice, choice_among, closed_group, color_field, group, save_buttons,
    slider, switch, text_field,
};
use crate::app::state::{FigureKind, PageEdit, SaveFormat, SaveRequest};
use crate::app::theme::Icon;
use crate::scene::{Annotation, Background, Key, MAX_SAMPLES, io, layout};

const FORMATS: [(&str, SaveFormat); 4] =
    [("PDF", SaveFormat::Pdf), ("SVG", SaveFormat::Svg), ("PNG", SaveFormat::Png), ("TIFF", SaveFormat::Tif)];

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut files::Form, label_form: &mut labels::Form) {
    figure_kind::show(ui, explorer);
    page_size::show_presets(ui, explorer);
    if !explorer.shows_page() {
        ui.horizontal_wrapped(|ui| show_framing_buttons(ui, explorer));
    }
    explorer.edit_page_settings(|figure| {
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
        // On the page, these are the picked panel's.
        if !explorer.shows_page() || explorer.document.panel.is_some() {
            if !matches!(explorer.figure_kind(), FigureKind::Explanation | FigureKind::Table) {
                labels::show(ui, explorer, label_form);
            }
            show_annotations(ui, explorer);
        }
        if explorer.shows_page() {
            show_shared_legend(ui, explorer);
        }
        text_field(ui, explorer, "Font", Key::Font, "a family or a file", |_, _| {});
        page_size::show_font_size(ui, explorer);
    });
    closed_group(ui, "Size of the figure", |ui| page_size::show(ui, explorer));
    closed_group(ui, "Scene and data", |ui| files::show_data_buttons(ui, explorer));
    group(ui, "Save or open by name", |ui| files::show_path(ui, explorer, form));
    advanced(ui, |ui| show_advanced(ui, explorer, form));
}

fn show_framing_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    let fill = Button::new(Icon::Maximize, "Fill the frame")
        .tooltip("Fit the maze and the frame to each other, from this direction");
    if !explorer.shows_picture() {
        fill.run(ui, explorer, Action::FillFrame);
    }
    explorer.edit_style(|style| {
        let has_overlay = style.select.is_some() || style.route.is_some();
        if has_overlay && Button::new(Icon::X, "Clear cell and route").clicked(ui) {
            style.select = None;
            style.route = None;
        }
    });
}

fn show_shared_legend(ui: &mut Ui, explorer: &mut Explorer) {
    let before = explorer.page_settings().has(Annotation::Legend);
    explorer.edit(
        before,
        |is_on| Action::ChangePage(PageEdit::Legend(is_on)),
        |is_on| {
            switch(ui, "Legend", "One legend for all the panels", is_on);
        },
    );
}

fn show_annotations(ui: &mut Ui, explorer: &mut Explorer) {
    let kind = explorer.figure_kind();
    let [is_view, is_section] = [kind == FigureKind::View, matches!(kind, FigureKind::Sections(..))];
    let is_alone = !explorer.shows_page();
    let annotations = [
        (is_view || is_section, Annotation::Axes, "Axes", "Axes with numbers along the edges of the maze"),
        ((is_view || is_section) && is_alone, Annotation::Legend, "Legend", "What the colours mean"),
        (true, Annotation::Caption, "Caption", "The maze's recipe and its cuts"),
        (is_view, Annotation::Sections, "Side sections", "Three cross-sections beside the 3D view"),
        (
            is_section && is_alone && kind == explorer.document.kind,
            Annotation::Layer,
            "Its layer",
            "Say which layer it is",
        ),
    ];
    let annotations = annotations.into_iter().filter(|&(applies, ..)| applies);
    explorer.edit_figure(|figure| {
        ui.columns(2, |columns| {
            for (index, (_, annotation, label, tooltip)) in annotations.enumerate() {
                columns[index % 2]
                    .horizontal(|ui| switch(ui, label, tooltip, &mut figure.annotate[annotation as usize]));
            }
        });
    });
    if is_view && explorer.scene.figure.has(Annotation::Sections) {
        show_section_layers(ui, explorer);
    }
    if is_view && explorer.scene.style.select.is_some() {
        let tooltip = "The diagram of the cells that decided the selected one";
        explorer.edit_figure(|figure| {
            switch(ui, "Inset", tooltip, &mut figure.inset);
        });
    }
    text_field(ui, explorer, "Title", Key::Title, "your own text", |_, _| {});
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
    });
    explorer.edit_page_settings(|figure| choice(ui, "Text", Key::Text, &mut figure.text));
    color_field(ui, explorer, "Text colour", Key::TextColor, explorer.page_settings().foreground());
    color_field(ui, explorer, "Page colour", Key::Background, explorer.page_settings().background.opaque_color());
    if !explorer.shows_picture() && Button::new(Icon::Terminal, "Copy the command line").clicked(ui) {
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
