//! What the user is looking at, which may be a moment behind the state.

use egui::{Pos2, Rect};
use glam::DVec2;

use super::render_worker::RenderedImage;
use crate::app::actions::Explorer;
use crate::app::paint::{from_egui, to_egui};
use crate::maze::Cell;
use crate::render::cpu::pick;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

#[derive(Clone, PartialEq)]
pub struct DisplayedView {
    /// The camera and the cuts of the picture on screen, with the selection and the route of the moment.
    pub scene: Scene,
    pub view: ViewTransform,
    /// Where the view's top left corner is.
    pub origin: Pos2,
}

impl DisplayedView {
    pub fn new(explorer: &Explorer, picture: Option<&RenderedImage>, area: Rect) -> Self {
        let now = &explorer.displayed_scene();
        let Some(RenderedImage { inputs: content, .. }) = picture else {
            return Self {
                scene: now.clone(),
                view: explorer.layout.view(now, from_egui(area.size())),
                origin: area.min,
            };
        };
        let mut scene = content.scene.clone();
        if scene.source == now.source {
            (scene.style.select, scene.style.route) = (now.style.select, now.style.route);
        }
        Self { scene, view: content.view, origin: area.center() - to_egui(content.size / 2.0) }
    }

    pub fn pixel(&self, position: Pos2) -> DVec2 {
        from_egui(position - self.origin)
    }

    /// The cell that a click on this pixel means.
    pub fn cell_at(&self, explorer: &Explorer, pixel: DVec2) -> Option<Cell> {
        let maze = explorer.maze().filter(|maze| maze.source == self.scene.source)?;
        let ((cell, depth), (origin, direction)) = (pick(&self.scene, &maze, &self.view, pixel)?, self.view.ray(pixel));
        // Walls are what can be seen, but a route needs open cells: it takes the one in front of the face.
        let before = (origin + direction * (depth - 1e-4)).floor().as_ivec3().to_array();
        Some(if explorer.route_picks.is_some() && maze.is_wall(cell) && maze.is_open(before) { before } else { cell })
    }
}
