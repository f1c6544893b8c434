//! The key in a corner of the 3D view: what the colours mean, and which conflicts are hidden.

use egui::{Align, Layout, Rect, RichText, Stroke, Ui, UiBuilder, vec2};

use super::widgets::{Button, legend, legend_item, note, unless_posing};
use crate::app::actions::{Action, Explorer};
use crate::app::state::format_count;
use crate::app::theme::{self, Icon};
use crate::axis::Axis;
use crate::drawing::{LegendItem, context_key};
use crate::scene::ConflictMode;
use crate::scene::layout::{LegendEntry, legend_entries};

const WIDTH: f32 = 236.0;
const CORNER_RADIUS: f32 = 7.0;
const MARGIN: f32 = 10.0;
/// A smaller view has no room for the colours.
const MIN_VIEW_SIZE: egui::Vec2 = vec2(350.0, 240.0);

/// Returns the part of the key that is opaque, if it is shown.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, view_area: Rect) -> Option<Rect> {
    let has_room = view_area.width() >= MIN_VIEW_SIZE.x && view_area.height() >= MIN_VIEW_SIZE.y;
    // A figure has a legend of its own.
    let shows_colors =
        has_room && explorer.layout.shows_key && explorer.layout.shows_panels && !explorer.layout.shows_figure_frame();
    let filter = filter_summary(explorer);
    if !shows_colors && filter.is_none() {
        return None;
    }
    // The card stands on the bottom edge, so it is placed by the height that it had in the last pass.
    let id = egui::Id::unique("height of the key");
    let height = ui.data(|data| data.get_temp(id)).unwrap_or(0.0);
    let corner = view_area.max - vec2(WIDTH, height) - egui::Vec2::splat(MARGIN);
    let builder =
        UiBuilder::new().id_salt("key").max_rect(Rect::from_min_size(corner, vec2(WIDTH, view_area.height())));
    let mut ui = ui.new_child(builder.sense(egui::Sense::click()));
    ui.set_clip_rect(view_area);
    let shown = card().show(&mut ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing = vec2(10.0, 5.0);
        ui.spacing_mut().interact_size.y = 0.0;
        if shows_colors {
            show_colors(ui, explorer);
        }
        if let Some(filter) = filter {
            show_filter(ui, explorer, &filter);
        }
    });
    if shown.response.rect.height() != height {
        ui.data_mut(|data| data.insert_temp(id, shown.response.rect.height()));
        ui.ctx().request_discard("the key has changed its height");
    }
    Some(shown.response.rect.shrink(CORNER_RADIUS / 2.0))
}

fn card() -> egui::Frame {
    egui::Frame::NONE
        .fill(theme::PANEL)
        .stroke(Stroke::new(1.0, theme::LINE))
        .corner_radius(CORNER_RADIUS)
        .inner_margin(9)
}

/// Says in the top left corner what decides the lettered cell, and what the colours of its letters mean.
pub fn show_context_key(ui: &mut Ui, explorer: &Explorer, view_area: Rect) {
    let focus = explorer.displayed_scene().focus_cell().filter(|_| !explorer.layout.shows_figure_frame());
    let Some((explanation, maze)) = focus.and_then(|cell| explorer.explanation(cell)).zip(explorer.maze()) else {
        return;
    };
    let (title, items) = context_key(&explanation, &maze);
    let mut ui = ui.new_child(UiBuilder::new().id_salt("context key").max_rect(view_area.shrink(MARGIN)));
    card().show(&mut ui, |ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        ui.label(theme::strong_text(&title));
        for item in &items {
            legend_item(ui, item);
        }
    });
}

fn show_colors(ui: &mut Ui, explorer: &mut Explorer) {
    let mut scene = explorer.shown_scene();
    scene.figure.inset = false;
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        ui.spacing_mut().button_padding = egui::Vec2::ZERO;
        let close = Button::icon(Icon::X, "Hide the key").tooltip("Hide the key; the View menu brings it back");
        unless_posing(ui, explorer, |ui, explorer| close.run(ui, explorer, Action::ToggleKey));
        let mut entries = legend_entries(&scene, explorer.route().len());
        // These speak for themselves in the window.
        entries.retain(|&entry| !matches!(entry, LegendEntry::Selected | LegendEntry::HiddenCell));
        legend(ui, entries.into_iter().map(|entry| LegendItem::of(entry, &scene)));
    });
    let has_conflicts = explorer.cpu_maze().is_some_and(|maze| maze.counts.conflicts > 0);
    if has_conflicts
        && !scene.is_unchecked_volume()
        && !explorer.layout.has_inspected_conflict
        && explorer.screenshot.is_none()
    {
        note(ui, "A conflict is a cell where the rules forbid both a wall and an opening.");
    }
}

/// Says how many conflicts have no mark, if a setting hides any.
fn filter_summary(explorer: &Explorer) -> Option<String> {
    let style = &explorer.scene.style;
    let total = explorer.cpu_maze()?.counts.conflicts;
    if total == 0
        || explorer.scene.is_unchecked_volume()
        || (style.marks_conflicts() && style.conflict_contexts.is_empty())
    {
        return None;
    }
    let marked: u64 = if style.marks_conflicts() { explorer.conflicts_by_layer(Axis::Z)?.iter().sum() } else { 0 };
    Some(format!("{} of {} conflicts are hidden", format_count(total - marked.min(total)), format_count(total)))
}

fn show_filter(ui: &mut Ui, explorer: &mut Explorer, summary: &str) {
    ui.label(RichText::new(summary).color(ui.visuals().warn_fg_color));
    if explorer.screenshot.is_none() && Button::new(Icon::FunnelX, "Show them").clicked(ui) {
        explorer.edit_style(|style| {
            style.conflict_contexts.clear();
            if style.conflicts == ConflictMode::Off {
                style.conflicts = ConflictMode::Surface;
            }
        });
    }
}
