//! Which cell a pixel shows: the slow, obvious twin of `shaders/march.wgsl`, for clicks and overlays.

use glam::{DVec2, DVec3, IVec3};

use super::{Mark, Rgb, Scene, Show, ViewTransform};
use crate::maze::{Cell, Maze};

/// The twin of `MARKER_INSET` in `shaders/cells.wgsl`.
pub const MARKER_INSET: f64 = 0.24;

impl Scene {
    /// Whether the cell is a conflict that the style marks.
    pub fn marks_conflict(&self, maze: &Maze, cell: Cell) -> bool {
        maze.is_conflict(cell) && maze.context(cell).is_some_and(|context| self.style.marks_context(context))
    }

    /// What is marked beside conflicts and stranded cells: changed cells, or the violations of a volume.
    pub fn secondary_mark(&self) -> Option<Mark> {
        let marks_violations =
            self.recipe.imported.is_some() && self.style.marks_conflicts() && self.style.conflict_contexts.is_empty();
        self.style.show_repaired.then_some(Mark::Changed).or(marks_violations.then_some(Mark::Violation))
    }

    pub fn has_secondary_mark(&self, maze: &Maze, cell: Cell) -> bool {
        self.secondary_mark().and_then(|mark| mark.cells(maze)).is_some_and(|cells| cells.get(cell))
    }

    pub fn secondary_mark_color(&self) -> Rgb {
        self.secondary_mark().unwrap_or(Mark::Changed).color(self)
    }

    pub fn is_marked(&self, maze: &Maze, cell: Cell) -> bool {
        self.has_secondary_mark(maze, cell)
            || self.style.show_stranded && maze.is_stranded(cell)
            || self.marks_conflict(maze, cell)
    }

    /// Whether the cell is drawn as a whole cube where the cuts keep it.
    pub fn is_shown_solid(&self, maze: &Maze, cell: Cell) -> bool {
        match self.style.show {
            Show::Walls => maze.is_wall(cell),
            Show::Paths => maze.is_open(cell),
            Show::Conflicts => self.is_marked(maze, cell),
        }
    }
}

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
