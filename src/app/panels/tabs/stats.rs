//! The maze's statistics, and plots of its conflicts and walls by layer.

use std::sync::Arc;

use egui::{Sense, Ui, vec2};

use crate::analysis::{Statistic, Stats};
use crate::app::actions::Explorer;
use crate::app::paint::paint;
use crate::app::panels::widgets::{note, save_buttons};
use crate::app::state::{SaveRequest, format_count};
use crate::drawing::Plot;
use crate::export::FigureFormat;
use crate::scene::{Background, Figure};

/// The size of a plot's text in points, and its height in ems.
const TEXT_SIZE: f64 = 11.0;
const PLOT_HEIGHT: f64 = 12.0;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let Some((stats, layers)) = explorer.on_screen.as_ref().and_then(|on_screen| on_screen.stats.value.as_ref()) else {
        note(ui, if explorer.current_progress().is_some() { "Counting…" } else { "No statistics yet." });
        return;
    };
    show_table(ui, stats);

    let layer_noun = explorer.scene.grid().dimension.layer_noun();
    let cells_per_layer = stats.counts.cells as f64 / layers.len() as f64;
    let percent = |count: u64| 100.0 * count as f64 / cells_per_layer;
    let plots = [
        Plot::by_layer(layer_noun, "conflicts, % of cells", layers.iter().map(|layer| percent(layer.conflicts))),
        Plot::by_layer(layer_noun, "walls, % of cells", layers.iter().map(|layer| percent(layer.walls))),
    ];
    for plot in plots.map(Arc::new) {
        show_plot(ui, &plot);
        let request = |format: FigureFormat| (format.title(), SaveRequest::Plot(plot.clone(), format));
        ui.push_id(&plot.y_label, |ui| save_buttons(ui, explorer, FigureFormat::OFFERED.map(request)));
    }
}

fn show_table(ui: &mut Ui, stats: &Stats) {
    egui::Grid::new("statistics").min_row_height(14.0).striped(true).min_col_width(140.0).show(ui, |ui| {
        for (key, value) in stats.named_values() {
            ui.label(key.replace('_', " "));
            let text = match value {
                Some(Statistic::Count(count)) => format_count(count),
                Some(Statistic::Mean(mean)) => format!("{mean:.3}"),
                None => "none".into(),
            };
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.label(text));
            ui.end_row();
        }
    });
}

fn show_plot(ui: &mut Ui, plot: &Plot) {
    let (area, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), (PLOT_HEIGHT * TEXT_SIZE) as f32), Sense::hover());
    let figure = Figure { background: Background::DARK, ..Figure::default() };
    let (drawing, _) = plot.draw(&figure, f64::from(area.width()) / TEXT_SIZE, Some(PLOT_HEIGHT));
    paint(ui.painter(), &drawing, area.min, TEXT_SIZE);
}
