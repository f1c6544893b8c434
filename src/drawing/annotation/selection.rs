//! The selected cell in the 3D view: a frame on the maze, and its context in an inset.

use glam::DVec2;

use crate::analysis::Explanation;
use crate::drawing::explanation::Diagram;
use crate::drawing::{Drawing, rectangle};
use crate::geometry::{Aabb, Rect, centre_of};
use crate::maze::{Cell, Maze, cell_text};
use crate::scene::layout::{ViewTransform, text_width};
use crate::scene::{Annotation, Scene, palette};

/// How far from the cell's centre its mark reaches, and whether that is a ring because the cell is too small to see.
fn reach(cell: Cell, view: &ViewTransform) -> (f64, bool) {
    let half = 0.62 * view.pixels_per_cell(centre_of(cell));
    (half.max(0.5 * view.text_size), half < 0.3 * view.text_size)
}

fn draw_bright(drawing: &mut Drawing, lines: Vec<Vec<DVec2>>, width: f64) {
    drawing.stroke(lines.clone(), 1.9 * width, palette::INK);
    drawing.stroke(lines, width, palette::SELECTION);
}

pub fn draw_selected_cube(drawing: &mut Drawing, cell: Cell, view: &ViewTransform) {
    let (centre, (radius, is_ring)) = (centre_of(cell), reach(cell, view));
    let lines = match view.project(centre).filter(|_| is_ring) {
        Some(at) => vec![
            (0..=32u8)
                .map(|step| at + radius * DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 32.0))
                .collect(),
        ],
        None => Aabb::of_cell(cell).edges().filter_map(|edge| view.project_line(edge)).map(Vec::from).collect(),
    };
    draw_bright(drawing, lines, (0.1 * radius).clamp(0.07 * view.text_size, 0.12 * view.text_size));
}

/// In an upper corner of the stage, with a line to the cell. Returns the rectangle that it takes.
pub fn draw_inset(drawing: &mut Drawing, scene: &Scene, maze: &Maze, view: &ViewTransform) -> Option<Rect> {
    const MARGIN: f64 = 0.5;
    let explanation = Explanation::of(maze, scene.style.select?).ok()?;
    let (diagram, figure, Rect { min: first, max: last }) =
        (Diagram::of_context(&explanation, scene), &scene.figure, view.viewport);
    let title = [format!("cell {}", cell_text(explanation.cell)), explanation.kind()];
    let width = title.iter().map(|line| text_width(line)).fold(diagram.size.x, f64::max);
    let size = DVec2::new(width, diagram.size.y + 2.7) + 2.0 * MARGIN;
    let mut inset = Drawing::default();
    inset.fill(vec![rectangle(DVec2::ZERO, size)], figure.background.opaque_color());
    inset.stroke(vec![rectangle(DVec2::ZERO, size)], 0.05, figure.faint_foreground());
    for (line, middle) in title.into_iter().zip([0.5, 1.75]) {
        inset.text(line, DVec2::new(size.x / 2.0, MARGIN + middle), 1.0, figure.foreground());
    }
    inset.append(&diagram.drawing, DVec2::new((size.x - diagram.size.x) / 2.0, MARGIN + 2.7), 1.0);

    // Lettering that scales may be smaller here, so that less of the maze is hidden.
    let wanted = view.text_size * if figure.font_size.is_some() { 1.0 } else { 0.8 };
    let scale = wanted.min(((last - first) * DVec2::new(0.48, 0.8) / size).min_element());
    let (size, gap) = (size * scale, 0.4 * scale);
    let cell = view.project(centre_of(explanation.cell)).filter(|&pixel| view.viewport.contains(pixel));
    let (radius, _) = reach(explanation.cell, view);
    let right = DVec2::new(last.x - gap - size.x, first.y + gap);
    let would_hide = cell.is_some_and(|cell| cell.x + radius > right.x && cell.y - radius < right.y + size.y);
    let below_letter = 1.2 * view.text_size * f64::from(figure.has(Annotation::Sections));
    let corner = if would_hide { first + gap + DVec2::Y * below_letter } else { right };
    if let Some(cell) = cell {
        let start = cell.clamp(corner, corner + size);
        draw_bright(drawing, vec![vec![start, cell.move_towards(start, radius)]], 0.07 * view.text_size);
    }
    drawing.append(&inset, corner, scale);
    Some(Rect::from_min_size(corner, size))
}
