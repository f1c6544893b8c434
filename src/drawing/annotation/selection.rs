//! The selected cell in the 3D view: a frame on the maze, and its context in an inset.

use glam::DVec2;

use crate::analysis::Explanation;
use crate::drawing::explanation::{Diagram, DiagramDetail, PlateStyle};
use crate::drawing::{CellTones, Drawing, circle, rectangle};
use crate::geometry::{Aabb, Rect, centre_of};
use crate::maze::{Cell, Maze, cell_text};
use crate::scene::layout::{INSET_SCALE, ViewTransform};
use crate::scene::{Annotation, Scene, palette};

/// The margin within the inset, in ems.
const INSET_MARGIN: f64 = 0.5;
/// The height of the two lines of the inset's title, in ems.
const TITLE_HEIGHT: f64 = 2.7;
/// The largest fraction of the viewport's width and height that the inset takes.
const MAX_INSET_FRACTION: DVec2 = DVec2::new(0.48, 0.8);

/// How the selected cell is marked on the page.
struct Highlight {
    /// How far the mark reaches from the cell's centre.
    radius: f64,
    /// Whether the mark is a ring, because the cell is too small for its edges to be seen.
    is_ring: bool,
}

impl Highlight {
    fn of(cell: Cell, view: &ViewTransform) -> Self {
        let cube_radius = 0.62 * view.pixels_per_cell(centre_of(cell));
        Self { radius: cube_radius.max(0.5 * view.text_size), is_ring: cube_radius < 0.3 * view.text_size }
    }
}

/// Draws the edges of the selected cell, or a ring round it if it is small.
pub fn draw_selected_cube(drawing: &mut Drawing, cell: Cell, view: &ViewTransform) {
    let Highlight { radius, is_ring } = Highlight::of(cell, view);
    let lines = match view.project(centre_of(cell)) {
        Some(centre) if is_ring => vec![circle(centre, radius)],
        _ => Aabb::of_cell(cell).edges().filter_map(|edge| view.project_line(edge)).map(Vec::from).collect(),
    };
    stroke_with_halo(drawing, lines, (0.1 * radius).clamp(0.07 * view.text_size, 0.12 * view.text_size));
}

/// Strokes in the selection's colour, over a dark halo that shows on any background.
fn stroke_with_halo(drawing: &mut Drawing, lines: Vec<Vec<DVec2>>, width: f64) {
    drawing.stroke(lines.clone(), 1.9 * width, palette::INK);
    drawing.stroke(lines, width, palette::SELECTION);
}

/// Draws the selected cell's context in an upper corner of the viewport, with a leader line to the cell. Returns the
/// rectangle that the inset takes, if a cell is selected.
pub fn draw_inset(drawing: &mut Drawing, scene: &Scene, maze: &Maze, view: &ViewTransform) -> Option<Rect> {
    let explanation = Explanation::of(maze, scene.marked_cell()?).ok()?;
    let (inset, size_in_ems) = compose_inset(&explanation, scene);
    let viewport = view.viewport;

    let fitting_scale = (viewport.size() * MAX_INSET_FRACTION / size_in_ems).min_element();
    let scale =
        (INSET_SCALE * view.text_size).min(fitting_scale).max(scene.figure.min_text_size(view.figure_rect.size().x));
    let size = size_in_ems * scale;
    let gap = 0.4 * scale;

    // The inset goes on the right, unless it would hide the cell there.
    let cell = view.project(centre_of(explanation.cell)).filter(|&pixel| viewport.contains(pixel));
    let radius = Highlight::of(explanation.cell, view).radius;
    let on_right = DVec2::new(viewport.max.x - gap - size.x, viewport.min.y + gap);
    let would_hide = cell.is_some_and(|cell| cell.x + radius > on_right.x && cell.y - radius < on_right.y + size.y);
    let panel_letter_height = if scene.figure.has(Annotation::Sections) { 1.2 * view.text_size } else { 0.0 };
    let corner = if would_hide { viewport.min + gap + DVec2::Y * panel_letter_height } else { on_right };

    if let Some(cell) = cell {
        let start = cell.clamp(corner, corner + size);
        stroke_with_halo(drawing, vec![vec![start, cell.move_towards(start, radius)]], 0.07 * view.text_size);
    }
    drawing.append(&inset, corner, scale);
    Some(Rect::from_min_size(corner, size))
}

/// The inset's frame, title and diagram, and its size. One unit is one em.
fn compose_inset(explanation: &Explanation, scene: &Scene) -> (Drawing, DVec2) {
    let figure = &scene.figure;
    let diagram = Diagram::of_context(
        explanation,
        DiagramDetail::Basic,
        scene.colors().conflict,
        CellTones::of_figure(scene),
        PlateStyle::of_figure(scene),
    );
    let title = [format!("cell {}", cell_text(explanation.cell)), explanation.kind()];
    let width = title.iter().map(|line| figure.font.width(line)).fold(diagram.size.x, f64::max);
    let size = DVec2::new(width, diagram.size.y + TITLE_HEIGHT) + 2.0 * INSET_MARGIN;

    let mut inset = Drawing::default();
    inset.fill(vec![rectangle(DVec2::ZERO, size)], figure.background.opaque_color());
    inset.stroke(vec![rectangle(DVec2::ZERO, size)], 0.05, figure.faint_foreground());
    for (line, y) in title.into_iter().zip([0.5, 1.75]) {
        inset.text(line, DVec2::new(size.x / 2.0, INSET_MARGIN + y), 1.0, figure.foreground());
    }
    inset.append(&diagram.drawing, DVec2::new((size.x - diagram.size.x) / 2.0, INSET_MARGIN + TITLE_HEIGHT), 1.0);
    (inset, size)
}
