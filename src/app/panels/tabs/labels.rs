//! The list of labels, in which they are added, typed and removed.

use egui::{Role, Ui, WidgetInfo};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, lines_edit, note, row};
use crate::app::theme::Icon;
use crate::maze::cell_text;

/// The label that is being typed, and its text so far.
#[derive(Default)]
pub struct Form(Option<(usize, String)>);

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    let has_selection = explorer.scene.style.select.is_some();
    let is_added = Button::new(Icon::Tag, "Label the selected cell").enabled(has_selection).clicked(ui);
    if is_added {
        explorer.run(Action::AddLabel);
    }
    let labels = explorer.scene.labels.clone();
    let mut actions = Vec::new();
    for (index, label) in labels.iter().enumerate() {
        let cell = cell_text(label.cell);
        let mut text = form.0.take_if(|(typed, _)| *typed == index).map_or(label.text.clone(), |(_, text)| text);
        let add_widgets = |ui: &mut Ui| {
            if Button::icon(Icon::Trash2, "Remove the label").subject(&cell).clicked(ui) {
                actions.push(Action::RewordLabel(index, String::new()));
            }
            if Button::icon(Icon::RotateCcw, "Let it place itself")
                .subject(&cell)
                .enabled(label.offset.is_some())
                .clicked(ui)
            {
                actions.push(Action::MoveLabel(index, None));
            }
            lines_edit(ui, &mut text, "")
        };
        let from_right = egui::Layout::right_to_left(egui::Align::Center);
        let response = row(ui, &cell, |ui, _| ui.with_layout(from_right, add_widgets).inner);
        response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, format!("Label {}", index + 1)));
        if is_added && index + 1 == labels.len() {
            focus_with_all_selected(&response, &text);
        }
        if response.has_focus() {
            form.0 = Some((index, text));
        } else if text != label.text && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            actions.insert(0, Action::RewordLabel(index, text));
        }
    }
    for action in actions {
        explorer.run(action);
    }
    if !labels.is_empty() {
        note(ui, "Drag a label in the picture to move it.");
    } else if !has_selection {
        note(ui, "Click a cell first.");
    }
}

/// Readies a field for typing over its text.
fn focus_with_all_selected(field: &egui::Response, text: &str) {
    let mut state = egui::TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    state.store(&field.ctx, field.id);
    field.request_focus();
}
