//! Named views, and films.

use egui::{Button, Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{action_button, error_label, heading, key_button, note, row, slider, symbol_button};
use crate::app::values::{Preview, SaveFormat, SaveRequest, error_text};
use crate::named::Named;
use crate::scene::animation::Motion;

const FILM_WIDTHS: [u32; 4] = [480, 640, 1280, 1920];

#[derive(Default)]
pub struct Form {
    /// What has been typed, by the name that the view has so far.
    drafts: std::collections::HashMap<String, String>,
    fault: Option<String>,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    key_button(ui, explorer, "Keep this view", Action::AddView);
    if explorer.scene.views.is_empty() {
        note(ui, "A view is a camera with its cuts, and is saved in the scene. Keep two or more for a tour.");
    }
    // The list changes only once all of it has been shown.
    let mut chosen = None;
    for (index, view) in explorer.scene.views.clone().into_iter().enumerate() {
        let row = ui.push_id(index, |ui| ui.horizontal(|ui| show_view(ui, explorer, form, index, view.name)).inner);
        chosen = chosen.or(row.inner);
    }
    if let Some(action) = chosen {
        form.fault = None;
        explorer.run(action);
    }
    error_label(ui, form.fault.as_deref());
    show_film(ui, explorer);
}

fn show_view(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, index: usize, name: String) -> Option<Action> {
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().button_padding.x = 5.0;
    let button = |ui: &mut Ui, symbol, purpose, is_enabled| symbol_button(ui, symbol, purpose, &name, is_enabled);
    let mut chosen = button(ui, "Go", "Go to this view", true).then_some(Action::GoToView(index));

    let mut text = form.drafts.remove(&name).unwrap_or(name.clone());
    let field = ui.add(egui::TextEdit::singleline(&mut text).desired_width(ui.available_width() - 126.0));
    if field.has_focus() {
        form.drafts.insert(name.clone(), text);
    } else if text != name && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        form.fault = explorer.try_run(Action::RenameView(index, text)).err().map(|error| error_text(&error));
    }

    for (text, purpose, is_enabled, action) in [
        ("Set", "Give it the present camera and cuts", true, Action::UpdateView(index)),
        ("↑", "Move it earlier", index > 0, Action::SwapViews(index.saturating_sub(1), index)),
        ("↓", "Move it later", index + 1 < explorer.scene.views.len(), Action::SwapViews(index, index + 1)),
        ("✕", "Delete it", true, Action::DeleteView(index)),
    ] {
        chosen = chosen.or(button(ui, text, purpose, is_enabled).then_some(action));
    }
    chosen
}

fn show_film(ui: &mut Ui, explorer: &mut Explorer) {
    heading(ui, "Video");
    explorer.edit(explorer.layout.video, Action::SetVideoSettings, |plan| {
        row(ui, "Motion", |ui, _| {
            for &motion in Motion::ALL {
                if ui.add(Button::new(motion.name()).selected(plan.motion == motion)).clicked() {
                    plan.motion = motion;
                }
            }
        });
        slider(ui, "Seconds", Slider::new(&mut plan.secs, 1.0..=120.0).logarithmic(true).max_decimals(0));
        slider(ui, "Frames/s", Slider::new(&mut plan.frames_per_second, 5..=60));
        row(ui, "Video width", |ui, _| {
            for width in FILM_WIDTHS {
                if ui.add(Button::new(width.to_string()).selected(plan.width == width)).clicked() {
                    plan.width = width;
                }
            }
        });
    });
    let plan = explorer.layout.video;
    let what = match plan.motion {
        Motion::Orbit => "Once round the target",
        Motion::Sweep => "The cut passes through the maze",
        Motion::Grow => "The cells appear in the order they were made",
        Motion::Route => "Along the route, or from corner to corner",
        Motion::Tour => "Through the views, in order",
    };
    let ([width, height], frames) = (plan.pixels(&explorer.scene), plan.animation().frames);
    note(
        ui,
        format!("{what}: {frames} frames of {width} × {height}, in the shape and colours of the Export tab's figure."),
    );
    ui.horizontal(|ui| match explorer.preview {
        Some(Preview::Playing { fraction, .. }) => {
            action_button(ui, explorer, "Stop", Action::StopPlayback);
            ui.add(egui::ProgressBar::new(fraction as f32).text(format!("{:.0} s", fraction * plan.secs)));
        }
        _ => action_button(ui, explorer, "Preview", Action::Preview(plan.motion)),
    });
    row(ui, "Save as", |ui, _| {
        for (format, label) in SaveFormat::VIDEOS {
            action_button(ui, explorer, label, Action::Save(SaveRequest::Numbered(format)));
        }
    });
}
