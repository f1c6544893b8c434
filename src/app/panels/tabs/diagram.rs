//! The diagram of the selected cell among its context, and the key to it.

use egui::{Sense, Stroke, StrokeKind, Ui};

use crate::analysis::Explanation;
use crate::app::paint::{color, from_egui, paint, to_egui};
use crate::app::panels::widgets::{note, swatch, swatch_with};
use crate::app::theme;
use crate::drawing::{CellTones, DERIVED_COLOR, Diagram, DiagramDetail, PlateStyle};
use crate::maze::{Cell, Maze};
use crate::scene::{Rgb, Scene, palette};

/// The text size of the diagram where the panel has room for it, in points.
const DIAGRAM_TEXT_SIZE: f64 = 15.0;
/// A grey against which walls, open cells and the dark panel all stand out.
const PLATE_COLOR: Rgb = Rgb([62, 70, 85]);
const LAYER_LABEL_COLOR: Rgb = Rgb([205; 3]);

/// Returns the cell that was clicked.
pub fn show(ui: &mut Ui, explanation: &Explanation, maze: &Maze, scene: &Scene) -> Option<Cell> {
    let clicked = show_diagram(ui, explanation, maze, scene);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(10.0, 4.0);
        ui.spacing_mut().interact_size.y = 0.0;
        ui.horizontal_wrapped(|ui| show_key(ui, explanation, scene));
    });
    note(ui, "Click a cube to inspect it.");
    if explanation.avoided_by().is_some() {
        note(
            ui,
            "A coin decides a cell where no rule does. The view outlines the cells that flipping it would change.",
        );
    }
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

/// Lists the colours and the marks that this diagram has.
fn show_key(ui: &mut Ui, explanation: &Explanation, scene: &Scene) {
    let tones = CellTones::of_view(scene);
    swatch(ui, tones.wall, "wall");
    swatch(ui, tones.open, "open");
    ring_swatch(ui, palette::SELECTION, "this cell");
    if explanation.cells_read().any(|context| context.is_outside) {
        hatched_swatch(ui, "outside the maze");
    }
    if !explanation.broken.is_empty() {
        ring_swatch(ui, scene.style.conflict_color, "read by the broken rule");
    }
    if explanation.avoided_by().is_some() {
        ring_swatch(ui, palette::COIN, "coin to flip");
    }
    if explanation.saved_cell().is_some() {
        ring_swatch(ui, DERIVED_COLOR, "read by the derived rule");
        swatch(ui, DERIVED_COLOR, "the later cell that it saves");
    }
}

fn ring_swatch(ui: &mut Ui, ring: Rgb, label: &str) {
    swatch_with(ui, label, |painter, square| {
        painter.rect_stroke(square, 2.0, Stroke::new(2.0, color(ring)), StrokeKind::Inside);
    });
}

fn hatched_swatch(ui: &mut Ui, label: &str) {
    swatch_with(ui, label, |painter, square| {
        let stroke = Stroke::new(1.0, theme::WEAK_TEXT);
        painter.rect_stroke(square, 2.0, stroke, StrokeKind::Inside);
        painter.line_segment([square.left_center(), square.center_bottom()], stroke);
        painter.line_segment([square.left_top(), square.right_bottom()], stroke);
        painter.line_segment([square.center_top(), square.right_center()], stroke);
    });
}
