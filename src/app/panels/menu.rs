//! The menu bar. Each entry is an action, and names its key.

use std::path::Path;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, PopupCloseBehavior, Slider, Ui};

use super::widgets::note;
use crate::app::actions::{Action, Explorer};
use crate::app::values::{SaveFormat, SaveRequest, Tab};
use crate::named::Named;
use crate::scene::Preset;
use crate::scene::animation::Motion;

fn entry_if(is_enabled: bool, ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) -> egui::Response {
    let response =
        ui.add_enabled(is_enabled, Button::new(label).shortcut_text(action.key_name(&explorer.layout.keycaps)));
    if response.clicked() {
        explorer.run(action);
        ui.close();
    }
    response
}

fn entry(ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) -> egui::Response {
    entry_if(true, ui, explorer, label, action)
}

fn tick(is_on: bool, ui: &mut Ui, explorer: &mut Explorer, label: &str, action: Action) {
    entry(ui, explorer, &format!("{} {label}", if is_on { "☑" } else { "☐" }), action);
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        type Entries = fn(&mut Ui, &mut Explorer);
        let menus: [(&str, Entries); 5] =
            [("File", file), ("Edit", edit), ("View", view), ("Fly", fly), ("Help", help)];
        for (title, entries) in menus {
            // An entry closes the menu itself, and a slider must not.
            let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            MenuButton::new(title).config(config).ui(ui, |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
                entries(ui, explorer);
            });
        }
    });
}

fn file(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Open…", Action::AskWhatToOpen);
    ui.add_enabled_ui(!explorer.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in explorer.recent.clone() {
                let name = path.file_name().map_or(&*path, Path::new).display().to_string();
                entry(ui, explorer, &name, Action::Open(path.clone())).on_hover_text(path.display().to_string());
            }
        })
    });
    entry_if(explorer.last_scene.is_some(), ui, explorer, "Reopen the last scene", Action::ReopenLastScene);
    ui.separator();
    entry(ui, explorer, "Save the scene", Action::SAVE_SCENE);
    entry(ui, explorer, "Save the figure", Action::SAVE_FIGURE);
    entry(ui, explorer, "Save as…", Action::AskWhereToSave);
    ui.menu_button("Export", |ui| {
        entry(ui, explorer, "A figure…", Action::ShowTab(Tab::Export));
        entry(ui, explorer, "A video…", Action::ShowTab(Tab::Views));
        ui.separator();
        for (format, purpose) in SaveFormat::DATA {
            entry(ui, explorer, &format!(".{}: {purpose}", format.name()), Action::Save(SaveRequest::Numbered(format)));
        }
    });
    ui.separator();
    entry(ui, explorer, "Quit", Action::Quit);
}

fn edit(ui: &mut Ui, explorer: &mut Explorer) {
    entry_if(explorer.can_undo(), ui, explorer, "Undo", Action::Undo);
    entry_if(explorer.history.can_redo(), ui, explorer, "Redo", Action::Redo);
    ui.separator();
    if !explorer.scene.source.is_imported() {
        entry(ui, explorer, "New seed", Action::NewSeed);
    }
    entry(ui, explorer, "Clear the cuts", Action::ClearCuts);
}

fn view(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Frame the maze", Action::GoToPreset(None));
    ui.menu_button("Look from", |ui| {
        for (label, preset) in [
            ("the corner", Preset::Iso),
            ("the top", Preset::Top),
            ("the front", Preset::Front),
            ("the side", Preset::Side),
        ] {
            entry(ui, explorer, label, Action::GoToPreset(Some(preset)));
        }
    });
    entry(ui, explorer, "Next conflict", Action::GoToConflict { forward: true });
    ui.separator();
    entry(ui, explorer, "Keep this view", Action::AddView);
    ui.add_enabled_ui(!explorer.scene.views.is_empty(), |ui| {
        ui.menu_button("Go to a view", |ui| {
            egui::ScrollArea::vertical().show(ui, |ui| {
                for (index, view) in explorer.scene.views.clone().iter().enumerate() {
                    entry(ui, explorer, &view.name, Action::GoToView(index));
                }
            })
        })
    });
    entry_if(explorer.scene.views.len() > 1, ui, explorer, "Play the tour", Action::Preview(Motion::Tour));
    ui.separator();
    tick(explorer.layout.shows_panels, ui, explorer, "Panels", Action::TogglePanels);
    tick(explorer.layout.shows_sections, ui, explorer, "Sections", Action::ToggleSections);
    entry(ui, explorer, "Next layout of the sections", Action::NextArrangement);
    tick(explorer.layout.is_full_screen, ui, explorer, "Full screen", Action::ToggleFullScreen);
}

fn fly(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Go inside", Action::GoToPreset(Some(Preset::Inside)));
    entry(ui, explorer, "Capture the mouse", Action::ToggleCapture);
    entry_if(!explorer.trail.steps.is_empty(), ui, explorer, "Clear the trail", Action::ClearTrail);
    ui.separator();
    explorer.edit_style(|style| drop(ui.checkbox(&mut style.cues, "Tint floors, ceilings and walls")));
    explorer.edit(explorer.flight.settings, Action::SetFlightSettings, |handling| {
        ui.checkbox(&mut handling.has_solid_walls, "Solid walls")
            .on_hover_text("The camera slides along whatever is drawn solid");
        ui.add(
            Slider::new(&mut handling.speed, 0.1..=10.0).logarithmic(true).suffix("×").max_decimals(1).text("Speed"),
        );
    });
    let (flying, [down, up]) = (explorer.layout.keycaps.flying(), explorer.layout.keycaps.down_and_up());
    note(ui, format!("{flying} fly, and {down} and {up} go down and up.\nShift is faster. A right drag looks around."));
}

fn help(ui: &mut Ui, explorer: &mut Explorer) {
    entry(ui, explorer, "Keys and mouse", Action::ToggleHelp);
    ui.separator();
    note(ui, format!("entombed {}\n{}", env!("CARGO_PKG_VERSION"), explorer.gpu.title()));
}
