//! Fields, in which text is typed and numbers are typed or dragged.

use std::ops::RangeInclusive;

use egui::{DragValue, Response, TextEdit, Ui, WidgetInfo, vec2};

use super::buttons::Button;
use super::labels::{error_label, row};
use crate::app::actions::{Action, Explorer};
use crate::app::theme::{self, CONTROL_HEIGHT, Icon};
use crate::axis::Axis;
use crate::error::Interface;
use crate::maze::Cell;
use crate::named::Named;
use crate::scene::{Key, Rgb, Scene};

/// The width of the number beside a slider, in points.
const SLIDER_VALUE_WIDTH: f32 = 58.0;
/// The names of numbers that stand after the value.
const UNITS: [&str; 4] = ["cells/s", "pt", "dpi", "mm"];

/// A text field in the style of the others, as wide as there is room.
pub fn text_edit<'a>(text: &'a mut String, hint: &str) -> TextEdit<'a> {
    TextEdit::singleline(text).hint_text(hint).margin(egui::Margin::symmetric(7, 4)).desired_width(f32::INFINITY)
}

/// A field for a title or a label. Enter ends the edit, and Shift+Enter starts another line.
pub fn lines_edit(ui: &mut Ui, text: &mut String, hint: &str) -> Response {
    let new_line = egui::KeyboardShortcut::new(egui::Modifiers::SHIFT, egui::Key::Enter);
    let field = TextEdit::multiline(text).desired_rows(1).return_key(new_line).hint_text(hint);
    let response = ui.add(field.margin(egui::Margin::symmetric(7, 4)).desired_width(f32::INFINITY));
    if response.has_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter) && !input.modifiers.shift) {
        response.surrender_focus();
    }
    response.on_hover_text("Shift+Enter starts another line")
}

/// A text field for a setting, which takes effect when it loses the focus. An invalid value changes nothing, and its
/// error is shown beneath the field. `add_buttons` adds widgets to its right.
pub fn text_field(
    ui: &mut Ui,
    explorer: &mut Explorer,
    label: &str,
    key: Key,
    hint: &str,
    add_buttons: impl FnOnce(&mut Ui, &mut Explorer),
) {
    let action = |text| Action::SetSetting(key, text);
    edit_text(ui, explorer, [label, hint], explorer.setting_text(key), action, add_buttons);
}

/// A colour as text, with a picker and a button that restores the default. `color` is the one in use.
pub fn color_field(ui: &mut Ui, explorer: &mut Explorer, label: &str, key: Key, color: Rgb) {
    edit_text(
        ui,
        explorer,
        [label, ""],
        color.to_string(),
        |text| Action::SetSetting(key, text),
        |ui, explorer| {
            let default = Scene::default().setting_text(key);
            let is_chosen = explorer.setting_text(key) != default;
            let reset = Button::icon(Icon::RotateCcw, "Back to the default").subject(label).enabled(is_chosen);
            reset.run(ui, explorer, Action::SetSetting(key, default));
            if let Some(picked) = color_picker(ui, color) {
                explorer.run(Action::SetSetting(key, picked.to_string()));
            }
        },
    );
}

/// Returns the colour that was picked, if any was.
pub fn color_picker(ui: &mut Ui, mut color: Rgb) -> Option<Rgb> {
    ui.color_edit_button_srgb(&mut color.0).changed().then_some(color)
}

/// The state of a text field between frames.
#[derive(Clone)]
struct FieldEdit {
    /// What has been typed and not yet applied.
    text: String,
    /// The setting's value when the edit began. The edit is discarded when the setting changes.
    original: String,
    /// Why the text was rejected.
    error: Option<String>,
}

/// A text field that runs an action with its text when it loses the focus.
pub fn edit_text(
    ui: &mut Ui,
    explorer: &mut Explorer,
    [label, hint]: [&str; 2],
    current: String,
    action: impl Fn(String) -> Action,
    add_buttons: impl FnOnce(&mut Ui, &mut Explorer),
) {
    let id = egui::Id::unique(("text field", label));
    let has_lines = matches!(action(String::new()), Action::SetSetting(Key::Title, _));
    let mut edit = match ui.data(|data| data.get_temp::<FieldEdit>(id)) {
        Some(edit) if edit.original == current => edit,
        _ => FieldEdit { text: current.clone(), original: current, error: None },
    };
    let response = row(ui, label, |ui, label_id| {
        let from_right = ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            add_buttons(ui, explorer);
            let text = &mut edit.text;
            let field = if has_lines { lines_edit(ui, text, hint) } else { ui.add(text_edit(text, hint)) };
            field.labelled_by(label_id)
        });
        from_right.inner
    });
    if response.lost_focus() {
        edit.error = None;
        let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
        if edit.text != edit.original
            && !is_cancelled
            && let Err(error) = explorer.try_run(action(edit.text.clone()))
        {
            edit.error = Some(error.text(Interface::Window));
        } else {
            edit.text.clone_from(&edit.original);
        }
        ui.ctx().request_repaint();
    }
    error_label(ui, edit.error.as_deref());
    ui.data_mut(|data| data.insert_temp(id, edit));
}

/// Adds widgets whose numbers are sunken like text, where egui would raise them like buttons.
fn sunken<T>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> T) -> T {
    let scope = ui.scope(|ui| {
        let widgets = &mut ui.visuals_mut().widgets;
        for widget in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            widget.weak_bg_fill = theme::SUNKEN;
        }
        ui.spacing_mut().button_padding.x = 4.0;
        add(ui)
    });
    scope.inner
}

/// egui's own parser would accept "nan", and clamp it to the end of the range.
fn parse_typed(text: &str) -> Option<f64> {
    text.trim().replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite())
}

/// A slider in a labelled row. It leaves a value outside its range alone until the user edits it.
pub fn slider(ui: &mut Ui, label: &str, slider: egui::Slider<'_>) -> Response {
    row(ui, label, |ui, label_id| {
        sunken(ui, |ui| {
            ui.spacing_mut().item_spacing.x = 8.0;
            ui.spacing_mut().interact_size = vec2(SLIDER_VALUE_WIDTH, CONTROL_HEIGHT - 4.0);
            ui.spacing_mut().slider_width = ui.available_width() - SLIDER_VALUE_WIDTH - 10.0;
            ui.visuals_mut().widgets.inactive.bg_fill = theme::BUTTON_HOVERED;
            ui.add(slider.clamping(egui::SliderClamping::Edits).custom_parser(parse_typed)).labelled_by(label_id)
        })
    })
}

/// One number of a row of them.
pub struct Number<'a> {
    /// The letter or the word that stands before the value, or one of [`UNITS`].
    pub name: &'a str,
    pub value: f64,
    pub range: RangeInclusive<f64>,
    /// The number of decimal places.
    pub decimals: usize,
}

/// When a number that is dragged takes effect.
#[derive(Clone, Copy, PartialEq)]
pub enum Commit {
    AtOnce,
    /// This suits a change that takes long, or that resets others.
    OnRelease,
}

/// A field of this width for a number. Returns its new value if the user has changed it.
pub fn number(ui: &mut Ui, label: &str, number: &Number<'_>, width: f32, commit: Commit) -> Option<f64> {
    let name = if number.name.is_empty() { label.into() } else { format!("{label} {}", number.name) };
    let id = egui::Id::unique(("number", &name));
    let mut value = ui.data_mut(|data| data.remove_temp(id)).unwrap_or(number.value);
    let speed = (number.value.abs() / 100.0).max(0.1f64.powi(number.decimals as i32) / 4.0);
    let mut field = DragValue::new(&mut value).speed(speed).max_decimals(number.decimals).update_while_editing(false);
    field = field.range(number.range.clone()).clamp_existing_to_range(false).custom_parser(parse_typed);
    let weak = |text: String| egui::RichText::new(text).color(theme::WEAK_TEXT);
    if UNITS.contains(&number.name) {
        field = field.suffix(weak(format!(" {}", number.name)));
    } else if !number.name.is_empty() {
        field = field.prefix(weak(format!("{} ", number.name)));
    }
    let response = sunken(ui, |ui| ui.add_sized(vec2(width, CONTROL_HEIGHT), field));
    response.widget_info(|| WidgetInfo { label: Some(name.clone()), ..WidgetInfo::drag_value(ui.is_enabled(), value) });
    if commit == Commit::OnRelease && response.dragged() {
        ui.data_mut(|data| data.insert_temp(id, value));
        return None;
    }
    let scale = 10f64.powi(number.decimals as i32);
    (value != number.value).then(|| (value * scale).round() / scale)
}

/// A labelled row of equal fields. Returns all the values if the user has changed one.
pub fn numbers(ui: &mut Ui, label: &str, parts: &[Number<'_>], commit: Commit) -> Option<Vec<f64>> {
    row(ui, label, |ui, _| {
        let gap = ui.spacing().item_spacing.x;
        let width = ((ui.available_width() + gap) / parts.len() as f32 - gap).floor();
        let changes: Vec<_> = parts.iter().map(|part| number(ui, label, part, width, commit)).collect();
        let values = parts.iter().zip(&changes).map(|(part, change)| change.unwrap_or(part.value));
        changes.iter().any(Option::is_some).then(|| values.collect())
    })
}

/// A row with the coordinates of a cell of the scene's maze. Returns the new cell if the user has changed it.
pub fn cell_numbers(ui: &mut Ui, label: &str, scene: &Scene, mut cell: Cell, commit: Commit) -> Option<Cell> {
    let axes = scene.grid().axes();
    let part = |&axis: &Axis| {
        let last = f64::from(scene.extent()[axis] - 1);
        Number { name: axis.name(), value: cell[axis].into(), range: 0.0..=last, decimals: 0 }
    };
    let values = numbers(ui, label, &axes.iter().map(part).collect::<Vec<_>>(), commit)?;
    for (&axis, value) in axes.iter().zip(values) {
        cell[axis] = value as i32;
    }
    Some(cell)
}
