//! The status bar: the conflicts, where the camera is, work in progress, and the latest message.

use egui::{Align, Layout, RichText, Ui};

use super::widgets::{Button, legend_item, note};
use crate::analysis::Counts;
use crate::app::actions::{Action, Explorer};
use crate::app::state::format_count;
use crate::app::theme::{self, Icon};
use crate::drawing::Swatch;
use crate::progress::Progress;
use crate::scene::{layout, palette};

const MAX_PROGRESS_BAR_WIDTH: f32 = 170.0;
/// The room for the camera's position, which keeps the message still while the camera moves.
const CAMERA_WIDTH: f32 = 170.0;
const ZOOM_OUT_KEYS: &str = if cfg!(target_os = "macos") { "Cmd+minus" } else { "Ctrl+minus" };

/// `crowded_out` names the panels that are wanted and have no room.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, crowded_out: &[&str]) {
    let mut message = explorer.message.clone();
    ui.horizontal(|ui| {
        show_statistics(ui, explorer);
        ui.separator();
        show_camera_position(ui, explorer);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            show_work(ui, explorer, crowded_out);
            let fits = |text: &str| {
                let font = egui::FontId::proportional(theme::SMALL_TEXT_SIZE);
                ui.painter().layout_no_wrap(text.into(), font, theme::TEXT).size().x < ui.available_width()
            };
            if let Some(short) = message.take_if(|message| !message.is_error() && fits(&message.text)) {
                ui.label(RichText::new(short.text).small().color(theme::STRONG_TEXT));
            }
        });
    });

    // What is long or serious gets lines of its own.
    let warning = explorer.cpu_maze().and_then(|cpu_maze| cpu_maze.warning.clone());
    if let Some(failure) = explorer.autosave_failure() {
        let key = Action::SAVE_SCENE.key_name(&explorer.layout.keycaps);
        let text = format!(
            "Your work is not being saved for recovery: {failure}. {key} saves the scene in the working folder"
        );
        ui.colored_label(ui.visuals().error_fg_color, text);
    }
    if message.is_none() && warning.is_none() {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        if explorer.can_retry() && message.as_ref().is_some_and(|message| message.is_error()) {
            Button::new(Icon::RefreshCw, "Try again").run(ui, explorer, Action::Retry);
        }
        if let Some(warning) = warning {
            ui.colored_label(ui.visuals().warn_fg_color, format!("Note: {warning}"));
        }
        if let Some(message) = message {
            let color = if message.is_error() { ui.visuals().error_fg_color } else { theme::STRONG_TEXT };
            ui.colored_label(color, message.text);
        }
    });
}

fn show_statistics(ui: &mut Ui, explorer: &Explorer) {
    if explorer.scene.is_unchecked_volume() {
        ui.label(format!("{} cells", explorer.scene.grid().size_text().replace('x', " × ")));
        return;
    }
    let cpu_maze = explorer.cpu_maze();
    let summary = match cpu_maze {
        Some(cpu_maze) => conflict_summary(&cpu_maze.counts),
        None => "Counting conflicts…".into(),
    };
    legend_item(ui, &Swatch::Cell(explorer.scene.style.conflict_color).labelled(summary));
    if let Some(count) = cpu_maze.and_then(|cpu_maze| cpu_maze.paper_violations) {
        ui.label(format!("Against the paper's invariants: {}", format_count(count)));
    }
    if let Some(violations) = cpu_maze.and_then(|cpu_maze| cpu_maze.violations) {
        legend_item(
            ui,
            &Swatch::Cell(palette::VIOLATION).labelled(format!("Other violations: {}", format_count(violations))),
        );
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
    let end = ui.cursor().left() + CAMERA_WIDTH;
    note(ui, format!("Camera at {x:.1}, {y:.1}, {z:.1}"));
    ui.add_space((end - ui.cursor().left()).max(0.0));
}

/// Shows the progress of a job with its Cancel button, from right to left.
fn show_work(ui: &mut Ui, explorer: &mut Explorer, crowded_out: &[&str]) {
    if explorer.can_cancel() {
        Button::text("Cancel").run(ui, explorer, Action::Cancel);
    }
    if let Some(progress) = explorer.current_progress() {
        show_progress(ui, progress);
    } else if !crowded_out.is_empty() {
        let warning = format!("No room for {}: widen, or press {ZOOM_OUT_KEYS}", crowded_out.join(" and "));
        ui.add(egui::Label::new(RichText::new(warning).small().color(ui.visuals().warn_fg_color)).truncate());
    }
}

fn show_progress(ui: &mut Ui, progress: &Progress) {
    let text = match progress.stage() {
        "" => "Working",
        stage => stage,
    };
    let width = ui.available_width().min(MAX_PROGRESS_BAR_WIDTH);
    ui.add(
        egui::ProgressBar::new(progress.fraction())
            .desired_width(width)
            .desired_height(18.0)
            .text(RichText::new(text).small()),
    );
}
