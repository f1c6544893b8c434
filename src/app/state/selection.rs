//! Selects cells: by a click, and by going from one conflict to the next.

use glam::DVec3;

use super::State;
use super::on_screen::ConflictSearch;
use crate::analysis::{RouteEnds, conflict_after};
use crate::app::values::{Job, Tab};
use crate::axis::Axis;
use crate::geometry::centre_of;
use crate::maze::Cell;
use crate::scene::{ConflictMode, LayerRange, Pose};

/// The direction from a conflict to the camera that looks at it, in a 2D maze. z points down.
const TOWARDS_CAMERA_2D: DVec3 = DVec3::new(0.0, 0.3, -1.0);
/// The direction from a conflict to the camera that looks at it, in a 3D maze.
const TOWARDS_CAMERA_3D: DVec3 = DVec3::new(0.3, 0.72, -0.85);
/// Half the height of the view at that conflict, in cells.
const VIEW_HALF_HEIGHT: f64 = 4.6;

impl State {
    /// Handles a click on a cell, or on nothing. The cell is an end of the route if one is being picked, and is
    /// otherwise selected for the inspector.
    pub fn click(&mut self, cell: Option<Cell>) {
        if let Some(picks) = self.route_picks.take() {
            self.pick_route_end(picks, cell);
            return;
        }
        self.scene.style.select = cell;
        if let Some(cell) = cell {
            self.crosshair.place(cell);
            self.layout.tab = Tab::Inspect;
        }
    }

    fn pick_route_end(&mut self, mut picks: Vec<Cell>, cell: Option<Cell>) {
        if let Some(cell) = cell {
            picks.push(cell);
        }
        match picks[..] {
            [start, end] => self.scene.style.route = Some(RouteEnds::Cells([start, end])),
            _ => self.route_picks = Some(picks),
        }
    }

    /// Starts to look for the next conflict (`step` is 1) or the previous one (-1).
    ///
    /// That can take a pass over the whole maze, so it is a job. Steps that are asked for meanwhile add up.
    pub fn seek_conflict(&mut self, step: i32) {
        let Some(maze) = self.maze() else { return };
        let Some(on_screen) = &mut self.on_screen else { return };
        let earlier_steps = on_screen.conflict_search.take().map_or(0, |search| search.steps);
        let steps = earlier_steps + step;
        if steps == 0 {
            return;
        }
        let contexts = self.scene.style.conflict_contexts.clone();
        let from = self.scene.style.select;
        let job = Job::start(&self.waker, move |progress| Ok(conflict_after(&maze, &contexts, from, steps, progress)?));
        on_screen.conflict_search = Some(ConflictSearch { steps, job });
    }

    pub(super) fn receive_conflict(&mut self) {
        let Some(on_screen) = &mut self.on_screen else { return };
        let Some(outcome) = on_screen.conflict_search.as_ref().and_then(|search| search.job.poll()) else { return };
        on_screen.conflict_search = None;
        let Some(conflict) = self.report(outcome) else { return };
        match conflict {
            Some(cell) => self.go_to_conflict(cell),
            None if self.scene.style.conflict_contexts.is_empty() => self.show_message("This maze has no conflicts"),
            None => self.show_message("No conflict has one of the ticked contexts"),
        }
    }

    fn go_to_conflict(&mut self, cell: Cell) {
        // Cut down to the conflict's layer and look in from above, so that nothing is in the way.
        let layer = cell[Axis::Z];
        self.clear_cuts();
        self.scene.cut.clip[Axis::Z] = LayerRange { start: layer, end: None };
        self.look_down_at(cell);

        if self.scene.style.conflicts == ConflictMode::Off {
            self.scene.style.conflicts = ConflictMode::Surface;
        }
        self.scene.style.select = Some(cell);
        self.layout.tab = Tab::Inspect;

        let cut_hint = if layer > 0 { "0 puts back the layers above it; " } else { "" };
        let home_key = self.layout.keycaps.command_letter('H');
        self.show_message(format!("At a conflict. {cut_hint}Esc deselects it; {home_key} frames the maze"));
    }

    fn look_down_at(&mut self, cell: Cell) {
        let towards_camera = if self.scene.grid().is_2d() { TOWARDS_CAMERA_2D } else { TOWARDS_CAMERA_3D };
        self.change_with_transition(|state| {
            let camera = &mut state.scene.camera;
            camera.set_preset(None);
            let look_at = centre_of(cell);
            let eye = look_at + towards_camera.normalize() * VIEW_HALF_HEIGHT / camera.tan_half_fov();
            camera.place(Pose { eye, look_at });
        });
    }
}
