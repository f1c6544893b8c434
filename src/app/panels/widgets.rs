//! Small pieces that the panels share. Those that take a key edit that setting, just as its flag would.

use egui::{Response, RichText, Sense, Ui};

use crate::app::command::Command;
use crate::app::paint::color;
use crate::app::state::State;
use crate::scene::{Background, Key, Rgb, palette};

const LABEL_WIDTH: f32 = 80.0;

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text).strong().size(13.5));
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).small().color(egui::Color32::from_gray(160)));
}

pub fn fault(ui: &mut Ui, text: Option<&str>) {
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

pub fn command_button(ui: &mut Ui, state: &mut State, label: &str, command: Command) {
    if ui.button(label).clicked() {
        state.run(command);
    }
}

pub fn swatch(ui: &mut Ui, fill: Rgb, label: &str) {
    ui.horizontal(|ui| {
        let (square, _) = ui.allocate_exact_size(egui::Vec2::splat(12.0), Sense::hover());
        ui.painter().rect_filled(square, 2.0, color(fill));
        ui.label(label);
    });
}

fn setting_text(state: &State, key: Key) -> String {
    if key.makes_maze() { state.wanted() } else { &state.scene }.setting_text(key)
}

fn explained(response: Response, key: Key) -> Response {
    let help = key.setting().help;
    response.on_hover_text(help.split(" [default").next().unwrap_or(help))
}

/// A button for each value that a setting can take.
pub fn choice(ui: &mut Ui, state: &mut State, label: &str, key: Key, values: &[&str]) {
    let current = setting_text(state, key);
    row(ui, label, |ui, _| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for &value in values {
            if explained(ui.add(egui::Button::new(value).selected(current == value)), key).clicked() && current != value
            {
                state.change(&[(key, value)]);
            }
        }
    });
}

pub fn switch(ui: &mut Ui, state: &mut State, label: &str, key: Key) {
    let mut is_on = setting_text(state, key) == "true";
    if explained(ui.checkbox(&mut is_on, label), key).changed() {
        state.change(&[(key, &is_on.to_string())]);
    }
}

/// Shown only for a maze in which cells were changed afterwards.
pub fn changed_cells_switch(ui: &mut Ui, state: &mut State) {
    if state.scene.recipe.repair.is_some() {
        switch(ui, state, "Mark what repair changed", Key::ShowRepaired);
    } else if state.scene.recipe.rules.is_cartridge() {
        switch(ui, state, "Mark what the game's clean-up changed", Key::ShowRepaired);
    }
}

/// A text field that takes effect when it is left. A fault is explained beneath it, and changes nothing.
pub fn field(ui: &mut Ui, state: &mut State, label: &str, key: Key) {
    field_after(ui, state, label, key, |_, _| {});
}

/// A colour picker, and the colour as text.
pub fn color_field(ui: &mut Ui, state: &mut State, label: &str, key: Key) {
    field_after(ui, state, label, key, |ui, state| {
        let mut color = Background::parse(&setting_text(state, key)).map_or(palette::WHITE, Background::paper);
        if ui.color_edit_button_srgb(&mut color.0).changed() {
            state.change(&[(key, &color.to_string())]);
        }
    });
}

fn field_after(ui: &mut Ui, state: &mut State, label: &str, key: Key, add_first: impl FnOnce(&mut Ui, &mut State)) {
    /// What has been typed and not yet accepted, the value it started from, and why it was refused.
    #[derive(Clone)]
    struct Draft {
        text: String,
        original: String,
        fault: Option<String>,
    }

    let (id, current) = (egui::Id::unique(key), setting_text(state, key));
    let kept = ui.data(|data| data.get_temp::<Draft>(id)).filter(|draft| draft.original == current);
    let mut draft = kept.unwrap_or_else(|| Draft { text: current.clone(), original: current, fault: None });
    let response = row(ui, label, |ui, label| {
        add_first(ui, state);
        let width = ui.available_size_before_wrap().x - 8.0;
        explained(ui.add(egui::TextEdit::singleline(&mut draft.text).desired_width(width)).labelled_by(label), key)
    });
    if response.lost_focus() {
        let is_wanted = draft.text != draft.original && !ui.input(|input| input.key_pressed(egui::Key::Escape));
        draft.fault =
            is_wanted.then(|| state.set(&[(key, &draft.text)]).err()).flatten().map(|error| format!("{error:#}"));
        if draft.fault.is_none() {
            draft.text.clone_from(&draft.original);
        }
        ui.ctx().request_repaint();
    }
    fault(ui, draft.fault.as_deref());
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
