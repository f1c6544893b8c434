//! Selecting cells: by a click, and from one conflict to the next.

use glam::DVec3;

use super::State;
use crate::analysis::conflict_after;
use crate::app::values::{Job, Tab};
use crate::geometry::centre_of;
use crate::maze::Cell;
use crate::scene::{ConflictMode, LayerRange, Pose, Scene};

impl State {
    /// Takes a clicked cell: as an end of a route if one is being picked, and else into the inspector.
    pub fn click(&mut self, cell: Option<Cell>) {
        cell.filter(|_| self.route_picks.is_none()).inspect(|&cell| self.crosshair.place(cell));
        match (self.route_picks.take(), cell) {
            (Some(picks), _) => self.pick_route_end(picks, cell),
            (None, Some(_)) => (self.scene.style.select, self.layout.tab) = (cell, Tab::Inspect),
            (None, None) => self.scene.style.select = None,
        }
    }

    fn pick_route_end(&mut self, mut picks: Vec<Cell>, cell: Option<Cell>) {
        picks.extend(cell);
        match picks[..] {
            [start, end] => self.scene.style.route = Some(crate::analysis::RouteEnds::Cells([start, end])),
            _ => self.route_picks = Some(picks),
        }
    }

    /// Starts looking for the next conflict, which can take a pass over the whole maze. Presses meanwhile add up.
    pub fn seek_conflict(&mut self, forward: bool) {
        let (Some(maze), Some(on_screen)) = (self.maze(), &mut self.on_screen) else { return };
        let steps = on_screen.conflict_search.take().map_or(0, |(steps, _)| steps) + if forward { 1 } else { -1 };
        let (contexts, from) = (self.scene.style.conflict_contexts.clone(), self.scene.style.select);
        let search = move |progress: &_| Ok(conflict_after(&maze, &contexts, from, steps, progress)?);
        on_screen.conflict_search = (steps != 0).then(|| (steps, Job::start(&self.waker, search)));
    }

    pub(super) fn receive_conflict(&mut self) {
        let Some(search) = self.on_screen.as_mut().map(|on_screen| &mut on_screen.conflict_search) else { return };
        let Some(outcome) = search.as_ref().and_then(|(_, job)| job.poll()) else { return };
        *search = None;
        match self.report(outcome) {
            Some(Some(cell)) => self.go_to_conflict(cell),
            Some(None) if self.scene.style.conflict_contexts.is_empty() => {
                self.show_message("This maze has no conflicts")
            }
            Some(None) => self.show_message("No conflict has one of the ticked contexts"),
            None => {}
        }
    }

    fn go_to_conflict(&mut self, cell: Cell) {
        // Cut down to the conflict's layer and look in from above, so that nothing is in the way.
        self.clear_cuts();
        self.scene.cut.clip[2] = LayerRange { start: cell[2], end: None };
        let backward =
            if self.scene.grid().is_2d() { DVec3::new(0.0, 0.3, -1.0) } else { DVec3::new(0.3, 0.72, -0.85) };
        self.change_with_transition(|Self { scene: Scene { camera, .. }, .. }| {
            camera.choose(None);
            let look_at = centre_of(cell);
            camera.place(Pose { eye: look_at + backward.normalize() * 4.6 / camera.tan_half_fov(), look_at });
        });
        if self.scene.style.conflicts == ConflictMode::Off {
            self.scene.style.conflicts = ConflictMode::Surface;
        }
        (self.scene.style.select, self.layout.tab) = (Some(cell), Tab::Inspect);
        let undo_cut = if cell[2] > 0 { "0 puts back the layers above it; " } else { "" };
        let home = self.layout.keycaps.command('H');
        self.show_message(format!("At a conflict. {undo_cut}Esc deselects it; {home} frames the maze"));
    }
}
