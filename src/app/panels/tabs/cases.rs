//! What each value of the inspected cell would make, and the coin that would have avoided a conflict.

use egui::{Sense, Stroke, Ui};

use crate::analysis::Explanation;
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, paint, to_egui};
use crate::app::panels::widgets::{Button, choice_among, note};
use crate::app::theme::{self, Icon};
use crate::drawing::{CellTones, case_heading, outcomes};
use crate::maze::{Maze, cell_text};
use crate::scene::palette;

/// The text size of a diagram where there is room for it, in points.
const DIAGRAM_TEXT_SIZE: f64 = 14.0;

/// Shows the two cases side by side. Pointing at one shows its shape in the 3D view.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, explanation: &Explanation, maze: &Maze) {
    let cases = [true, false]
        .map(|is_wall| (is_wall, outcomes(explanation, maze, is_wall, CellTones::of_view(&explorer.scene))));
    let least_height = cases.iter().map(|(_, outcomes)| outcomes[0].diagram.size.y).fold(0.0, f64::max);
    ui.columns(2, |columns| {
        for (ui, (is_wall, outcomes)) in columns.iter_mut().zip(cases) {
            let accent = color(palette::OBJECTIONS[usize::from(is_wall)]);
            let frame = egui::Frame::NONE
                .fill(theme::RAISED)
                .stroke(Stroke::new(2.0, accent))
                .corner_radius(theme::CORNER_RADIUS)
                .inner_margin(6);
            let card = frame.show(ui, |ui| {
                ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| {
                    ui.label(theme::strong_text(case_heading(explanation, is_wall)).size(theme::SMALL_TEXT_SIZE));
                    for outcome in outcomes {
                        let diagram = outcome.diagram;
                        let scale = DIAGRAM_TEXT_SIZE.min(f64::from(ui.available_width()) / diagram.size.x);
                        let height = (least_height.max(diagram.size.y) * scale) as f32;
                        let (rect, _) =
                            ui.allocate_exact_size(egui::vec2(ui.available_width(), height), Sense::hover());
                        paint(
                            ui.painter(),
                            &diagram.drawing,
                            rect.center() - to_egui(diagram.size * scale / 2.0),
                            scale,
                        );
                        ui.label(egui::RichText::new(outcome.sentence).small());
                    }
                });
            });
            if ui.rect_contains_pointer(card.response.rect) {
                explorer.set_pointed_case(Some(is_wall));
            }
        }
    });
}

/// Offers to show what the coin would change, if one would have avoided the conflict.
pub fn show_coin(ui: &mut Ui, explorer: &mut Explorer, explanation: &Explanation, maze: &Maze) {
    let Some(coins) = explanation.avoided_by() else { return };
    let options = [("hidden", None), ("before", Some(false)), ("after", Some(true))];
    explorer.edit(explorer.layout.shown_changes, Action::ShowChanges, |shown| {
        choice_among(ui, "Its changes", "The cells that the other side of the coin would change", shown, options);
    });
    if explorer.layout.shown_changes.is_some() {
        note(ui, "They are green in the view.");
    }
    for &coin in coins.iter().filter(|&&coin| maze.walls.contains(coin)) {
        Button::new(Icon::Coins, "Go to the coin").subject(&cell_text(coin)).run(
            ui,
            explorer,
            Action::Click(Some(coin)),
        );
    }
}
