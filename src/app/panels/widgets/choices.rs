//! Controls for one of several values, and for a value that is on or off.

use egui::{FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::labels::{help_of, row, with_tooltip};
use crate::app::theme::{self, CONTROL_HEIGHT, CORNER_RADIUS};
use crate::named::Named;
use crate::scene::Key;

/// One option of a choice.
pub struct Segment<'a> {
    pub label: &'a str,
    pub tooltip: &'a str,
    pub is_chosen: bool,
}

/// Fills the width with a segment for each option, and returns the one that was clicked.
pub fn segments(ui: &mut Ui, options: &[Segment<'_>]) -> Option<usize> {
    const INSET: f32 = 2.0;
    let (track, track_response) = ui.allocate_exact_size(vec2(ui.available_width(), CONTROL_HEIGHT), Sense::hover());
    ui.painter().rect_filled(track, CORNER_RADIUS, theme::SUNKEN);
    let lay_out = |option: &Segment<'_>| {
        ui.painter().layout_no_wrap(
            option.label.into(),
            FontId::proportional(theme::TEXT_SIZE - 0.5),
            egui::Color32::PLACEHOLDER,
        )
    };
    let galleys: Vec<_> = options.iter().map(lay_out).collect();
    let inner = track.shrink(INSET);
    let padding = (inner.width() - galleys.iter().map(|galley| galley.size().x).sum::<f32>()) / options.len() as f32;

    let mut clicked = None;
    let mut left = inner.left();
    for (index, (option, galley)) in options.iter().zip(galleys).enumerate() {
        let rect = Rect::from_min_size(pos2(left, inner.top()), vec2(galley.size().x + padding, inner.height()));
        left = rect.right();
        let response = ui.interact(rect, track_response.id.with(index), Sense::click());
        response
            .widget_info(|| WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), option.is_chosen, option.label));
        let is_lit = response.hovered() || response.has_focus();
        if option.is_chosen || is_lit {
            ui.painter().rect_filled(
                rect,
                CORNER_RADIUS - 1,
                if option.is_chosen { theme::CHOSEN } else { theme::RAISED },
            );
        }
        let text_color = if option.is_chosen || is_lit { theme::STRONG_TEXT } else { theme::TEXT };
        ui.painter().galley(rect.center() - galley.size() / 2.0, galley, text_color);
        if with_tooltip(response, option.tooltip).clicked() {
            clicked = Some(index);
        }
    }
    clicked
}

/// A labelled choice among all the values that a setting can take.
pub fn choice<T: Named>(ui: &mut Ui, label: &str, key: Key, value: &mut T) {
    choice_among(ui, label, help_of(key), value, T::ALL.iter().map(|&option| (option.name(), option)));
}

/// A labelled choice among named values.
pub fn choice_among<'a, T: PartialEq>(
    ui: &mut Ui,
    label: &str,
    tooltip: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (&'a str, T)>,
) {
    let mut options: Vec<_> = options.into_iter().collect();
    let shown: Vec<_> =
        options.iter().map(|(label, option)| Segment { label, tooltip, is_chosen: option == value }).collect();
    if let Some(index) = row(ui, label, |ui, _| segments(ui, &shown)) {
        *value = options.swap_remove(index).1;
    }
}

/// A switch, with its label on the right.
pub fn switch(ui: &mut Ui, label: &str, tooltip: &str, is_on: &mut bool) -> Response {
    const TRACK_SIZE: egui::Vec2 = vec2(28.0, 16.0);
    const GAP: f32 = 8.0;
    let galley =
        ui.painter().layout_no_wrap(label.into(), FontId::proportional(theme::TEXT_SIZE), egui::Color32::PLACEHOLDER);
    let size = vec2(TRACK_SIZE.x + GAP + galley.size().x, CONTROL_HEIGHT - 4.0);
    let (rect, mut response) = ui.allocate_exact_size(size, Sense::click());
    if response.clicked() {
        *is_on = !*is_on;
        response.mark_changed();
    }
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, ui.is_enabled(), *is_on, label));

    let track = Rect::from_min_size(rect.left_center() - vec2(0.0, TRACK_SIZE.y / 2.0), TRACK_SIZE);
    let radius = TRACK_SIZE.y / 2.0;
    let knob_x = if *is_on { track.right() - radius } else { track.left() + radius };
    let text_color = if response.hovered() || response.has_focus() { theme::STRONG_TEXT } else { theme::TEXT };
    let painter = ui.painter();
    painter.rect_filled(track, radius, if *is_on { theme::ACCENT } else { theme::BUTTON_HOVERED });
    painter.circle_filled(
        pos2(knob_x, track.center().y),
        radius - 2.5,
        if *is_on { theme::STRONG_TEXT } else { theme::WEAK_TEXT },
    );
    painter.galley(pos2(track.right() + GAP, rect.center().y - galley.size().y / 2.0), galley, text_color);
    with_tooltip(response, tooltip)
}

/// A [`switch`] for a setting.
pub fn setting_switch(ui: &mut Ui, label: &str, key: Key, is_on: &mut bool) -> Response {
    switch(ui, label, help_of(key), is_on)
}
