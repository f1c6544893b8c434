//! The settings of a video, its preview, and the buttons that save it.

use egui::{Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, Segment, choice_among, note, row, save_buttons, segments, slider};
use crate::app::state::{Preview, SaveFormat, SaveRequest, VideoSettings};
use crate::app::theme::Icon;
use crate::named::Named;
use crate::scene::animation::Motion;

/// The widths on offer, in pixels.
const WIDTHS: [(&str, u32); 4] = [("480", 480), ("640", 640), ("1280", 1280), ("1920", 1920)];

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let video = explorer.layout.video;
    let has_free_length = !video.is_timed_by_views(&explorer.scene);
    explorer.edit(video, Action::SetVideoSettings, |settings| show_settings(ui, settings, has_free_length));

    let settings = explorer.layout.video;
    let [width, height] = settings.pixels(&explorer.scene);
    let frames = settings.animation().frames;
    let motion = describe(settings.motion);
    note(ui, format!("{motion}: {frames} frames of {width} × {height}, in the colours of the Export tab's figure."));
    row(ui, "", |ui, _| {
        if let Some(Preview::Playing { fraction, .. }) = explorer.preview {
            Button::new(Icon::Square, "Stop").run(ui, explorer, Action::StopPlayback);
            ui.add(egui::ProgressBar::new(fraction as f32).text(format!("{:.0} s", fraction * settings.secs)));
        } else {
            Button::new(Icon::Play, "Preview").run(ui, explorer, Action::Preview(settings.motion));
        }
    });
    save_buttons(ui, explorer, SaveFormat::VIDEOS.map(|(format, label)| (label, SaveRequest::Numbered(format))));
}

fn show_settings(ui: &mut Ui, settings: &mut VideoSettings, has_free_length: bool) {
    let segment = |&motion: &Motion| Segment {
        label: motion.name(),
        tooltip: describe(motion),
        is_chosen: motion == settings.motion,
    };
    let motions: Vec<_> = Motion::ALL.iter().map(segment).collect();
    if let Some(index) = segments(ui, &motions) {
        settings.motion = Motion::ALL[index];
    }
    if has_free_length {
        slider(
            ui,
            "Length",
            Slider::new(&mut settings.secs, 1.0..=120.0).logarithmic(true).max_decimals(0).suffix(" s"),
        );
    } else {
        row(ui, "Length", |ui, _| ui.label(format!("{:.1} s, as the views say", settings.secs)));
    }
    slider(ui, "Frame rate", Slider::new(&mut settings.frames_per_second, 5..=60).suffix(" fps"));
    choice_among(ui, "Pixels wide", "", &mut settings.width, WIDTHS);
}

fn describe(motion: Motion) -> &'static str {
    match motion {
        Motion::Orbit => "Once round the target",
        Motion::Sweep => "The cut passes through the maze",
        Motion::Grow => "The cells appear in the order they were made, with the cursor while you are stepping",
        Motion::Route => "Along the route, or from corner to corner",
        Motion::Tour => "Through the views, in order",
    }
}
