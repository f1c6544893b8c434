//! The diagram of the selected cell among its context, and the key to it.

use egui::{Sense, Ui};

use crate::analysis::Explanation;
use crate::app::paint::{from_egui, paint, to_egui};
use crate::app::panels::widgets::{legend, note};
use crate::drawing::{CellTones, Diagram, DiagramDetail, PlateStyle, diagram_legend};
use crate::maze::{Cell, Maze};
use crate::scene::{Rgb, Scene};

/// The text size of the diagram where the panel has room for it, in points.
const DIAGRAM_TEXT_SIZE: f64 = 15.0;
/// A grey against which walls, open cells and the dark panel all stand out.
const PLATE_COLOR: Rgb = Rgb([62, 70, 85]);
const LAYER_LABEL_COLOR: Rgb = Rgb([205; 3]);

/// Returns the cell that was clicked.
pub fn show(ui: &mut Ui, explanation: &Explanation, maze: &Maze, scene: &Scene) -> Option<Cell> {
    let clicked = show_diagram(ui, explanation, maze, scene);
    legend(ui, diagram_legend(explanation, scene.style.conflict_color, CellTones::of_view(scene)));
    note(ui, "Click a cube to inspect it.");
    clicked
}

/// Paints the cell among its context, and shrinks it if the panel is too narrow. Returns the cell that was clicked.
fn show_diagram(ui: &mut Ui, explanation: &Explanation, maze: &Maze, scene: &Scene) -> Option<Cell> {
    let label_color = (!maze.grid().is_2d()).then_some(LAYER_LABEL_COLOR);
    let plates = PlateStyle { color: PLATE_COLOR, label_color, font: Default::default() };
    let diagram = Diagram::of_context(
        explanation,
        DiagramDetail::Full,
        scene.style.conflict_color,
        CellTones::of_view(scene),
        plates,
    );
    let scale = DIAGRAM_TEXT_SIZE.min(f64::from(ui.available_width()) / diagram.size.x);
    let size = to_egui(diagram.size * scale);
    let (row, response) = ui.allocate_exact_size(egui::vec2(ui.available_width(), size.y), Sense::click());
    let area = egui::Rect::from_center_size(row.center(), size);
    paint(ui.painter(), &diagram.drawing, area.min, scale);
    let pointer = from_egui(response.hover_pos()? - area.min) / scale;
    let cell = diagram.cell_at(pointer).filter(|&cell| maze.walls.contains(cell) && cell != explanation.cell)?;
    response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked().then_some(cell)
}
