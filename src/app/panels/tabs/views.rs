//! The Views tab: the named views, and previewing and saving a video.

use std::collections::HashMap;

use egui::{Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    action_button, error_label, heading, key_button, note, row, slider, symbol_button, toggle_button,
};
use crate::app::values::{Preview, SaveFormat, SaveRequest, VideoSettings, error_text};
use crate::named::Named;
use crate::scene::animation::Motion;

/// The widths on offer, in pixels.
const VIDEO_WIDTHS: [u32; 4] = [480, 640, 1280, 1920];
/// The room that a view's row leaves for the four buttons after its name, in points.
const EDIT_BUTTONS_WIDTH: f32 = 126.0;

#[derive(Default)]
pub struct Form {
    /// The names that are being typed, by each view's current name.
    typed_names: HashMap<String, String>,
    /// Why the last renaming failed.
    error: Option<String>,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    key_button(ui, explorer, "Keep this view", Action::AddView);
    if explorer.scene.views.is_empty() {
        note(
            ui,
            "A view is a camera with its cuts and what is solid, and is saved in the scene. Keep two or more for a tour.",
        );
    }
    show_view_list(ui, explorer, form);

    heading(ui, "Video");
    let video = explorer.layout.video;
    let has_free_length = !video.is_timed_by_views(&explorer.scene);
    explorer.edit(video, Action::SetVideoSettings, |settings| show_video_settings(ui, settings, has_free_length));
    show_video_summary(ui, explorer);
    ui.horizontal(|ui| show_preview(ui, explorer));
    row(ui, "Save as", |ui, _| {
        for (format, label) in SaveFormat::VIDEOS {
            action_button(ui, explorer, label, Action::Save(SaveRequest::Numbered(format)));
        }
    });
}

fn show_view_list(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    // The list changes only once all of it has been shown.
    let mut clicked = None;
    for (index, view) in explorer.scene.views.clone().iter().enumerate() {
        let row = ui.push_id(index, |ui| ui.horizontal(|ui| show_view(ui, explorer, form, index, &view.name)).inner);
        clicked = clicked.or(row.inner);
    }
    if let Some(action) = clicked {
        form.error = None;
        explorer.run(action);
    }
    error_label(ui, form.error.as_deref());
}

/// Shows one view's row, and returns the action of the button that was clicked.
fn show_view(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, index: usize, name: &str) -> Option<Action> {
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().button_padding.x = 5.0;
    let mut clicked = None;
    let mut button = |ui: &mut Ui, symbol, purpose, is_enabled, action| {
        if symbol_button(ui, symbol, purpose, name, is_enabled) && clicked.is_none() {
            clicked = Some(action);
        }
    };
    button(ui, "Go", "Go to this view", true, Action::GoToView(index));
    show_name_field(ui, explorer, form, index, name);
    let has_previous = index > 0;
    let has_next = index + 1 < explorer.scene.views.len();
    button(ui, "Set", "Give it the present camera and cuts", true, Action::UpdateView(index));
    button(ui, "↑", "Move it earlier", has_previous, Action::SwapViews(index.saturating_sub(1), index));
    button(ui, "↓", "Move it later", has_next, Action::SwapViews(index, index + 1));
    button(ui, "✕", "Delete it", true, Action::DeleteView(index));
    clicked
}

/// Shows a view's name, and renames the view when the field loses the focus other than by Escape.
fn show_name_field(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, index: usize, name: &str) {
    let mut text = form.typed_names.remove(name).unwrap_or_else(|| name.to_owned());
    let width = ui.available_width() - EDIT_BUTTONS_WIDTH;
    let response = ui.add(egui::TextEdit::singleline(&mut text).desired_width(width));
    if response.has_focus() {
        form.typed_names.insert(name.to_owned(), text);
    } else if text != name && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        let result = explorer.try_run(Action::RenameView(index, text));
        form.error = result.err().map(|error| error_text(&error));
    }
}

fn show_video_settings(ui: &mut Ui, settings: &mut VideoSettings, has_free_length: bool) {
    row(ui, "Motion", |ui, _| {
        for &motion in Motion::ALL {
            if toggle_button(ui, motion.name(), settings.motion == motion).clicked() {
                settings.motion = motion;
            }
        }
    });
    if has_free_length {
        slider(ui, "Seconds", Slider::new(&mut settings.secs, 1.0..=120.0).logarithmic(true).max_decimals(0));
    } else {
        row(ui, "Seconds", |ui, _| ui.label(format!("{:.1}, as the views say", settings.secs)));
    }
    slider(ui, "Frames/s", Slider::new(&mut settings.frames_per_second, 5..=60));
    row(ui, "Video width", |ui, _| {
        for width in VIDEO_WIDTHS {
            if toggle_button(ui, &width.to_string(), settings.width == width).clicked() {
                settings.width = width;
            }
        }
    });
}

fn show_video_summary(ui: &mut Ui, explorer: &Explorer) {
    let settings = explorer.layout.video;
    let motion = match settings.motion {
        Motion::Orbit => "Once round the target",
        Motion::Sweep => "The cut passes through the maze",
        Motion::Grow => "The cells appear in the order they were made",
        Motion::Route => "Along the route, or from corner to corner",
        Motion::Tour => "Through the views, in order",
    };
    let [width, height] = settings.pixels(&explorer.scene);
    let frames = settings.animation().frames;
    let summary = format!(
        "{motion}: {frames} frames of {width} × {height}, in the shape and colours of the Export tab's figure."
    );
    note(ui, summary);
}

fn show_preview(ui: &mut Ui, explorer: &mut Explorer) {
    let settings = explorer.layout.video;
    if let Some(Preview::Playing { fraction, .. }) = explorer.preview {
        action_button(ui, explorer, "Stop", Action::StopPlayback);
        ui.add(egui::ProgressBar::new(fraction as f32).text(format!("{:.0} s", fraction * settings.secs)));
    } else {
        action_button(ui, explorer, "Preview", Action::Preview(settings.motion));
    }
}
