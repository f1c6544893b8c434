//! Finds the cell that a pixel shows, for clicks and overlays. It is the slow, obvious counterpart of
//! `shaders/draw/traversal.wgsl`.

use glam::{DVec2, DVec3, IVec3};

use crate::maze::{Cell, Maze};
use crate::render::lighting::MARKER_INSET;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

/// The cell that is drawn at a pixel, and the depth at which the ray enters it.
pub fn pick(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2) -> Option<(Cell, f64)> {
    pick_before(scene, maze, view, pixel, f64::INFINITY)
}

/// As [`pick`], among the cells that the ray enters before the depth `end`.
pub fn pick_before(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2, end: f64) -> Option<(Cell, f64)> {
    let (origin, direction) = view.ray(pixel);
    let clip = scene.clip_region();
    // This is a slab test against the cell's marker.
    let hits_marker = |cell: Cell| {
        let corner = IVec3::from(cell).as_dvec3() - origin;
        let to_min = (corner + DVec3::splat(MARKER_INSET)) / direction;
        let to_max = (corner + DVec3::splat(1.0 - MARKER_INSET)) / direction;
        let entry = to_min.min(to_max).max_element();
        entry > view.ray_start() && entry < to_min.max(to_max).min_element()
    };
    let mut was_solid = false;
    for (cell, depth) in view.cells_behind(pixel, &clip).take_while(|&(_, depth)| depth < end) {
        let is_solid = clip.contains(cell) && scene.is_shown_solid(maze, cell);
        let is_hit = if is_solid {
            // A ray that starts inside something sees out of it.
            !was_solid && depth > view.ray_start()
        } else {
            clip.contains(cell) && scene.is_marked(maze, cell) && hits_marker(cell)
        };
        if is_hit {
            return Some((cell, depth));
        }
        was_solid = is_solid;
    }
    None
}
