//! What is drawn over a section's cells.

use glam::DVec2;

use crate::analysis::Explanation;
use crate::drawing::Drawing;
use crate::drawing::view::{draw_letter, draw_route_ends, draw_selected_square};
use crate::maze::{Cell, Maze};
use crate::scene::{Scene, palette};

/// Draws the parts of the route and of the selection to which `place` gives a centre on the page.
pub fn draw_route_and_selection(
    drawing: &mut Drawing,
    scene: &Scene,
    maze: &Maze,
    route: &[Cell],
    line_width: f64,
    has_room_for_letters: bool,
    place: impl Fn(Cell) -> Option<DVec2>,
) {
    let places: Vec<_> = route.iter().map(|&cell| place(cell)).collect();
    let stretches = places.split(Option::is_none).filter(|stretch| !stretch.is_empty());
    let (dots, lines): (Vec<Vec<DVec2>>, _) =
        stretches.map(|stretch| stretch.iter().flatten().copied().collect()).partition(|line: &Vec<_>| line.len() == 1);
    drawing.stroke(lines, line_width, palette::ROUTE);
    dots.iter().for_each(|dot| drawing.disc(dot[0], 0.7 * line_width, palette::ROUTE));
    draw_route_ends(drawing, places.first().into_iter().chain(places.last()).copied(), 1.2 * line_width);

    let Some(explanation) = scene.style.select.and_then(|cell| Explanation::of(maze, cell).ok()) else { return };
    for context in explanation.cells_read() {
        if let Some(centre) = place(context.cell).filter(|_| has_room_for_letters) {
            draw_letter(drawing, context, centre, 0.44, scene.style.conflict_color);
        }
    }
    if let Some(centre) = place(explanation.cell) {
        draw_selected_square(drawing, centre - 0.5, 0.4 * line_width);
    }
}
