//! Marks the coins that would have avoided the selected conflict, and the other cells that they would change.

use glam::DVec2;

use crate::drawing::{Drawing, rectangle};
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Avoidance, Cell};
use crate::scene::layout::ViewTransform;
use crate::scene::palette;

/// Draws each coin's cell with a disc in it, and the other changed cells as smaller, dashed cubes.
pub fn draw_avoidance_in_view(drawing: &mut Drawing, avoidance: &Avoidance, view: &ViewTransform) {
    /// The sides of a changed cell's cube lie this far inside it, so that neighbours stay apart.
    const INSET: f64 = 0.12;
    let em = view.text_size;
    let edges = |cell: Cell, inset: f64| -> Vec<Vec<DVec2>> {
        let Aabb { min, max } = Aabb::of_cell(cell);
        let bounds = Aabb { min: min + inset, max: max - inset };
        bounds.edges().filter_map(|edge| view.project_line(edge)).map(Vec::from).collect()
    };
    let changed: Vec<_> = changed_by_coins(avoidance).flat_map(|cell| edges(cell, INSET)).collect();
    drawing.stroke(changed.clone(), 0.11 * em, palette::WHITE.with_opacity(0.7));
    drawing.dash(&changed, 0.06 * em, palette::COIN);
    for &coin in &avoidance.coins {
        drawing.stroke(edges(coin, 0.0), 0.17 * em, palette::WHITE);
        drawing.stroke(edges(coin, 0.0), 0.1 * em, palette::COIN);
        if let Some(centre) = view.project(centre_of(coin)) {
            draw_coin(drawing, centre, (0.22 * view.pixels_per_cell(centre_of(coin))).clamp(0.25 * em, 0.8 * em));
        }
    }
}

/// As [`draw_avoidance_in_view`], in units of one cell. `cell_centre` gives a cell's centre if the section shows it.
pub fn draw_avoidance_in_section(
    drawing: &mut Drawing,
    avoidance: &Avoidance,
    line_width: f64,
    cell_centre: impl Fn(Cell) -> Option<DVec2>,
) {
    let square = |centre: DVec2| rectangle(centre - 0.45, DVec2::splat(0.9));
    let changed: Vec<_> = changed_by_coins(avoidance).filter_map(&cell_centre).map(square).collect();
    drawing.stroke(changed, 0.4 * line_width, palette::COIN);
    for centre in avoidance.coins.iter().filter_map(|&coin| cell_centre(coin)) {
        draw_coin(drawing, centre, line_width.max(0.56));
    }
}

/// The changed cells without the coins' own.
fn changed_by_coins(avoidance: &Avoidance) -> impl Iterator<Item = Cell> {
    avoidance.changed.iter().copied().filter(|cell| !avoidance.coins.contains(cell))
}

fn draw_coin(drawing: &mut Drawing, centre: DVec2, radius: f64) {
    drawing.disc(centre, 1.2 * radius, palette::WHITE);
    drawing.disc(centre, radius, palette::COIN);
}
