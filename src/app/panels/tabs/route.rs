//! Choosing the ends of a shortest route through the maze, and flying along it.

use egui::Ui;

use crate::analysis::RouteEnds;
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, Commit, cell_numbers, note};
use crate::app::state::{Playback, format_count};
use crate::app::theme::Icon;
use crate::maze::cell_text;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    ui.horizontal(|ui| {
        if Button::new(Icon::Route, "Corner to corner").clicked(ui) {
            explorer.edit_style(|style| style.route = Some(RouteEnds::Corners));
        }
        let pick = Button::new(Icon::MousePointerClick, "Pick two cells").selected(explorer.route_picks.is_some());
        pick.run(ui, explorer, Action::TogglePickingRoute);
    });
    match explorer.route_picks.as_deref() {
        Some([start]) => note(ui, format!("From {}. Now click the end.", cell_text(*start))),
        Some(_) => {
            note(ui, "Click open cells in a section. In the 3D view, a click takes the open cell in front of a face.")
        }
        None => show_route(ui, explorer),
    }
}

fn show_route(ui: &mut Ui, explorer: &mut Explorer) {
    let route = explorer.route();
    let (Some(&start), Some(&end)) = (route.first(), route.last()) else {
        note(ui, "Finds the shortest way through the open cells.");
        return;
    };
    ui.label(format!("{} cells from {} to {}", format_count(route.len() as u64), cell_text(start), cell_text(end)));
    let mut ends = match explorer.scene.style.route {
        Some(RouteEnds::Cells(ends)) => ends,
        _ => [start, end],
    };
    for (index, label) in ["Start", "End"].into_iter().enumerate() {
        if let Some(cell) = cell_numbers(ui, label, &explorer.scene, ends[index], Commit::OnRelease) {
            ends[index] = cell;
            explorer.edit_style(|style| style.route = Some(RouteEnds::Cells(ends)));
        }
    }
    ui.horizontal(|ui| {
        if matches!(explorer.playback, Some(Playback::Autopilot(_))) {
            Button::new(Icon::Square, "Stop the autopilot").run(ui, explorer, Action::StopPlayback);
        } else {
            Button::new(Icon::Navigation, "Fly the route").primary().run(ui, explorer, Action::FlyRoute);
        }
        if Button::new(Icon::X, "Clear the route").clicked(ui) {
            explorer.edit_style(|style| style.route = None);
        }
    });
}
