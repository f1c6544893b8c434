//! The bar beneath the view that plays the generation and steps through it.

use egui::{Slider, Ui};

use super::widgets::{Button, Commit, Number, number};
use crate::app::actions::{Action, Explorer};
use crate::app::state::{Playback, Stride, format_count};
use crate::app::theme::Icon;

const SPEED_WIDTH: f32 = 96.0;
/// A narrower bar, in points, has no room for the slider.
const MIN_SLIDER_WIDTH: f32 = 40.0;
/// At the highest speed, the whole maze takes this many seconds.
const MIN_SECS: f64 = 2.0;

/// No button changes its size, and the text comes last, so that nothing moves under the pointer.
pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.horizontal(|ui| {
        show_buttons(ui, explorer);
        ui.add_space(6.0);
        let cell_count = explorer.scene.grid().cell_count();
        let range = 1.0..=(cell_count as f64 / MIN_SECS).max(10.0);
        let speed = Number { name: "cells/s", value: explorer.stepping.cells_per_second, range, decimals: 0 };
        Button::icon(Icon::Turtle, "Slower").run(
            ui,
            explorer,
            Action::SetGrowthSpeed((speed.value / 4.0).round().max(1.0)),
        );
        if let Some(speed) = number(ui, "Speed", &speed, SPEED_WIDTH, Commit::AtOnce) {
            explorer.run(Action::SetGrowthSpeed(speed));
        }
        Button::icon(Icon::Rabbit, "Faster").run(
            ui,
            explorer,
            Action::SetGrowthSpeed((speed.value * 4.0).min(speed.range.end().round())),
        );
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            Button::icon(Icon::X, "Show the finished maze").run(ui, explorer, Action::StopStepping);
            let mut grown = explorer.scene.cut.grown.unwrap_or(cell_count);
            ui.spacing_mut().slider_width = ui.available_width() - 12.0;
            if ui.spacing().slider_width >= MIN_SLIDER_WIDTH {
                let text = format!("{} of {} cells made", format_count(grown), format_count(cell_count));
                let response = ui.add(Slider::new(&mut grown, 0..=cell_count).show_value(false).smart_aim(false));
                response.widget_info(|| egui::WidgetInfo::slider(true, grown as f64, "Cells made"));
                if response.on_hover_text(text).changed() {
                    explorer.run(Action::GrowTo(grown));
                }
            }
        });
    });
}

fn show_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    let is_playing = matches!(explorer.playback, Some(Playback::Grow { .. }));
    let (icon, label) = if is_playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    let buttons = [
        (Icon::ArrowUpToLine, "A layer back", Action::StepGrowth(Stride::Layer, -1)),
        (Icon::ChevronsLeft, "A row back", Action::StepGrowth(Stride::Row, -1)),
        (Icon::ChevronLeft, "A cell back", Action::StepGrowth(Stride::Cell, -1)),
        (icon, label, Action::ToggleGrowth),
        (Icon::ChevronRight, "A cell on", Action::StepGrowth(Stride::Cell, 1)),
        (Icon::ChevronsRight, "A row on", Action::StepGrowth(Stride::Row, 1)),
        (Icon::ArrowDownToLine, "A layer on", Action::StepGrowth(Stride::Layer, 1)),
        (Icon::Locate, "On to the next conflict", Action::GrowToNextConflict),
    ];
    for (icon, label, action) in buttons {
        if !(explorer.scene.grid().is_2d() && matches!(action, Action::StepGrowth(Stride::Layer, _))) {
            Button::icon(icon, label).selected(action == Action::ToggleGrowth).run(ui, explorer, action);
        }
    }
}
