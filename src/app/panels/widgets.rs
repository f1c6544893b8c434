//! Small pieces that the panels share. Those that take a key show that setting's help.

use egui::{Response, RichText, Sense, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::values::error_text;
use crate::named::Named;
use crate::scene::{Background, Key, Rgb};

const LABEL_WIDTH: f32 = 80.0;

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text).strong().size(13.5));
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).small().color(egui::Color32::from_gray(160)));
}

pub fn error_label(ui: &mut Ui, text: Option<&str>) {
    if let Some(text) = text {
        ui.colored_label(ui.visuals().error_fg_color, text);
    }
}

/// A row that starts with a label of the common width. `add` gets the label's id, to be labelled by.
pub fn row<T>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui, egui::Id) -> T) -> T {
    let add_both = |ui: &mut Ui| {
        let label = ui.label(label);
        ui.add_space((LABEL_WIDTH - label.rect.width()).max(0.0));
        ui.horizontal_wrapped(|ui| add(ui, label.id)).inner
    };
    ui.horizontal(add_both).inner
}

pub fn action_button(ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) {
    if ui.button(label).clicked() {
        explorer.run(action);
    }
}

/// As [`action_button`], naming the action's key.
pub fn key_button(ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) {
    action_button(ui, explorer, &explorer.with_key(label, &action), action);
}

/// A button too small for words. Its purpose shows when it is pointed at, and is read out with its subject.
pub fn symbol_button(ui: &mut Ui, symbol: &str, purpose: &str, subject: &str, is_enabled: bool) -> bool {
    let response = ui.add_enabled(is_enabled, egui::Button::new(symbol)).on_hover_text(purpose);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, is_enabled, format!("{purpose}: {subject}")));
    response.clicked()
}

pub fn swatch(ui: &mut Ui, fill: Rgb, label: &str) {
    ui.horizontal(|ui| {
        let (square, _) = ui.allocate_exact_size(egui::Vec2::splat(12.0), Sense::hover());
        ui.painter().rect_filled(square, 2.0, color(fill));
        ui.label(label);
    });
}

fn setting_text(explorer: &Explorer, key: Key) -> String {
    if key.affects_maze() { explorer.pending_scene() } else { &explorer.scene }.setting_text(key)
}

fn explained(response: Response, key: Key) -> Response {
    let help = key.setting().help;
    response.on_hover_text(help.split(" [default").next().unwrap_or(help))
}

/// A button for each value that a setting can take.
pub fn choice<T: Named>(ui: &mut Ui, label: &str, key: Key, value: &mut T) {
    choice_among(ui, label, key, value, T::ALL.iter().map(|&option| (option.name(), option)));
}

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
            if explained(ui.add(egui::Button::new(name).selected(*value == option)), key).clicked() {
                *value = option;
            }
        }
    });
}

pub fn switch(ui: &mut Ui, label: &str, key: Key, is_on: &mut bool) -> Response {
    explained(ui.checkbox(is_on, label), key)
}

/// Shown only for a maze in which cells were changed afterwards.
pub fn changed_cells_switch(ui: &mut Ui, explorer: &mut Explorer) {
    let label = match explorer.scene.source.recipe() {
        Some(recipe) if recipe.repair.is_some() => "Mark what repair changed",
        Some(recipe) if recipe.rules.is_cartridge() => "Mark what the game's clean-up changed",
        _ => return,
    };
    explorer.edit_style(|style| drop(switch(ui, label, Key::ShowRepaired, &mut style.show_repaired)));
}

pub fn background_choice(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit_figure(|figure| {
        choice_among(ui, "Background", Key::Background, &mut figure.background, Background::NAMED);
    });
    color_field(ui, explorer, "or a colour", Key::Background);
}

/// A text field that takes effect when it is left. A fault is explained beneath it, and changes nothing.
pub fn field(ui: &mut Ui, explorer: &mut Explorer, label: &str, key: Key) {
    field_after(ui, explorer, label, key, |_, _| {});
}

/// A colour picker, and the colour as text.
pub fn color_field(ui: &mut Ui, explorer: &mut Explorer, label: &str, key: Key) {
    field_after(ui, explorer, label, key, |ui, explorer| {
        let automatic =
            if key == Key::TextColor { explorer.scene.figure.foreground() } else { explorer.scene.solid_color() };
        let mut color = Background::parse(&setting_text(explorer, key)).map_or(automatic, Background::opaque_color);
        if ui.color_edit_button_srgb(&mut color.0).changed() {
            explorer.run(Action::SetSetting(key, color.to_string()));
        }
    });
}

fn field_after(
    ui: &mut Ui,
    explorer: &mut Explorer,
    label: &str,
    key: Key,
    add_first: impl FnOnce(&mut Ui, &mut Explorer),
) {
    /// What has been typed and not yet accepted, the value it started from, and why it was refused.
    #[derive(Clone)]
    struct Draft {
        text: String,
        original: String,
        fault: Option<String>,
    }

    let (id, current) = (egui::Id::unique(key.name()), setting_text(explorer, key));
    let kept = ui.data(|data| data.get_temp::<Draft>(id)).filter(|draft| draft.original == current);
    let mut draft = kept.unwrap_or_else(|| Draft { text: current.clone(), original: current, fault: None });
    let response = row(ui, label, |ui, label| {
        add_first(ui, explorer);
        let width = ui.available_size_before_wrap().x - 8.0;
        explained(ui.add(egui::TextEdit::singleline(&mut draft.text).desired_width(width)).labelled_by(label), key)
    });
    if response.lost_focus() {
        let is_wanted = draft.text != draft.original && !ui.input(|input| input.key_pressed(egui::Key::Escape));
        draft.fault = is_wanted
            .then(|| explorer.try_run(Action::SetSetting(key, draft.text.clone())).err())
            .flatten()
            .map(|error| error_text(&error));
        if draft.fault.is_none() {
            draft.text.clone_from(&draft.original);
        }
        ui.ctx().request_repaint();
    }
    error_label(ui, draft.fault.as_deref());
    ui.data_mut(|data| data.insert_temp(id, draft));
}

pub fn slider<'a>(ui: &mut Ui, label: &str, slider: egui::Slider<'a>) -> Response {
    row(ui, label, |ui, label| ui.add(slider.clamping(egui::SliderClamping::Edits)).labelled_by(label))
}

/// A count with its digits in threes.
pub fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}
