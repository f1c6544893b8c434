//! Small widgets that the panels share. Those that take a setting's [`Key`] show that setting's help as a tooltip.

use egui::{Response, RichText, Sense, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::values::error_text;
use crate::named::Named;
use crate::scene::{Background, Key, Rgb};

/// The width of the label that starts a [`row`], in points.
const LABEL_WIDTH: f32 = 80.0;

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text).strong().size(13.5));
}

/// A remark in small grey text.
pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).small().color(egui::Color32::from_gray(160)));
}

pub fn error_label(ui: &mut Ui, text: Option<&str>) {
    if let Some(text) = text {
        ui.colored_label(ui.visuals().error_fg_color, text);
    }
}

/// A row that starts with a label of the common width. `add` gets the label's id, for [`Response::labelled_by`].
pub fn row<T>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui, egui::Id) -> T) -> T {
    let row = ui.horizontal(|ui| {
        let label = ui.label(label);
        ui.add_space((LABEL_WIDTH - label.rect.width()).max(0.0));
        ui.horizontal_wrapped(|ui| add(ui, label.id)).inner
    });
    row.inner
}

pub fn action_button(ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) {
    if ui.button(label).clicked() {
        explorer.run(action);
    }
}

/// An [`action_button`] whose label also names the action's key.
pub fn key_button(ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) {
    action_button(ui, explorer, &explorer.label_with_key(label, &action), action);
}

/// A button that is highlighted while it is selected.
pub fn toggle_button(ui: &mut Ui, label: &str, is_selected: bool) -> Response {
    ui.add(egui::Button::new(label).selected(is_selected))
}

/// A button that shows a tooltip.
pub fn tooltip_button(ui: &mut Ui, label: &str, tooltip: &str) -> Response {
    ui.button(label).on_hover_text(tooltip)
}

/// A button too small for words. Its tooltip is its purpose, which a screen reader reads out with its subject. Returns
/// whether it was clicked.
pub fn symbol_button(ui: &mut Ui, symbol: &str, purpose: &str, subject: &str, is_enabled: bool) -> bool {
    let response = ui.add_enabled(is_enabled, egui::Button::new(symbol)).on_hover_text(purpose);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, is_enabled, format!("{purpose}: {subject}")));
    response.clicked()
}

/// A square of colour with a label, as in a legend.
pub fn swatch(ui: &mut Ui, fill: Rgb, label: &str) {
    ui.horizontal(|ui| {
        let (square, _) = ui.allocate_exact_size(egui::Vec2::splat(12.0), Sense::hover());
        ui.painter().rect_filled(square, 2.0, color(fill));
        ui.label(label);
    });
}

/// A setting's value as text. One that affects the maze has its new value while that maze is still being generated.
fn setting_text(explorer: &Explorer, key: Key) -> String {
    let scene = if key.affects_maze() { explorer.pending_scene() } else { &explorer.scene };
    scene.setting_text(key)
}

/// Adds the setting's help as a tooltip, without the default that the command line's help gives.
fn with_help(response: Response, key: Key) -> Response {
    let help = key.setting().help;
    let description = help.split_once(" [default").map_or(help, |(description, _)| description);
    response.on_hover_text(description)
}

/// A button for each value that a setting can take.
pub fn choice<T: Named>(ui: &mut Ui, label: &str, key: Key, value: &mut T) {
    choice_among(ui, label, key, value, T::ALL.iter().map(|&option| (option.name(), option)));
}

/// A button for each of these named values.
pub fn choice_among<T: PartialEq>(
    ui: &mut Ui,
    label: &str,
    key: Key,
    value: &mut T,
    options: impl IntoIterator<Item = (&'static str, T)>,
) {
    row(ui, label, |ui, _| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (name, option) in options {
            if with_help(toggle_button(ui, name, *value == option), key).clicked() {
                *value = option;
            }
        }
    });
}

/// A check box for a setting.
pub fn switch(ui: &mut Ui, label: &str, key: Key, is_on: &mut bool) -> Response {
    with_help(ui.checkbox(is_on, label), key)
}

/// The check box that marks the cells that were changed after generation. It is shown only for a maze that can have
/// any.
pub fn changed_cells_switch(ui: &mut Ui, explorer: &mut Explorer) {
    let label = match explorer.scene.source.recipe() {
        Some(recipe) if recipe.backtrack.is_some() => "Mark the flipped coins",
        Some(recipe) if recipe.repair.is_some() => "Mark what repair changed",
        Some(recipe) if recipe.rules.is_cartridge() => "Mark what the game's clean-up changed",
        _ => return,
    };
    explorer.edit_style(|style| {
        switch(ui, label, Key::ShowRepaired, &mut style.show_repaired);
    });
}

/// The named backgrounds, and a field for any other colour.
pub fn background_choice(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit_figure(|figure| {
        choice_among(ui, "Background", Key::Background, &mut figure.background, Background::NAMED);
    });
    color_field(ui, explorer, "or a colour", Key::Background);
}

/// A text field for a setting, which takes effect when it loses the focus. An invalid value changes nothing, and its
/// error is shown beneath the field.
pub fn field(ui: &mut Ui, explorer: &mut Explorer, label: &str, key: Key) {
    field_with_prefix(ui, explorer, label, key, |_, _| {});
}

/// A colour picker, followed by a [`field`] with the colour as text.
pub fn color_field(ui: &mut Ui, explorer: &mut Explorer, label: &str, key: Key) {
    field_with_prefix(ui, explorer, label, key, |ui, explorer| {
        let automatic =
            if key == Key::TextColor { explorer.scene.figure.foreground() } else { explorer.scene.solid_color() };
        let mut color = Background::parse(&setting_text(explorer, key)).map_or(automatic, Background::opaque_color);
        if ui.color_edit_button_srgb(&mut color.0).changed() {
            explorer.run(Action::SetSetting(key, color.to_string()));
        }
    });
}

/// A [`field`] with other widgets between its label and its text.
fn field_with_prefix(
    ui: &mut Ui,
    explorer: &mut Explorer,
    label: &str,
    key: Key,
    add_prefix: impl FnOnce(&mut Ui, &mut Explorer),
) {
    let id = egui::Id::unique(key.name());
    let current = setting_text(explorer, key);
    let mut edit = match ui.data(|data| data.get_temp::<FieldEdit>(id)) {
        Some(edit) if edit.original == current => edit,
        _ => FieldEdit { text: current.clone(), original: current, error: None },
    };
    let response = row(ui, label, |ui, label_id| {
        add_prefix(ui, explorer);
        let width = ui.available_size_before_wrap().x - 8.0;
        let text_edit = egui::TextEdit::singleline(&mut edit.text).desired_width(width);
        with_help(ui.add(text_edit).labelled_by(label_id), key)
    });
    if response.lost_focus() {
        edit.error = None;
        let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
        if edit.text != edit.original
            && !is_cancelled
            && let Err(error) = explorer.try_run(Action::SetSetting(key, edit.text.clone()))
        {
            edit.error = Some(error_text(&error));
        } else {
            edit.text.clone_from(&edit.original);
        }
        ui.ctx().request_repaint();
    }
    error_label(ui, edit.error.as_deref());
    ui.data_mut(|data| data.insert_temp(id, edit));
}

/// The state of a [`field`] between frames.
#[derive(Clone)]
struct FieldEdit {
    /// What has been typed and not yet applied.
    text: String,
    /// The setting's value when the edit began. The edit is discarded when the setting changes.
    original: String,
    /// Why the text was rejected.
    error: Option<String>,
}

/// A slider in a labelled [`row`]. It leaves a value outside its range alone until the user edits it.
pub fn slider(ui: &mut Ui, label: &str, slider: egui::Slider<'_>) -> Response {
    row(ui, label, |ui, label_id| ui.add(slider.clamping(egui::SliderClamping::Edits)).labelled_by(label_id))
}
