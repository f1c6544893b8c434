//! What is drawn over a section's cells: the route, and the selected cell with its context. One unit is one cell.

use glam::DVec2;

use crate::analysis::{ContextCell, Explanation};
use crate::drawing::view::draw_route_ends;
use crate::drawing::{CellTones, Drawing, circle, rectangle};
use crate::maze::{Cell, Maze};
use crate::scene::{Rgb, Scene, palette};

/// Whether the cells of the selected cell's context get their letters, which need room.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ContextLetters {
    Shown(CellTones),
    /// Only the cells that a broken rule reads are marked.
    Rings,
    Hidden,
}

impl ContextLetters {
    /// The letters, unless they would have to be larger than their cells.
    pub fn in_figure(tones: CellTones, min_text_size: f64) -> Self {
        const MAX_SIZE: f64 = 0.72;
        if min_text_size <= MAX_SIZE { Self::Shown(tones) } else { Self::Rings }
    }
}

/// Draws the route and the selection. `cell_centre` gives a cell's centre on the page, if the section shows it.
pub fn draw_route_and_selection(
    drawing: &mut Drawing,
    scene: &Scene,
    maze: &Maze,
    route: &[Cell],
    line_width: f64,
    letters: ContextLetters,
    cell_centre: impl Fn(Cell) -> Option<DVec2>,
) {
    let route_centres: Vec<_> = route.iter().map(|&cell| cell_centre(cell)).collect();
    draw_route(drawing, &route_centres, line_width);

    let Some(explanation) = scene.marked_cell().and_then(|cell| Explanation::of(maze, cell).ok()) else { return };
    let conflict_color = scene.colors().conflict;
    for context in explanation.cells_read() {
        match (letters, cell_centre(context.cell)) {
            (ContextLetters::Shown(tones), Some(centre)) => {
                draw_letter(drawing, context, centre, tones, conflict_color)
            }
            (ContextLetters::Rings, Some(centre)) if context.is_in_broken_rule => {
                drawing.stroke(vec![circle(centre, 0.34)], 0.14, conflict_color);
            }
            _ => {}
        }
    }
    if let Some(centre) = cell_centre(explanation.cell) {
        draw_selected_square(drawing, centre - 0.5, 0.4 * line_width);
    }
}

/// Draws a line where the route runs within the section, and a dot where it only crosses it.
fn draw_route(drawing: &mut Drawing, centres: &[Option<DVec2>], line_width: f64) {
    let mut lines = Vec::new();
    let mut dots = Vec::new();
    for stretch in centres.split(Option::is_none) {
        match stretch {
            [] => {}
            [Some(dot)] => dots.push(*dot),
            _ => lines.push(stretch.iter().flatten().copied().collect()),
        }
    }
    drawing.stroke(lines, line_width, palette::ROUTE);
    for dot in dots {
        drawing.disc(dot, 0.7 * line_width, palette::ROUTE);
    }
    if let (Some(&start), Some(&end)) = (centres.first(), centres.last()) {
        draw_route_ends(drawing, [start, end], 1.2 * line_width);
    }
}

/// Draws a context cell's letter on a disc of its tone, ringed if a broken rule reads it.
fn draw_letter(drawing: &mut Drawing, context: &ContextCell, centre: DVec2, tones: CellTones, conflict_color: Rgb) {
    const RADIUS: f64 = 0.44;
    let background = tones.of(context.is_wall);
    let foreground = background.ink();
    let ring_color = if context.is_in_broken_rule { conflict_color } else { foreground };
    let inner_fraction = if context.is_in_broken_rule { 0.78 } else { 0.9 };
    drawing.disc(centre, RADIUS, ring_color);
    drawing.disc(centre, RADIUS * inner_fraction, background);
    drawing.text(context.letter, centre - DVec2::Y * 0.04 * RADIUS, 1.3 * RADIUS, foreground);
}

fn draw_selected_square(drawing: &mut Drawing, corner: DVec2, line_width: f64) {
    drawing.stroke(vec![rectangle(corner, DVec2::ONE)], 1.8 * line_width, palette::INK);
    drawing.stroke(vec![rectangle(corner, DVec2::ONE)], line_width, palette::SELECTION);
}
