//! The maze's statistics, and plots of its conflicts and walls by layer.

use egui::{Align2, FontId, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};

use crate::analysis::Stats;
use crate::app::actions::Explorer;
use crate::app::paint::color;
use crate::app::panels::widgets::note;
use crate::app::state::format_count;
use crate::app::theme::strong_text;
use crate::scene::{Rgb, palette};

const PLOT_HEIGHT: f32 = 110.0;
/// The margins leave room for the axes' labels.
const PLOT_MARGIN_LEFT_TOP: Vec2 = vec2(42.0, 6.0);
const PLOT_MARGIN_RIGHT_BOTTOM: Vec2 = vec2(8.0, 18.0);
/// The vertical axis ends at the first of these percentages that fits the values, or else at 100.
const AXIS_MAXIMA: [f32; 7] = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 60.0];

pub fn show(ui: &mut Ui, explorer: &Explorer) {
    let Some((stats, layers)) = explorer.on_screen.as_ref().and_then(|on_screen| on_screen.stats.value.as_ref()) else {
        note(ui, if explorer.current_progress().is_some() { "Counting…" } else { "No statistics yet." });
        return;
    };
    show_table(ui, stats);

    let layer_noun = explorer.scene.grid().dimension.layer_noun();
    let cells_per_layer = stats.counts.cells as f32 / layers.len() as f32;
    let percent = |count: u64| 100.0 * count as f32 / cells_per_layer;

    ui.label(strong_text(format!("Conflicts by {layer_noun}")));
    let conflicts: Vec<_> = layers.iter().map(|layer| percent(layer.conflicts)).collect();
    show_plot(ui, layer_noun, &conflicts, explorer.scene.style.conflict_color);

    ui.label(strong_text(format!("Walls by {layer_noun}")));
    let walls: Vec<_> = layers.iter().map(|layer| percent(layer.walls)).collect();
    show_plot(ui, layer_noun, &walls, palette::CUT);
}

fn show_table(ui: &mut Ui, stats: &Stats) {
    egui::Grid::new("statistics").min_row_height(14.0).striped(true).min_col_width(140.0).show(ui, |ui| {
        for (key, value) in stats.named_values() {
            ui.label(key.replace('_', " "));
            let text = value.map_or("none".into(), format_count);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.label(text));
            ui.end_row();
        }
    });
}

/// Shows a step plot of a percentage for each layer. Where there are more layers than points across the plot, each step
/// is the mean of a run of layers.
fn show_plot(ui: &mut Ui, layer_noun: &str, percents: &[f32], line_color: Rgb) {
    let (outer, response) = ui.allocate_exact_size(vec2(ui.available_width(), PLOT_HEIGHT), Sense::hover());
    let area = Rect::from_min_max(outer.min + PLOT_MARGIN_LEFT_TOP, outer.max - PLOT_MARGIN_RIGHT_BOTTOM);
    let layers_per_step = percents.len().div_ceil(area.width().max(1.0) as usize);
    let means: Vec<_> =
        percents.chunks(layers_per_step).map(|run| run.iter().sum::<f32>() / run.len() as f32).collect();
    let max_mean = means.iter().copied().fold(0.0, f32::max);
    let axis_max = AXIS_MAXIMA.into_iter().find(|&axis_max| axis_max >= max_mean).unwrap_or(100.0);
    let last_layer = percents.len() - 1;

    paint_axes(ui, area, axis_max, layer_noun, last_layer);
    paint_steps(ui, area, axis_max, &means, line_color);

    if let Some(pointer) = response.hover_pos() {
        let fraction = (pointer.x - area.left()) / area.width();
        let layer = ((fraction * percents.len() as f32) as usize).min(last_layer);
        response.on_hover_text_at_pointer(format!("{layer_noun} {layer}: {:.2}% of its cells", percents[layer]));
    }
}

fn paint_axes(ui: &Ui, area: Rect, axis_max: f32, layer_noun: &str, last_layer: usize) {
    let painter = ui.painter();
    let label = |position, anchor, text: String| {
        painter.text(position, anchor, text, FontId::proportional(10.5), ui.visuals().text_color())
    };
    painter.rect_filled(area, 0.0, color(palette::DARK));
    for fraction in [0.0, 0.5, 1.0] {
        let left = area.lerp_inside(vec2(0.0, 1.0 - fraction));
        painter.hline(area.x_range(), left.y, Stroke::new(1.0, egui::Color32::from_gray(55)));
        label(left - vec2(4.0, 0.0), Align2::RIGHT_CENTER, format!("{}%", axis_max * fraction));
    }
    label(area.left_bottom(), Align2::LEFT_TOP, "0".into());
    label(area.center_bottom(), Align2::CENTER_TOP, layer_noun.into());
    label(area.right_bottom(), Align2::RIGHT_TOP, last_layer.to_string());
}

fn paint_steps(ui: &Ui, area: Rect, axis_max: f32, values: &[f32], line_color: Rgb) {
    let mut corners = Vec::new();
    for (index, value) in values.iter().enumerate() {
        let y = 1.0 - value / axis_max;
        for edge in [index, index + 1] {
            let x = edge as f32 / values.len() as f32;
            corners.push(area.lerp_inside(vec2(x, y)));
        }
    }
    let stroke = Stroke::new(1.5, color(line_color));
    ui.painter().extend(corners.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], stroke)));
}
