//! The figures of the maze, and plots of them by layer.

use egui::{Align2, FontId, Sense, Shape, Stroke, Ui};

use crate::app::actions::Explorer;
use crate::app::paint::color;
use crate::app::panels::widgets::{grouped, heading, note};
use crate::scene::{Rgb, palette};

pub fn show(ui: &mut Ui, explorer: &Explorer) {
    let Some((stats, layers)) = explorer.on_screen.as_ref().and_then(|on_screen| on_screen.stats.value.as_ref()) else {
        return note(ui, if explorer.current_progress().is_some() { "Counting…" } else { "No statistics yet." });
    };
    egui::Grid::new("statistics").striped(true).min_col_width(140.0).show(ui, |ui| {
        for (key, value) in stats.named_values() {
            ui.label(key.replace('_', " "));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.label(value.map_or("none".into(), grouped))
            });
            ui.end_row();
        }
    });
    let noun = explorer.scene.grid().dimension.layer_noun();
    let layer_cells = stats.counts.cells as f32 / layers.len() as f32;
    let percent = |count: u64| 100.0 * count as f32 / layer_cells;
    heading(ui, &format!("Conflicts by {noun}"));
    plot(
        ui,
        noun,
        &layers.iter().map(|layer| percent(layer.conflicts)).collect::<Vec<_>>(),
        explorer.scene.style.conflict_color,
    );
    heading(ui, &format!("Walls by {noun}"));
    plot(ui, noun, &layers.iter().map(|layer| percent(layer.walls)).collect::<Vec<_>>(), palette::CUT);
}

/// A step for each layer, or for each run of layers where there are more of them than pixels.
fn plot(ui: &mut Ui, noun: &str, percents: &[f32], line: Rgb) {
    let (outer, response) = ui.allocate_exact_size(egui::vec2(ui.available_width(), 110.0), Sense::hover());
    let area = egui::Rect::from_min_max(outer.min + egui::vec2(42.0, 6.0), outer.max - egui::vec2(8.0, 18.0));
    let runs = percents.chunks(percents.len().div_ceil(area.width().max(1.0) as usize));
    let means: Vec<_> = runs.map(|run| run.iter().sum::<f32>() / run.len() as f32).collect();
    let highest = means.iter().copied().fold(0.0, f32::max);
    let top = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 60.0].into_iter().find(|&top| top >= highest).unwrap_or(100.0);

    let painter = ui.painter();
    let label = |at, anchor, text: String| {
        painter.text(at, anchor, text, FontId::proportional(10.5), ui.visuals().text_color())
    };
    painter.rect_filled(area, 0.0, color(palette::DARK));
    for fraction in [0.0, 0.5, 1.0] {
        let left = area.lerp_inside(egui::vec2(0.0, 1.0 - fraction));
        painter.hline(area.x_range(), left.y, Stroke::new(1.0, egui::Color32::from_gray(55)));
        label(left - egui::vec2(4.0, 0.0), Align2::RIGHT_CENTER, format!("{}%", top * fraction));
    }
    label(area.left_bottom(), Align2::LEFT_TOP, "0".into());
    label(area.center_bottom(), Align2::CENTER_TOP, noun.into());
    label(area.right_bottom(), Align2::RIGHT_TOP, (percents.len() - 1).to_string());
    let point =
        |edge: usize, mean: f32| area.lerp_inside(egui::vec2(edge as f32 / means.len() as f32, 1.0 - mean / top));
    let steps: Vec<_> =
        means.iter().enumerate().flat_map(|(index, &mean)| [point(index, mean), point(index + 1, mean)]).collect();
    painter.extend(steps.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], Stroke::new(1.5, color(line)))));

    if let Some(pointer) = response.hover_pos() {
        let layer =
            (((pointer.x - area.left()) / area.width() * percents.len() as f32) as usize).min(percents.len() - 1);
        response.on_hover_text_at_pointer(format!("{noun} {layer}: {:.2}% of its cells", percents[layer]));
    }
}
