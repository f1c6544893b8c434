//! What the 3D view shows, which may be a moment behind the state. Clicks and overlays use it, to match the image.

use std::sync::Arc;

use egui::{Pos2, Rect};
use glam::DVec2;

use super::render_worker::RenderedImage;
use crate::app::actions::Explorer;
use crate::app::paint::{from_egui, to_egui};
use crate::geometry::centre_of;
use crate::maze::{Cell, Maze};
use crate::render::cpu::pick;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

/// How far to step back along a ray from the face that it hits, in cells, to land in the cell in front.
const STEP_BACK: f64 = 1e-4;

#[derive(Clone, PartialEq)]
pub struct DisplayedView {
    /// The scene of the image on screen, but with the current selection and route.
    pub scene: Scene,
    pub view: ViewTransform,
    /// The position of the view's top left corner in the window.
    pub origin: Pos2,
}

impl DisplayedView {
    /// The view of `image`, centred in `area`. With no image, it is the view of the current state.
    pub fn new(explorer: &Explorer, image: Option<&RenderedImage>, area: Rect) -> Self {
        let current = explorer.shown_scene();
        let Some(RenderedImage { inputs, .. }) = image else {
            let view = explorer.layout.view(&current, from_egui(area.size()));
            return Self { scene: current, view, origin: area.min };
        };
        let mut scene = inputs.scene.clone();
        if scene.source == current.source {
            scene.style.select = scene.isolated_cell().or(current.style.select);
            scene.style.route = current.style.route;
            scene.labels = current.labels;
        }
        Self { scene, view: inputs.view, origin: area.center() - to_egui(inputs.size / 2.0) }
    }

    /// Converts a position in the window to a pixel of the view.
    pub fn pixel(&self, position: Pos2) -> DVec2 {
        from_egui(position - self.origin)
    }

    /// Converts a pixel of the view to a position in the window.
    pub fn position(&self, pixel: DVec2) -> Pos2 {
        self.origin + to_egui(pixel)
    }

    /// The maze on the CPU, if it is ready and is the one in the image.
    pub fn maze(&self, explorer: &Explorer) -> Option<Arc<Maze>> {
        explorer.maze().filter(|maze| maze.source == self.scene.source)
    }

    /// The cell of a context in its place that is drawn at this pixel.
    fn lettered_cell_at(&self, explorer: &Explorer, pixel: DVec2) -> Option<Cell> {
        /// A click may be this many cells from a letter.
        const REACH: f64 = 0.3;
        let explanation = explorer.explanation(self.scene.isolated_cell()?)?;
        let is_near = |&cell: &Cell| {
            let centre = centre_of(cell);
            self.view.project(centre).is_some_and(|at| at.distance(pixel) < REACH * self.view.pixels_per_cell(centre))
        };
        explanation
            .cells_read()
            .filter(|read| !read.is_outside)
            .map(|read| read.cell)
            .chain([explanation.cell])
            .find(is_near)
    }

    /// The cell that a click on this pixel picks.
    pub fn cell_at(&self, explorer: &Explorer, pixel: DVec2) -> Option<Cell> {
        let maze = self.maze(explorer)?;
        if let Some(cell) = self.lettered_cell_at(explorer, pixel) {
            return Some(cell);
        }
        let (cell, depth) = pick(&self.scene, &maze, &self.view, pixel)?;
        let (origin, direction) = self.view.ray(pixel);
        // A route takes the open cell in front of the face, if there is one, rather than any cell beside the wall.
        let in_front = (origin + direction * (depth - STEP_BACK)).floor().as_ivec3().to_array();
        let is_picking_route = explorer.route_picks.is_some();
        if is_picking_route && maze.is_wall(cell) && maze.is_open(in_front) { Some(in_front) } else { Some(cell) }
    }
}
