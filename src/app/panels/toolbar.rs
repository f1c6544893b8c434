//! The toolbar along the top of the view, with what people do most.

use egui::Ui;

use super::menu::{entry, entry_if};
use super::tabs::look;
use super::widgets::Button;
use crate::app::actions::{Action, Explorer};
use crate::app::theme::Icon;
use crate::scene::{Key, Preset, Show, layout};

// In a narrower toolbar, some buttons have only their icons. The widths are in points.
const MIN_WIDTH_FOR_ALL_LABELS: f32 = 760.0;
const MIN_WIDTH_FOR_COPY_LABEL: f32 = 510.0;
const MIN_WIDTH_FOR_MAIN_LABELS: f32 = 430.0;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let width = ui.available_width();
    let main = |icon, label| Button::new(icon, label).flat().with_label(width >= MIN_WIDTH_FOR_MAIN_LABELS);
    let other = |icon, label| Button::new(icon, label).flat().with_label(width >= MIN_WIDTH_FOR_ALL_LABELS);
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.horizontal(|ui| {
        main(Icon::DoorOpen, "Go inside").run(ui, explorer, Action::GoToPreset(Some(Preset::Inside)));
        other(Icon::House, "Frame").tooltip("Frame the maze").run(ui, explorer, Action::GoToPreset(None));
        ui.separator();
        other(Icon::Scissors, "Cut").selected(explorer.scene.is_cut() && explorer.scene.focus_cell().is_none()).popup(
            ui,
            190.0,
            |ui| show_cuts(ui, explorer),
        );
        let is_thin = layout::thickness(&explorer.scene) < 1.0;
        let thin = other(Icon::Shrink, "Thin").tooltip("Thin the walls, or make them whole").selected(is_thin);
        thin.enabled(explorer.scene.style.show != Show::Conflicts).run(ui, explorer, Action::ToggleThickness);
        other(Icon::Eye, "Show").popup(ui, 296.0, |ui| look::show_cells(ui, explorer));
        ui.separator();
        Button::icon(Icon::ChevronLeft, "Previous conflict").run(ui, explorer, Action::GoToConflict { forward: false });
        main(Icon::Locate, "Next conflict").run(ui, explorer, Action::GoToConflict { forward: true });
        if !explorer.scene.source.is_imported() {
            let action = if explorer.is_stepping() {
                Action::StopStepping
            } else {
                Action::GrowTo(explorer.scene.cut.grown.unwrap_or(0))
            };
            other(Icon::StepForward, "Step")
                .tooltip("Step through the generation")
                .selected(explorer.is_stepping())
                .run(ui, explorer, action);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let copy = Button::new(Icon::Copy, "Copy picture").flat().with_label(width >= MIN_WIDTH_FOR_COPY_LABEL);
            copy.tooltip("Copy the view, as it is on screen").run(ui, explorer, Action::COPY_PICTURE);
        });
    });
}

fn show_cuts(ui: &mut Ui, explorer: &mut Explorer) {
    egui::containers::menu::menu_style(ui.style_mut());
    ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
        for &axis in explorer.scene.grid().axes() {
            entry(ui, explorer, &format!("In half along {axis}"), Action::ClipAlong(axis));
        }
        entry(ui, explorer, "The nearest corner", Action::SetSetting(Key::Cutaway, "corner".into()));
        entry(ui, explorer, "Facing the camera", Action::TurnPlaneToCamera);
        ui.separator();
        entry_if(explorer.scene.is_cut(), ui, explorer, "Clear the cuts", Action::ClearCuts);
    });
}
