//! Which cell a pixel shows: the slow, obvious twin of `shaders/march.wgsl`, for clicks and overlays.

use glam::{DVec2, DVec3, IVec3};

use crate::maze::{Cell, Maze};
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

/// The twin of `MARKER_INSET` in `shaders/cells.wgsl`.
pub const MARKER_INSET: f64 = 0.24;

/// The cell that is drawn at a pixel, and the depth at which the ray enters it.
pub fn pick(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2) -> Option<(Cell, f64)> {
    pick_before(scene, maze, view, pixel, f64::INFINITY)
}

/// As [`pick`], among the cells that the ray enters before the depth `end`.
pub fn pick_before(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2, end: f64) -> Option<(Cell, f64)> {
    let ((origin, direction), kept) = (view.ray(pixel), scene.clip_region());
    let meets_marker = |cell: Cell| {
        let corner = IVec3::from(cell).as_dvec3() - origin;
        let [low, high] = [MARKER_INSET, 1.0 - MARKER_INSET].map(|inset| (corner + DVec3::splat(inset)) / direction);
        let entry = low.min(high).max_element();
        entry > view.ray_start() && entry < low.max(high).min_element()
    };
    let mut was_solid = false;
    view.cells_behind(pixel, &kept).take_while(|&(_, depth)| depth < end).find(|&(cell, depth)| {
        let is_solid = kept.contains(cell) && scene.is_shown_solid(maze, cell);
        let is_entered = !std::mem::replace(&mut was_solid, is_solid) && depth > view.ray_start();
        if is_solid { is_entered } else { kept.contains(cell) && scene.is_marked(maze, cell) && meets_marker(cell) }
    })
}
