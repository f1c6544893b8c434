//! The menu bar. Each entry runs an action, and shows that action's key.

use std::path::Path;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{PopupCloseBehavior, Response, Ui};

use super::tabs::camera;
use super::widgets::{Button, note, switch};
use crate::app::actions::{Action, Explorer};
use crate::app::state::{Arrangement, SaveFormat, SaveRequest, Tab};
use crate::app::theme::Icon;
use crate::named::Named;
use crate::scene::Preset;
use crate::scene::animation::Motion;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        menu(ui, "File", |ui| file_entries(ui, explorer));
        menu(ui, "Edit", |ui| edit_entries(ui, explorer));
        menu(ui, "View", |ui| view_entries(ui, explorer));
        menu(ui, "Fly", |ui| fly_entries(ui, explorer));
        menu(ui, "Help", |ui| help_entries(ui, explorer));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| layout_buttons(ui, explorer));
    });
}

/// The buttons at the right end of the bar, from right to left.
fn layout_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.y = 2.0;
    Button::icon(Icon::CircleQuestionMark, "Keys and mouse").run(ui, explorer, Action::ToggleHelp);
    ui.separator();
    let key = Action::NextArrangement.key_name(&explorer.layout.keycaps);
    let shows_sections = explorer.layout.shows_sections;
    for (arrangement, icon, purpose) in [
        (Arrangement::Single, Icon::Grid3x3, "One section in place of the 3D view"),
        (Arrangement::FourPanes, Icon::Grid2x2, "The 3D view and the sections in equal panes"),
        (Arrangement::Beside, Icon::PanelRight, "The sections beside the 3D view"),
    ] {
        let is_selected = shows_sections && explorer.layout.arrangement == arrangement;
        let tooltip = format!("{purpose} ({key})");
        Button::icon(icon, arrangement.name()).tooltip(&tooltip).selected(is_selected).run(
            ui,
            explorer,
            Action::Arrange(arrangement),
        );
    }
    if Button::icon(Icon::Box, "The 3D view alone").selected(!shows_sections).clicked(ui) && shows_sections {
        explorer.run(Action::ToggleSections);
    }
}

fn file_entries(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Open…", Action::AskWhatToOpen);
    ui.add_enabled_ui(!explorer.recent_files.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| recent_file_entries(ui, explorer))
    });
    ui.menu_button("Recover a scene", |ui| recovery_entries(ui, explorer));
    entry_if(explorer.document.file.is_some(), ui, explorer, "Reload", Action::Reload);
    ui.separator();
    entry(ui, explorer, "Save the scene", Action::SAVE_SCENE);
    entry(ui, explorer, "Save the figure", Action::SAVE_FIGURE);
    entry(ui, explorer, "Save a screenshot", Action::SAVE_SCREENSHOT);
    entry(ui, explorer, "Save as…", Action::AskWhereToSave);
    ui.menu_button("Export", |ui| export_entries(ui, explorer));
    ui.separator();
    entry(ui, explorer, "Quit", Action::Quit);
}

fn recent_file_entries(ui: &mut Ui, explorer: &mut Explorer) {
    for path in explorer.recent_files.clone() {
        let name = path.file_name().map_or(path.as_path(), Path::new).display().to_string();
        entry(ui, explorer, &name, Action::Open(path.clone())).on_hover_text(path.display().to_string());
    }
}

fn recovery_entries(ui: &mut Ui, explorer: &mut Explorer) {
    let files = explorer.recovery_files();
    if files.is_empty() {
        note(ui, "The scenes of earlier windows appear here.");
    }
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    for file in files {
        entry(ui, explorer, &file.title(), Action::Open(file.path));
    }
}

fn export_entries(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "A figure…", Action::ShowTab(Tab::Export));
    entry(ui, explorer, "This as a panel of a page", Action::AddPanel);
    entry(ui, explorer, "A video…", Action::ShowTab(Tab::Record));
    ui.separator();
    for (format, purpose) in SaveFormat::DATA {
        let label = format!(".{}: {purpose}", format.name());
        entry(ui, explorer, &label, Action::Save(SaveRequest::Numbered(format)));
    }
}

fn edit_entries(ui: &mut Ui, explorer: &mut Explorer) {
    entry_if(explorer.can_undo(), ui, explorer, "Undo", Action::Undo);
    entry_if(explorer.history.can_redo(), ui, explorer, "Redo", Action::Redo);
    ui.separator();
    if !explorer.scene.source.is_imported() {
        entry(ui, explorer, "New seed", Action::NewSeed);
    }
    entry(ui, explorer, "Clear the cuts", Action::ClearCuts);
    ui.separator();
    entry(ui, explorer, "Copy picture", Action::COPY_PICTURE);
}

fn view_entries(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Frame the maze", Action::GoToPreset(None));
    ui.menu_button("Look from", |ui| {
        entry(ui, explorer, "the diagonal", Action::GoToPreset(Some(Preset::Iso)));
        entry(ui, explorer, "the top", Action::GoToPreset(Some(Preset::Top)));
        entry(ui, explorer, "the front", Action::GoToPreset(Some(Preset::Front)));
        entry(ui, explorer, "the side", Action::GoToPreset(Some(Preset::Side)));
    });
    entry(ui, explorer, "Next conflict", Action::GoToConflict { forward: true });
    ui.separator();
    entry(ui, explorer, "Keep this view", Action::AddView);
    ui.add_enabled_ui(!explorer.scene.views.is_empty(), |ui| {
        ui.menu_button("Go to a view", |ui| named_view_entries(ui, explorer))
    });
    entry_if(explorer.scene.views.len() > 1, ui, explorer, "Play the tour", Action::Preview(Motion::Tour));
    ui.separator();
    check_entry(explorer.layout.shows_panels, ui, explorer, "Toolbar and side panels", Action::TogglePanels);
    check_entry(explorer.layout.shows_key, ui, explorer, "Key to the colours", Action::ToggleKey);
    check_entry(explorer.layout.shows_sections, ui, explorer, "Sections", Action::ToggleSections);
    entry(ui, explorer, "Next layout of the sections", Action::NextArrangement);
    check_entry(explorer.layout.is_full_screen, ui, explorer, "Full screen", Action::ToggleFullScreen);
}

fn named_view_entries(ui: &mut Ui, explorer: &mut Explorer) {
    egui::ScrollArea::vertical().show(ui, |ui| {
        for (index, view) in explorer.scene.views.clone().iter().enumerate() {
            entry(ui, explorer, &view.name, Action::GoToView(index));
        }
    });
}

fn fly_entries(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Go inside", Action::GoToPreset(Some(Preset::Inside)));
    entry(ui, explorer, "Capture the mouse", Action::ToggleMouseCapture);
    entry_if(!explorer.trail.steps.is_empty(), ui, explorer, "Clear the trail", Action::ClearTrail);
    ui.separator();
    ui.allocate_ui(egui::vec2(290.0, 0.0), |ui| camera::show_flight(ui, explorer));
    let flying = explorer.layout.keycaps.flying_keys();
    let [down, up] = explorer.layout.keycaps.down_and_up();
    note(ui, format!("{flying} fly, and {down} and {up} go down and up.\nShift is faster. A right drag looks around."));
}

fn help_entries(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Keys and mouse", Action::ToggleHelp);
    ui.separator();
    note(ui, format!("entombed {}\n{}", env!("CARGO_PKG_VERSION"), explorer.backend.title()));
}

fn menu(ui: &mut Ui, title: &str, add_entries: impl FnOnce(&mut Ui)) {
    // An entry closes the menu itself, and a slider must not.
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    MenuButton::new(title).config(config).ui(ui, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        add_entries(ui);
    });
}

pub fn entry(ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) -> Response {
    entry_if(true, ui, explorer, label, action)
}

/// An entry that is greyed out unless `is_enabled`.
pub fn entry_if(is_enabled: bool, ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) -> Response {
    let key = action.key_name(&explorer.layout.keycaps);
    let button = egui::Button::new(label);
    let button = if key.is_empty() { button } else { button.shortcut_text(key) };
    let response = ui.add_enabled(is_enabled, button);
    if response.clicked() {
        explorer.run(action);
        ui.close();
    }
    response
}

/// An entry with a switch before its label.
fn check_entry(mut is_on: bool, ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) {
    let key = action.key_name(&explorer.layout.keycaps);
    ui.horizontal(|ui| {
        if switch(ui, label, "", &mut is_on).changed() {
            explorer.run(action);
            ui.close();
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.weak(key));
    });
}
