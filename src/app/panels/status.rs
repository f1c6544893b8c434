//! The status bar: the conflicts, where the camera is, work in progress, and the latest message.

use egui::{Align, Layout, Ui};

use super::widgets::{action_button, grouped, key_button, swatch};
use crate::app::actions::{Action, Explorer};
use crate::app::values::Arrangement;
use crate::named::Named;
use crate::scene::{layout, palette};

/// In a narrower window, the buttons get a row of their own.
const ROOM_FOR_ONE_ROW: f32 = 1000.0;
const ZOOM_OUT: &str = if cfg!(target_os = "macos") { "Cmd+minus" } else { "Ctrl+minus" };

/// `crowded_out` names the panels that are wanted and have no room.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, crowded_out: &[&str]) {
    let has_one_row = ui.available_width() >= ROOM_FOR_ONE_ROW;
    ui.add_space(3.0);
    ui.horizontal_wrapped(|ui| {
        show_figures(ui, explorer);
        if has_one_row {
            show_buttons(ui, explorer, crowded_out);
        }
    });
    if !has_one_row {
        ui.horizontal(|ui| show_buttons(ui, explorer, crowded_out));
    }
    ui.horizontal_wrapped(|ui| show_message(ui, explorer));
}

fn show_figures(ui: &mut Ui, explorer: &Explorer) {
    let summary = explorer.cpu_maze().map_or("Counting conflicts…".into(), |cpu_maze| {
        let (conflicts, cells) = (cpu_maze.counts.conflicts, cpu_maze.counts.cells);
        let percent = 100.0 * conflicts as f64 / cells as f64;
        match conflicts {
            0 => format!("No conflicts in {} cells", grouped(cells)),
            _ => format!("Conflicts: {} of {} cells ({percent:.2}%)", grouped(conflicts), grouped(cells)),
        }
    });
    swatch(ui, explorer.scene.style.conflict_color, &summary);
    if let Some(violations) = explorer.cpu_maze().and_then(|cpu_maze| cpu_maze.violations) {
        swatch(ui, palette::VIOLATION, &format!("Other violations: {}", grouped(violations)));
    }
    ui.separator();
    let [x, y, z] = layout::camera_pose(&explorer.displayed_scene()).eye.to_array();
    ui.label(format!("Camera at {x:.1}, {y:.1}, {z:.1}"));
}

fn show_buttons(ui: &mut Ui, explorer: &mut Explorer, crowded_out: &[&str]) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        key_button(ui, explorer, "Controls", Action::ToggleHelp);
        for (&arrangement, symbol) in Arrangement::ALL.iter().zip(["◨", "⊞", "□"]).rev() {
            let is_chosen = explorer.layout.shows_sections && explorer.layout.arrangement == arrangement;
            let button = ui.add(egui::Button::new(symbol).selected(is_chosen));
            button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, arrangement.name()));
            if button.on_hover_text(explorer.with_key(arrangement.name(), &Action::NextArrangement)).clicked() {
                explorer.run(Action::Arrange(arrangement));
            }
        }
        if ui.checkbox(&mut explorer.layout.shows_sections.clone(), "Sections").changed() {
            explorer.run(Action::ToggleSections);
        }
        if explorer.can_cancel() {
            action_button(ui, explorer, "Cancel", Action::Cancel);
        }
        if let Some(progress) = explorer.current_progress() {
            let stage = Some(progress.stage()).filter(|stage| !stage.is_empty()).unwrap_or("Working");
            ui.add(
                egui::ProgressBar::new(progress.fraction()).desired_width(ui.available_width().min(170.0)).text(stage),
            );
        } else if !crowded_out.is_empty() {
            let reason = format!("No room for {}: widen, or press {ZOOM_OUT}", crowded_out.join(" and "));
            ui.add(egui::Label::new(egui::RichText::new(reason).color(ui.visuals().warn_fg_color)).truncate());
        }
    });
}

fn show_message(ui: &mut Ui, explorer: &mut Explorer) {
    if explorer.can_retry() {
        action_button(ui, explorer, "Try again", Action::Retry);
    }
    if let Some(caveat) = explorer.cpu_maze().and_then(|cpu_maze| cpu_maze.warning.as_ref()) {
        ui.colored_label(ui.visuals().warn_fg_color, format!("Note: {caveat}"));
    }
    let (text, is_error) =
        explorer.message.as_ref().map_or(("", false), |message| (message.text.as_str(), message.is_error()));
    ui.colored_label(if is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() }, text);
}
