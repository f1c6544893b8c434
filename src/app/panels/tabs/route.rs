//! The Route tab: choosing the ends of a shortest route through the maze, and flying along it.

use egui::Ui;

use crate::analysis::RouteEnds;
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{field, heading, note, toggle_button};
use crate::app::values::{Playback, format_count};
use crate::maze::cell_text;
use crate::scene::Key;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    heading(ui, "Shortest route");
    ui.horizontal_wrapped(|ui| show_end_buttons(ui, explorer));
    field(ui, explorer, "Ends", Key::Route);
    match explorer.route_picks.as_deref() {
        Some([start]) => note(ui, format!("From {}. Now click the end.", cell_text(*start))),
        Some(_) => {
            note(ui, "Click open cells in a section. In the 3D view, a click takes the open cell in front of a face.");
        }
        None => show_summary(ui, explorer),
    }
    show_autopilot_button(ui, explorer);
}

fn show_end_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    if ui.button("Corner to corner").clicked() {
        explorer.edit_style(|style| style.route = Some(RouteEnds::Corners));
    }
    let is_picking = explorer.route_picks.is_some();
    if toggle_button(ui, "Pick two cells", is_picking).clicked() {
        explorer.run(Action::TogglePickingRoute);
    }
    if ui.add_enabled(explorer.scene.style.route.is_some(), egui::Button::new("Clear")).clicked() {
        explorer.edit_style(|style| style.route = None);
    }
}

fn show_summary(ui: &mut Ui, explorer: &Explorer) {
    let route = explorer.route();
    let (Some(&start), Some(&end)) = (route.first(), route.last()) else {
        note(ui, "Type two cells as x,y,z:x,y,z, or use the buttons.");
        return;
    };
    ui.label(format!("{} cells from {} to {}", format_count(route.len() as u64), cell_text(start), cell_text(end)));
    if explorer.scene.style.route == Some(RouteEnds::Corners) {
        note(ui, "These are the cells of the largest region that are nearest the corners.");
    }
}

fn show_autopilot_button(ui: &mut Ui, explorer: &mut Explorer) {
    let is_flying = matches!(explorer.playback, Some(Playback::Autopilot(_)));
    let autopilot = egui::Button::new(if is_flying { "Stop the autopilot" } else { "Fly the route" });
    if ui.add_enabled(!explorer.route().is_empty(), autopilot).clicked() {
        explorer.run(if is_flying { Action::StopPlayback } else { Action::FlyRoute });
    }
}
