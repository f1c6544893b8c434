//! The part of the dialog that chooses how to read a volume, with a histogram and a preview of one layer.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use egui::{Color32, ColorImage, ComboBox, Rect, Sense, Stroke, TextureHandle, TextureOptions, Ui, pos2, vec2};

use super::widgets::{Button, error_label, note, row, slider, text_edit};
use crate::app::actions::Action;
use crate::app::theme::{self, Icon};
use crate::import::{Survey, Values};
use crate::maze::ReadOptions;
use crate::progress::Progress;

const BINS: usize = 100;
const HISTOGRAM_HEIGHT: f32 = 56.0;
const PREVIEW_HEIGHT: f32 = 180.0;
const WALL_COLOR: Color32 = theme::ACCENT_TEXT;

#[derive(Default)]
pub struct Form {
    /// The survey that the choices began from.
    survey: Option<Arc<Survey>>,
    choices: ReadOptions,
    threshold: f64,
    wall_chars: String,
    /// The layer's values and its walls, with the threshold that they were drawn for.
    previews: Option<(f64, [TextureHandle; 2])>,
}

impl Form {
    /// `progress` is that of a survey that is still running.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        path: &Path,
        survey: Option<&Arc<Survey>>,
        progress: Option<&Progress>,
    ) -> Option<Action> {
        let mut action = None;
        let values = survey.and_then(|survey| survey.values.as_ref().ok());
        if let Some(survey) = survey {
            self.follow(survey);
            if self.show_choices(ui, survey) {
                action = Some(Action::Survey(self.choices.clone()));
            }
            let error = survey.values.as_ref().err().filter(|_| self.choices != ReadOptions::default());
            error_label(ui, error.map(|error| format!("{error}")).as_deref());
        }
        if let Some(values) = values {
            self.show_values(ui, values);
        }
        ui.horizontal(|ui| {
            let is_ready = values.is_some() && progress.is_none() && action.is_none();
            if Button::new(Icon::FolderOpen, "Open the volume").primary().enabled(is_ready).clicked(ui) {
                let threshold = values.is_some_and(|values| values.are_numbers).then_some(self.threshold);
                action = Some(Action::OpenWith(path.into(), ReadOptions { threshold, ..self.choices.clone() }));
            }
            if Button::text("Cancel").clicked(ui) {
                action = Some(Action::DismissQuestion);
            }
            if let Some(progress) = progress {
                note(ui, format!("Reading, {:.0}%", 100.0 * progress.fraction()));
                ui.ctx().request_repaint_after(Duration::from_millis(100));
            }
        });
        action
    }

    /// Starts from a survey that has just arrived.
    fn follow(&mut self, survey: &Arc<Survey>) {
        if self.survey.as_ref().is_some_and(|known| Arc::ptr_eq(known, survey)) {
            return;
        }
        if self.survey.is_none() {
            self.wall_chars = survey.options.wall_chars.clone().unwrap_or_default();
        }
        let suggested = || survey.values.as_ref().map_or(0.0, Values::suggested_threshold);
        self.threshold = survey.options.threshold.unwrap_or_else(suggested);
        self.choices = ReadOptions { threshold: None, ..survey.options.clone() };
        self.survey = Some(survey.clone());
        self.previews = None;
    }

    /// Returns whether a choice has changed, so that the file must be read again.
    fn show_choices(&mut self, ui: &mut Ui, survey: &Survey) -> bool {
        let before = self.choices.clone();
        if let Some(array) = &mut self.choices.array {
            choose(ui, "Array", array, survey.arrays.iter().cloned());
        }
        if let Some(channel) = &mut self.choices.channel {
            choose(ui, "Channel", channel, 0..survey.channels);
        }
        if survey.is_text {
            row(ui, "Walls are", |ui, label| ui.add(text_edit(&mut self.wall_chars, "characters")).labelled_by(label));
            self.choices.wall_chars = Some(self.wall_chars.clone()).filter(|walls| !walls.is_empty());
        }
        self.choices != before
    }

    fn show_values(&mut self, ui: &mut Ui, values: &Values) {
        if values.are_numbers {
            let [lowest, highest] = values.range();
            show_histogram(ui, values, &mut self.threshold);
            let bar = egui::Slider::new(&mut self.threshold, lowest..=highest);
            slider(ui, "Threshold", bar.custom_formatter(|threshold, _| (threshold as f32).to_string()));
        }
        self.show_previews(ui, values);
        let [width, height, depth] = values.size;
        let place = if depth > 1 {
            format!("Layer {} of {width}×{height}×{depth}", depth / 2)
        } else {
            format!("{width}×{height}")
        };
        let rule = match (values.are_numbers, values.is_dark_wall) {
            (false, _) => "Walls are blue",
            (true, false) => "Values above the threshold are walls, in blue",
            (true, true) => "Greys up to the threshold are walls, in blue",
        };
        note(ui, format!("{place}. {rule}: about {:.0}% of all.", 100.0 * values.wall_share(self.threshold)));
    }

    fn show_previews(&mut self, ui: &mut Ui, values: &Values) {
        let threshold = self.threshold;
        self.previews.take_if(|(drawn_for, _)| *drawn_for != threshold);
        let (_, textures) = self.previews.get_or_insert_with(|| {
            let [lowest, highest] = values.range();
            let grey = |value: f64| Color32::from_gray((255.0 * (value - lowest) / (highest - lowest)) as u8);
            let wall = |value: f64| if values.is_wall(value, threshold) { WALL_COLOR } else { theme::SUNKEN };
            let texture = |color: &dyn Fn(f64) -> Color32| {
                let image =
                    ColorImage::new(values.layer_size, values.layer.iter().map(|&value| color(value)).collect());
                ui.ctx().load_texture("layer", image, TextureOptions::NEAREST)
            };
            (threshold, [texture(&grey), texture(&wall)])
        });
        let shown = &textures[usize::from(!values.are_numbers)..];
        ui.columns(shown.len(), |columns| {
            for (ui, texture) in columns.iter_mut().zip(shown) {
                let room = vec2(ui.available_width(), PREVIEW_HEIGHT);
                ui.vertical_centered(|ui| ui.add(egui::Image::new(texture).fit_to_exact_size(room)));
            }
        });
    }
}

fn choose<T: PartialEq + ToString>(ui: &mut Ui, label: &str, chosen: &mut T, options: impl Iterator<Item = T>) {
    row(ui, label, |ui, label_id| {
        let list = ComboBox::from_id_salt(label).selected_text(chosen.to_string()).show_ui(ui, |ui| {
            for option in options {
                let text = option.to_string();
                ui.selectable_value(chosen, option, text);
            }
        });
        list.response.labelled_by(label_id)
    });
}

/// The bars have a logarithmic height, since a background would dwarf all else. Dragging moves the threshold.
fn show_histogram(ui: &mut Ui, values: &Values, threshold: &mut f64) {
    let (area, response) = ui.allocate_exact_size(vec2(ui.available_width(), HISTOGRAM_HEIGHT), Sense::drag());
    let [lowest, highest] = values.range();
    let value_at = |fraction: f32| lowest + (highest - lowest) * f64::from(fraction.clamp(0.0, 1.0));
    if let Some(pointer) = response.interact_pointer_pos() {
        let [from, to] = [-0.5, 0.5].map(|offset| value_at((pointer.x + offset - area.left()) / area.width()));
        *threshold = egui::emath::smart_aim::best_in_range_f64(from, to);
    }
    let painter = ui.painter_at(area);
    painter.rect_filled(area, 0.0, theme::SUNKEN);
    let heights: Vec<_> = values.histogram(BINS).into_iter().map(|count| (count as f32).ln_1p()).collect();
    let tallest = heights.iter().copied().fold(1.0, f32::max);
    for (bin, height) in heights.into_iter().enumerate() {
        let [left, right] = [bin, bin + 1].map(|edge| edge as f32 / BINS as f32);
        let corners = [vec2(left, 1.0 - 0.95 * height / tallest), vec2(right, 1.0)].map(|at| area.lerp_inside(at));
        let is_wall = values.is_wall(value_at(left.midpoint(right)), *threshold);
        painter.rect_filled(Rect::from_points(&corners), 0.0, if is_wall { WALL_COLOR } else { theme::WEAK_TEXT });
    }
    if highest > lowest {
        let x = area.left() + area.width() * ((*threshold - lowest) / (highest - lowest)) as f32;
        painter.line_segment([pos2(x, area.top()), pos2(x, area.bottom())], Stroke::new(1.5, theme::STRONG_TEXT));
    }
    ui.horizontal(|ui| {
        note(ui, (lowest as f32).to_string());
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| note(ui, (highest as f32).to_string()));
    });
}
