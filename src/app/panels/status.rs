//! The status bar: the conflicts, where the camera is, work in progress, and the latest message.

use egui::{Align, Layout, Ui};

use super::widgets::{action_button, key_button, swatch, toggle_button};
use crate::analysis::Counts;
use crate::app::actions::{Action, Explorer};
use crate::app::values::{Arrangement, format_count};
use crate::named::Named;
use crate::progress::Progress;
use crate::scene::{layout, palette};

/// In a window that is narrower than this, in points, the buttons get a row of their own.
const MIN_WIDTH_FOR_ONE_ROW: f32 = 1000.0;
const MAX_PROGRESS_BAR_WIDTH: f32 = 170.0;
const ZOOM_OUT_KEYS: &str = if cfg!(target_os = "macos") { "Cmd+minus" } else { "Ctrl+minus" };

/// `crowded_out` names the panels that are wanted and have no room.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, crowded_out: &[&str]) {
    let has_one_row = ui.available_width() >= MIN_WIDTH_FOR_ONE_ROW;
    ui.add_space(3.0);
    ui.horizontal_wrapped(|ui| {
        show_statistics(ui, explorer);
        ui.separator();
        show_camera_position(ui, explorer);
        if has_one_row {
            show_buttons(ui, explorer, crowded_out);
        }
    });
    if !has_one_row {
        ui.horizontal(|ui| show_buttons(ui, explorer, crowded_out));
    }
    ui.horizontal_wrapped(|ui| show_message(ui, explorer));
}

fn show_statistics(ui: &mut Ui, explorer: &Explorer) {
    let cpu_maze = explorer.cpu_maze();
    let summary = match cpu_maze {
        Some(cpu_maze) => conflict_summary(&cpu_maze.counts),
        None => "Counting conflicts…".into(),
    };
    swatch(ui, explorer.scene.style.conflict_color, &summary);
    if let Some(violations) = cpu_maze.and_then(|cpu_maze| cpu_maze.violations) {
        swatch(ui, palette::VIOLATION, &format!("Other violations: {}", format_count(violations)));
    }
}

fn conflict_summary(counts: &Counts) -> String {
    let cells = format_count(counts.cells);
    if counts.conflicts == 0 {
        return format!("No conflicts in {cells} cells");
    }
    let percent = 100.0 * counts.conflicts as f64 / counts.cells as f64;
    format!("Conflicts: {} of {cells} cells ({percent:.2}%)", format_count(counts.conflicts))
}

fn show_camera_position(ui: &mut Ui, explorer: &Explorer) {
    let [x, y, z] = layout::camera_pose(&explorer.displayed_scene()).eye.to_array();
    ui.label(format!("Camera at {x:.1}, {y:.1}, {z:.1}"));
}

/// Shows the buttons and the progress bar, from right to left.
fn show_buttons(ui: &mut Ui, explorer: &mut Explorer, crowded_out: &[&str]) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        key_button(ui, explorer, "Controls", Action::ToggleHelp);
        for (&arrangement, symbol) in Arrangement::ALL.iter().zip(["◨", "⊞", "□"]).rev() {
            show_arrangement_button(ui, explorer, arrangement, symbol);
        }
        let mut shows_sections = explorer.layout.shows_sections;
        if ui.checkbox(&mut shows_sections, "Sections").changed() {
            explorer.run(Action::ToggleSections);
        }
        if explorer.can_cancel() {
            action_button(ui, explorer, "Cancel", Action::Cancel);
        }
        if let Some(progress) = explorer.current_progress() {
            show_progress(ui, progress);
        } else if !crowded_out.is_empty() {
            let warning = format!("No room for {}: widen, or press {ZOOM_OUT_KEYS}", crowded_out.join(" and "));
            let text = egui::RichText::new(warning).color(ui.visuals().warn_fg_color);
            ui.add(egui::Label::new(text).truncate());
        }
    });
}

fn show_arrangement_button(ui: &mut Ui, explorer: &mut Explorer, arrangement: Arrangement, symbol: &str) {
    let is_selected = explorer.layout.shows_sections && explorer.layout.arrangement == arrangement;
    let response = toggle_button(ui, symbol, is_selected);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, arrangement.name()));
    let tooltip = explorer.label_with_key(arrangement.name(), &Action::NextArrangement);
    if response.on_hover_text(tooltip).clicked() {
        explorer.run(Action::Arrange(arrangement));
    }
}

fn show_progress(ui: &mut Ui, progress: &Progress) {
    let text = match progress.stage() {
        "" => "Working",
        stage => stage,
    };
    let width = ui.available_width().min(MAX_PROGRESS_BAR_WIDTH);
    ui.add(egui::ProgressBar::new(progress.fraction()).desired_width(width).text(text));
}

fn show_message(ui: &mut Ui, explorer: &mut Explorer) {
    if explorer.can_retry() {
        action_button(ui, explorer, "Try again", Action::Retry);
    }
    if let Some(warning) = explorer.cpu_maze().and_then(|cpu_maze| cpu_maze.warning.as_ref()) {
        ui.colored_label(ui.visuals().warn_fg_color, format!("Note: {warning}"));
    }
    let message = explorer.message.as_ref();
    let text = message.map_or("", |message| message.text.as_str());
    let is_error = message.is_some_and(|message| message.is_error());
    let color = if is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() };
    ui.colored_label(color, text);
}
