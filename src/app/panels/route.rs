//! Flying, and ways through.

use egui::{Slider, Ui};

use super::widgets::{command_button, field, grouped, heading, note, slider};
use crate::analysis::RouteEnds;
use crate::app::command::Command;
use crate::app::playback::Playback;
use crate::app::state::State;
use crate::maze::cell_text;
use crate::scene::Preset;

pub fn show(ui: &mut Ui, state: &mut State) {
    heading(ui, "Shortest route");
    ui.horizontal_wrapped(|ui| {
        if ui.button("Corner to corner").clicked() {
            state.scene.style.route = Some(RouteEnds::Corners);
        }
        let is_picking = state.panels.route_picks.is_some();
        if ui.add(egui::Button::new("Pick two cells").selected(is_picking)).clicked() {
            state.panels.route_picks = (!is_picking).then(Vec::new);
        }
        if ui.add_enabled(state.scene.style.route.is_some(), egui::Button::new("Clear")).clicked() {
            state.scene.style.route = None;
        }
    });
    field(ui, state, "Ends", crate::scene::Key::Route);
    match (state.panels.route_picks.as_deref(), state.route()) {
        (Some([start]), _) => note(ui, format!("From {}. Now click the end.", cell_text(*start))),
        (Some(_), _) => {
            note(ui, "Click open cells in a section. In the 3D view, a click takes the open cell in front of a face.")
        }
        (None, route @ ([start, .., end] | [start @ end])) => {
            ui.label(format!(
                "{} cells from {} to {}",
                grouped(route.len() as u64),
                cell_text(*start),
                cell_text(*end)
            ));
            if state.scene.style.route == Some(RouteEnds::Corners) {
                note(ui, "These are the cells of the largest region that are nearest the corners.");
            }
        }
        (None, []) => note(ui, "Type two cells as x,y,z:x,y,z, or use the buttons."),
    }
    let is_flying = matches!(state.playback, Some(Playback::Autopilot { .. }));
    let autopilot = egui::Button::new(if is_flying { "Stop the autopilot" } else { "Fly the route" });
    if ui.add_enabled(!state.route().is_empty(), autopilot).clicked() {
        if is_flying { state.stop_playback() } else { state.start_autopilot() }
    }

    heading(ui, "Flying");
    ui.checkbox(&mut state.flight.has_solid_walls, "Solid walls")
        .on_hover_text("The camera slides along walls instead of passing through");
    slider(ui, "Speed", Slider::new(&mut state.flight.pace, 0.1..=10.0).logarithmic(true).suffix("×").max_decimals(1));
    ui.horizontal_wrapped(|ui| {
        command_button(ui, state, "Go inside (G)", Command::Look(Some(Preset::Inside)));
        command_button(ui, state, "Capture the mouse (F)", Command::CaptureMouse);
    });
    note(ui, "W A S D fly, Q and E go down and up, and Shift is faster. Drag with the right button to look around.");
}
